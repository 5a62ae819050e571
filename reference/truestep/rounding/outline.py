"""What a function's structure says about the other ways to write its gradient.

The gradient of a shallow model is often multiplied out, as XᵀXw − Xᵀy is. Each entry is then a
difference of long sums, and has an error of its own. No one writes a network's or a recurrence's
gradient so: its entries share their errors, and those cancel along a flat direction.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from truestep.arithmetics.backend import Mask, Move
from truestep.arithmetics.plain import ArrayBackend
from truestep.derivatives.reverse import Link, Node
from truestep.numbers.scalar_types import Vector
from truestep.rounding.arithmetic import Stable

_DEEP = 12
"""A chain of this many nonlinear operations is a recurrence. A mixture's likelihood has seven."""

_MOST_ULPS = 24
"""More would excuse a fault of 100 times what an ulp of x does to the slope."""


@dataclass
class Outline:
    is_layered: bool = False  # a network or a recurrence
    rows: int = 1  # the most terms that are summed for one entry of a derivative
    scores: Vector | None = None  # Xw, where a link such as the sigmoid is applied to it

    @property
    def ulps_of_long_sums(self) -> float:
        """A sum of n like terms, taken in order, is off by about √n/5 ulps."""
        return min(math.sqrt(self.rows) / 5, _MOST_ULPS)

    def cancellation(self, nearby: "Outline", ulp: float) -> float:
        """By how many ulps the scores moved, when x moved by one. No formula undoes a link."""
        if self.scores is None or nearby.scores is None or nearby.scores.shape != self.scores.shape:
            return 1.0
        size = max(float(np.linalg.norm(self.scores)), math.sqrt(self.scores.size))
        return float(np.fmax(np.linalg.norm(nearby.scores - self.scores) / (ulp * size), 1))


class _Past(NamedTuple):
    """What lies between x and a result."""

    depth: int = 0  # the most nonlinear operations in a chain
    is_mixed: bool = False  # by a matrix product, or by adding a bias
    is_hidden: bool = False  # mixed, and then activated


_NOTHING = _Past()


class Outlining(Stable):
    """Differentiates as usual, and notes the function's structure on the way."""

    def __init__(self, base: ArrayBackend) -> None:
        super().__init__(base)
        self.outline = Outline()
        self._pasts: dict[int | None, _Past] = {}

    def add(self, a: Node, b: Node) -> Node:
        result = super().add(a, b)
        is_affine = None not in (a.index, b.index) and not self._past(result).depth
        return self._mixed(result) if is_affine else result

    def multiply(self, a: Node, b: Node) -> Node:
        return self._deeper(super().multiply(a, b), a, b)

    def divide(self, a: Node, b: Node) -> Node:
        return self._deeper(super().divide(a, b), b)

    def natural_power(self, a: Node, exponent: int) -> Node:
        return a if exponent == 1 else self._deeper(super().natural_power(a, exponent))

    def power(self, a: Node, b: Node) -> Node:
        return self._deeper(super().power(a, b))

    def apply(self, name: str, a: Node) -> Node:
        past = self._past(a)
        if self.outline.scores is None and past.is_mixed and not past.depth:
            self.outline.scores = a.value
        return self._activated(self._deeper(super().apply(name, a)))

    def select(self, mask: Mask, a: Node, b: Node) -> Node:
        return self._activated(super().select(mask, a, b))

    def rearrange(self, a: Node, move: Move) -> Node:
        result = super().rearrange(a, move)
        if result.index is not None:  # as w[group] repeats each entry
            self._note_rows(result.value.size, a.value.size)
        return result

    def matrix_product(self, a: Node, b: Node) -> Node | None:
        result = super().matrix_product(a, b)
        if result is None or result.index is None:
            return result
        products = result.value.size * a.value.shape[-1]
        varying = [each for each in (a, b) if each.index is not None]
        self._note_rows(products, min(each.value.size for each in varying))
        # Hidden units times weights. A residual times itself is no layer.
        self.outline.is_layered |= {self._past(each).is_hidden for each in varying} == {True, False}
        return self._deeper(self._mixed(result), a, b)

    def _recorded(self, value: Vector, links: list[Link]) -> Node:
        result = super()._recorded(value, links)
        if links:
            pasts = {self._pasts.get(link.index, _NOTHING) for link in links}
            self._pasts[result.index] = _Past(*map(max, zip(*pasts, strict=True)))
            if value.size > self.outline.rows and links[0].route is None:  # it may broadcast
                self._note_rows(value.size, min(math.prod(link.shape) for link in links))
        return result

    def _note_rows(self, terms: int, entries: int) -> None:
        self.outline.rows = max(self.outline.rows, terms // max(entries, 1))

    def _past(self, a: Node) -> _Past:
        return self._pasts.get(a.index, _NOTHING)

    def _deeper(self, result: Node, *factors: Node) -> Node:
        """An operation is nonlinear only if all of its `factors` depend on x."""
        if all(each.index is not None for each in (result, *factors)):
            past = self._past(result)
            self._pasts[result.index] = past._replace(depth=past.depth + 1)
            self.outline.is_layered |= past.depth + 1 >= _DEEP
        return result

    def _mixed(self, result: Node) -> Node:
        self._pasts[result.index] = self._past(result)._replace(is_mixed=True)
        return result

    def _activated(self, result: Node) -> Node:
        if (past := self._past(result)).is_mixed:
            self._pasts[result.index] = past._replace(is_hidden=True)
        return result
