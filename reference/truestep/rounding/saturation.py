"""What a slope can lose where a probability p is nearly 1, and its gradient has p − 1 in it.

However p was computed, it is a float, so 1 − p comes out as a whole number of ulps. The error of
the slope can then be large, but it takes only a few values. A fault of the same size is seldom one.
"""

from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from truestep.numbers.scalar_types import Vector
from truestep.rounding.arithmetic import ABSORBED

REACH = 3
"""p may be off by this many floats, as it takes several operations that each round."""

_SCORE_ULPS = 64
"""How far a score may be off, which can change the way that its log-sum-exp rounds."""

_RATE_ERROR = 1e-7
"""A score's rate is a finite difference, and so only this accurate."""

_MOST_TERMS, _MOST_SUMS = 64, 100_000
"""Beyond these the possible errors count as a continuous range."""


class Probabilities(NamedTuple):
    """One entry for each. An error e in its complement adds effect × e to the slope."""

    complement: Vector  # 1 − p
    score: Vector  # the z that p comes from
    weight: Vector  # the factor on p − y in the gradient, such as 1/n in a mean
    effect: Vector  # the weight, times how fast the score moves along the line
    side: Vector  # ±1, alike for those of one label; 0 where f does not show the labels


def spacing_below_one(dtype: str) -> float:
    return float(np.finfo(dtype).epsneg)


def may_be_off(complement: Vector, dtype: str) -> Vector:
    """Where p may come out as another float than 1."""
    return np.asarray(complement * ABSORBED > float(np.finfo(dtype).eps))


class Saturation:
    """The errors that p − y can give a slope, by any of the usual ways to compute it."""

    def __init__(self, found: Probabilities, dtype: str) -> None:
        self._dtype, effect = dtype, found.effect
        self._found = _among(found, np.isfinite(effect) & (effect != 0) & (found.complement > 0))

    @cached_property
    def largest(self) -> float:
        found, dtype = self._found, self._dtype
        coarsest = _grids(found, dtype)[-2:] if found.complement.size else []
        errors = (_Errors(found, dtype, *grids, is_optional=True) for grids in coarsest)
        return float(max((max(-each.low[0], each.high[0]) for each in errors), default=0))

    def explains(self, error: float, tolerance: float) -> bool:
        """Whether the slope can come out too high by `error`, give or take `tolerance`."""
        tolerance += _RATE_ERROR * self.largest
        if not tolerance < abs(error) <= self.largest + tolerance:
            return abs(error) <= tolerance
        # Where y = 0, p − y loses nothing. Which class that is, f does not say.
        sides = self._found.side
        classes = [sides == side for side in (1, -1)] if sides.min() < 0 < sides.max() else []
        return any(
            _Errors(found, self._dtype, *grids, is_optional=not sides.all()).hold(error, tolerance)
            for found in (self._found, *(_among(self._found, chosen) for chosen in classes))
            for grids in _grids(found, self._dtype)
        )


def _among(found: Probabilities, chosen: Vector) -> Probabilities:
    return Probabilities(*(part[chosen] for part in found))


@np.errstate(all="ignore")
def _grids(found: Probabilities, dtype: str) -> list[tuple[Vector, Vector]]:
    """For each way to compute p − y, from the finest, what it and log p are multiples of."""

    def spacing(values: Vector) -> Vector:
        return np.array(np.nan_to_num(np.spacing(np.abs(values).astype(dtype))), np.float64)

    ulp, weight = np.full(found.weight.shape, spacing_below_one(dtype)), np.abs(found.weight)
    # In wp − w it is wp that rounds. It lies just under w, which matters at a power of two.
    weighted = np.clip(spacing(weight * (1 - 2 * ulp)) / weight, ulp, 2 * ulp)
    direct, by_logsumexp = np.zeros(ulp.shape), spacing(found.score)
    by_tanh = ulp / 2, direct  # (1 + tanh(z/2))/2, for a p near 0
    grids = [ulp] if (weighted == ulp).all() else [ulp, weighted]
    return [by_tanh, *product(grids, (direct, by_logsumexp))]


class _Errors:
    """Those of a slope in which each 1 − p comes out on `grid`, or with `is_optional` may."""

    @np.errstate(all="ignore")
    def __init__(
        self, found: Probabilities, dtype: str, grid: Vector, log_grid: Vector, is_optional: bool
    ) -> None:
        self._true, self._effect = found.complement, found.effect
        self._grid, self._is_optional = grid, is_optional
        doubt = np.minimum(REACH * grid / log_grid + _SCORE_ULPS * self._true, 0.5)
        steps = np.rint(-np.log1p(-self._true) / log_grid + np.outer([-1, 1], doubt))
        aims = np.where(np.isfinite(steps), -np.expm1(-steps * log_grid), self._true)
        # The least and the most that 1 − p is before it is rounded to the grid.
        self._aims = np.where(may_be_off(aims, dtype), aims, 0)
        self._order, self.low, self.high = self._ranges()

    @np.errstate(all="ignore")
    def hold(self, error: float, tolerance: float) -> bool:
        """Takes the largest term first, and drops each choice that the rest cannot make up for."""
        left = np.array([error])
        for place in range(min(len(self._order), _MOST_TERMS) + 1):
            if place:
                left = np.unique(left[:, None] - self._of_term(self._order[place - 1]))
            low, high = self.low[place] - tolerance, self.high[place] + tolerance
            left = left[(low <= left) & (left <= high)]
            if not 0 < left.size <= _MOST_SUMS:
                break
        return bool(left.size)

    def _of_term(self, index: int) -> Vector:
        true, grid, aims = self._true[index], self._grid[index], self._aims[:, index, None]
        counts = np.where(aims > 0, np.rint(aims / grid) + np.arange(-REACH, REACH + 1), 0)
        computed = np.append(counts.clip(-1) * grid, [true] * self._is_optional)
        errors: Vector = (np.unique(computed) - true) * self._effect[index]
        return errors

    def _ranges(self) -> tuple[Vector, Vector, Vector]:
        """The terms, least certain first, and the range of the errors from each one onwards."""
        true, effect, (least, most) = self._true, self._effect, self._aims
        middle = true if self._is_optional else (least + most) / 2
        reach = np.maximum(most - middle, middle - least) + (REACH + 0.5) * self._grid
        spread = np.where(most > 0, np.abs(effect) * reach, 0)
        # Terms that vanish all err one way. The others err independently, unless they are equal.
        lost = np.where(least < self._grid, -effect * middle, 0)
        order = np.argsort(-spread - np.abs(lost))
        _, kinds, counts = np.unique(true, return_inverse=True, return_counts=True)

        def onwards(values: Vector) -> Vector:
            return np.append(np.cumsum(values[order[::-1]])[::-1], 0)

        unit = spread.max() or 1.0  # keeps the squares in range
        likely = 2 * unit * np.sqrt(onwards(counts[kinds] * (spread / unit) ** 2))
        certain, either_way = onwards(effect * (middle - true)), np.minimum(onwards(spread), likely)
        low, high = onwards(lost.clip(None, 0)) - either_way, onwards(lost.clip(0)) + either_way
        return order, certain + low, certain + high
