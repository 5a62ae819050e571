"""What the check of a run returns."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from truestep.arithmetic.enclosure import Enclosure
from truestep.errors import InputError, quoted
from truestep.theory.theorems import Theorem

Status: TypeAlias = Literal["holds", "undecided", "does-not-apply", "fails"]
BEST_TO_WORST: tuple[Status, ...] = ("holds", "undecided", "does-not-apply", "fails")


class Standing(NamedTuple):
    """Where a hypothesis stands after the run has been held against it.

    One about f is `known` or `assumed`; one about the run is `checked`, or `measured` if its
    constants were taken from the run, or `unchecked` if another already rules out every
    iteration. Either may be `broken`.
    """

    label: str
    statement: str
    status: Literal["known", "assumed", "checked", "measured", "unchecked", "undecided", "broken"]
    iteration: int | None = None  # the first that it rules out
    detail: str = ""


class Comparison(NamedTuple):
    """One iteration of one claim. Where the theorem does not apply, nothing is guaranteed."""

    status: Status
    measured: Enclosure | None = None
    printed: Enclosure | None = None
    sharper: Enclosure | None = None
    is_bound: bool = False  # x* is known too loosely to give more than an upper bound


class Claim(NamedTuple):
    """`quantity` is at least, or at most, what the theorem guarantees."""

    name: str
    equation: str
    quantity: str
    relation: Literal["≥", "≤"]
    comparisons: tuple[Comparison, ...]  # one an iteration


@dataclass(frozen=True, eq=False)
class TheoremCheck:
    theorem: Theorem
    status: Status
    applies_for: int  # how many iterations, from the first, meet its hypotheses
    holds_for: int  # and how many are proved to meet its claims
    obstacles: tuple[Standing, ...]  # its hypotheses that are broken or undecided
    claims: dict[str, Claim]


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """A run against the theorems. `str(report)` explains it, and `report.table()` lists it."""

    iterations: int
    hypotheses: tuple[Standing, ...]
    checks: tuple[TheoremCheck, ...]
    omega: Enclosure | None = None  # of Theorem 4.1, or an upper bound on it

    @property
    def status(self) -> Status:
        return max((check.status for check in self.checks), key=BEST_TO_WORST.index)

    @property
    def broken(self) -> tuple[str, ...]:
        """The labels of the hypotheses that the run breaks."""
        return tuple(s.label for s in self.hypotheses if s.status == "broken")

    @property
    def assumed(self) -> tuple[str, ...]:
        """The labels of those that were declared, and that the run does not refute."""
        return tuple(s.label for s in self.hypotheses if s.status == "assumed")

    def __getitem__(self, name: str) -> TheoremCheck:
        """The check of a theorem, such as "Theorem 3.4"."""
        checks = {check.theorem.name: check for check in self.checks}
        if name not in checks:
            raise InputError(f"the report has no {quoted(name)}, only {', '.join(checks)}")
        return checks[name]

    def table(self) -> str:
        """Measured against guaranteed, for each iteration."""
        from truestep.theory.report_text import table

        return table(self)

    def __str__(self) -> str:
        from truestep.theory.report_text import summary

        return summary(self)

    def __repr__(self) -> str:
        return f"Report(status={self.status!r}, broken={self.broken}, assumed={self.assumed})"

    def __bool__(self) -> bool:
        raise TypeError("a report has four outcomes; test report.status == 'holds'")
