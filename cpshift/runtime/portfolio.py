"""Workers that search one problem from different seeds, until one's result meets any's bound."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

from cpshift.api.manager import Plugins
from cpshift.model.errors import CpshiftError
from cpshift.model.plan import Stats
from cpshift.runtime.budget import Budget
from cpshift.runtime.history import History
from cpshift.runtime.options import Settings
from cpshift.runtime.pacing import Pace, Throttled
from cpshift.runtime.pool import worker_pool
from cpshift.runtime.progress import Progress
from cpshift.runtime.workers import SEED_STRIDE, Channel, Worker, wait_for

_R = TypeVar("_R")
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Entry:
    seed: int
    steps: int | None
    deadline: float = math.inf
    gap: float = 0
    workers: int = 1
    worker: int = 0
    sends_drafts: bool = False


@dataclass(frozen=True)
class News(Generic[_R]):
    """A rank is a breach of the rules, and a cost. Drafts and a worker's last have a `result`."""

    worker: int
    rank: tuple[float, float]
    shifts: int = 0
    lower_bound: float | None = None
    steps: int = 0
    result: _R | None = None
    is_impossible: bool = False


Task = Callable[[Entry, Plugins, Budget, Callable[[News[_R]], None]], None]


def send_drafts(
    budget: Budget, rank: Callable[[], tuple[float, float]], send: Callable[[], object]
) -> None:
    """Has a search that asks this budget `send` its best lawful result now and then."""
    pace, stop, sent = Pace(budget.deadline, rests_first=False), budget.stop, (0.0, math.inf)

    def asked() -> bool:
        nonlocal sent
        if (now := rank()) < sent and pace.attempt(send):
            sent = now
        return stop()

    budget.stop = asked


def _work(task: Task[Any], entry: Entry, channel: Channel) -> None:
    entry = replace(entry, deadline=entry.deadline + channel.skew)
    try:
        task(
            entry, channel.plugins, Budget(entry.steps, entry.deadline, channel.stop), channel.send
        )
    except CpshiftError as error:
        channel.send(error)
    except Exception as error:
        if (fault := channel.plugins.as_fault_of_plugin(error)) is None:
            raise
        channel.send(fault)


class Race(Generic[_R]):
    """This process is the first worker. All end `reserve` seconds before the deadline."""

    def __init__(self, settings: Settings, reserve: float) -> None:
        self._settings, self._deadline = settings, settings.deadline - reserve
        self._helpers: Sequence[Worker] = []
        self._news: dict[int, News[_R]] = {}
        self._results: dict[int, News[_R]] = {}
        self._error: CpshiftError | None = None
        self._history = History(settings.began)
        self._pace = Pace(self._deadline, rests_first=False)
        self._saved = (0.0, math.inf)

    def run(
        self, task: Task[_R], own: Task[_R], checked: Callable[[], object | None] | None = None
    ) -> None:
        """The other workers are sent `task`.

        `checked` makes a result that can be saved of the `best` so far, if the checker passes it.
        """
        settings = self._settings
        self._checked = checked if settings.on_result else None
        with worker_pool(settings) as self._helpers:
            count, drafts = 1 + len(self._helpers), self._checked is not None
            entry = Entry(
                settings.seed, settings.steps, self._deadline, settings.gap, count, 0, drafts
            )
            for number, helper in enumerate(self._helpers, 1):
                theirs = replace(entry, worker=number, seed=entry.seed + number * SEED_STRIDE)
                helper.assign(partial(_work, task, theirs))
            ends = Throttled(self._listen)
            _work(
                own, entry, Channel(settings.plugins, lambda: settings.stop() or ends(), self._hear)
            )
            if self._error is None and not self._is_final(self.best):
                until = max(self._deadline, time.monotonic())
                wait_for(self._helpers, self._listen, settings.stop, until)
        if self._error is not None:
            raise self._error

    @property
    def best(self) -> News[_R]:
        return min(self._results.values(), key=lambda n: (not n.is_impossible, n.rank, n.worker))

    @property
    def results(self) -> list[_R]:
        """Each worker's last, in their order."""
        return [news.result for _, news in sorted(self._results.items()) if news.result is not None]

    def bound_for(self, total: float) -> float | None:
        """The total itself, if only rounding keeps the bound from it."""
        bound = self._bound
        return total if total <= (bound or 0) * (1 + _ROUNDING) + _ROUNDING else bound

    def stats(self) -> Stats:
        return self._history.stats(sum(news.steps for news in self._news.values()))

    @property
    def _bound(self) -> float | None:
        bounds = (news.lower_bound for news in self._news.values())
        return max((bound for bound in bounds if bound is not None), default=None)

    def _is_final(self, news: News[_R]) -> bool:
        """With steps to count, no worker cuts another short, so that the run can be repeated."""
        bound = (self._bound or 0) * (1 + _ROUNDING) + _ROUNDING
        is_near = not news.rank[0] and news.rank[1] * (1 - self._settings.gap) <= bound
        return (is_near or news.is_impossible) and self._settings.steps is None

    def _listen(self) -> bool:
        """Returns whether all should stop."""
        for number, helper in enumerate(self._helpers, 1):
            for message in helper.messages():
                self._hear(message)
            if not helper.alive and number in self._news:  # what it never sent must end no search
                rank = self._results[number].rank if number in self._results else (math.inf,) * 2
                self._news[number] = replace(self._news[number], rank=rank, is_impossible=False)
        self._report()
        if self._checked and self._results and self.best.rank < self._saved:
            self._pace.attempt(self._save)
        return self._error is not None or any(map(self._is_final, self._news.values()))

    def _save(self) -> None:
        assert self._checked is not None
        self._saved = self.best.rank
        if (result := self._checked()) is not None and self._settings.on_result:
            self._settings.on_result(result)

    def _hear(self, message: News[_R] | CpshiftError) -> None:
        if isinstance(message, CpshiftError):
            self._error = self._error or message
            return
        self._news[message.worker] = message
        if message.result is not None:
            self._results[message.worker] = message
        if not message.rank[0]:
            self._history.note(message.rank[1])

    def _report(self) -> None:
        settings, best = (
            self._settings,
            min(self._news.values(), key=lambda n: n.rank, default=None),
        )
        if settings.on_progress is not None and best is not None and best.rank[1] < math.inf:
            fraction = Budget(settings.steps, self._deadline).progress(best.steps, settings.began)
            progress = Progress(
                fraction=min(1.0, fraction),
                steps=sum(news.steps for news in self._news.values()),
                cost=best.rank[1],
                shifts=best.shifts,
                valid=not best.rank[0],
                lower_bound=self._bound,
            )
            settings.on_progress(progress)
