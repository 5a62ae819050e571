"""Small changes to the shipped Python, and a scratch copy of the project to make them in."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from verify.coq.layout import PROOFS, ROOT, copy_proofs
from verify.coq.parts import gathered


@dataclass(frozen=True)
class Change:
    name: str
    module: str
    old: str
    new: str
    proof_file: str
    broken_lemma: str | None  # None for a rewrite that means the same


INEQUALITIES, CONSTANTS = "method/inequalities.py", "theory/constants.py"
TESTS, EQUATIONS = "Line/Tests.v", "Convergence/Constants.v"
TRANSCRIPTION = "Search/Transcription.v"
ESTIMATES, PASSES = "Loop/Estimates.v", "Loop/Passes.v"

CHANGES = [
    Change(
        "the weight (10) loses its half",
        INEQUALITIES,
        "step * step * d_norm_squared / 2",
        "step * step * d_norm_squared",
        TESTS,
        "accepts_modified_armijo",
    ),
    Change(
        "Goldstein's lower test has σ for 1 − σ",
        INEQUALITIES,
        "-(1 - c1) * trial.step",
        "-c1 * trial.step",
        TESTS,
        "accepts_goldstein",
    ),
    Change(
        "the curvature test is reversed",
        INEQUALITIES,
        "trial.slope1, c2 * trial.slope0",
        "c2 * trial.slope0, trial.slope1",
        TESTS,
        "accepts_wolfe",
    ),
    Change(
        "a rule forgets its second test",
        "method/rules.py",
        "else (decrease, progress)",
        "else (decrease,)",
        TESTS,
        "accepts_goldstein",
    ),
    Change(
        "NA's η₀ takes m₀ for M₀",
        "theory/guarantees.py",
        "Fraction(estimates.upper)",
        "Fraction(estimates.lower)",
        EQUATIONS,
        "eta0_is",
    ),
    Change(
        "every η₀ is doubled",
        CONSTANTS,
        "return sigma * step_bound",
        "return 2 * sigma * step_bound",
        EQUATIONS,
        "decrease_constant_is",
    ),
    Change(
        "Theorem 4.1 takes L = m",
        "theory/guarantees.py",
        "decrease_guarantees(method, big_m, estimates)",
        "decrease_guarantees(method, m, estimates)",
        EQUATIONS,
        "rates_assembled",
    ),
    Change(
        "(43) has yᵀy for δᵀy",
        "method/first_steps.py",
        "precision.dot(last.delta, last.y)",
        "precision.dot(last.y, last.y)",
        ESTIMATES,
        "first_trials_later",
    ),
    Change(
        "the clamp forgets M₀",
        "method/first_steps.py",
        "minimum(maximum(lipschitz, lower), upper)",
        "maximum(lipschitz, lower)",
        ESTIMATES,
        "first_trials_at_first",
    ),
    Change(
        "the ray has ‖g‖² for ‖d‖²",
        "method/ray.py",
        "dot(direction, direction)",
        "dot(gradient, gradient)",
        PASSES,
        "first_passes_alike",
    ),
    Change(
        "the loop lets gᵀd = 0 pass",
        "method/descent.py",
        "ray.slope0 < 0",
        "ray.slope0 <= 0",
        PASSES,
        "first_passes_alike",
    ),
    Change(
        "s_k multiplies by L_k",
        "method/first_steps.py",
        "d_norm_squared / lipschitz",
        "d_norm_squared * lipschitz",
        EQUATIONS,
        "lipschitz_step_is",
    ),
    Change(
        "(32) is doubled",
        CONSTANTS,
        "(1 - gamma) / lipschitz",
        "2 * (1 - gamma) / lipschitz",
        EQUATIONS,
        "wolfe_step_bound_is",
    ),
    Change(
        "a restart keeps the old ρ₀",
        "method/searches.py",
        "precision.sqrt(rho0)",
        "rho0",
        TRANSCRIPTION,
        "expand_contract_alike",
    ),
    Change(
        "a tie is rejected",
        "method/line_search.py",
        "condition.margin) >= 0",
        "condition.margin) > 0",
        TRANSCRIPTION,
        "trials_sorted_alike",
    ),
    # The control: it shows that the proofs notice meaning, and that the scratch copy can build.
    Change(
        "the weight is rearranged",
        INEQUALITIES,
        "step * step * d_norm_squared / 2, -step * slope0",
        "slope0 * -step, step * (d_norm_squared / 2) * step",
        EQUATIONS,
        None,
    ),
]


def every_change() -> list[Change]:
    return [change for changes in (CHANGES, *gathered("CHANGES")) for change in changes]


def one_for_each_proof_file() -> list[Change]:
    first = {}
    for change in every_change():
        first.setdefault(change.proof_file, change)
    return list(first.values())


def regenerate_with(change: Change, scratch: Path) -> Path:
    """Copy the project to `scratch`, change it and regenerate. Returns the copy of the proofs."""
    copy_proofs(PROOFS, scratch)
    for folder in (ROOT / "reference", ROOT / "verify"):
        shutil.copytree(folder, scratch / folder.relative_to(ROOT), ignore=_BYTECODE)
    module = scratch / "reference" / "truestep" / change.module
    source = module.read_text("utf-8")
    if source.count(change.old) != 1:
        raise LookupError(f"{change.module} must hold {change.old!r} once; update CHANGES")
    module.write_text(source.replace(change.old, change.new), "utf-8")
    subprocess.run(
        [sys.executable, "-m", "verify.coq.generate"],
        cwd=scratch,
        env=os.environ
        | {"PYTHONPATH": os.pathsep.join(map(str, (scratch / "reference", scratch)))},
        stdout=subprocess.DEVNULL,
        check=True,
    )
    return scratch / PROOFS.relative_to(ROOT)


_BYTECODE = shutil.ignore_patterns("__pycache__")
