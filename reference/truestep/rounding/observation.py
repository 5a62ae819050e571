"""φ and φ′ at one step, as floating point gives them there and nearby. All is done on demand."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from truestep.arithmetics.backend import Undecided
from truestep.errors import InputError
from truestep.functions.call import Call
from truestep.functions.evaluation import Function, evaluate
from truestep.numbers.inputs import in_floats
from truestep.numbers.scalar_types import Vector
from truestep.rounding import noise
from truestep.rounding.arithmetic import ByTerms, DtypeBackend, InOrder, Jittered, Stable
from truestep.rounding.outline import Outline, Outlining
from truestep.rounding.probabilities import NONE, first_order_error, probabilities_in
from truestep.rounding.samples import Sample, kinks_cancel, sample_at
from truestep.rounding.saturation import Probabilities, Saturation
from truestep.rounding.textbook import Met, Textbook


class _Center(NamedTuple):
    """The evaluation at the rounded point itself."""

    sample: Sample
    terms: Vector
    outline: Outline
    side: int  # on which every evaluation breaks its ties


class _Move(NamedTuple):
    scatter: float
    cancellation: float


class Observation:
    """With `is_own_code`, the function is the program's own, and its plain values are observed.

    Otherwise it only says what some program computes, and truestep evaluates it in several ways.
    Slopes are always of the second kind.
    """

    def __init__(
        self, function: Function, x: Vector, d: Vector, step: float, dtype: str, is_own_code: bool
    ) -> None:
        self.dtype, self.point = dtype, noise.rounded_point(x, d, step, dtype)
        self._function, self._is_own_code = function, is_own_code
        self._d, self._step = in_floats(d, dtype), step

    @cached_property
    def plain(self) -> tuple[float, str]:
        """What the function returns for the rounded point, and in which dtype."""
        return noise.result_at(self._function, self.point)

    @cached_property
    def value(self) -> float:
        return self.plain[0] if self._is_own_code else self.followed_value()

    def followed_value(self) -> float:
        try:
            return float(evaluate(self._function, Call(DtypeBackend(self.dtype)), self.point))
        except (InputError, Undecided):  # on a branch that only floating point takes
            return math.nan

    @cached_property
    def values(self) -> list[list[float]]:
        """The values that rounding gives, in groups whose errors are of one size."""
        if not self._is_own_code:
            return [[sample.value for sample in (*self.as_written, *self.in_order)]]
        own = [self.value, *(noise.value_at(self._function, near) for near in self._neighbours())]
        if self.plain[1] == self.dtype:
            return [own]
        # One float64 constant lifts a NumPy function out of the float32 that it stands for.
        return [own, [sample.value for sample in self.as_written]]

    @property
    def slope(self) -> float:
        return self._center.sample.slope

    @cached_property
    def as_written(self) -> list[Sample]:
        """The function differentiated as it stands: at the point, and then nearby."""
        draw = np.random.default_rng(1)
        nearby = islice(self._neighbours(), noise.PAIRS)
        found = self._samples(lambda: Stable(Jittered(self.dtype, draw)), nearby)
        return [self._center.sample, *found]

    @cached_property
    def in_order(self) -> list[Sample]:
        """Nearby, with each sum taken from first to last."""
        draw = np.random.default_rng(2)
        nearby = islice(self._neighbours(), noise.PAIRS, None)
        return self._samples(lambda: ByTerms(InOrder(self.dtype, draw)), nearby)

    @cached_property
    def by_textbook(self) -> list[Sample]:
        """Slopes by a textbook's formulas, less the part that `saturation` accounts for."""
        if not (self._met.squares or self._met.probabilities):
            return []
        draw, found = np.random.default_rng(5), []
        for _ in range(noise.PAIRS):
            run = Textbook(self.dtype, draw)
            value, slope, _ = self._sample(run, self._wide_point)[0]
            found.append(Sample(value, slope - first_order_error(self._probabilities, run)))
        return found

    @property
    def long_sum_errors(self) -> list[float]:
        """The slope's errors where each entry is a difference of long sums, as in Xᵀp − Xᵀy.

        Moving x by an ulp moves such a sum by about an ulp, and its error is a multiple of that.
        """
        ulps = self._outline.ulps_of_long_sums
        if self._outline.is_layered or ulps <= 1:
            return []
        return [ulps * move.scatter / move.cancellation for move in self._moves]

    @cached_property
    @np.errstate(all="ignore")
    def _moves(self) -> list[_Move]:
        """What the move to each nearby point does, with none of float32's errors on top."""

        def at(point: Vector) -> tuple[Vector, Outline]:
            run, wide = Outlining(DtypeBackend("float64")), in_floats(point, "float64")
            return self._sample(run, wide)[1], run.outline

        (center, outline), ulp = at(self.point), float(np.finfo(self.dtype).eps)
        return [
            _Move(_length(terms - center), outline.cancellation(nearby, ulp))
            for terms, nearby in map(at, self._neighbours())
        ]

    @cached_property
    def saturation(self) -> Saturation:
        """What p − y can add to the slope, beside all that is observed."""
        return Saturation(self._probabilities, self.dtype)

    @cached_property
    def _probabilities(self) -> Probabilities:
        if not self._met.probabilities:
            return NONE
        d = in_floats(self._d, "float64")
        return probabilities_in(self._function, self._wide_point, d, self.dtype)

    @property
    def slopes(self) -> list[list[Sample]]:
        """All that was observed of the slope, in groups whose errors are of one size."""
        return [self.as_written, self.in_order, self.by_textbook]

    def slope_errors(self, true: float) -> list[list[float]]:
        has_link = self._outline.scores is not None and not self._outline.is_layered
        excess = max(move.cancellation for move in self._moves) if has_link else 1.0
        return [
            [max(abs(s.slope - true), s.scatter / excess) for s in group] for group in self.slopes
        ]

    def is_repeatable(self, elsewhere: Vector) -> bool:
        """Whether neither chance nor a call at another point changes the values here."""
        again, followed = noise.value_at(self._function, self.point), self.followed_value()
        noise.value_at(self._function, elsewhere)
        return repr((again, followed)) == repr((self.plain[0], self.followed_value()))

    def roughness(self) -> float:
        """The noise in the plain values, seen from far enough to show a steady bias too."""
        return noise.roughness(self._function, self.point)

    @cached_property
    def _center(self) -> _Center:
        run, line = Outlining(DtypeBackend(self.dtype)), (self.point, self._d)
        sample, terms = sample_at(self._function, run, *line)
        side = int(run.met_tie and kinks_cancel(self._function, *line, sample))
        if side:
            sample, terms = sample_at(self._function, Stable(run.base), *line, side)
        return _Center(sample, terms, run.outline, side)

    @property
    def _outline(self) -> Outline:
        return self._center.outline

    def _sample(self, reverse: Stable, point: Vector) -> tuple[Sample, Vector]:
        return sample_at(self._function, reverse, point, self._d, self._center.side)

    @property
    def first_look(self) -> Sample | None:
        """One sample nearby that has most kinds of error in it. None where terms may be lost."""
        return None if self._met.vanishing_terms else self._survey[0]

    @property
    def _met(self) -> Met:
        return self._survey[1]

    @cached_property
    def _survey(self) -> tuple[Sample, Met]:
        textbook = Textbook(self.dtype, np.random.default_rng(6))
        near = in_floats(next(self._neighbours()), "float64")
        (sample,) = self._samples(lambda: textbook, [near])
        return sample, textbook.met

    @property
    def _wide_point(self) -> Vector:
        return in_floats(self.point, "float64")

    @np.errstate(all="ignore")
    def _samples(self, arithmetic: Callable[[], Stable], points: Iterable[Vector]) -> list[Sample]:
        found = []
        for point in points:
            sample, terms = self._sample(arithmetic(), point)
            scatter = 0.0 if self._outline.is_layered else _length(terms - self._center.terms)
            found.append(sample._replace(scatter=scatter))
        return found

    def _neighbours(self) -> Iterator[Vector]:
        with np.errstate(all="ignore"):
            move = self.point.dtype.type(self._step) * self._d if self._step else None
        return noise.neighbours(self.point, move)


def _length(vector: Vector) -> float:
    """The Euclidean norm, clear of overflow and underflow."""
    largest = float(np.max(np.abs(vector)))
    return largest * float(np.linalg.norm(vector / largest)) if largest else 0.0
