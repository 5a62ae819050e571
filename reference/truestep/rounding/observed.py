"""The rounding error of a step whose function is known: observed, by running it in its dtype.

A worst-case bound would grow exponentially through a recurrence, and so excuse gross faults.
"""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from truestep.functions.evaluation import Function
from truestep.functions.formula import Formula
from truestep.functions.given import NumpyFunction
from truestep.functions.rebinding.packages import is_ours
from truestep.method.conditions import Trial
from truestep.numbers.certified import UNKNOWN, ball, center_of, is_real, radius_of
from truestep.numbers.inputs import in_floats
from truestep.numbers.scalar_types import Real, Vector
from truestep.rounding.allowances import TINY, ULP, Allowance, Rounding
from truestep.rounding.noise import largest_error
from truestep.rounding.observation import Observation
from truestep.rounding.printing import Printed, corners, spread
from truestep.rounding.samples import Sample

MULTIPLE = 4
"""Rounding explains this many times the largest error that was observed."""

_GROSS = {"float64": 2**26, "float32": 2**14}
"""A failure this many times what a first look explains is not worth observing in full."""

_UNSEEN_ULPS = 4
"""Stands in for the error of a quantity that has no finite value in the dtype."""


class ObservedRounding(Rounding):
    """Nothing is evaluated until it is asked for, and nothing twice."""

    def __init__(
        self,
        function: Function,
        x: Vector,
        d: Vector,
        step: float,
        dtype: str,
        printed: Printed | None = None,
    ) -> None:
        self._line, self._direction, self._step = (function, x, d), d, step
        is_built_in = isinstance(function, NumpyFunction) and is_ours(function.f)
        self._is_own_code = not (is_built_in or isinstance(function, Formula))
        self._observations: dict[tuple[float, str], Observation] = {}
        self._corners: dict[float, list[Sample]] = {}
        if self._is_own_code and self.at("f0", dtype).plain[1] == "float32":
            dtype = "float32"  # as JAX computes by default, whatever it is given
        super().__init__(dtype, printed, d)
        self.gross = None if printed else _GROSS[dtype]

    def at(self, field: str, dtype: str = "") -> Observation:
        """The end of the step to which a field of a Trial belongs."""
        key = self._step_of(field), dtype or self.dtype
        if key not in self._observations:
            self._observations[key] = Observation(*self._line, *key, self._is_own_code)
        return self._observations[key]

    def computed(self, field: str) -> float:
        """A field of a Trial in floating point, at one evaluation's cost."""
        if field == "d_norm_squared":
            return self._squared_norms[0]
        return self.at(field).slope if field.startswith("slope") else self.at(field).value

    def samples(self, field: str) -> list[float]:
        """All that was observed for it, on whichever side of a jump."""
        if field == "d_norm_squared":
            return self._squared_norms
        end = self.at(field)
        if field.startswith("slope"):
            return [sample.slope for group in end.slopes for sample in group]
        return [value for group in end.values for value in group]

    def error(self, field: str, true: Trial) -> Allowance:
        """For a slope, it covers the gradient as other usual formulas give it too."""
        if not field.startswith("slope"):
            return self.error_as_written(field, true)
        return self._slope_error(field, true).widened(ball(self.at(field).saturation.largest))

    def explains_slope(self, field: str, true: Trial, logged: Real) -> bool | None:
        """Whether a usual formula can give this very slope. None if the true one is too wide."""
        gap = logged - getattr(true, field)
        least, most = self._slope_error(field, true)
        explains, width = self.at(field).saturation.explains, radius_of(gap)
        if not explains(_float(gap), _float(most + width)):
            return False
        return explains(_float(gap), _float(least - width)) or None

    def lowest_f1(self, true: Trial) -> Real | None:
        # Beside a pole the errors are as large as the values, yet no value is anywhere near small.
        lowest = min([_float(true.f1), *filter(math.isfinite, self.samples("f1"))])
        return ball(lowest / MULTIPLE**2) if TINY[self.dtype] < lowest < math.inf else None

    def error_as_written(self, field: str, true: Trial) -> Allowance:
        if field == "d_norm_squared":
            groups = [self._squared_norms]
        elif field.startswith("slope"):
            groups = [[sample.slope for sample in self.at(field).as_written]]
        else:
            groups = self.at(field).values
        return self._allowance(field, true, [_gaps(seen, getattr(true, field)) for seen in groups])

    def least_error(self, field: str, true: Trial) -> Allowance:
        """What is granted to any number, with no evaluation."""
        return self._allowance(field, true, [[0.0]])

    def error_at_a_glance(self, field: str, true: Trial) -> Allowance:
        """From one evaluation: enough to clear most honest values, but not to accuse any."""
        return self._allowance(field, true, [_gaps([self.computed(field)], getattr(true, field))])

    def rough_error(self, field: str, true: Trial) -> Allowance:
        if field == "d_norm_squared":
            return self.error_as_written(field, true)
        look, is_slope = self.at(field).first_look, field.startswith("slope")
        seen = [self.computed(field), math.nan if look is None else look[is_slope]]
        gaps = [*_gaps(seen, getattr(true, field)), look.scatter if look and is_slope else 0.0]
        if not all(map(math.isfinite, gaps)):
            return Allowance(UNKNOWN, UNKNOWN)
        return self._allowance(field, true, [[gap] for gap in gaps])

    def printing_error(self, field: str, true: Trial) -> Real:
        if field in ("step", "d_norm_squared"):
            return super().printing_error(field, true)
        is_slope = field.startswith("slope")
        return ball(
            spread([each.slope if is_slope else each.value for each in self.corners(field)])
        )

    def corners(self, field: str) -> list[Sample]:
        """φ and φ′ at an end of the step, for other numbers that print as x, d and α do."""
        step = self._step_of(field)
        if step not in self._corners:
            printed = self.printed
            self._corners[step] = corners(*self._line, step, printed) if printed else []
        return self._corners[step]

    def is_across_a_jump(self, field: str, true: Trial, value: float) -> bool:
        """Whether rounding gives `value` on another branch than the true one."""
        if not math.isfinite(value):
            return False
        error, seen = self.error(field, true).most, self.samples(field)
        if field.startswith("slope"):  # several kinks may switch, in any combination
            reach = max(filter(math.isfinite, _gaps(seen, getattr(true, field))), default=0.0)
            return bool(error < abs(center_of(getattr(true, field)) - value) <= MULTIPLE * reach)
        ulps = MULTIPLE * ULP[self.dtype] * abs(value)
        is_seen = any(abs(value - each) <= error + ulps for each in seen)
        return is_seen and bool(error < abs(center_of(getattr(true, field)) - value))

    def _slope_error(self, field: str, true: Trial) -> Allowance:
        end = self.at(field)
        groups = [*end.slope_errors(_float(getattr(true, field))), end.long_sum_errors]
        return self._allowance(field, true, groups)

    def _allowance(self, field: str, true: Trial, groups: list[list[float]]) -> Allowance:
        value, dtype = getattr(true, field), self.dtype
        size, width = abs(center_of(value)), radius_of(value)
        half_ulp = size * ULP[dtype] / 2
        seen = half_ulp * 2 * _UNSEEN_ULPS
        floor = max(_float(half_ulp), _float(width), TINY[dtype])
        if floor < math.inf and any(math.isfinite(gap) for gaps in groups for gap in gaps):
            seen = ball(max(largest_error(gaps, floor) for gaps in groups))
        least = seen - width if seen - width > half_ulp else half_ulp
        return Allowance(MULTIPLE * least, MULTIPLE * (seen + width))

    @cached_property
    def _squared_norms(self) -> list[float]:
        d = in_floats(self._direction, self.dtype).ravel()
        with np.errstate(all="ignore"):
            return [float(d @ d), float(np.sum(d * d)), float(np.cumsum(d * d)[-1])]

    def _step_of(self, field: str) -> float:
        return 0.0 if field.endswith("0") else self._step


def _gaps(seen: Iterable[float], true: Real) -> list[float]:
    center = center_of(true)
    return [_float(abs(center - each)) if math.isfinite(each) else math.nan for each in seen]


def _float(value: Any) -> float:
    return float(center_of(value)) if is_real(value) else math.nan
