"""One evaluation of φ and φ′ in floating point."""

import math
from typing import NamedTuple

import numpy as np

from truestep.arithmetics.backend import Undecided
from truestep.errors import InputError
from truestep.functions.call import Call
from truestep.functions.evaluation import Function, evaluate
from truestep.numbers.scalar_types import Vector
from truestep.rounding.arithmetic import DtypeBackend, Stable

_AGREE = 1000
"""Two sides agree if they are this many times nearer each other than to the usual convention."""


class Sample(NamedTuple):
    """One evaluation, with NaN for what it could not give."""

    value: float
    slope: float
    scatter: float = 0.0
    """What the errors in the gradient's entries would do to the slope, were they independent.

    It is zero for a network or a recurrence, where no usual formula makes them so.
    """


@np.errstate(all="ignore")
def sample_at(
    function: Function, reverse: Stable, point: Vector, d: Vector, side: int = 0
) -> tuple[Sample, Vector]:
    """The value and the slope in one arithmetic, and the terms gᵢdᵢ of that slope.

    Ties are broken as they are just after the point, or just before it, if `side` is 1 or −1.
    """
    variable = reverse.variable(point)
    if side:
        reverse.move(variable, side * d)
    try:
        result = evaluate(function, Call(reverse), variable)
    except (InputError, Undecided):  # on a branch that only floating point takes
        return Sample(math.nan, math.nan), np.full(d.size, np.nan)
    if reverse.has_overflowed and not np.isfinite(result.value):  # as in log(1 + eᶻ)
        return Sample(float(result.value), math.nan), np.full(d.size, np.nan)
    # An entry that does not move has no part in the slope, even if its derivative is infinite.
    terms = np.where(d != 0, reverse.gradient(result, variable) * d, 0).ravel()
    return Sample(float(result.value), float(reverse.base.total(terms, 0))), terms


def kinks_cancel(function: Function, point: Vector, d: Vector, usual: Sample) -> bool:
    """Whether the line is smooth at its ties, though the `usual` sample has another slope."""

    def from_side(side: int) -> Sample:
        return sample_at(function, Stable(DtypeBackend(point.dtype.name)), point, d, side)[0]

    after = from_side(1)
    if after.value != usual.value or after.slope == usual.slope:
        return False
    return _AGREE * abs(from_side(-1).slope - after.slope) < abs(usual.slope - after.slope)
