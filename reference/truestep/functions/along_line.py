"""φ(α) = f(x + αd) and φ′(α), in any arithmetic that can differentiate along a line."""

from typing import Any, Generic

import numpy as np

from truestep.arithmetics.backend import LineBackend, Undecided, V
from truestep.arithmetics.balls import ExactBackend
from truestep.arithmetics.same_numbers import SameNumbers
from truestep.derivatives.absorption import AbsorbingAtPoint, AbsorbingBeside
from truestep.derivatives.forward import Dual, Forward
from truestep.derivatives.motion import MOVING, least_tame
from truestep.derivatives.one_sided import JUNCTION, AtPoint, Beside, slope_at
from truestep.errors import InputError
from truestep.functions.call import Call
from truestep.functions.evaluation import Function, evaluate
from truestep.numbers.scalar_types import Number, Vector

MAX_BRANCH_RUNS = 32
"""How many combinations of branches are tried at a point where `if` meets an exact tie."""

_SAME_NUMBERS_BITS = 1 << 14


class AlongLine(Generic[V]):
    def __init__(self, function: Function, x: Vector, d: Vector, backend: LineBackend[V]) -> None:
        self.backend = backend
        self._function, self._given = function, (x, d)
        self._x, self._d = backend.constant(x), backend.constant(d)
        self._motion = least_tame(d.shape, np.asarray(d != 0) * MOVING)

    def d_norm_squared(self) -> V:
        flat = self.backend.rearrange(self._d, np.ravel)
        return self.backend.total(self.backend.multiply(flat, flat), 0)

    @np.errstate(all="ignore")
    def at(self, step: Number) -> tuple[V, V]:
        """φ and φ′ at a step. Raises Undecided where the arithmetic cannot follow f.

        At a tie, φ′ encloses the slopes from both sides, unless they are proved to differ.
        """
        backend, point = self.backend, self._x
        if step != 0:
            kind = np.float64 if isinstance(step, float) else object
            point = self._point(backend.constant(np.array(step, dtype=kind)))
        value, slope = self._at(step, point, AtPoint, Beside)
        if not backend.certifies or backend.matches(slope, np.isfinite).holds:
            return value, slope
        is_finite = backend.matches(value, np.isfinite)
        if is_finite.holds or is_finite.unsure:
            return self._at(step, point, AbsorbingAtPoint, AbsorbingBeside)
        return value, slope

    def _at(
        self, step: Number, point: V, at_point: type[AtPoint[V]], beside: type[Beside[V]]
    ) -> tuple[V, V]:
        backend = self.backend
        here = at_point(backend)
        value, slope, junctions = self._run(here, point, ())
        if not (here.met_tie or junctions) or not backend.certifies:
            return value, slope
        if not backend.matches(value, np.isfinite).holds:
            return value, backend.number(np.nan)

        inside, outside = beside(backend, step == 0), beside(backend, step != 0)
        sides = [self._limits(inside, point), self._limits(outside, point)]
        if outside.left_domain and backend.matches(sides[1][0], np.isnan).holds:
            sides.pop()  # at the edge of the domain, φ′ is the slope from within the step
        for limit, slope in sides if junctions or not here.is_continuous else ():
            order = backend.compare(value, limit)
            if order.unsure and type(backend) is ExactBackend:
                again: Any = SameNumbers(_SAME_NUMBERS_BITS)
                return AlongLine(self._function, *self._given, again).at(step)
            if not order.equal:
                return value, backend.select_slope(JUNCTION, (value, limit), (slope, slope))
        zero = backend.number(0)
        return value, slope_at(backend, JUNCTION, (zero, zero), (sides[0][1], sides[-1][1]))

    @np.errstate(all="ignore")
    def over(self, steps: V) -> tuple[V, V]:
        """φ and φ′ for steps in the backend's own numbers, such as a whole ball of them."""
        return self._over_branches(Forward(self.backend), self._point(steps))

    def _point(self, step: V) -> V:
        return self.backend.add(self._x, self.backend.multiply(step, self._d))

    def _limits(self, side: Beside[V], point: V) -> tuple[V, V]:
        try:
            return self._over_branches(side, point)
        except (InputError, Undecided):  # the point itself took another branch
            return self.backend.number(np.nan), self.backend.number(np.nan)

    def _over_branches(self, forward: Forward[V], point: V) -> tuple[V, V]:
        value, slope, junctions = self._run(forward, point, ())
        # At a tie, φ′ exists if all the branches that meet there agree in value and slope.
        pending: list[tuple[int, ...]] = []
        flips: tuple[int, ...] = ()
        for _ in range(MAX_BRANCH_RUNS):
            first = flips[-1] + 1 if flips else 0
            pending += [(*flips, place) for place in range(first, junctions)[:MAX_BRANCH_RUNS]]
            if not pending:
                return value, slope
            flips = pending.pop()
            try:
                other_value, other_slope, junctions = self._run(forward, point, flips)
            except (InputError, Undecided):
                break
            slope = forward.selected_slope(JUNCTION, (value, other_value), (slope, other_slope))
        return value, self.backend.number(np.nan)

    def _run(self, forward: Forward[V], point: V, flips: tuple[int, ...]) -> tuple[V, V, int]:
        call = Call(forward, flips)
        result = evaluate(self._function, call, Dual(point, self._d, self._motion))
        if call.branched_on_nan and self.backend.matches(result.value, np.isfinite).holds:
            # np.maximum on an object array compares in Python, and would drop the NaN.
            raise Undecided("the function branches on a NaN")
        return result.value, forward.slope_of(result), call.junctions
