"""Floating point as other honest programs might round it."""

from typing import Any

import numpy as np

from truestep.arithmetics.plain import ArrayBackend, Float64Backend
from truestep.derivatives.reverse import Node
from truestep.numbers.inputs import in_floats
from truestep.numbers.scalar_types import Vector
from truestep.rounding.ties import Sided

_LARGEST_COUNT = 2.0**16
"""A whole number up to here is taken for a count or an exponent, which no program rounds."""

ABSORBED = 64
"""A term this many times less than an ulp of its sum cannot change how the sum rounds."""

_LARGEST_TERMS = 2**21
"""The most terms of a matrix product that are formed one by one, to be summed in order."""


class DtypeBackend(Float64Backend):
    """NumPy's own arithmetic, with every constant and every result in one dtype."""

    def __init__(self, dtype: str) -> None:
        self.dtype: Any = dtype

    def constant(self, data: Vector) -> Vector:
        return in_floats(data, self.dtype)


class Jittered(DtypeBackend):
    """Moves each result by about an ulp, at random.

    Nudging x alone leaves the rounding of 1 + 10⁻⁹x just as it was, and so shows one error where
    a spread of them is wanted. A product needs no jitter, as it only carries its factors' on.
    """

    def __init__(self, dtype: str, draw: np.random.Generator) -> None:
        super().__init__(dtype)
        self.draw, self.ulp = draw, float(np.finfo(dtype).eps)
        self._factors = np.array([1 - self.ulp, 1 - self.ulp / 2, 1 + self.ulp], dtype)

    def add(self, a: Vector, b: Vector) -> Vector:
        return self._moved_sum(super().add(a, b), a, b)

    def subtract(self, a: Vector, b: Vector) -> Vector:
        return self._moved_sum(super().subtract(a, b), a, b)

    def divide(self, a: Vector, b: Vector) -> Vector:
        return self._moved(super().divide(a, b))

    def power(self, a: Vector, b: Vector) -> Vector:
        return self._moved(super().power(a, b))

    def apply(self, name: str, a: Vector) -> Vector:
        return self._moved(super().apply(name, a))

    def total(self, a: Vector, axis: int) -> Vector:
        return self._moved(super().total(a, axis))

    def _moved_sum(self, value: Vector, a: Vector, b: Vector) -> Vector:
        """A term far below an ulp of the other leaves it just as it is, in any program."""
        least = self.ulp / ABSORBED * abs(value)
        if not value.ndim:
            return value if abs(a) < least or abs(b) < least else self._moved(value)
        return np.where((abs(a) < least) | (abs(b) < least), value, self._moved(value))

    def _moved(self, value: Vector) -> Vector:
        if not value.ndim:  # the same, several times as fast for a loop over scalars
            is_count = abs(number := float(value)) <= _LARGEST_COUNT and number.is_integer()
            factor = self._factors[int(3 * self.draw.random())]
            return value if is_count else self.array(value * factor)
        factors = self._factors[self.draw.integers(3, size=value.shape, dtype=np.uint8)]
        counts = (np.rint(value) == value) & (np.abs(value) <= _LARGEST_COUNT)
        return np.where(counts, value, value * factors)


class InOrder(Jittered):
    """Sums from first to last, as a loop in C does. NumPy's pairs are far more accurate."""

    def total(self, a: Vector, axis: int) -> Vector:
        if not a.shape[axis]:
            return super().total(a, axis)
        return self._moved(self.array(np.cumsum(a, axis).take(-1, axis)))


class Stable(Sided):
    """Differentiates a sigmoid and a root as a careful program does.

    p(1 − p) loses its digits where p is nearly 1, and 1/(1 + e⁻ᶻ) gives 0 · ∞ where e⁻ᶻ overflows.
    """

    def __init__(self, base: ArrayBackend) -> None:
        super().__init__(base)
        self.has_overflowed = False

    def power(self, a: Node, b: Node) -> Node:
        return super().power(self._still_at_zero(a), b)

    def apply(self, name: str, a: Node) -> Node:
        if name not in ("exp", "expit"):
            return super().apply(name, self._still_at_zero(a) if name == "sqrt" else a)
        value = self.base.apply(name, a.value)
        if name == "expit":
            complement = self.base.apply(name, -a.value)
            return self._scaled(value, (a, lambda g: g * value * complement))
        if not np.isinf(value).any():
            return self._scaled(value, (a, lambda g: g * value))
        self.has_overflowed = True
        return self._scaled(value, (a, lambda g: np.where(g == 0, g, g * value)))

    def _still_at_zero(self, a: Node) -> Node:
        """A root is infinitely steep at 0, so where φ′ exists, such an entry does not move."""
        if a.index is None or a.value.all():
            return a
        return self._scaled(a.value, (a, lambda g: np.where(np.isfinite(g) | (a.value != 0), g, 0)))


class ByTerms(Stable):
    """Forms the terms of a matrix times a vector, so that its base chooses how to sum them."""

    def matrix_product(self, a: Node, b: Node) -> Node | None:
        is_vector = min(a.value.ndim, b.value.ndim) == 1
        if is_vector and max(a.value.size, b.value.size) <= _LARGEST_TERMS:
            return None
        return super().matrix_product(a, b)
