"""Progress on standard error: a bar on a terminal, and plain lines otherwise."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cpshift.report.numbers import money, shown_bound
from cpshift.runtime.progress import Progress

_LINE_EVERY = 2.0  # seconds


def _status(progress: Progress) -> str:
    status = f"best {money(progress.cost)}, {progress.shifts} shifts, {progress.steps:,} steps"
    if progress.lower_bound is not None:
        status += f", bound {money(shown_bound(progress.lower_bound, progress.cost))}"
    return status if progress.valid else f"{status}, still breaking a rule"


@contextmanager
def progress_display() -> Iterator[Callable[[Progress], object]]:
    if not sys.stderr.isatty():
        yield _Lines()
        return
    from rich import console, progress

    bar = progress.Progress(
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}"),
        console=console.Console(stderr=True),
        auto_refresh=False,
        transient=True,
    )
    with bar:
        task = bar.add_task("building a first plan", total=1)
        yield lambda now: bar.update(
            task, completed=now.fraction, description=_status(now), refresh=True
        )


class _Lines:
    """Prints a line at most every `_LINE_EVERY` seconds."""

    def __init__(self) -> None:
        self._due = 0.0

    def __call__(self, progress: Progress) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _LINE_EVERY
            print(f"{progress.fraction:4.0%}  {_status(progress)}", file=sys.stderr, flush=True)
