"""What a program logged, against the function's true values."""

from fractions import Fraction
from typing import Any

from truestep.method.conditions import Trial
from truestep.numbers.certified import ball, center_of, exact, is_real, square_root
from truestep.numbers.enclosure import enclosure
from truestep.numbers.inputs import is_finite, nearest
from truestep.oracle.judge import is_missing
from truestep.oracle.step import Step
from truestep.oracle.verdict import SYMBOLS, TOO_CLOSE, Finding, Remark
from truestep.rounding.allowances import ULP, Allowance
from truestep.rounding.observed import ObservedRounding

_MATTERS = exact(Fraction(1, 10_000))
"""The share of |φ′(0)| by which a slope must be off to be wrong, and of α|φ′(0)| for a value."""

_ALWAYS_MATTERS = exact(Fraction(1, 100))
"""The share of the values themselves, for a step so long that α|φ′(0)| dwarfs them."""

_SLOPE_ULPS = 64
"""A slope this close is not worth a note, and so not the gradients that would observe its error."""


def against_function(
    step: Step, true: Trial, rounding: ObservedRounding
) -> tuple[list[Finding], list[Remark]]:
    """Where there is no true value, there is no test."""
    outcomes = [_Logged(step, name, true, rounding).outcome() for name in step.logged]
    return (
        [each for each in outcomes if isinstance(each, Finding)],
        [each for each in outcomes if isinstance(each, Remark)],
    )


class _Logged:
    """One logged number. Its tests go from the cheapest to those that observe the most."""

    def __init__(self, step: Step, name: str, true: Trial, rounding: ObservedRounding) -> None:
        self._step, self._name, self._trial, self._rounding = step, name, true, rounding
        self._field = "d_norm_squared" if name == "d_norm" else name
        self._kind = "slope" if name.startswith("slope") else "value"
        self._logged, self._dtype = step.logged[name], rounding.dtype
        self._true: Any = getattr(true, self._field)
        if name == "d_norm" and is_real(self._true):
            self._true = square_root(self._true)

    def outcome(self) -> Finding | Remark | None:
        rounding, field, trial = self._rounding, self._field, self._trial
        too_close = Finding(f"wrong-{self._kind}", "undecided", detail=TOO_CLOSE)
        if not is_real(self._true):
            return None if is_missing(self._true) else too_close
        if not is_finite(self._logged):
            # An infinity is right for a true value beyond the range of the dtype.
            rounded = nearest(float(center_of(self._true)), self._dtype)
            return None if rounded == self._logged else self._wrong()

        gap, matters = abs(exact(self._logged) - self._true), self._least_that_matters()

        def is_clear(allowance: Allowance) -> bool:
            """No accusation, and no note, can come of it."""
            least, most = self._scaled(allowance)
            return bool(gap <= least or (gap <= matters and not gap > most))

        if is_clear(rounding.least_error(field, trial)):
            return None
        if self._kind == "slope" and gap <= matters / _MATTERS * (_SLOPE_ULPS * ULP[self._dtype]):
            return None
        if self._kind == "value" and self._logged == rounding.computed(field):
            return None
        if gap <= matters and is_clear(rounding.error_at_a_glance(field, trial)):
            return None
        gross = rounding.gross if self._kind == "slope" and gap > matters else None
        if gross is not None and gap > gross * rounding.rough_error(field, trial).most:
            return self._wrong()
        if is_clear(as_written := rounding.error_as_written(field, trial)):
            return None
        printing = ball(0.0)
        if rounding.printed:
            printing = self._scaled_one(rounding.printing_error(field, trial))
            printing += rounding.printed_reach(self._name)
            gap -= printing
            if is_clear(as_written):
                return None
        if not gap > self._scaled(as_written).most:
            return too_close
        if gap <= matters:
            return self._inexact()

        logged = nearest(self._logged, "float64")
        if self._name != "d_norm" and rounding.is_across_a_jump(field, trial, logged):
            return None
        is_explained = self._is_explained(gap)
        if is_explained:
            return self._inexact()
        return self._wrong() if is_explained is False and gap > matters else too_close

    def _is_explained(self, gap: Any) -> bool | None:
        """Whether another usual formula accounts for the gap. None where that is too close."""
        rounding, field, trial = self._rounding, self._field, self._trial
        if self._kind == "slope" and not rounding.printed:  # else the very number is not known
            return rounding.explains_slope(field, trial, exact(self._logged))
        least, most = self._scaled(rounding.error(field, trial))
        return True if gap <= least else False if gap > most else None

    def _least_that_matters(self) -> Any:
        trial: Any = self._trial
        if self._name == "d_norm":
            return _MATTERS * self._true
        rate: Any = abs(center_of(trial.slope0)) if is_real(trial.slope0) else ball(0.0)
        if self._kind == "slope":
            return _MATTERS * rate.max(abs(center_of(self._true)))
        sizes = [abs(center_of(value)) for value in (trial.f0, trial.f1) if is_real(value)]
        promised: Any = rate * trial.step if self._step.is_usable else ball(0.0)
        return (promised * _MATTERS).min(_ALWAYS_MATTERS * max(sizes))

    def _scaled(self, allowance: Allowance) -> Allowance:
        return Allowance(*map(self._scaled_one, allowance))

    def _scaled_one(self, error: Any) -> Any:
        """An error in ‖d‖², as one in ‖d‖."""
        if self._name != "d_norm":
            return error
        return square_root(error) if self._true * self._true <= error else error / self._true

    def _wrong(self) -> Finding:
        return Finding(f"wrong-{self._kind}", "invalid", detail=self._described())

    def _inexact(self) -> Remark:
        return Remark(f"inexact-{self._kind}", self._described())

    def _described(self) -> str:
        name, logged, true = self._name, self._logged, self._true
        detail = f"{name} was logged as {logged}, but {SYMBOLS[name]} = {enclosure(true)}"
        is_near = is_finite(logged) and abs(exact(logged) - true) < abs(true) / 10**5
        if is_near and self._dtype == "float64":
            detail += "; was it logged with all 17 digits, or computed in float32?"
        return detail
