"""What an honest implementation could have computed on one line, and what it could not."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from truestep.method.conditions import Trial
from truestep.method.records import Outcome
from truestep.oracle.step import Step
from truestep.rounding.allowances import TINY, ULP
from truestep.rounding.noise import largest_error
from truestep.rounding.observation import Observation
from truestep.rounding.samples import Sample

_MULTIPLE = 8
"""Twice what `check` allows, as here both sides round."""

_AMPLE = 1000
"""A decision that survives this many times the error of a first look needs no closer one."""

Errors: TypeAlias = tuple[float, float]
"""Of a value, and of a slope."""


class Mismatch(NamedTuple):
    expected: float
    allowed: float  # infinite where no error could be observed


class RoundedLine:
    """x + αd in the trace's dtype, with its observed errors. The step of `line` is not used."""

    def __init__(self, line: Step, dot_error: float = 0.0) -> None:
        """`dot_error` is what forming gᵀd from a gradient adds to the error of a slope."""
        assert line.function is not None and line.x is not None and line.d is not None
        self.line, self._dot_error = line, dot_error
        self._data, self._rule = (line.function, line.x, line.d), line.rule.converted(float)
        self._ulp = ULP[line.dtype]
        self._norm_squared = float(line.d @ line.d)
        self._norm_error = (line.d.size + 2) * self._ulp * self._norm_squared + TINY[line.dtype]
        self._start = self._last = self._observed(0.0)
        self._last_step = 0.0

    def mismatch(self, name: str, logged: float, step: float = 0.0) -> Mismatch | None:
        """How a logged f0, slope0, f1 or slope1 differs from ours, if by more than rounding."""
        end, is_slope = self._at(step), name.startswith("slope")
        expected = end.slope if is_slope else end.value
        gap = abs(logged - expected)
        if gap <= self._granted(0.0, expected, is_slope):
            return None
        if not math.isfinite(expected):
            return Mismatch(expected, math.inf) if math.isfinite(logged) else None
        allowed = self._errors(end)[is_slope]
        beside = [sample[is_slope] for sample in self._samples(end)]  # perhaps across a jump
        if any(abs(logged - each) <= allowed for each in beside):
            return None
        return Mismatch(expected, allowed if all(map(math.isfinite, beside)) else math.inf)

    def outcomes(self, step: float) -> set[Outcome]:
        """What the rule could say of a trial, were the errors there those at x. It is cheap."""
        end = self._at(step)
        seen = Sample(end.value, end.slope if self.line.rule.needs_slope else 0.0)

        def given(errors: Errors) -> set[Outcome]:
            value_error = max(errors[0], self._granted(0.0, seen.value, False))
            return self._outcomes(step, seen, errors, (value_error, errors[1]))

        clear = given(self._ample_errors) if self._ample_errors else set()
        return clear if len(clear) == 1 else given(self._start_errors)

    def outcomes_nearby(self, step: float) -> set[Outcome]:
        """The same with the errors observed at the trial, and on both sides of any jump there."""
        end = self._at(step)
        errors = self._start_errors, self._errors(end)
        return set().union(*(self._outcomes(step, each, *errors) for each in self._samples(end)))

    def is_finite(self, step: float) -> bool:
        """Whether floating point gives all that the rule needs."""
        end = self._at(step)
        used = [self._start.value, self._start.slope, end.value]
        used += [end.slope] if self.line.rule.needs_slope else []
        return all(map(math.isfinite, used + [self._norm_squared] * self.line.rule.needs_norm))

    def at(self, step: float) -> Step:
        return replace(self.line, step=step)

    def _outcomes(self, step: float, seen: Sample, at_x: Errors, at_trial: Errors) -> set[Outcome]:
        if not math.isfinite(seen.value):
            return {Outcome.TOO_LONG}
        start = self._start
        trial = Trial(step, start.value, start.slope, seen.value, seen.slope, self._norm_squared)
        errors = (self._ulp * step, *at_x, *at_trial, self._norm_error)
        margins, blur = self._margins(trial), np.zeros(())
        for field, value, error in zip(trial._fields, trial, errors, strict=True):
            moved: dict[str, Any] = {field: value + error}
            blur = blur + np.nan_to_num(np.abs(self._margins(trial._replace(**moved)) - margins))
        # The decrease test comes first. A NaN fails a test, and cannot pass it.
        may_fail, may_hold = ~(margins > blur), margins >= -blur
        possible = {
            Outcome.TOO_LONG: may_fail[0] or (may_hold[0] and np.isnan(margins).any()),
            Outcome.TOO_SHORT: may_hold[0] and may_fail[1:].any(),
            Outcome.ACCEPTED: may_hold.all(),
        }
        return {outcome for outcome, is_possible in possible.items() if is_possible}

    def _margins(self, trial: Trial) -> Any:
        return np.array([condition.margin for condition in self._rule.conditions(trial)])

    @cached_property
    def _ample_errors(self) -> Errors | None:
        """Far more than those at x, from one evaluation where they would take a dozen."""
        start, look = self._start, self._start.first_look
        if look is None or not all(map(math.isfinite, (*look, start.value, start.slope))):
            return None
        slope_gap = max(abs(look.slope - start.slope), look.scatter)
        return (
            _AMPLE * self._granted(abs(look.value - start.value), start.value, False),
            _AMPLE * self._granted(slope_gap, start.slope, True),
        )

    @cached_property
    def _start_errors(self) -> Errors:
        return self._errors(self._start)

    def _errors(self, end: Observation) -> Errors:
        """How far another program's value, and its slope, may lie from ours."""
        # Our first sample is what the others are measured from, and so shows no error.
        gaps = [abs(sample.value - end.value) for sample in self._samples(end)][1:]
        value_error = largest_error(gaps, self._ulp * abs(end.value))
        as_written, *others = end.slope_errors(end.slope)
        floor = self._ulp * abs(end.slope)
        slope_error = max(largest_error(group, floor) for group in (as_written[1:], *others))
        return (
            self._granted(value_error, end.value, False),
            self._granted(slope_error, end.slope, True) + end.saturation.largest,
        )

    def _granted(self, error: float, size: float, is_slope: bool) -> float:
        if not math.isfinite(size):
            return 0.0
        least = self._ulp * abs(size) + TINY[self.line.dtype]
        return _MULTIPLE * max(error, least) + (self._dot_error if is_slope else 0.0)

    def _samples(self, end: Observation) -> Iterator[Sample]:
        yield from end.as_written
        yield from end.in_order

    def _at(self, step: float) -> Observation:
        if not step:
            return self._start
        if step != self._last_step:
            self._last, self._last_step = self._observed(step), step
        return self._last

    def _observed(self, step: float) -> Observation:
        return Observation(*self._data, step, self.line.dtype, is_own_code=False)
