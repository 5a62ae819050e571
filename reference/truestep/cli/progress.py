"""The progress display of long commands."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn


class Report(Protocol):
    def __call__(self, completed: int, detail: str = "") -> None: ...


@contextmanager
def progress(title: str, total: int | None) -> Iterator[Report]:
    """A bar on standard error that leaves no trace. It shows only on a terminal."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda completed, detail="": None
        return
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[detail]}", markup=False),
    )
    display = Progress(
        *columns,
        console=console,
        transient=True,
        redirect_stdout=False,
    )
    with display:
        task = display.add_task(title, total=total, detail="")
        yield lambda completed, detail="": display.update(task, completed=completed, detail=detail)
