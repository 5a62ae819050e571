"""`python -m verify.filter.sensitivity` shows that the filter's proofs can fail. It needs Coq.

Each change to the Python is regenerated in a scratch copy, and must break the lemma that it names.
"""

import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import NamedTuple

from verify.coq.layout import copy_proofs
from verify.coq.sensitivity import first_broken_lemma
from verify.filter.generate import GENERATED, PROOFS, generated


class Change(NamedTuple):
    name: str
    old: str
    new: str
    broken_lemma: str
    proof_file: str = "Operations.v"
    module: str = "radii"


_IN_KERNELS = "Truncation.v", "kernels"
CHANGES = [
    Change("a sum drops its own rounding", " + count * UNIT * sizes", "", "sum_within", "Sums.v"),
    Change("a quotient ignores its divisor's radius", "abs(b) - rb", "abs(b)", "divide_within"),
    Change("an addition drops its error", "+= abs(error)", "+= 0", "add_within"),
    Change("a radius is not inflated", "1 + 2.0**-48", "1.0", "add_within"),
    Change("a product drops ra·rb", "ra * reach_b", "ra * abs(b)", "multiply_within"),
    Change("underflow is forgotten", "TINY = 2.0**-960", "TINY = 0.0", "multiply_within"),
    Change("a root is taken as exact", " + UNIT * value", "", "square_root_within"),
    Change("a dot product rounds once", "rb + count * UNIT", "rb + UNIT", "term_covered", "Sums.v"),
    Change("exp has a wrong coefficient", "10080", "10081", "expm1_truncation", *_IN_KERNELS),
    Change(
        "log loses two terms",
        "1) for j in range(11)]\n_",
        "1) for j in range(9)]\n_",
        "log1p_truncation",
        *_IN_KERNELS,
    ),
]


def generated_with(change: Change) -> str:
    source = Path(import_module(f"truestep.arithmetics.intervals.{change.module}").__file__)
    text = source.read_text("utf-8")
    if text.count(change.old) != 1:
        raise LookupError(f"{source.name} must hold {change.old!r} once; update CHANGES")
    changed = ModuleType(change.module)
    exec(text.replace(change.old, change.new), vars(changed))
    return generated(**{change.module: changed})


def has_its_effect(change: Change) -> bool:
    with TemporaryDirectory() as scratch:
        proofs = copy_proofs(PROOFS, Path(scratch))
        (proofs / GENERATED.name).write_text(generated_with(change), "utf-8")
        broken = first_broken_lemma(proofs, change.proof_file)
    surprise = "" if broken == change.broken_lemma else f", but should break {change.broken_lemma}"
    print(f"{change.name}: breaks {broken or 'nothing'}{surprise}", flush=True)
    return not surprise


if __name__ == "__main__":
    results = list(map(has_its_effect, CHANGES[:2] if sys.argv[1:] == ["--few"] else CHANGES))
    sys.exit(0 if all(results) else 1)
