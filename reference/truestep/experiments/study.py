"""A choice of rows and variants, and its measurements."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from truestep.errors import InputError, quoted
from truestep.experiments.failures import Diagnosis, Failure, diagnose
from truestep.experiments.printed import ESTIMATES, Row, printed_rows
from truestep.experiments.runs import Case, Measurement, Settings, measure
from truestep.experiments.variants import FAMILIES, Start, Variant, crossed
from truestep.experiments.workers import completed
from truestep.method.algorithms import PAPER_RULES
from truestep.problems import get_problem

Report = Callable[[int, str], object]
"""Told how many runs are done, and which was the last."""


def choose_rows(
    tables: Collection[int] = (), problems: Collection[str] = (), max_n: int | None = None
) -> tuple[Row, ...]:
    """The rows that meet every condition given."""
    for table in tables:
        if table not in ESTIMATES:
            raise InputError(f"the tables are 1, 2 and 3, not {quoted(table)}")
    names = [get_problem(name).name for name in problems]
    rows = tuple(
        row
        for row in printed_rows()
        if (not tables or row.table in tables)
        and (not names or row.problem in names)
        and (max_n is None or row.n <= max_n)
    )
    missing = [name for name in names if all(row.problem != name for row in rows)]
    if missing or not rows:
        what = f"has the problem {missing[0]}" if missing else "is left"
        where = f" of Table {' or '.join(map(str, sorted(set(tables))))}" if tables else ""
        raise InputError(f"no row{where}{'' if max_n is None else f' with n ≤ {max_n}'} {what}")
    return rows


def choose_algorithms(names: Collection[str] = ()) -> tuple[str, ...]:
    chosen = [name.strip().upper() for name in names]
    for name in chosen:
        if name not in PAPER_RULES:
            known = ", ".join(PAPER_RULES)
            raise InputError(f"unknown algorithm {quoted(name)}; the algorithms are {known}")
    return tuple(name for name in PAPER_RULES if not chosen or name in chosen)


@dataclass
class Study:
    """`is_crossed` runs each rule from both first steps. A run that rows share is made once."""

    rows: Sequence[Row]
    algorithms: Sequence[str] = tuple(PAPER_RULES)
    settings: Settings = field(default_factory=Settings)
    is_crossed: bool = False
    measurements: dict[Case, Measurement] = field(default_factory=dict)
    diagnoses: dict[Case, Diagnosis] = field(default_factory=dict)

    @property
    def families(self) -> list[str]:
        return [f for f in FAMILIES if any(name.endswith(f) for name in self.algorithms)]

    @property
    def cases(self) -> list[Case]:
        return list(dict.fromkeys(self.case(row, variant) for row, variant in self.cells()))

    def paper_variants(self, estimate: Start) -> list[Variant]:
        return [Variant.from_paper(name, estimate) for name in self.algorithms]

    def variants(self, estimate: Start) -> list[Variant]:
        if not self.is_crossed:
            return self.paper_variants(estimate)
        return [variant for family in self.families for variant in crossed(family, estimate)]

    def cells(self) -> Iterator[tuple[Row, Variant]]:
        return ((row, variant) for row in self.rows for variant in self.variants(row.estimate))

    def case(self, row: Row, variant: Variant) -> Case:
        return Case(row.problem, row.n, variant, self.settings)

    def result(self, row: Row, variant: Variant) -> Measurement:
        return self.measurements[self.case(row, variant)]

    def by_table(self) -> Mapping[int, Sequence[Row]]:
        tables = sorted({row.table for row in self.rows})
        return {table: [row for row in self.rows if row.table == table] for table in tables}

    def by_estimate(self) -> Mapping[Start, Sequence[Row]]:
        """The rows to compare on: not those whose start already passes the gradient test."""
        groups: dict[Start, list[Row]] = {}
        for row in self.rows:
            first = self.result(row, self.variants(row.estimate)[0])
            if not (first.converged and first.iterations == 0):
                groups.setdefault(row.estimate, []).append(row)
        return groups

    def failed_cases(self) -> list[Case]:
        return [case for case in self.cases if not self.measurements[case].converged]

    def run(self, jobs: int = 1, report: Report | None = None) -> None:
        for done, (case, result) in enumerate(completed(measure, self.cases, jobs), 1):
            self.measurements[case] = result
            _tell(report, done, case)

    def diagnose(
        self, digits: int, rerun_size: int, jobs: int = 1, report: Report | None = None
    ) -> None:
        """Find the cause of each failure of a study that has run in float64."""
        failures = [
            Failure(case, self.measurements[case], digits, rerun_size)
            for case in self.failed_cases()
        ]
        for done, (failure, diagnosis) in enumerate(completed(diagnose, failures, jobs), 1):
            self.diagnoses[failure.case] = diagnosis
            _tell(report, done, failure.case)


def _tell(report: Report | None, done: int, case: Case) -> None:
    if report is not None:
        report(done, f"{done} done; last {case.problem}, n = {case.n}, {case.variant.label}")
