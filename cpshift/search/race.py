"""Workers that search one problem from different seeds, until one's result meets any's bound."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

from cpshift.api.manager import Plugins
from cpshift.kernel import COMPILED
from cpshift.model.errors import CpshiftError
from cpshift.model.plan import Stats
from cpshift.search.budget import Budget
from cpshift.search.run import Progress
from cpshift.search.solver import Options
from cpshift.search.workers import Throttled, Worker

_R = TypeVar("_R")
_SEED_STRIDE = 1_000_003
_MOST_HISTORY = 200
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Entry:
    seed: int
    steps: int | None
    deadline: float
    gap: float
    workers: int
    worker: int = 0

    @classmethod
    def of(cls, options: Options, deadline: float) -> Entry:
        return cls(
            options.get("seed", 0), options.get("steps"), deadline, 0, options.get("workers", 1)
        )


@dataclass(frozen=True)
class News(Generic[_R]):
    """It has a `result` once a worker is done. A rank is a breach of the rules, and a cost."""

    worker: int
    rank: tuple[float, float]
    shifts: int = 0
    lower_bound: float | None = None
    steps: int = 0
    result: _R | None = None
    is_impossible: bool = False


Task = Callable[[Entry, Plugins, Budget, Callable[[News[_R]], None]], None]


def _work(
    task: Task[Any],
    entry: Entry,
    plugins: Plugins,
    stop: Callable[[], bool],
    tell: Callable[[Any], None],
) -> None:
    try:
        task(entry, plugins, Budget(entry.steps, entry.deadline, stop), tell)
    except CpshiftError as error:
        tell(error)
    except Exception as error:
        if (fault := plugins.as_fault_of_plugin(error)) is None:
            raise
        tell(fault)


class Race(Generic[_R]):
    """This process is the first worker."""

    def __init__(
        self,
        entry: Entry,
        began: float,
        on_progress: Callable[[Progress], object] | None,
        stop: Callable[[], bool],
    ) -> None:
        self._entry, self._began = entry, began
        self._on_progress, self._stop = on_progress, stop
        self._helpers: list[Worker] = []
        self._news: dict[int, News[_R]] = {}
        self._error: CpshiftError | None = None
        self._history: list[tuple[float, float]] = []

    def run(self, task: Task[_R], own: Task[_R], given: Sequence[object], plugins: Plugins) -> None:
        """The other workers are sent `task`, and load the `given` plugins."""
        entry = self._entry
        with ExitStack() as stack:
            for number in range(1, entry.workers):
                self._helpers.append(helper := Worker(given))
                stack.callback(helper.close)
                theirs = replace(entry, worker=number, seed=entry.seed + number * _SEED_STRIDE)
                helper.assign(partial(_work, task, theirs))
            ends = Throttled(self._listen)
            _work(own, entry, plugins, lambda: self._stop() or ends(), self._hear)
            while any(helper.busy for helper in self._helpers) and not self._is_settled():
                for helper in self._helpers if self._listen() or self._stop() else ():
                    helper.stop()
                time.sleep(0.005)
        if self._error is not None:
            raise self._error

    @property
    def best(self) -> News[_R]:
        done = (news for news in self._news.values() if news.result is not None)
        return min(done, key=lambda news: (not news.is_impossible, news.rank, news.worker))

    @property
    def results(self) -> list[_R]:
        """Of the workers that are done, in their order."""
        return [news.result for _, news in sorted(self._news.items()) if news.result is not None]

    def bound_for(self, total: float) -> float | None:
        """The total itself, if only rounding keeps the bound from it."""
        bound = self._bound
        return total if total <= (bound or 0) * (1 + _ROUNDING) + _ROUNDING else bound

    def stats(self) -> Stats:
        stride = 1 + len(self._history) // _MOST_HISTORY
        return Stats(
            steps=sum(news.steps for news in self._news.values()),
            seconds=round(time.monotonic() - self._began, 3),
            compiled=COMPILED,
            history=self._history[:-1:stride] + self._history[-1:],
        )

    @property
    def _bound(self) -> float | None:
        bounds = (news.lower_bound for news in self._news.values())
        return max((bound for bound in bounds if bound is not None), default=None)

    def _is_final(self, news: News[_R]) -> bool:
        """With steps to count, no worker cuts another short, so that the run can be repeated."""
        bound = (self._bound or 0) * (1 + _ROUNDING) + _ROUNDING
        is_near = not news.rank[0] and news.rank[1] * (1 - self._entry.gap) <= bound
        return (is_near or news.is_impossible) and self._entry.steps is None

    def _is_settled(self) -> bool:
        """Whether there is no need to wait for the other workers."""
        if self._error is not None:
            return True
        is_late = time.monotonic() > self._entry.deadline + 1 and not self.best.rank[0]
        return is_late or self._is_final(self.best)

    def _listen(self) -> bool:
        """Returns whether all should stop."""
        for helper in self._helpers:
            for message in helper.messages():
                self._hear(message)
        self._report()
        return self._error is not None or any(map(self._is_final, self._news.values()))

    def _hear(self, message: News[_R] | CpshiftError) -> None:
        if isinstance(message, CpshiftError):
            self._error = self._error or message
            return
        self._news[message.worker] = message
        breach, cost = message.rank
        if not breach and (not self._history or cost < self._history[-1][1]):
            self._history.append((round(time.monotonic() - self._began, 2), round(cost, 6)))

    def _report(self) -> None:
        best = min(self._news.values(), key=lambda news: news.rank, default=None)
        if self._on_progress is not None and best is not None and best.rank[1] < float("inf"):
            budget = Budget(self._entry.steps, self._entry.deadline)
            progress = Progress(
                fraction=min(1.0, budget.progress(best.steps, self._began)),
                steps=sum(news.steps for news in self._news.values()),
                cost=best.rank[1],
                shifts=best.shifts,
                valid=not best.rank[0],
                lower_bound=self._bound,
            )
            self._on_progress(progress)
