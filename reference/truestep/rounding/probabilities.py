"""The probabilities in a function, and how an error in each moves its slope along a line."""

from collections.abc import Iterable

import numpy as np

from truestep.arithmetics.backend import Undecided
from truestep.derivatives.reverse import Link, Node
from truestep.errors import InputError
from truestep.functions.call import Call
from truestep.functions.evaluation import Function, evaluate
from truestep.numbers.scalar_types import Vector
from truestep.rounding.saturation import Probabilities
from truestep.rounding.textbook import Site, Textbook

_ASIDE = 1e-7
"""A share of x: far enough along the line to see how fast a score moves."""

NONE = Probabilities(*np.zeros((5, 0)))


class _Signs(Textbook):
    """Remembers the signs that a score had at first, before its labels or `abs` changed them."""

    def __init__(self, dtype: str) -> None:
        super().__init__(dtype, np.random.default_rng(5))
        self._first: dict[tuple[int, float, float], Vector] = {}

    def first_signs(self, score: Vector) -> Vector:
        first = self._first.get(self._key(score), score).reshape(score.shape)
        return np.asarray(np.sign(first if np.array_equal(abs(first), abs(score)) else score))

    def variable(self, value: Vector) -> Node:
        self._first.setdefault(self._key(value), value)
        return super().variable(value)

    def _recorded(self, value: Vector, links: list[Link]) -> Node:
        if links:
            self._first.setdefault(self._key(value), value)
        return super()._recorded(value, links)

    def _key(self, value: Vector) -> tuple[int, float, float]:
        return (value.size, abs(value.flat[0]), abs(value.flat[-1])) if value.size else (0, 0, 0)


@np.errstate(all="ignore")
def probabilities_in(function: Function, point: Vector, d: Vector, dtype: str) -> Probabilities:
    """`point` and `d` are float64. The entries are in the order of a Textbook's sites."""

    def result_of(run: Textbook, at: Vector) -> Node | None:
        try:
            result: Node = evaluate(function, Call(run), run.variable(at))
        except (InputError, Undecided):  # on a branch that only floating point takes
            return None
        return result

    if not d.any():
        return NONE
    result = result_of(here := _Signs(dtype), point)
    if result is None:
        return NONE
    sites, score = here.sites, _scores(here.sites)
    step = _ASIDE * (np.abs(point).max() or 1) / np.abs(d).max()
    rate = np.full(score.shape, np.inf)
    for side in (step, -step):  # a jump on one side would pass for a great rate
        result_of(aside := Textbook(dtype, np.random.default_rng(5)), point + side * d)
        if (moved := _scores(aside.sites)).shape == score.shape:
            seen = (moved - score) / side
            rate = np.where(np.abs(seen) < np.abs(rate), seen, rate)
    adjoints = here.gradients(result, [site.probe for site in sites])
    weight = _joined(adjoint * site.scale for site, adjoint in zip(sites, adjoints, strict=True))
    complement = _joined(site.complement for site in sites)
    return Probabilities(complement, score, weight, weight * rate, _sides(here, weight != 0))


def _sides(run: _Signs, counts: Vector) -> Vector:
    """Scores of one sign alone may have had their labels multiplied in beforehand."""
    sides = _joined(
        np.broadcast_to(0 if site.is_softmax else run.first_signs(site.score), site.scale.shape)
        for site in run.sites
    )
    shows_labels = sides.min(where=counts, initial=0) < 0 < sides.max(where=counts, initial=0)
    return np.where(sides == 0, 1, sides * shows_labels)


@np.errstate(all="ignore")
def first_order_error(found: Probabilities, run: Textbook) -> float:
    """What the errors that a run drew for its probabilities should have added to its slope."""
    errors = _joined(site.error for site in run.sites)
    if errors.shape != found.effect.shape:
        return 0.0
    terms = found.effect * errors
    return float(terms.sum(where=np.isfinite(terms)))


def _scores(sites: list[Site]) -> Vector:
    return _joined(np.broadcast_to(site.score, site.scale.shape) for site in sites)


def _joined(parts: Iterable[Vector]) -> Vector:
    return np.concatenate([np.zeros(0), *map(np.ravel, parts)])
