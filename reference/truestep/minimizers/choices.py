"""From the names and constants that a caller gives to an algorithm."""

from fractions import Fraction

from truestep.arithmetic.scalars import Number
from truestep.errors import InputError, quoted
from truestep.method.algorithms import Algorithm
from truestep.method.directions import Direction, SteepestDescent
from truestep.method.first_steps import ConstantStep, LipschitzStep
from truestep.method.quasi_newton import BFGS, LBFGS
from truestep.method.rule_names import make_rule
from truestep.method.rules import Rule
from truestep.minimizers.bisection import Bisection

DIRECTION = "l-bfgs"
RULE = "modified-wolfe"
C1, C2 = Fraction(1, 10**4), Fraction(9, 10)

_DIRECTIONS: dict[str, Direction] = {
    "l-bfgs": LBFGS(),
    "bfgs": BFGS(),
    "steepest-descent": SteepestDescent(),
}


def choose_algorithm(direction: Direction | str, rule: Rule | str) -> Algorithm:
    """A quasi-Newton direction carries its own scale and starts from 1; −g starts from s_k."""
    direction = choose_direction(direction)
    first_step = LipschitzStep() if isinstance(direction, SteepestDescent) else ConstantStep()
    return Algorithm(choose_rule(rule), Bisection(), first_step, direction)


def choose_direction(direction: Direction | str) -> Direction:
    if isinstance(direction, str):
        for name, known in _DIRECTIONS.items():
            if _letters(name) == _letters(direction):
                return known
    elif hasattr(direction, "start") and not isinstance(direction, type):
        return direction
    names = ", ".join(_DIRECTIONS)
    raise InputError(
        f"direction must be one of {names}, or a value such as LBFGS(5), not {quoted(direction)}"
    )


def choose_rule(rule: Rule | str, c1: Number | None = None, c2: Number | None = None) -> Rule:
    if isinstance(rule, str):
        return make_rule(rule, C1 if c1 is None else c1, C2 if c2 is None else c2)
    if not isinstance(rule, Rule):
        raise InputError(
            f"rule must be a name, or a value such as Wolfe(1e-4, 0.9), not {quoted(rule)}"
        )
    if c1 is not None or c2 is not None:
        raise InputError("the rule has its own constants; give c1 and c2 only with a rule's name")
    return rule


def _letters(name: str) -> str:
    return "".join(filter(str.isalpha, name.lower()))
