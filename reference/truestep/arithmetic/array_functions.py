"""NumPy's functions of whole arrays, built from the operations of a backend."""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.array_utils import normalize_axis_index, normalize_axis_tuple

from truestep.arithmetic.backend import Mask
from truestep.arithmetic.operand import OPERATIONS
from truestep.arithmetic.scalars import Vector
from truestep.arithmetic.trace import Trace
from truestep.arithmetic.traced import Traced, TracedMask, lift, require_float64
from truestep.arithmetic.ufuncs import as_mask, implements, order_of, select

Axes: TypeAlias = int | tuple[int, ...] | None

_PRODUCT_BLOCK = 1 << 18
"""A matrix product holds about this many terms at a time."""


def _reduction(along: Callable[[Traced, int], Traced]) -> Callable[..., Traced]:
    def operation(
        trace: Trace, a: object, axis: Axes = None, dtype: Any = None, *, keepdims: bool = False
    ) -> Traced:
        require_float64(trace, dtype)
        result = array = lift(trace, a)
        axes = normalize_axis_tuple(range(array.ndim) if axis is None else axis, array.ndim)
        for index in sorted(axes, reverse=True):
            result = along(result, index)
        kept = [1 if index in axes else length for index, length in enumerate(array.shape)]
        return (result.reshape(kept) if keepdims else result).copy()

    return operation


def _sum_along(a: Traced, axis: int) -> Traced:
    return Traced(a.trace, a.trace.backend.total(a.data, axis))


def _in_pairs(combine: np.ufunc) -> Callable[[Traced, int], Traced]:
    def along(a: Traced, axis: int) -> Traced:
        a = a.moved(lambda array: np.moveaxis(array, axis, 0))
        if len(a) == 0:
            return lift(a.trace, combine.reduce(np.empty(a.shape)))
        while half := len(a) // 2:
            paired = OPERATIONS[combine](a.trace, a[:half], a[half : 2 * half])
            a = _concatenate(a.trace, [paired, a[-1:]]) if len(a) % 2 else paired
        return a[0]

    return along


_sum = _reduction(_sum_along)
_mean = _reduction(lambda a, axis: _sum_along(a, axis) / a.shape[axis])
_max = _reduction(_in_pairs(np.maximum))
_min = _reduction(_in_pairs(np.minimum))


@implements(np.var)
def _variance(trace: Trace, a: object, axis: Axes = None, *, ddof: int = 0) -> Any:
    array = lift(trace, a)
    squares = _sum(trace, (array - _mean(trace, array, axis, keepdims=True)) ** 2, axis)
    return squares / max(array.size // squares.size - ddof, 0)


@implements(np.cumsum)
def _cumsum(trace: Trace, a: object, axis: int | None = None) -> Traced:
    array = lift(trace, a)
    if axis is None:
        array, axis = array.flatten(), 0
    sums, reach = array.moved(lambda entries: np.moveaxis(entries, axis, 0)), 1
    while reach < len(sums):
        sums, reach = _concatenate(trace, [sums[:reach], sums[reach:] + sums[:-reach]]), 2 * reach
    return sums.moved(lambda entries: np.moveaxis(entries, 0, axis)).copy()


@implements(np.diff)
def _diff(trace: Trace, a: object, n: int = 1, axis: int = -1) -> Traced:
    array = lift(trace, a)
    leading = (slice(None),) * normalize_axis_index(axis, array.ndim)
    for _ in range(n):
        array = array[(*leading, slice(1, None))] - array[(*leading, slice(-1))]
    return array


@implements(np.matmul, np.linalg.matmul)
def _matmul(trace: Trace, first: object, second: object) -> Traced:
    a, b = lift(trace, first), lift(trace, second)
    if not (1 <= a.ndim <= 2 and 1 <= b.ndim <= 2):
        trace.refuse(f"@ needs vectors or matrices, not shapes {a.shape} and {b.shape}")
    if a.shape[-1] != b.shape[0]:
        raise ValueError(f"@ cannot multiply shapes {a.shape} and {b.shape}")
    product = trace.backend.matrix_product(a.data, b.data)
    if product is not None:
        return Traced(trace, product)
    rows = max(1, _PRODUCT_BLOCK // max(b.size, 1))
    if a.ndim == 2 and len(a) > rows:
        blocks = [_matmul(trace, a[start : start + rows], b) for start in range(0, len(a), rows)]
        return _concatenate(trace, blocks)
    return _sum_along(a * b if b.ndim == 1 else a[..., None] * b, a.ndim - 1)


@implements(np.dot)
def _dot(trace: Trace, first: object, second: object) -> Any:
    a, b = lift(trace, first), lift(trace, second)
    return _matmul(trace, a, b) if a.ndim and b.ndim else a * b


@implements(np.linalg.norm)
def _norm(
    trace: Trace, x: object, ord: Any = None, axis: Axes = None, keepdims: bool = False
) -> Any:
    a = lift(trace, x)
    of_vectors = isinstance(axis, int) or (axis is None and a.ndim <= 1)

    def reduced(reduction: Callable[..., Traced], entries: Traced) -> Traced:
        return reduction(trace, entries, axis, keepdims=keepdims)

    if ord is None or ord == (2 if of_vectors else "fro"):
        squares = reduced(_sum, a**2)
        at_zero = order_of(trace, squares, 0).equal
        if not at_zero.any():
            return squares.sqrt()
        # At zero the 1-norm has the same value and the same kink, without √'s infinite slope.
        return select(Mask.certain(at_zero), reduced(_sum, abs(a)), squares.sqrt())
    if not of_vectors or isinstance(ord, str) or not ord >= 1:
        trace.refuse(f"truestep does not support numpy.linalg.norm with ord={ord!r} here")
    if ord == 1 or ord == math.inf:
        return reduced(_sum if ord == 1 else _max, abs(a))
    return reduced(_sum, abs(a) ** ord) ** (1 / lift(trace, ord))


@implements(np.hypot)
def _hypot(trace: Trace, a: object, b: object) -> Any:
    pair = _joined(trace, [a, b], lambda parts: np.stack(np.broadcast_arrays(*parts)))
    return _norm(trace, pair, axis=0)


@implements(np.where)
def _where(trace: Trace, condition: object, *branches: object) -> Any:
    if not branches:
        return OPERATIONS[np.nonzero](trace, condition)
    a, b = branches
    return select(as_mask(trace, condition), lift(trace, a), lift(trace, b))


@implements(np.clip)
def _clip(trace: Trace, a: object, a_min: object = None, a_max: object = None) -> Traced:
    array = lift(trace, a).copy()
    for bound, extreme in ((a_min, np.maximum), (a_max, np.minimum)):
        if bound is not None:
            array = OPERATIONS[extreme](trace, array, bound)
    return array


@implements(np.diag)
def _diag(trace: Trace, v: object, k: int = 0) -> Traced:
    array = lift(trace, v)
    if array.ndim != 1:
        return array.moved(lambda entries: np.diag(entries, k))
    places = np.diag(np.arange(1, len(array) + 1), k)
    return _concatenate(trace, [[0], array])[places]


@implements(np.polyval)
def _polyval(trace: Trace, p: object, x: object) -> Traced:
    point = lift(trace, x)
    value = lift(trace, np.zeros(point.shape))
    for coefficient in lift(trace, p):
        value = value * point + coefficient
    return value


def _joined(
    trace: Trace, values: Sequence[object], layout: Callable[[list[Vector]], Vector]
) -> Traced:
    """Let NumPy's own `layout` arrange the entries of several arrays."""
    parts = [lift(trace, value) for value in values]
    shapes, ends = [part.shape for part in parts], list(accumulate(part.size for part in parts))

    def arrange(flat: Vector) -> Vector:
        pieces = np.split(flat, ends[:-1])
        return layout([piece.reshape(shape) for piece, shape in zip(pieces, shapes, strict=True)])

    backend = trace.backend
    return Traced(trace, backend.rearrange(backend.join([part.data for part in parts]), arrange))


def _joiner(function: Callable[..., Vector]) -> Callable[..., Traced]:
    def operation(trace: Trace, arrays: Sequence[object], *args: int, **options: int) -> Traced:
        if options.keys() - {"axis"} or len(args) > 1:
            raise TypeError
        return _joined(trace, arrays, lambda parts: function(parts, *args, **options))

    return operation


_concatenate = _joiner(np.concatenate)


def _mover(function: Callable[..., Vector]) -> Callable[..., Traced]:
    return lambda trace, a, *args, **options: lift(trace, a).moved(
        lambda entries: function(entries, *args, **options)
    )


def _filled(trace: Trace, like: object, fill: object, dtype: Any = None, shape: Any = None) -> Any:
    require_float64(trace, dtype)
    shape = lift(trace, like).shape if shape is None else shape
    return lift(trace, fill).moved(lambda entries: np.broadcast_to(entries, shape)).copy()


def _on_booleans(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda trace, a, *args, **options: function(
        np.asarray(TracedMask(trace, as_mask(trace, a))), *args, **options
    )


_function: Callable[..., Any]
for _function in (np.stack, np.hstack, np.vstack, np.column_stack):
    OPERATIONS[_function] = _joiner(_function)
for _function in (np.transpose, np.swapaxes, np.moveaxis, np.squeeze, np.expand_dims, np.flip):
    OPERATIONS[_function] = _mover(_function)
for _function in (np.roll, np.tile, np.repeat, np.broadcast_to, np.atleast_1d, np.atleast_2d):
    OPERATIONS[_function] = _mover(_function)
for _function in (np.any, np.all, np.count_nonzero, np.nonzero):
    OPERATIONS[_function] = _on_booleans(_function)

OPERATIONS.update(
    {
        np.sum: _sum,
        np.mean: _mean,
        np.prod: _reduction(_in_pairs(np.multiply)),
        np.max: _max,
        np.amax: _max,
        np.min: _min,
        np.amin: _min,
        np.std: lambda *args, **options: _variance(*args, **options).sqrt(),
        np.concatenate: _concatenate,
        np.append: lambda trace, a, b, axis=None: _concatenate(trace, [a, b], axis=axis),
        np.inner: lambda trace, a, b: _dot(trace, a, lift(trace, b).T),
        np.vdot: lambda trace, a, b: lift(trace, a).flatten() @ lift(trace, b).flatten(),
        np.outer: lambda trace, a, b: lift(trace, a).reshape(-1, 1) * lift(trace, b).flatten(),
        np.trace: lambda trace, a: _sum(trace, lift(trace, a).moved(np.diagonal), -1),
        np.reshape: lambda trace, a, shape: lift(trace, a).reshape(shape),
        np.ravel: lambda trace, a: lift(trace, a).reshape(-1),
        np.copy: lambda trace, a: lift(trace, a).copy(),
        np.shape: lambda trace, a: a.shape,
        np.ndim: lambda trace, a: a.ndim,
        np.size: lambda trace, a: a.size,
        np.full_like: _filled,
        np.zeros_like: lambda trace, a, *args, **options: _filled(trace, a, 0, *args, **options),
        np.empty_like: lambda trace, a, *args, **options: _filled(trace, a, 0, *args, **options),
        np.ones_like: lambda trace, a, *args, **options: _filled(trace, a, 1, *args, **options),
    }
)
