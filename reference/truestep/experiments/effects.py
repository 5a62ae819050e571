"""What one change does, on the same rows with all else equal."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from truestep.experiments.runs import Measurement


@dataclass(frozen=True)
class Effect:
    gained: int  # rows solved only after the change
    lost: int  # rows solved only before it
    ratios: tuple[float, ...]  # evaluations after over before, on rows solved both times

    @classmethod
    def of(cls, pairs: Sequence[tuple[Measurement, Measurement]]) -> "Effect":
        return cls(
            sum(after.converged and not before.converged for before, after in pairs),
            sum(before.converged and not after.converged for before, after in pairs),
            tuple(b.f_evals / a.f_evals for a, b in pairs if a.converged and b.converged),
        )

    @property
    def fewer(self) -> int:
        return sum(ratio < 1 for ratio in self.ratios)

    @property
    def more(self) -> int:
        return sum(ratio > 1 for ratio in self.ratios)

    @property
    def mean_ratio(self) -> float | None:
        """The geometric mean."""
        return statistics.geometric_mean(self.ratios) if self.ratios else None

    @property
    def spread(self) -> tuple[float, float] | None:
        """Two standard errors either side of the mean, in the logarithm."""
        if len(self.ratios) < 3:
            return None
        logs = [math.log(ratio) for ratio in self.ratios]
        mean, error = statistics.fmean(logs), statistics.stdev(logs) / math.sqrt(len(logs))
        return math.exp(mean - 2 * error), math.exp(mean + 2 * error)
