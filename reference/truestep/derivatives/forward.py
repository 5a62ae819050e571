"""Forward differentiation along one line: φ and φ′ together, in constant extra memory."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np

from truestep.arithmetics.backend import (
    Backend,
    Data,
    Flags,
    LineBackend,
    Mask,
    Move,
    Order,
    Shape,
    V,
)
from truestep.derivatives import elementary
from truestep.derivatives.motion import AT_EDGE, MOVING, STILL, Motion, least_tame, of_product
from truestep.numbers.scalar_types import Vector


@dataclass(slots=True, eq=False)
class Dual(Generic[V]):
    value: V
    slope: V | None = None  # None for a constant
    motion: Motion = MOVING

    def __post_init__(self) -> None:
        if self.slope is None:
            self.motion = STILL


class Forward(Backend[Dual[V]]):
    def __init__(self, base: LineBackend[V]) -> None:
        self.base = base
        self.certifies = base.certifies

    def constant(self, data: Vector) -> Dual[V]:
        return Dual(self.base.constant(data))

    def pi(self) -> Dual[V]:
        return Dual(self.base.pi())

    def shape(self, a: Dual[V]) -> Shape:
        return self.base.shape(a.value)

    def middle(self, a: Dual[V]) -> Vector:
        return self.base.middle(a.value)

    def slope_of(self, a: Dual[V]) -> V:
        return self.base.constant(np.zeros(self.shape(a))) if a.slope is None else a.slope

    def negate(self, a: Dual[V]) -> Dual[V]:
        return self._linear(self.base.negate, a, a.motion)

    def total(self, a: Dual[V], axis: int) -> Dual[V]:
        motion = a.motion.max(axis, initial=STILL) if a.motion.ndim else a.motion
        return self._linear(lambda part: self.base.total(part, axis), a, motion)

    def rearrange(self, a: Dual[V], move: Move) -> Dual[V]:
        motion = np.asarray(move(np.asarray(a.motion))) if a.motion.ndim else a.motion
        return self._linear(lambda part: self.base.rearrange(part, move), a, motion)

    def add(self, a: Dual[V], b: Dual[V]) -> Dual[V]:
        return self._result(self.base.add(a.value, b.value), a.slope, b.slope, a, b)

    def subtract(self, a: Dual[V], b: Dual[V]) -> Dual[V]:
        value, slope = self.base.subtract(a.value, b.value), a.slope
        if b.slope is not None:
            slope = (
                self.base.negate(b.slope) if slope is None else self.base.subtract(slope, b.slope)
            )
        return self._result(value, slope, None, a, b)

    def multiply(self, a: Dual[V], b: Dual[V]) -> Dual[V]:
        terms = self._chain(a, lambda: b.value), self._chain(b, lambda: a.value)
        return self._result(self.base.multiply(a.value, b.value), *terms, a, b)

    def divide(self, a: Dual[V], b: Dual[V]) -> Dual[V]:
        value = self.base.divide(a.value, b.value)
        top = self._sum(a.slope, self._chain(b, lambda: self.base.negate(value), True))
        return self._result(
            value, None if top is None else self.base.divide(top, b.value), None, a, b
        )

    def natural_power(self, a: Dual[V], exponent: int) -> Dual[V]:
        if exponent == 1:
            return a
        slope = self._chain(
            a, lambda: elementary.natural_power_derivative(self.base, a.value, exponent)
        )
        return Dual(self.base.natural_power(a.value, exponent), slope, a.motion)

    def power(self, a: Dual[V], b: Dual[V]) -> Dual[V]:
        base, value = self.base, self.base.power(a.value, b.value)
        by_base = self._chain(a, lambda: elementary.power_by_base(base, a.value, b.value), True)
        by_exponent = self._chain(
            b, lambda: elementary.power_by_exponent(base, a.value, value), True
        )
        result = self._result(value, by_base, by_exponent, a, b)
        if a.slope is None or not self.certifies:
            return result
        at_edge = base.compare(a.value, base.number(0)).equal & (a.motion > STILL)
        if at_edge.any() and b.slope is None:
            whole = base.constant(np.asarray(np.rint(base.middle(b.value))))
            at_edge = at_edge & ~base.compare(b.value, whole).equal
        return self._power_at_edge(result, a, at_edge) if at_edge.any() else result

    def apply(self, name: str, a: Dual[V]) -> Dual[V]:
        value = self.base.apply(name, a.value)
        derivative = elementary.DERIVATIVES[name]
        slope = self._chain(a, lambda: derivative(self.base, a.value, value), True)
        return Dual(value, slope, a.motion)

    def matrix_product(self, a: Dual[V], b: Dual[V]) -> Dual[V] | None:
        product = self.base.matrix_product
        pairs = (a.value, b.value), (a.slope, b.value), (a.value, b.slope)
        parts: list[V | None] = []
        for left, right in pairs:
            parts.append(None if left is None or right is None else product(left, right))
            if parts[-1] is None and left is not None and right is not None:
                return None
        value, *terms = parts
        assert value is not None
        shapes = self.shape(a), self.shape(b)
        motion = of_product(self.base.shape(value), a.motion, b.motion, *shapes)
        return Dual(value, self._sum(*terms), motion)

    def data_products(
        self, data: Data, parts: Sequence[Dual[V]], data_first: bool
    ) -> list[Dual[V]] | None:
        flat = [each for part in parts for each in (part.value, part.slope) if each is not None]
        products = self.base.data_products(data, flat, data_first)
        if products is None:
            return None
        rest, results = iter(products), []
        for part in parts:
            value, shapes = next(rest), (data.shape, self.shape(part))
            motion = of_product(self.base.shape(value), STILL, part.motion, *shapes, data_first)
            results.append(Dual(value, None if part.slope is None else next(rest), motion))
        return results

    def join(self, parts: Sequence[Dual[V]]) -> Dual[V]:
        value = self.base.join([part.value for part in parts])
        if all(part.slope is None for part in parts):
            return Dual(value)
        slope = self.base.join([self.slope_of(part) for part in parts])
        if not any(part.motion.ndim or part.motion != MOVING for part in parts):
            return Dual(value, slope)
        motions = [np.broadcast_to(part.motion, self.shape(part)).ravel() for part in parts]
        return Dual(value, slope, least_tame(self.base.shape(value), np.concatenate(motions)))

    def compare(self, a: Dual[V], b: Dual[V]) -> Order:
        order = self.base.compare(a.value, b.value)
        if a.slope is None and b.slope is None:
            return order
        is_tie = order.equal & (np.maximum(a.motion, b.motion) > STILL)
        return order._replace(fragile=is_tie | self._may_jump(a) | self._may_jump(b))

    def matches(self, a: Dual[V], test: Callable[[Vector], Flags]) -> Mask:
        mask = self.base.matches(a.value, test)
        return mask._replace(fragile=mask.fragile | self._may_jump(a))

    def select(self, mask: Mask, a: Dual[V], b: Dual[V]) -> Dual[V]:
        value, is_open = self.base.select(mask, a.value, b.value), mask.fragile | mask.unsure
        if a.slope is None and b.slope is None and not is_open.any():
            return Dual(value)
        motion: Motion = np.where(mask.holds, a.motion, b.motion)
        if is_open.any():
            motion = np.where(is_open, np.maximum(np.maximum(a.motion, b.motion), MOVING), motion)
        slope = self.selected_slope(mask, (a.value, b.value), (self.slope_of(a), self.slope_of(b)))
        return Dual(value, slope, least_tame(self.base.shape(value), motion))

    def selected_slope(self, mask: Mask, values: tuple[V, V], slopes: tuple[V, V]) -> V:
        return self.base.select_slope(mask, values, slopes)

    def _power_at_edge(self, power: Dual[V], base: Dual[V], at_edge: Flags) -> Dual[V]:
        motion = least_tame(self.shape(power), power.motion, at_edge * AT_EDGE)
        return Dual(power.value, power.slope, motion)

    def _may_jump(self, a: Dual[V]) -> Flags:
        if a.slope is None:
            return np.asarray(False)
        jumps: Flags = self.base.may_jump(a.slope) & (a.motion > STILL) | (a.motion == AT_EDGE)
        return jumps

    def _linear(self, operation: Callable[[V], V], a: Dual[V], motion: Motion) -> Dual[V]:
        return Dual(operation(a.value), None if a.slope is None else operation(a.slope), motion)

    def _chain(self, a: Dual[V], partial: Callable[[], V], may_be_steep: bool = False) -> V | None:
        if a.slope is None:
            return None
        term = self.base.multiply(partial(), a.slope)
        if may_be_steep and (is_still := np.asarray(a.motion == STILL)).any():
            # An entry that never moves adds nothing, even where the partial is infinite.
            return self.base.select(Mask.certain(is_still), self.base.number(0), term)
        return term

    def _sum(self, first: V | None, second: V | None) -> V | None:
        if first is None or second is None:
            return second if first is None else first
        return self.base.add(first, second)

    def _result(
        self, value: V, first: V | None, second: V | None, a: Dual[V], b: Dual[V]
    ) -> Dual[V]:
        """Of an operation on a and b entry by entry, whose slope has these two terms."""
        slope, shape = self._sum(first, second), self.base.shape(value)
        if slope is not None and self.base.shape(slope) != shape:
            slope = self.base.rearrange(slope, lambda part: np.broadcast_to(part, shape))
        if a.motion.ndim or b.motion.ndim:
            return Dual(value, slope, least_tame(shape, a.motion, b.motion))
        return Dual(value, slope, max(a.motion, b.motion))
