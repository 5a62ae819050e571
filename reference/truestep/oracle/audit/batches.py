"""Running cases in batches. Each batch has a process of its own and a fixed order, so the results
do not depend on how the batches are shared out."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor
from contextlib import closing, suppress
from functools import partial
from typing import TypeAlias, TypeVar

from truestep.oracle.audit.case import Case
from truestep.oracle.audit.launchers import Launcher
from truestep.oracle.audit.protocol import Session
from truestep.oracle.audit.results import Result, assess

Progress: TypeAlias = Callable[[int, int], object]
"""Told how many cases are done, and of how many."""

_In = TypeVar("_In")
_Out = TypeVar("_Out")
_LARGEST_BATCH = 250
_HOPELESS_BATCHES = 2


def run_families(
    launcher: Launcher,
    timeout: float,
    families: dict[str, list[Case]],
    executor: Executor | None,
    progress: Progress,
) -> list[Result]:
    batches = [
        cases[start : start + _LARGEST_BATCH]
        for cases in families.values()
        for start in range(0, len(cases), _LARGEST_BATCH)
    ]
    cases = [case for batch in batches for case in batch]
    results: list[Result] = []
    progress(0, len(cases))
    with closing(in_order(partial(_run_batch, launcher, timeout), batches, executor)) as finished:
        for count, batch_results in enumerate(finished, 1):
            results += batch_results
            progress(len(results), len(cases))
            if count == _HOPELESS_BATCHES and all(map(_went_unanswered, results)):
                break
    return results + [Result(case, "not-run") for case in cases[len(results) :]]


def in_order(
    function: Callable[[_In], _Out], items: Sequence[_In], executor: Executor | None
) -> Generator[_Out, None, None]:
    """Like map. Once it is closed, nothing that it started is still running."""
    if executor is None:
        yield from map(function, items)
        return
    futures = [executor.submit(function, item) for item in items]
    try:
        for future in futures:
            yield future.result()
    except BaseException as error:
        running = [future for future in futures if not future.cancel()]
        for future in [] if isinstance(error, KeyboardInterrupt) else running:
            with suppress(Exception):
                future.result()
        raise


def _run_batch(launcher: Launcher, timeout: float, cases: list[Case]) -> list[Result]:
    with Session(launcher, timeout) as session:
        return [
            Result(case, "not-run") if session.is_spent else assess(case, session.run(case))
            for case in cases
        ]


def _went_unanswered(result: Result) -> bool:
    is_fault = result.fault is not None and result.fault.cause in ("hung", "crashed", "nonsense")
    return is_fault or result.status == "not-run"
