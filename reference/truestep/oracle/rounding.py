"""How much of a proved failure rounding explains: the line between `rounding` and `invalid`."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from truestep.arithmetic.certified import (
    UNKNOWN,
    ball,
    center_of,
    exact,
    is_real,
    radius_of,
    square_root,
    working_precision,
)
from truestep.arithmetic.numbers import DTYPES
from truestep.arithmetic.running_error import RunningError
from truestep.arithmetic.scalars import Real
from truestep.errors import InputError
from truestep.method.conditions import Inequality, Trial
from truestep.method.rules import Rule
from truestep.oracle import evidence
from truestep.oracle.evidence import FIRST_BITS, Readings
from truestep.oracle.step import Step

_ULP = {name: exact(float(np.finfo(name).eps)) for name in DTYPES}
_TINY = {name: exact(float(np.finfo(name).smallest_normal)) for name in DTYPES}

_FALLBACK_ULPS = 16
"""The error granted to a quantity whose evaluation overflows, and so has no running bound."""

_LOGGED_FACTOR = 4
"""An implementation may reach a logged value by another formula than ours, above all a slope."""


class Allowance(NamedTuple):
    amount: Real  # rounding explains a failure up to this size
    computed_margin: Real  # the margin on the values that floating point gives


class Rounding:
    """The step evaluated in its own dtype with a running error bound, once and on demand."""

    def __init__(self, step: Step, readings: Readings | None = None) -> None:
        self._step, self._given = step, readings

    @cached_property
    def _readings(self) -> Readings:
        if self._given is not None or self._step.function is None:
            return self._given or {}
        try:
            return evidence.readings(self._step, RunningError(self._step.dtype))
        except InputError:  # on a branch that only floating point takes
            return {}

    def computed(self, name: str) -> float:
        return self._readings.get(name, (math.nan,))[0]

    def is_bounded(self, name: str) -> bool:
        return name in self._readings and all(map(math.isfinite, self._readings[name]))

    def allowances(self, rule: Rule, true: Trial) -> dict[str, list[list[Allowance]]]:
        """For each inequality of each condition, laid out as its alternatives are."""
        with working_precision(FIRST_BITS):
            blurred = Trial(true.step, *map(self._blurred, Trial._fields[1:], true[1:]))
            return {
                condition.reason: [list(self._allowed(parts)) for parts in condition.alternatives]
                for condition in rule.conditions(blurred)
            }

    def tolerance(self, name: str, true: Real) -> tuple[Real, Real]:
        """A logged quantity's value in floating point, and how far off a log may be.

        For `d_norm`, `true` is ‖d‖².
        """
        field = "d_norm_squared" if name == "d_norm" else name
        with working_precision(FIRST_BITS):
            blurred = self._blurred(field, true)
            if name == "d_norm":
                blurred = square_root(blurred)
            return center_of(blurred), _LOGGED_FACTOR * radius_of(blurred)

    def _blurred(self, name: str, true: Any) -> Real:
        ulp = _ULP[self._step.dtype]
        if self.is_bounded(name):
            value, radius = self._readings[name]
            return ball(value, exact(radius) + ulp * abs(exact(value)))
        if not is_real(true):
            return UNKNOWN
        ulps = 1 if self._step.function is None else _FALLBACK_ULPS
        return ball(center_of(true), ulps * ulp * abs(true))

    def _allowed(self, parts: tuple[Inequality, ...]) -> Iterator[Allowance]:
        dtype = self._step.dtype
        for _, left, right in parts:
            margin: Any = left - right
            own = 2 * _ULP[dtype] * (abs(left) + abs(right)) + _TINY[dtype]
            amount = radius_of(ball(margin) + ball(0.0, own))
            yield Allowance(amount, center_of(margin))
