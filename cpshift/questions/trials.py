"""Whole searches of several scenarios, with the same effort, in one time limit and on one pool.

In go the trials. Out comes each one's plan or roster, or the reason why it has none.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from cpshift.model.errors import InputError, PluginError
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario
from cpshift.runtime.incumbent import Incumbent, WorkerReport
from cpshift.runtime.jobs import Context, Job, Solver
from cpshift.runtime.options import Settings
from cpshift.runtime.portfolio import Portfolio
from cpshift.runtime.progress import Progress

Result = Plan | Roster
ENDED = "the run ended before its turn"
_LEAST_SHARE = 0.8  # of the first wave's time, for a later one to count as even
_SEED_STRIDE = 1_000_003_000


class Trial(NamedTuple):
    """Trials of the same `repeat` have the same seed, so that they are compared fairly."""

    scenario: Scenario
    search: Callable[..., Result]  # such as `solve`; it is pickled for other workers
    repeat: int = 0


class Trials:
    """In each wave every worker has one trial. A lost worker's trial gets another go.

    Time that a trial does not need goes to the later ones. But if `is_even`, all get about the
    same, and the last are left out where the others have overrun.
    """

    def __init__(
        self,
        trials: Sequence[Trial],
        settings: Settings,
        portfolio: Portfolio[Result],
        is_even: bool = False,
    ) -> None:
        self._trials, self._settings, self._portfolio = trials, settings, portfolio
        self._is_even = is_even
        self._cancelled: set[int] = set()
        portfolio.incumbents = [Incumbent() for _ in trials]

    def waves(self) -> Iterator[None]:
        """Pauses after each, also after one in which a trial has raised the error that follows."""
        settings, portfolio = self._settings, self._portfolio
        even: float | None = None  # the first wave's seconds
        while (waiting := self._waiting()) and not settings.stop():
            workers, now = portfolio.workers, time.monotonic()
            seconds = (settings.deadline - now) / math.ceil(len(waiting) / workers)
            if self._is_even:
                even = seconds if even is None else even
                seconds = min(even, max(seconds, _LEAST_SHARE * even))
                if seconds < even and now + seconds > settings.deadline:
                    return
            hands = max(1, workers // len(self._trials))
            turns = [(at, hand) for at in waiting for hand in range(hands)][:workers]
            batches = [
                [self._job(at, hand, now + seconds, is_own=not worker)]
                for worker, (at, hand) in enumerate(turns)
            ]
            portfolio.run_round(batches + [[] for _ in range(workers - len(batches))])
            yield
            if portfolio.error is not None:
                raise portfolio.error

    def cancel(self, at: int) -> None:
        self._cancelled.add(at)

    def result(self, at: int) -> Result | None:
        best = self._portfolio.incumbents[at].best
        return best.solution if best else None

    def failure(self, at: int) -> str:
        """Empty unless the trial has run, and found nothing."""
        return str(self._portfolio.incumbents[at].failure or "")

    def _waiting(self) -> list[int]:
        return [
            at
            for at, one in enumerate(self._portfolio.incumbents)
            if one.best is None and one.failure is None and at not in self._cancelled
        ]

    def _job(self, at: int, hand: int, deadline: float, is_own: bool) -> tuple[Solver, Job]:
        """Workers that are left over search a trial as further hands, from seeds of their own."""
        trial, seed = self._trials[at], self._settings.seed
        number = trial.repeat + hand * (1 + max(one.repeat for one in self._trials))
        seed += number * _SEED_STRIDE * (-1 if seed > 0 else 1)  # towards 0, to stay in range
        on_progress = self._report if is_own else None
        solver = partial(_search, trial, self._settings.strategy, on_progress)
        return solver, self._portfolio.job(part=at, seed=seed, deadline=deadline)

    def _report(self, progress: Progress) -> None:
        """Of the trial that this process has, but for the fraction."""
        if self._settings.on_progress:
            count, left = len(self._trials), len(self._waiting())
            done = count - left + progress.fraction * min(left, self._portfolio.workers)
            self._settings.on_progress(replace(progress, fraction=done / count))


def _search(
    trial: Trial, strategy: str, on_progress: Callable[[Progress], object] | None, context: Context
) -> None:
    """A whole search, by one worker."""
    job = context.job
    seconds = max(0, job.deadline - time.monotonic()) if job.deadline < math.inf else None
    try:
        found = trial.search(
            trial.scenario,
            time_limit=seconds,
            steps=job.steps,
            seed=job.seed,
            gap=job.gap,
            strategy=strategy,
            plugins=context.plugins,
            on_progress=on_progress,
            stop=context.budget.stop,
        )
    except InputError as error:
        raise InputError(error.problems, trial.scenario.name or None) from None
    except PluginError as error:
        raise PluginError(str(error)) from None  # without its plan, which is only one trial's
    total = found.cost.total if found.cost else math.inf  # a roster without lines has no cost
    context.send(WorkerReport(rank=(0, total), solution=found, is_last=True))
