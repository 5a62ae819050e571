"""Tables 1-3 as the paper prints them. printed_tables.md gives the credit."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

from truestep.experiments.variants import Start
from truestep.method.algorithms import PAPER_RULES

ESTIMATES = {1: Start.ESTIMATE_43, 2: Start.ESTIMATE_44, 3: Start.ESTIMATE_43}
"""The L_k of each table. The paper names none for Table 3; it prefers (43)."""


@dataclass(frozen=True)
class Row:
    table: int
    problem: str
    n: int
    printed: Mapping[str, tuple[int, int]] = field(compare=False)  # iterations, evaluations
    is_uncertain: bool = False  # pieced together from fragments of the text

    @property
    def estimate(self) -> Start:
        return ESTIMATES[self.table]


@cache
def printed_rows() -> tuple[Row, ...]:
    text = files("truestep.experiments").joinpath("printed_tables.csv").read_text("utf-8")
    return tuple(
        Row(
            int(line["table"]),
            line["problem"],
            int(line["n"]),
            {name: _counts(line[name]) for name in PAPER_RULES},
            line["reading"] == "uncertain",
        )
        for line in csv.DictReader(text.splitlines())
    )


def _counts(cell: str) -> tuple[int, int]:
    iterations, evaluations = cell.split("/")
    return int(iterations), int(evaluations)
