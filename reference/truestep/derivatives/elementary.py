"""The derivative of each elementary function, written once for every arithmetic and both modes."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from truestep.arithmetics.backend import Backend, Mask, V
from truestep.numbers.special_functions import family_and_order

Derivative: TypeAlias = Callable[[Backend[Any], Any, Any], Any]
"""(arithmetic, x, y = f(x)) ↦ f′(x)."""


def _inverse(b: Backend[V], x: V) -> V:
    return b.divide(b.number(1), x)


def _one_plus_square(b: Backend[V], x: V) -> V:
    return b.add(b.number(1), b.multiply(x, x))


def _one_minus_square(b: Backend[V], x: V) -> V:
    return b.multiply(b.subtract(b.number(1), x), b.add(b.number(1), x))


def _inverse_root(b: Backend[V], x: V) -> V:
    return _inverse(b, b.apply("sqrt", x))


def _bell(b: Backend[V], x: V) -> V:
    """erf′(x) = 2exp(−x²)/√π."""
    return b.multiply(_erf_at_zero(b), b.apply("exp", b.negate(b.natural_power(x, 2))))


def _erf_at_zero(b: Backend[V]) -> V:
    return b.divide(b.number(2), b.apply("sqrt", b.pi()))


def _bessel_slope(order: int, b: Backend[V], x: V, y: V) -> V:
    """Iₙ′ = (Iₙ₋₁ + Iₙ₊₁)/2, where I₋₁ = I₁."""
    neighbours = b.add(b.apply(f"iv{abs(order - 1)}", x), b.apply(f"iv{order + 1}", x))
    return b.multiply(b.number(0.5), neighbours)


def _log_beta(b: Backend[V], p: V, q: V) -> V:
    product = b.add(b.apply("gammaln", p), b.apply("gammaln", q))
    return b.subtract(product, b.apply("gammaln", b.add(p, q)))


def _log_power(b: Backend[V], x: V, shape: float) -> V:
    """log x^(shape − 1)."""
    if shape == 1:
        return b.multiply(b.number(0), x)
    return b.multiply(b.subtract(b.number(shape), b.number(1)), b.apply("log", x))


def _gamma_density(a: float, b: Backend[V], x: V, y: V) -> V:
    decay = b.add(x, b.apply("gammaln", b.number(a)))
    return b.apply("exp", b.subtract(_log_power(b, x, a), decay))


def _beta_density(p: float, q: float, b: Backend[V], x: V, y: V) -> V:
    powers = b.add(_log_power(b, x, p), _log_power(b, b.subtract(b.number(1), x), q))
    return b.apply("exp", b.subtract(powers, _log_beta(b, b.number(p), b.number(q))))


def _student_density(df: float, b: Backend[V], t: V, y: V) -> V:
    degrees, half = b.number(df), b.number(0.5)
    halved = b.multiply(half, degrees)
    decay = b.apply("log1p", b.divide(b.natural_power(t, 2), degrees))
    logarithm = b.add(b.multiply(b.add(halved, half), decay), _log_beta(b, halved, half))
    return b.divide(b.apply("exp", b.negate(logarithm)), b.apply("sqrt", degrees))


# A family's order or parameters come first.
_SPECIAL: dict[str, Callable[..., Any]] = {
    "expit": lambda b, x, y: b.multiply(y, b.subtract(b.number(1), y)),
    "erf": lambda b, x, y: _bell(b, x),
    "erfc": lambda b, x, y: b.negate(_bell(b, x)),
    "erfcx": lambda b, x, y: b.subtract(b.multiply(b.add(x, x), y), _erf_at_zero(b)),
    "erfinv": lambda b, x, y: _inverse(b, _bell(b, y)),
    "erfcinv": lambda b, x, y: b.negate(_inverse(b, _bell(b, y))),
    "gammaln": lambda b, x, y: b.apply("digamma", x),
    "digamma": lambda b, x, y: b.apply("polygamma1", x),
    "polygamma": lambda order, b, x, y: b.apply(f"polygamma{order + 1}", x),
    "iv": _bessel_slope,
    "gammainc": _gamma_density,
    "gammaincc": lambda a, b, x, y: b.negate(_gamma_density(a, b, x, y)),
    "betainc": _beta_density,
    "stdtr": _student_density,
}


class _Derivatives(dict[str, Derivative]):
    """Lists NumPy's functions, and also answers for those of `special_functions`."""

    def __missing__(self, name: str) -> Derivative:
        family, order = family_and_order(name)
        return partial(_SPECIAL[family], *order)


_NUMPY: dict[str, Derivative] = {
    "sqrt": lambda b, x, y: b.divide(b.number(0.5), y),
    "exp": lambda b, x, y: y,
    "expm1": lambda b, x, y: b.apply("exp", x),
    "log": lambda b, x, y: _inverse(b, x),
    "log1p": lambda b, x, y: _inverse(b, b.add(b.number(1), x)),
    "sin": lambda b, x, y: b.apply("cos", x),
    "cos": lambda b, x, y: b.negate(b.apply("sin", x)),
    "tan": lambda b, x, y: _one_plus_square(b, y),
    "arcsin": lambda b, x, y: _inverse_root(b, _one_minus_square(b, x)),
    "arccos": lambda b, x, y: b.negate(_inverse_root(b, _one_minus_square(b, x))),
    "arctan": lambda b, x, y: _inverse(b, _one_plus_square(b, x)),
    "sinh": lambda b, x, y: b.apply("cosh", x),
    "cosh": lambda b, x, y: b.apply("sinh", x),
    "tanh": lambda b, x, y: b.subtract(b.number(1), b.multiply(y, y)),
    "arcsinh": lambda b, x, y: _inverse_root(b, _one_plus_square(b, x)),
    "arccosh": lambda b, x, y: _inverse_root(b, b.negate(_one_minus_square(b, x))),
    "arctanh": lambda b, x, y: _inverse(b, _one_minus_square(b, x)),
}

DERIVATIVES = _Derivatives(_NUMPY)


def natural_power_derivative(b: Backend[V], x: V, exponent: int) -> V:
    """kxᵏ⁻¹, for k from 2 up."""
    return b.multiply(b.number(exponent), b.natural_power(x, exponent - 1))


def power_by_base(b: Backend[V], x: V, exponent: V) -> V:
    """∂xᵖ/∂x = pxᵖ⁻¹, which for p = 0 is 0 even at x = 0."""
    is_zero = Mask.certain(b.compare(exponent, b.number(0)).equal)
    lowered = b.select(is_zero, exponent, b.subtract(exponent, b.number(1)))
    return b.multiply(exponent, b.power(x, lowered))


def power_by_exponent(b: Backend[V], x: V, result: V) -> V:
    """∂xᵖ/∂p = xᵖ log x, which for p > 0 is 0 at x = 0."""
    zero, partial = b.number(0), b.multiply(result, b.apply("log", x))
    if not (is_zero := b.compare(x, zero).equal).any():
        return partial
    return b.select(Mask.certain(is_zero & b.compare(result, zero).equal), zero, partial)
