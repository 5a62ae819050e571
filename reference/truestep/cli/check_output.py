"""Judges the records of `truestep check`, and prints each verdict in the file's order."""

import gc
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import cast

from truestep.errors import InputError
from truestep.logs import verdict_lines
from truestep.logs.steps import Record
from truestep.logs.text import source_name
from truestep.oracle.check import decide
from truestep.oracle.log_batch import judge_batch
from truestep.oracle.step import Step
from truestep.oracle.verdict import fails_strictly

_HUMAN_DIGITS = 4
_LARGEST_REFINED = 1_000_000
_BATCH = 256
_LEAST_BATCH = 8


class Printer:
    def __init__(self, file: str, as_json: bool, max_bits: int) -> None:
        self.counts: Counter[str] = Counter()
        self._name, self._as_json, self._max_bits = source_name(file), as_json, max_bits
        self._digits = verdict_lines.DIGITS if as_json else _HUMAN_DIGITS
        self._has_warned = False
        self.fails_strictly = False

    def print_each(self, records: Iterable[Record]) -> None:
        """At once, for a log that is still being written."""
        for record in records:
            self._print(record)
            sys.stdout.flush()

    def print_all(self, records: Iterable[Record]) -> None:
        usual_threshold = gc.get_threshold()[0]
        for kind, alike in groupby(records, _log_kind):
            while batch := list(islice(alike, 1 if kind is None else _BATCH)):
                is_long = len(batch) >= _LEAST_BATCH
                # A batch is thousands of small objects with no cycle, not worth many searches.
                gc.set_threshold(100 * _BATCH if is_long else usual_threshold)
                lines = self._batch_lines(batch) if is_long else [None] * len(batch)
                for record, line in zip(batch, lines, strict=True):
                    self._print(record, line)
        gc.set_threshold(usual_threshold)

    def _batch_lines(self, records: list[Record]) -> Iterator[tuple[str, str] | None]:
        """The status and the text of each record that needs no `decide` of its own."""
        steps = [cast(Step, record.step) for record in records]
        batch = judge_batch(steps, self._digits)
        if self._as_json:
            lines = verdict_lines.batch_lines(records, batch)
            for reasons, line in zip(batch.reasons, lines, strict=True):
                yield None if line is None else ("invalid" if reasons else "valid", line)
            return
        valid = ""  # every valid step of a batch reads the same
        for record, step, reasons in zip(records, steps, batch.reasons, strict=True):
            if reasons == ():
                valid = valid or str(decide(step))
            yield ("valid", f"{_place(record)}: {valid}") if reasons == () else None

    def _print(self, record: Record, settled: tuple[str, str] | None = None) -> None:
        if not self._has_warned and record.id is not None and "\ufffd" in record.id:
            self._has_warned = True
            self._complain(record, "the id is not UTF-8 text; its other bytes are shown as \ufffd")
        status, text = settled or self._judged(record)
        self.counts[status] += 1
        if text:
            sys.stdout.write(text + "\n")

    def _judged(self, record: Record) -> tuple[str, str]:
        try:
            if isinstance(record.step, InputError):
                raise record.step
            verdict = decide(record.step, self._digits_for(record.step), self._max_bits)
        except InputError as error:
            self._complain(record, str(error))
            return "unusable", verdict_lines.error_line(record, error) if self._as_json else ""
        self.fails_strictly |= fails_strictly(verdict)
        if self._as_json:
            return verdict.status, verdict_lines.verdict_line(record, verdict)
        return verdict.status, f"{_place(record)}: {verdict}"

    def _digits_for(self, step: Step) -> int:
        """Twenty digits need Arb, and so ten times the memory that the verdict needs."""
        return 0 if step.x is not None and step.x.size > _LARGEST_REFINED else self._digits

    def warn(self, message: str) -> None:
        sys.stdout.flush()
        print(f"truestep: {self._name}: warning: {message}", file=sys.stderr)

    def _complain(self, record: Record, message: str) -> None:
        sys.stdout.flush()
        print(f"truestep: {self._name}, {_place(record)}: {message}", file=sys.stderr)


def _log_kind(record: Record) -> object:
    """Equal for steps that can share a batch, and None for those that cannot be in one."""
    step = record.step
    if isinstance(step, InputError) or step.function is not None:
        return None
    return step.rule, step.dtype


def _place(record: Record) -> str:
    if record.id is None:
        return f"line {record.line}"
    return f"line {record.line}, {record.id if record.id.isprintable() else repr(record.id)}"
