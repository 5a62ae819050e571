"""Generated/Traces.v: what the shipped loops do on short runs, for Coq to compare with its model.

A loop cannot be generated as a formula can, so its Coq model is a transcription. These runs make
the two unlikely to drift apart; they do not prove them equal.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

from truestep.method.line_search import try_step
from truestep.method.records import Outcome
from truestep.method.rule_names import make_rule
from truestep.method.searches import Backtracking, ExpandContract
from verify.coq.formulas import RULE_CLASSES
from verify.coq.syntax import HEADER, listed, outcome_name, rational, rule_name

REJECTIONS = 6
"""Enough for three restarts."""

# With these constants and α = ‖d‖ = −φ′(0) = 1, each test is failed, tied and passed.
SIGMA, GAMMA = Fraction(1, 4), Fraction(1, 2)
DROPS = [Fraction(eighths, 8) for eighths in (0, 1, 2, 6, 8)]
SLOPES = [Fraction(halves, 2) for halves in (-2, -1, 2)]

PREAMBLE = f"""{HEADER}
From Coq Require Import Reals List.
From Truestep Require Import Generated.Formulas.
Import ListNotations.
Open Scope R_scope."""


@dataclass(frozen=True)
class Traced:
    """A Coq expression, with a sample value that answers the guards of a loop."""

    text: str
    value: float

    def __mul__(self, other):
        return Traced(f"({self.text} * {other.text})", self.value * other.value)

    def __lt__(self, bound):
        return self.value < bound

    def __gt__(self, bound):
        return self.value > bound

    def sqrt(self):
        return Traced(f"(sqrt {self.text})", math.sqrt(self.value))


def proposal_after(search, factors, verdicts):
    """The step that `search` proposes next. `factors` names its parameters in Coq."""
    names = {getattr(search, field): name for field, name in factors.items()}
    precision = SimpleNamespace(
        number=lambda value: Traced(names[value], float(value)), sqrt=Traced.sqrt
    )
    proposals = search.trials(Traced("first", 1.0), precision)
    step = next(proposals)
    for verdict in verdicts:
        step = proposals.send(verdict)
    return step.text


def search_traces(name, search, factors, outcomes):
    rows = [
        f"({listed(map(outcome_name, verdicts))}, {proposal_after(search, factors, verdicts)})"
        for count in range(REJECTIONS + 1)
        for verdicts in product(outcomes, repeat=count)
    ]
    return _table(f"{name} ({' '.join(factors.values())} first : R)", "list outcome * R", rows)


def sorted_trial(rule_class, drop, slope):
    rule = make_rule(rule_class.name, SIGMA, GAMMA)
    step, f0, slope0, d_norm_squared = map(Fraction, (1, 0, -1, 1))
    line = SimpleNamespace(
        f0=f0,
        slope0=slope0,
        d_norm_squared=d_norm_squared,
        value=lambda _: f0 - drop,
        slope=lambda _: slope,
    )
    outcome = try_step(line, rule, step, SimpleNamespace(is_finite=math.isfinite)).outcome
    constants = " ".join(map(rational, rule.constants.values()))
    trial = " ".join(map(rational, (step, f0, slope0, f0 - drop, slope, d_norm_squared)))
    return f"({rule_name(rule_class)} {constants}, Trial {trial}, {outcome_name(outcome)})"


def _table(heading, row_type, rows):
    body = ";\n  ".join(rows)
    return f"Definition {heading} : list ({row_type}) := [\n  {body}\n]."


def traces():
    trials = [sorted_trial(*case) for case in product(RULE_CLASSES, DROPS, SLOPES)]
    tables = [
        _table("sorted_trials", "rule * trial * outcome", trials),
        search_traces("backtracking_traces", Backtracking(), {"beta": "beta"}, [Outcome.TOO_LONG]),
        search_traces(
            "expand_contract_traces",
            ExpandContract(),
            {"expand": "rho0", "contract": "rho"},
            [Outcome.TOO_LONG, Outcome.TOO_SHORT],
        ),
    ]
    return "\n\n".join([PREAMBLE, *tables]) + "\n"
