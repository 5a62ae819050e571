"""An array of float64 intervals, with its arithmetic."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from truestep.arithmetics.backend import Flags, Move, Shape
from truestep.arithmetics.intervals import radii
from truestep.arithmetics.intervals.radii import Floats, Pair
from truestep.numbers.scalar_types import Vector

BLOCK = 16_000
"""So many entries pass through a formula at a time, which keeps its temporaries in the cache."""

Operand: TypeAlias = "Interval | float"

_FEW = 1000
_ZERO = np.float64(0)


@dataclass(slots=True, eq=False)
class Interval:
    """The true value is within `radius` of `value`. Neither array is ever written to.

    A radius that is not finite says nothing, not even that there is a true value. A value that is
    not finite has such a radius, or else a radius of zero: it is that very infinity, or NaN.
    """

    value: Floats
    radius: Floats

    __array_ufunc__ = None  # so that a NumPy scalar on the left defers to our operators

    def __iter__(self) -> Iterator[Floats]:
        return iter((self.value, self.radius))

    @property
    def shape(self) -> Shape:
        shape: Shape = self.value.shape
        return shape

    @property
    def is_exact(self) -> bool:
        radius = self.radius
        return not (radius.flat[:1].any() or (any(radius.strides) and radius.any()))

    @property
    def is_real(self) -> Flags:
        flags: Flags = np.isfinite(self.value) & np.isfinite(self.radius)
        return flags

    def moved(self, move: Move) -> "Interval":
        value, radius = move(np.asarray(self.value)), move(np.asarray(self.radius))
        return Interval(np.asarray(value)[()], np.asarray(radius)[()])

    def only_where(self, known: Flags) -> "Interval":
        """Says nothing of the other entries."""
        return self if known.all() else Interval(self.value, np.where(known, self.radius, np.inf))

    def signed(self, signs: Floats) -> "Interval":
        """Times ±1, entry by entry, which is exact."""
        return Interval(self.value * signs, self.radius)

    def sqrt(self) -> "Interval":
        return entrywise(radii.square_root, *self)

    def __neg__(self) -> "Interval":
        return Interval(-self.value, self.radius)

    def __add__(self, other: Operand) -> "Interval":
        return _binary(radii.add, self, other)

    def __sub__(self, other: Operand) -> "Interval":
        return _binary(radii.subtract, self, other)

    def __mul__(self, other: Operand) -> "Interval":
        return _binary(radii.multiply, self, other)

    def __truediv__(self, other: Operand) -> "Interval":
        return _binary(radii.divide, self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: float) -> "Interval":
        return exactly(other) - self

    def __rtruediv__(self, other: float) -> "Interval":
        return exactly(other) / self


def exactly(values: Vector | float) -> Interval:
    """These very floats. They are not copied, and a large array's radius takes no memory."""
    array = np.asarray(values, np.float64)
    if not array.ndim:
        return Interval(array[()], _ZERO)
    is_small = array.size <= BLOCK
    return Interval(array, np.zeros(array.shape) if is_small else np.broadcast_to(0.0, array.shape))


def where(holds: Flags, a: Interval, b: Interval) -> Interval:
    if holds.size <= _FEW:
        return Interval(np.where(holds, a.value, b.value), np.where(holds, a.radius, b.radius))
    return entrywise(_chosen, holds, *a, *b)


def _chosen(holds: Flags, a: Floats, ra: Floats, b: Floats, rb: Floats) -> Pair:
    """By masking bits: np.where branches on every entry, and is slow on a ragged mask."""
    ones = np.negative(holds, dtype=np.int64)

    def blend(first: Floats, second: Floats) -> Floats:
        bits = second.view(np.int64)
        return ((first.view(np.int64) ^ bits) & ones ^ bits).view(np.float64)

    return blend(a, b), blend(ra, rb)


def entrywise(formula: Callable[..., Pair], *arrays: Floats) -> Interval:
    """The value and the radius that `formula` gives, on arrays that broadcast."""
    if max([array.size for array in arrays]) <= BLOCK:
        return Interval(*formula(*arrays))
    _keep_freed_memory()
    # What is one number throughout, as an exact operand's radius is, stays one number.
    inputs = [array.flat[0] if array.size and not any(array.strides) else array for array in arrays]
    places = [place for place, array in enumerate(inputs) if array.ndim] or [0]
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    operands: Any = [None, None, np.broadcast_to(inputs[places[0]], shape)]
    operands += [inputs[place] for place in places[1:]]
    types: Any = [np.float64] * 2 + [None] * len(places)
    flags: Any = ["external_loop", "buffered", "zerosize_ok"]
    with np.nditer(operands, flags, op_dtypes=types, buffersize=BLOCK) as blocks:
        for value, radius, *parts in blocks:
            for place, part in zip(places, parts, strict=True):
                inputs[place] = part
            value[...], radius[...] = formula(*inputs)
        return Interval(*blocks.operands[:2])


@cache
def _keep_freed_memory() -> None:
    """Once glibc has freed a large block, it reuses smaller ones instead of mapping fresh pages.

    That halves the time of a long formula. The block is never touched, so it costs nothing.
    """
    np.empty(3 << 20)


def _binary(formula: Callable[..., Pair], a: Interval, other: Operand) -> Interval:
    b = other if isinstance(other, Interval) else exactly(other)
    if not (a.value.ndim or b.value.ndim):
        return Interval(*formula(a.value, a.radius, b.value, b.radius))
    return entrywise(formula, a.value, a.radius, b.value, b.radius)
