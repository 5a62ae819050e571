"""NumPy's entry-by-entry functions, built from the operations of a backend."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from truestep.arithmetic.backend import Flags, Mask, Order
from truestep.arithmetic.derivatives import DERIVATIVES
from truestep.arithmetic.operand import OPERATIONS
from truestep.arithmetic.trace import Trace
from truestep.arithmetic.traced import Traced, TracedMask, lift

_F = TypeVar("_F", bound=Callable[..., Any])
_LARGEST_WHOLE_EXPONENT = 2**31


def implements(*functions: object) -> Callable[[_F], _F]:
    def register(operation: _F) -> _F:
        OPERATIONS.update(dict.fromkeys(functions, operation))
        return operation

    return register


def select(mask: Mask, a: Traced, b: Traced) -> Traced:
    return Traced(a.trace, a.trace.backend.select(mask, a.data, b.data))


def order_of(trace: Trace, a: object, b: object) -> Order:
    return trace.backend.compare(lift(trace, a).data, lift(trace, b).data)


def as_mask(trace: Trace, value: Any) -> Mask:
    test = value if isinstance(value, TracedMask) else lift(trace, value) != 0
    return test.mask


def _primitive(method: str, *leading: str) -> Callable[..., Any]:
    on_booleans = {"add": np.logical_or, "multiply": np.logical_and}.get(method)  # as in NumPy

    def operation(trace: Trace, *operands: object) -> Traced | TracedMask:
        if on_booleans is not None and all(map(_is_boolean, operands)):
            return _logic(on_booleans)(trace, *operands)
        data = [lift(trace, operand).data for operand in operands]
        return Traced(trace, getattr(trace.backend, method)(*leading, *data))

    return operation


def _is_boolean(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return bool(value.dtype == np.bool_)
    return isinstance(value, bool | np.bool_ | TracedMask)


def _comparison(outcome: Callable[[Order], Flags]) -> Callable[..., TracedMask]:
    def operation(trace: Trace, a: object, b: object) -> TracedMask:
        order = order_of(trace, a, b)
        return TracedMask(trace, order.mask(outcome(order)))

    return operation


def _logic(ufunc: np.ufunc) -> Callable[..., TracedMask]:
    def operation(trace: Trace, *operands: object) -> TracedMask:
        holds, *doubts = zip(*(as_mask(trace, operand) for operand in operands), strict=True)
        return TracedMask(trace, Mask(ufunc(*holds), *(parts[0] | parts[-1] for parts in doubts)))

    return operation


def _bitwise(ufunc: np.ufunc) -> Callable[..., TracedMask]:
    def operation(trace: Trace, *operands: object) -> TracedMask:
        if not all(map(_is_boolean, operands)):
            trace.refuse("&, |, ^ and ~ need comparisons on both sides; a power is **")
        return _logic(ufunc)(trace, *operands)

    return operation


def _kind_test(test: np.ufunc) -> Callable[..., TracedMask]:
    return lambda trace, a: TracedMask(trace, trace.backend.matches(lift(trace, a).data, test))


def _extreme(wins: Callable[[Order], Flags]) -> Callable[..., Traced]:
    def operation(trace: Trace, first: object, second: object) -> Traced:
        a, b = lift(trace, first), lift(trace, second)
        order = order_of(trace, a, b)
        mask = order.mask(wins(order) | order.equal)
        if mask.unordered.any():  # a NaN wins
            is_nan = trace.backend.matches(a.data, np.isnan)
            mask = mask._replace(
                holds=mask.holds | is_nan.holds, unsure=mask.unsure | is_nan.unsure
            )
        return select(mask, a, b)

    return operation


@implements(np.power, np.float_power)
def _power(trace: Trace, base: object, exponent: Any) -> Traced:
    backend, data = trace.backend, lift(trace, base).data
    is_plain = isinstance(exponent, int | float | np.integer | np.floating)
    if not (is_plain and 1 <= abs(exponent) <= _LARGEST_WHOLE_EXPONENT and exponent % 1 == 0):
        return Traced(trace, backend.power(data, lift(trace, exponent).data))
    result = backend.natural_power(data, abs(int(exponent)))
    return Traced(trace, result if exponent > 0 else backend.divide(backend.number(1), result))


@implements(np.absolute, np.fabs)
def _absolute(trace: Trace, value: object) -> Traced:
    a = lift(trace, value)
    return select((a >= 0).mask, a, -a)


@implements(np.sign)
def _sign(trace: Trace, value: object) -> Traced:
    a = lift(trace, value)
    return select((a > 0).mask, lift(trace, 1), select((a < 0).mask, lift(trace, -1), a))


@implements(np.logaddexp)
def _logaddexp(trace: Trace, first: object, second: object) -> Any:
    a, b = lift(trace, first), lift(trace, second)
    # Either order is the same function, so the choice needs no proof: it only avoids overflow.
    mask = Mask.certain(order_of(trace, a, b).greater)
    larger, smaller = select(mask, a, b), select(mask, b, a)
    return larger + (smaller - larger).exp().log1p()


@implements(np.arctan2)
def _arctan2(trace: Trace, first: object, second: object) -> Traced:
    y, x, pi = lift(trace, first), lift(trace, second), Traced(trace, trace.backend.pi())
    steep = (x / y).arctan()
    on_axis = select((x < 0).mask, pi, x) + y  # x and y carry a NaN through
    left = select((y > 0).mask, pi / 2 - steep, select((y < 0).mask, -pi / 2 - steep, on_axis))
    right = (x > 0).mask
    # Off the origin the two formulas agree where x = 0, and `left` has its own doubts at y = 0.
    return select(right._replace(fragile=np.zeros_like(right.fragile)), (y / x).arctan(), left)


for _name in DERIVATIVES:
    OPERATIONS[getattr(np, _name)] = _primitive("apply", _name)

OPERATIONS.update(
    {
        np.add: _primitive("add"),
        np.subtract: _primitive("subtract"),
        np.multiply: _primitive("multiply"),
        np.divide: _primitive("divide"),
        np.negative: _primitive("negate"),
        np.positive: lambda trace, a: lift(trace, a).copy(),
        np.conjugate: lambda trace, a: lift(trace, a).copy(),
        np.square: lambda trace, a: lift(trace, a) ** 2,
        np.reciprocal: lambda trace, a: 1 / lift(trace, a),
        np.exp2: lambda trace, a: 2 ** lift(trace, a),
        np.log2: lambda trace, a: lift(trace, a).log() / lift(trace, 2).log(),
        np.log10: lambda trace, a: lift(trace, a).log() / lift(trace, 10).log(),
        np.maximum: _extreme(lambda order: order.greater),
        np.minimum: _extreme(lambda order: order.less),
        np.less: _comparison(lambda order: order.less),
        np.less_equal: _comparison(lambda order: order.less | order.equal),
        np.greater: _comparison(lambda order: order.greater),
        np.greater_equal: _comparison(lambda order: order.greater | order.equal),
        np.equal: _comparison(lambda order: order.equal),
        np.not_equal: _comparison(lambda order: ~order.equal),
        np.logical_and: _logic(np.logical_and),
        np.logical_or: _logic(np.logical_or),
        np.logical_xor: _logic(np.logical_xor),
        np.logical_not: _logic(np.logical_not),
        np.bitwise_and: _bitwise(np.logical_and),
        np.bitwise_or: _bitwise(np.logical_or),
        np.bitwise_xor: _bitwise(np.logical_xor),
        np.invert: _bitwise(np.logical_not),
        np.isnan: _kind_test(np.isnan),
        np.isinf: _kind_test(np.isinf),
        np.isfinite: _kind_test(np.isfinite),
    }
)
