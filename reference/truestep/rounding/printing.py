"""What the digits that a log left out of x, d and the step can do to φ and φ′."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np

from truestep.functions.evaluation import Function
from truestep.numbers.inputs import in_floats
from truestep.numbers.scalar_types import Vector
from truestep.rounding import noise
from truestep.rounding.arithmetic import DtypeBackend, Stable
from truestep.rounding.samples import Sample, kinks_cancel, sample_at

Printed: TypeAlias = Mapping[str, float | Vector]
"""For a logged value, "step", "f_ref", "x" or "d": how far the program's number may lie from the
printed one. A vector has one distance, or one for each entry. What is not listed is exact."""

_MULTIPLE = 2
"""A few random corners may all miss the worst one."""


@np.errstate(all="ignore")
def corners(
    function: Function, x: Vector, d: Vector, step: float, printed: Printed
) -> list[Sample]:
    """φ and φ′ at the middle of the box that the digits leave open, and then at seeded corners."""
    x, d = in_floats(x, "float64"), in_floats(d, "float64")
    reach_x, reach_d = (_per_entry(printed.get(name, 0.0), x) for name in ("x", "d"))
    reach_step = printed.get("step", 0.0) if step else 0.0
    if not (reach_x.any() or reach_d.any() or reach_step):
        return []

    def at(x: Vector, d: Vector, step: Vector | float) -> Sample:
        point, run = np.asarray(x + step * d), Stable(DtypeBackend("float64"))
        sample = sample_at(function, run, point, d)[0]
        if run.met_tie and kinks_cancel(function, point, d, sample):
            return sample_at(function, Stable(run.base), point, d, 1)[0]
        return sample

    found, draw = [at(x, d, step)], np.random.default_rng(3)
    for pair in range(noise.PAIRS):
        shift, turn = (noise.signs(draw, x.shape) for _ in range(2))
        # With these signs, a function of one variable meets all eight corners.
        shift, turn = shift * shift.flat[0], turn * turn.flat[0] * (-1) ** pair
        stretch = (-1) ** (pair // 2) * reach_step
        found += [
            at(x + side * shift * reach_x, d + side * turn * reach_d, step + side * stretch)
            for side in (1, -1)
        ]
    return found


def spread(seen: Sequence[float]) -> float:
    """How far a quantity strays from the middle of the box, short of a jump."""
    gaps = sorted(gap for each in seen[1:] if math.isfinite(gap := abs(each - seen[0])))
    if not gaps:
        return 0.0
    # Effects can cancel at a corner, so a jump is told from the middle gap, not from the least.
    return _MULTIPLE * noise.largest_error(gaps, gaps[(len(gaps) - 1) // 2])


def reach_of_norm(d: Vector, printed: Printed) -> float:
    """How far ‖d‖ may lie from that of the printed d."""
    return float(np.linalg.norm(_per_entry(printed.get("d", 0.0), d).ravel()))


def _per_entry(reach: float | Vector, like: Vector) -> Vector:
    return np.broadcast_to(np.ravel(reach), like.size).reshape(like.shape)
