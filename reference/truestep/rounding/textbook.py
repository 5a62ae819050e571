"""Derivatives by the formulas of a textbook, which are equal to ours but lose more digits."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from truestep.arithmetics.backend import Move
from truestep.derivatives.reverse import Node
from truestep.numbers.scalar_types import Vector
from truestep.rounding.arithmetic import DtypeBackend, Stable
from truestep.rounding.saturation import REACH, may_be_off, spacing_below_one

_MOST_CANCELLED = 4096
"""How many times its own rounding error a square may lose by being multiplied out."""


class Site(NamedTuple):
    """A place in a function where a textbook's derivative has a probability p in it."""

    complement: Vector  # 1 − p
    score: Vector  # the z that p comes from
    scale: Vector  # turns an error in 1 − p into one in the term's derivative by z
    error: Vector  # in 1 − p, as this run drew it
    probe: Node  # a zero that was added to the term, for the derivative of f by it
    is_softmax: bool


@dataclass
class Met:
    """What one run of a function had in it."""

    squares: bool = False
    probabilities: bool = False
    vanishing_terms: bool = False


class Textbook(Stable):
    """Differentiates with the errors of two habits, each at a seeded random size.

    The derivative of log(1 + e⁻ᶻ) is written p − 1, and that of a softmax p − y, so an exponential
    in a sum is known only to an ulp of the sum. And (a − b)² is written a² − 2ab + b².
    """

    def __init__(self, dtype: str, draw: np.random.Generator) -> None:
        super().__init__(DtypeBackend("float64"))
        self.met, self.sites = Met(), list[Site]()
        self._dtype, self._ulp, self._draw = dtype, float(np.finfo(dtype).eps), draw
        # An exponential's exponent, and then what that was before each shift.
        self._exponents: dict[Node, list[Node]] = {}
        self._differences: dict[Node, tuple[Node, Node]] = {}

    def apply(self, name: str, a: Node) -> Node:
        result = super().apply(name, self._beside(a, 1.0) if name == "log1p" else a)
        if name not in ("exp", "expit") or a.index is None or not np.isfinite(a.value).all():
            return result
        if name == "expit":
            complement = self.base.apply("expit", -a.value)
            return self._with_error(result, a, complement, np.where(a.value > 0, result.value, 0))
        self._exponents[result] = [a]
        while a in self._differences:
            (left, right), size = self._differences[a], a.value.size
            if not right.value.size < left.value.size == size:
                break
            self._exponents[result].append(a := self._shaped(left, a))
        return result

    def add(self, a: Node, b: Node) -> Node:
        return super().add(self._beside(a, b.value), self._beside(b, a.value))

    def total(self, a: Node, axis: int) -> Node:
        if a in self._exponents and a.value.size:
            a = self._as_softmax(a, axis)
        return super().total(a, axis)

    def rearrange(self, a: Node, move: Move) -> Node:
        result, moved = super().rearrange(a, move), super().rearrange
        if a in self._exponents:
            self._exponents[result] = [moved(each, move) for each in self._exponents[a]]
        return result

    def subtract(self, a: Node, b: Node) -> Node:
        result = super().subtract(a, b)
        self._differences[result] = a, b
        return result

    def natural_power(self, a: Node, exponent: int) -> Node:
        result = super().natural_power(a, exponent)
        if exponent != 2 or a not in self._differences:
            return result
        self.met.squares = True
        left, right = (part.value for part in self._differences[a])
        cancelled = np.minimum(left * left + right * right, _MOST_CANCELLED * result.value)
        # One draw for all entries, as they are summed before they cancel.
        error = self._draw.uniform(-2, 2) * self._ulp * cancelled
        return super().add(result, self.constant(np.asarray(error)))

    def _routed(self, value: Vector, *operands: tuple[Node, Move]) -> Node:
        result = super()._routed(value, *operands)
        for a, _ in operands:
            if a in self._differences and np.array_equal(value, a.value):  # a mere copy
                self._differences[result] = self._differences[a]
        return result

    def _shaped(self, a: Node, like: Node) -> Node:
        shape = like.value.shape
        return a if a.value.shape == shape else super().rearrange(a, lambda v: v.reshape(shape))

    def _beside(self, term: Node, rest: Vector | float) -> Node:
        """`term`, as it counts in a sum with `rest`."""
        if term not in self._exponents:
            return term
        whole = term.value + np.minimum(np.abs(rest), 1)
        # Beside a smaller number the term loses nothing.
        scale = np.where(term.value <= whole - term.value, whole, 0)
        return self._with_error(term, self._exponents[term][0], term.value / whole, scale)

    def _as_softmax(self, terms: Node, axis: int) -> Node:
        """The largest p rounds to a float near 1. The others keep their digits."""
        exponent, *earlier = self._exponents[terms]
        for score in reversed((exponent, *earlier)):
            shift = score.value - exponent.value
            if (np.ptp(shift, axis) <= 1e-9 * np.abs(shift).max()).all():  # else it is no shift
                break
        is_largest = np.zeros(terms.value.shape, bool)
        np.put_along_axis(is_largest, terms.value.argmax(axis, keepdims=True), True, axis)
        rest = np.where(is_largest, 0, terms.value).sum(axis, keepdims=True)
        complement = rest / terms.value.sum(axis, keepdims=True)
        scale = np.where(is_largest, -np.minimum(terms.value, 1), 0)
        return self._with_error(terms, score, complement, scale, is_softmax=True)

    def _with_error(
        self, term: Node, score: Node, complement: Vector, scale: Vector, is_softmax: bool = False
    ) -> Node:
        """The same term, with an error in its derivative by `score`."""
        complement, scale = np.broadcast_arrays(np.nan_to_num(complement), scale)
        share = self._draw.uniform(-1, 1, scale.shape)
        is_off, grid = may_be_off(complement, self._dtype), spacing_below_one(self._dtype)
        error = np.where(is_off, REACH * grid * share, -complement * np.abs(share))
        probe = self.variable(np.zeros(scale.shape))
        self.sites.append(Site(complement, score.value, scale, error, probe, is_softmax))
        self.met.probabilities = True
        self.met.vanishing_terms |= bool(((complement < grid) & (scale != 0)).any())
        zero = super().subtract(score, self.constant(score.value))
        wrong = self.multiply(zero, self.constant(np.asarray(error * scale)))
        return super().add(term, super().add(wrong, probe))
