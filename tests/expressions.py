"""Random expressions, with a second and much simpler oracle for them: plain mpmath.

That oracle shares no code with the package. Its slopes are difference quotients, so they also
test the table of derivatives.
"""

import operator
from fractions import Fraction

import mpmath
import numpy as np

from truestep import constant

MP = mpmath.MPContext()
MP.prec = 3000
_STEP = MP.mpf(2) ** -800
NEGLIGIBLE = MP.mpf(2) ** -600

SMOOTH = "sqrt exp expm1 log log1p sin cos tan arcsin arccos arctan sinh cosh tanh"
SMOOTH = [*SMOOTH.split(), "arcsinh", "arccosh", "arctanh"]
ALGEBRAIC = ["sqrt"]
# Few and simple, so that ties, kinks and the edges of domains come up often.
NUMBERS = [0.0, 1.0, -1.0, 2.0, 0.5, -0.5, 3.0, 0.1, -0.3, 1.5, 1e-9, 1 + 2**-52, 1e6]
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, "==": operator.eq}


class Undefined(Exception):
    pass


class Infinite(Undefined):
    """As log 0 is. A function with a limit there, such as exp, makes it a number again."""


class Unreliable(Exception):
    """Plain mpmath cannot settle this case either."""


def random_tree(random, depth, functions=SMOOTH):
    def branch():
        return random_tree(random, depth - 1, functions)

    kind = random.random()
    if depth == 0 or kind < 0.08:
        return (
            ("x", random.randrange(2)) if random.random() < 0.7 else ("c", random.choice(NUMBERS))
        )
    if kind < 0.45:
        return (random.choice("+-*/+-*"), branch(), branch())
    if kind < 0.68:
        return (random.choice(functions), branch())
    if kind < 0.78:
        exponents = [2, 2, 3, -1, -2] + ([0, 0.5, 1.5, -0.5] if functions is SMOOTH else [])
        return ("**", branch(), random.choice(exponents))
    if kind < 0.84:
        return (random.choice(["abs", "abs", "sign"]), branch())
    if kind < 0.92:
        others = ["logaddexp", "power", "arctan2"] if functions is SMOOTH else []
        return (random.choice(["maximum", "minimum", "hypot", *others]), branch(), branch())
    test = random.choice(list(_TESTS))
    return (random.choice(["where", "if"]), test, branch(), branch(), branch(), branch())


def as_numpy(tree, x):
    kind, *parts = tree
    if kind == "x":
        return x[parts[0]]
    if kind == "c":
        return constant(x, parts[0])
    if kind == "**":
        return as_numpy(parts[0], x) ** parts[1]
    if kind in ("where", "if"):
        holds = _TESTS[parts[0]](as_numpy(parts[1], x), as_numpy(parts[2], x))
        if kind == "if":
            return as_numpy(parts[3] if holds else parts[4], x)
        return np.where(holds, as_numpy(parts[3], x), as_numpy(parts[4], x))
    return (_ARITHMETIC.get(kind) or getattr(np, kind))(*(as_numpy(part, x) for part in parts))


def as_mpmath(tree, x):
    """Raises Undefined outside the domain."""
    kind, *parts = tree
    if kind == "x":
        return x[parts[0]]
    if kind == "c":
        return MP.mpf(parts[0])
    if kind in ("where", "if"):
        try:
            a, b = as_mpmath(parts[1], x), as_mpmath(parts[2], x)
        except Undefined:
            raise Unreliable from None
        return as_mpmath(
            parts[3] if _TESTS[parts[0]](_distinct_from_zero(a - b), 0) else parts[4], x
        )
    try:
        values = [as_mpmath(part, x) if isinstance(part, tuple) else part for part in parts]
    except Undefined as error:
        # IEEE 754 can come back from an infinity here, and NumPy's users rely on it.
        if kind in ("maximum", "minimum", "sign", "logaddexp", "arctan2"):
            raise Unreliable from None
        if isinstance(error, Infinite) and kind in ("exp", "expm1", "tanh", "arctan"):
            raise Unreliable from None
        raise
    if any(abs(value) > 1e100 for value in values):
        raise Unreliable
    try:
        result = _apply(kind, values)
    except (ZeroDivisionError, ValueError):
        raise Undefined from None
    if not isinstance(result, MP.mpf) or MP.isnan(result):
        raise Undefined
    if MP.isinf(result):
        raise Infinite
    return _distinct_from_zero(result)


def _distinct_from_zero(value):
    """A result this small may be a true zero, blurred by mpmath's own rounding."""
    if value and abs(value) < MP.mpf(2) ** -2700:
        raise Unreliable
    return value


def _apply(kind, values):
    if kind in _ARITHMETIC:
        return _ARITHMETIC[kind](*values)
    special = {
        "**": operator.pow,
        "power": operator.pow,
        "abs": abs,
        "sign": lambda a: MP.sign(_distinct_from_zero(a)),
        "maximum": max,
        "minimum": min,
        "logaddexp": lambda a, b: MP.log(MP.exp(a) + MP.exp(b)),
    }
    return (special.get(kind) or getattr(MP, kind.replace("arc", "a")))(*values)


def value_on_line(tree, x, d, step, shift=0):
    """None outside the domain."""
    at = to_mpmath(step) + shift
    try:
        return as_mpmath(tree, [MP.mpf(a) + at * b for a, b in zip(x, d, strict=True)])
    except Undefined:
        return None


def one_sided_slopes(tree, x, d, step):
    """The difference quotient on each side that lies in the domain."""
    center = value_on_line(tree, x, d, step)
    ends = [(value_on_line(tree, x, d, step, h), h) for h in (-_STEP, _STEP)]
    return [(value - center) / h for value, h in ends if value is not None]


def to_mpmath(value):
    value = Fraction(value)
    return MP.mpf(value.numerator) / value.denominator


def random_line(random):
    x = [random.choice([*NUMBERS, random.uniform(-2, 2)]) for _ in range(2)]
    d = [random.choice([*NUMBERS[:8], random.uniform(-2, 2)]) for _ in range(2)]
    return x, d, random.choice([1.0, 0.5, 2.0, 0.1, 1e-8, random.random()])
