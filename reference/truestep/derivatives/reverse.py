"""Reverse differentiation: the whole gradient for a small multiple of the cost of f."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from truestep.arithmetics.backend import Backend, Flags, Mask, Move, Order, Shape, Slice
from truestep.arithmetics.plain import ArrayBackend
from truestep.derivatives import elementary
from truestep.numbers.scalar_types import Vector


@dataclass(slots=True, eq=False)
class Node:
    value: Vector
    index: int | None = None  # its place on the tape; None for a constant


@dataclass(slots=True, eq=False)
class Link:
    """How an adjoint flows back to one operand."""

    index: int
    shape: Shape
    route: Move | Slice | None = None  # linear; a Slice says where in the operand it lands
    scale: Move | None = None  # multiplies by the partial derivative
    reach: Move | None = None  # stands in for a route whose terms could cancel


Adjoints: TypeAlias = list[Vector | None]


class Reverse(Backend[Node]):
    def __init__(self, base: ArrayBackend) -> None:
        self.base = base
        self._tape: list[list[Link]] = []

    def variable(self, value: Vector) -> Node:
        self._tape.append([])
        return Node(value, len(self._tape) - 1)

    def gradient(self, result: Node, variable: Node) -> Vector:
        """∂result/∂variable, for a result of one entry."""
        return self.gradients(result, [variable])[0]

    def gradients(self, result: Node, variables: Sequence[Node]) -> list[Vector]:
        """The same for several variables, in one pass back."""

        def found_in(adjoints: Adjoints) -> list[Vector]:
            found = [None if each.index is None else adjoints[each.index] for each in variables]
            return [
                self._zeros(variable.value.shape) if gradient is None else np.array(gradient)
                for variable, gradient in zip(variables, found, strict=True)
            ]

        if result.index is None:
            return found_in([None] * len(self._tape))
        gradients = found_in(self._sweep(result))
        if any((gradient != gradient).any() for gradient in gradients):
            # An entry that `where` or an index dropped may be NaN; 0 · NaN must not spread.
            return found_in(self._sweep(result, reached=self._sweep(result, only_reach=True)))
        return gradients

    def constant(self, data: Vector) -> Node:
        return Node(self.base.constant(data))

    def pi(self) -> Node:
        return Node(self.base.pi())

    def shape(self, a: Node) -> Shape:
        return a.value.shape

    def middle(self, a: Node) -> Vector:
        return self.base.middle(a.value)

    def negate(self, a: Node) -> Node:
        return self._scaled(self.base.negate(a.value), (a, np.negative))

    def add(self, a: Node, b: Node) -> Node:
        return self._scaled(self.base.add(a.value, b.value), (a, None), (b, None))

    def subtract(self, a: Node, b: Node) -> Node:
        return self._scaled(self.base.subtract(a.value, b.value), (a, None), (b, np.negative))

    def multiply(self, a: Node, b: Node) -> Node:
        x, y = a.value, b.value
        return self._scaled(self.base.multiply(x, y), (a, lambda g: g * y), (b, lambda g: g * x))

    def divide(self, a: Node, b: Node) -> Node:
        divide, bottom = self.base.divide, b.value
        value = divide(a.value, bottom)
        return self._scaled(
            value, (a, lambda g: divide(g, bottom)), (b, lambda g: divide(-g * value, bottom))
        )

    def natural_power(self, a: Node, exponent: int) -> Node:
        if exponent == 1:
            return a
        base, x = self.base, a.value
        return self._scaled(
            base.natural_power(x, exponent),
            (a, lambda g: g * elementary.natural_power_derivative(base, x, exponent)),
        )

    def power(self, a: Node, b: Node) -> Node:
        base, value = self.base, self.base.power(a.value, b.value)
        return self._scaled(
            value,
            (a, lambda g: g * elementary.power_by_base(base, a.value, b.value)),
            (b, lambda g: g * elementary.power_by_exponent(base, a.value, value)),
        )

    def apply(self, name: str, a: Node) -> Node:
        base, value = self.base, self.base.apply(name, a.value)
        derivative = elementary.DERIVATIVES[name]
        return self._scaled(value, (a, lambda g: g * derivative(base, a.value, value)))

    def matrix_product(self, a: Node, b: Node) -> Node | None:
        value = self.base.matrix_product(a.value, b.value)
        # Entry by entry, a NaN that `where` drops later can be kept from spreading.
        if value is None or (value.dtype != object and not np.isfinite(value).all()):
            return None
        left, right = np.atleast_2d(a.value), b.value[:, None] if b.value.ndim == 1 else b.value
        stack = np.broadcast_shapes(left.shape[:-2], right.shape[:-2])
        shape = (*stack, left.shape[-2], right.shape[-1])

        def to_left(g: Vector, other: Vector) -> Vector:
            return self._product(g.reshape(shape), other.swapaxes(-1, -2))

        def to_right(g: Vector, other: Vector) -> Vector:
            flow = self._product(other.swapaxes(-1, -2), g.reshape(shape))
            return flow[..., 0] if b.value.ndim == 1 else flow

        def link(node: Node, back: Callable[[Vector, Vector], Vector], other: Vector) -> list[Link]:
            if node.index is None:
                return []
            found = Link(node.index, node.value.shape, lambda g: back(g, other))
            found.reach = lambda g: back(g, np.full(other.shape, self.base.number(1)))
            return [found]

        return self._recorded(value, link(a, to_left, right) + link(b, to_right, left))

    def total(self, a: Node, axis: int) -> Node:
        shape = a.value.shape
        kept = (*shape[:axis], 1, *shape[axis + 1 :])
        return self._routed(
            self.base.total(a.value, axis), (a, lambda g: np.broadcast_to(g.reshape(kept), shape))
        )

    def rearrange(self, a: Node, move: Move) -> Node:
        base, shape, size = self.base, a.value.shape, a.value.size

        def scatter(adjoint: Vector) -> Vector:
            flat = np.full(size, base.number(0))
            np.add.at(flat, np.ravel(move(np.arange(size).reshape(shape))), adjoint.ravel())
            return flat.reshape(shape)

        route = move if isinstance(move, Slice) else scatter
        return self._routed(base.rearrange(a.value, move), (a, route))

    def join(self, parts: Sequence[Node]) -> Node:
        def piece(end: int, value: Vector) -> Move:
            start, shape = end - value.size, value.shape
            return lambda g: g[start:end].reshape(shape)

        ends = np.cumsum([part.value.size for part in parts])
        routes = [(part, piece(end, part.value)) for part, end in zip(parts, ends, strict=True)]
        return self._routed(self.base.join([part.value for part in parts]), *routes)

    def compare(self, a: Node, b: Node) -> Order:
        return self.base.compare(a.value, b.value)

    def matches(self, a: Node, test: Callable[[Vector], Flags]) -> Mask:
        return self.base.matches(a.value, test)

    def select(self, mask: Mask, a: Node, b: Node) -> Node:
        zero = self.base.number(0)
        return self._routed(
            self.base.select(mask, a.value, b.value),
            (a, lambda g: np.where(mask.holds, g, zero)),
            (b, lambda g: np.where(mask.holds, zero, g)),
        )

    def _product(self, a: Vector, b: Vector) -> Vector:
        product = self.base.matrix_product(a, b)
        return self.base.array(a @ b) if product is None else product

    def _scaled(self, value: Vector, *operands: tuple[Node, Move | None]) -> Node:
        links = [Link(a.index, a.value.shape, None, f) for a, f in operands if a.index is not None]
        return self._recorded(value, links)

    def _routed(self, value: Vector, *operands: tuple[Node, Move]) -> Node:
        links = [Link(a.index, a.value.shape, f) for a, f in operands if a.index is not None]
        return self._recorded(value, links)

    def _recorded(self, value: Vector, links: list[Link]) -> Node:
        if not links:
            return Node(value)
        self._tape.append(links)
        return Node(value, len(self._tape) - 1)

    def _zeros(self, shape: Shape) -> Vector:
        return np.full(shape, self.base.number(0))

    def _sweep(
        self, result: Node, *, only_reach: bool = False, reached: Adjoints | None = None
    ) -> Adjoints:
        """One pass back. With `only_reach`, an adjoint is non-zero where the result uses it."""
        assert result.index is not None
        adjoints: Adjoints = [None] * len(self._tape)
        adjoints[result.index] = np.full(result.value.shape, self.base.number(1))
        owned: set[int] = set()  # adjoints that no other shares, so that += is safe
        for index in range(result.index, -1, -1):
            adjoint, links = adjoints[index], self._tape[index]
            if adjoint is None or not links:
                continue
            if not only_reach:
                adjoints[index] = None
            for link in links:
                flow = adjoint
                if link.scale is not None and not only_reach:
                    flow = self.base.array(link.scale(flow))
                    if reached is not None:
                        flow = np.where(reached[index] != 0, flow, self.base.number(0))
                if only_reach and link.reach is not None:
                    link = Link(link.index, link.shape, link.reach)
                self._deliver(flow, link, adjoints, owned)
        return adjoints

    def _deliver(self, flow: Vector, link: Link, adjoints: Adjoints, owned: set[int]) -> None:
        held = adjoints[link.index]
        if isinstance(link.route, Slice):
            # In place, so that a loop over x[i] costs O(n), not O(n²).
            if held is None or link.index not in owned:
                held = self._zeros(link.shape) if held is None else np.array(held)
                adjoints[link.index] = held
                owned.add(link.index)
            held[link.route.key] += flow[()]
            return
        if link.route is not None:
            flow = link.route(flow)
        if flow.shape != link.shape:  # undo broadcasting
            extra = flow.ndim - len(link.shape)
            axes = (*range(extra), *(extra + i for i, n in enumerate(link.shape) if n == 1))
            flow = self.base.array(flow.sum(axes)).reshape(link.shape)
        adjoints[link.index] = flow if held is None else self.base.add(held, flow)
