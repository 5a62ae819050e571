"""A guard that the slope of a translated function is the slope that torch or JAX finds.

A framework's gradient need not be the derivative: the function may detach a part, or define a
gradient of its own. So the translation is at fault only if the framework's values say so too.
"""

import math

import numpy as np

from truestep.errors import InputError
from truestep.functions.graphs.function import FrameworkFunction
from truestep.oracle.step import Step
from truestep.oracle.verdict import Verdict
from truestep.rounding.noise import rounded_point, value_at
from truestep.rounding.observed import ObservedRounding

_AGREEMENT = {"float64": 1e-9, "float32": 1e-4}
_MULTIPLE = 16
_SPACINGS = 2.0 ** -np.arange(0, 30, 2)
_IN_A_ROW = 3


@np.errstate(all="ignore")
def require_same_slope(step: Step, verdict: Verdict, rounding: ObservedRounding) -> None:
    f, x, d = step.function, step.x, step.d
    if not isinstance(f, FrameworkFunction) or verdict.slope0 is None or not step.is_usable:
        return
    assert x is not None and d is not None
    try:
        gradient = f.value_and_gradient(x)[1]
    except Exception:  # whatever the cause, there is then nothing to compare with
        return
    if gradient is None or gradient.size != d.size:
        return
    terms, dtype = gradient.ravel() * d.astype(np.float64).ravel(), f.layout.dtype
    theirs, ours = float(terms.sum()), float(verdict.slope0)
    gap = abs(theirs - ours)
    if not (theirs and _AGREEMENT[dtype] * np.abs(terms).sum() < gap < math.inf):
        return

    def difference(spacing: float) -> float:
        ahead, behind = (value_at(f, rounded_point(x, d, h, dtype)) for h in (spacing, -spacing))
        return (ahead - behind) / (2 * spacing)

    errors = np.abs(
        [difference(float(step.step) * h) for h in _SPACINGS] - np.array([[theirs], [ours]])
    )
    with_them, with_us = errors < gap / _MULTIPLE
    if with_us.any() or np.convolve(with_them, np.ones(_IN_A_ROW)).max() < _IN_A_ROW:
        return
    # A kink that only rounding crosses, or a saturated layer, shows in our own floats as well.
    ours_err_by = [abs(seen - ours) for seen in rounding.samples("slope0")]
    ours_err_by.append(rounding.at("slope0").saturation.largest)
    if any(error > gap / _MULTIPLE for error in ours_err_by):
        return
    raise InputError(
        f"φ′(0) is {theirs:.8g} in {f.framework}, by its gradient and by its values, but "
        f"{ours:.8g} on truestep's numbers; some step of the function is hidden from its graph"
    )
