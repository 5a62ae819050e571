"""Reverse differentiation that takes the same side of every tie: the one that the line moves to.

max(z, 0) − max(−z, 0) is smooth, but at 0 a fixed convention gives it the derivative 0 or 2. That
is no rounding error, and would excuse any slope.
"""

from collections.abc import Callable, Sequence

import numpy as np

from truestep.arithmetics.backend import Mask, Move, Order
from truestep.arithmetics.plain import ArrayBackend
from truestep.derivatives.reverse import Node, Reverse
from truestep.numbers.scalar_types import Vector


class Sided(Reverse):
    """After `move`, it carries each result's rate along the line. Until then it only notes ties."""

    def __init__(self, base: ArrayBackend) -> None:
        super().__init__(base)
        self.met_tie = False
        self._rates: dict[int | None, Vector] = {}

    def move(self, variable: Node, d: Vector) -> None:
        self._rates[variable.index] = d

    def compare(self, a: Node, b: Node) -> Order:
        order = super().compare(a, b)
        if (a.index is None and b.index is None) or not order.equal.any():
            return order
        self.met_tie = True
        if not self._rates:
            return order
        trend = self._rate(a) - self._rate(b)
        falls, rises = order.equal & (trend < 0), order.equal & (trend > 0)
        equal = order.equal & ~(falls | rises)
        return order._replace(less=order.less | falls, equal=equal, greater=order.greater | rises)

    def total(self, a: Node, axis: int) -> Node:
        return self._moving(super().total(a, axis), lambda: self._rate(a).sum(axis))

    def rearrange(self, a: Node, move: Move) -> Node:
        return self._moving(super().rearrange(a, move), lambda: move(self._rate(a)))

    def join(self, parts: Sequence[Node]) -> Node:
        return self._moving(super().join(parts), lambda: self.base.join([*map(self._rate, parts)]))

    def select(self, mask: Mask, a: Node, b: Node) -> Node:
        result = super().select(mask, a, b)
        return self._moving(result, lambda: np.where(mask.holds, self._rate(a), self._rate(b)))

    def matrix_product(self, a: Node, b: Node) -> Node | None:
        result = super().matrix_product(a, b)
        if result is None:
            return None
        return self._moving(result, lambda: self._rate(a) @ b.value + a.value @ self._rate(b))

    def _scaled(self, value: Vector, *operands: tuple[Node, Move | None]) -> Node:
        result = super()._scaled(value, *operands)
        if self._rates and result.index is not None:
            rates = [(self._rate(a), scale) for a, scale in operands if a.index is not None]
            rate = sum(scale(each) if scale else each for each, scale in rates)
            self._rates[result.index] = np.broadcast_to(rate, value.shape)
        return result

    def _moving(self, result: Node, rate: Callable[[], Vector]) -> Node:
        if self._rates and result.index is not None:
            self._rates[result.index] = np.asarray(rate())
        return result

    def _rate(self, a: Node) -> Vector:
        rate = self._rates.get(a.index)
        return np.broadcast_to(self.base.number(0), a.value.shape) if rate is None else rate
