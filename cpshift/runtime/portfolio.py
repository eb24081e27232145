"""A parallel portfolio search: rounds of jobs over the workers, with one incumbent for each part.

A solver hands in jobs, and gets back the incumbents. Meanwhile the portfolio reports progress,
has the best result saved, and stops every worker once any solution meets any worker's bound.
This process is the first worker, and hears from the others whenever its job looks at the clock.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, Generic

from cpshift.model.errors import CpshiftError, NoPlanError
from cpshift.runtime.budget import Budget
from cpshift.runtime.history import History
from cpshift.runtime.incumbent import Incumbent, S, WorkerReport
from cpshift.runtime.jobs import Batch, Job, Message, Solver, run_batch
from cpshift.runtime.options import Settings
from cpshift.runtime.pacing import REPORT_EVERY, Pace, Throttled
from cpshift.runtime.pool import worker_pool
from cpshift.runtime.progress import Progress
from cpshift.runtime.rule_times import RuleTimes
from cpshift.runtime.workers import Channel, Worker, wait_for

_SEED_STRIDE = 1_000_003  # between the seeds of two jobs
_TIME_TO_ANSWER = 0.25  # of a round's length: how long past its end a worker is left alone


class Portfolio(Generic[S]):
    """The problem is one part, unless a solver replaces `incumbents` before the first round."""

    def __init__(self, settings: Settings, helpers: Sequence[Worker] = ()) -> None:
        self.settings = settings
        self.incumbents: Sequence[Incumbent[S]] = [Incumbent()]
        self.bounds_add_up = True  # false where the parts' bounds say nothing of the whole
        self.error: CpshiftError | None = None  # the first that ends the search
        # Makes a result for `on_result` of each part's latest solution, if the checker passes it.
        self.assemble: Callable[[list[S]], object | None] | None = None
        self.must_end: Callable[[], bool] = bool  # a solver's own reason to stop all workers
        self._helpers = helpers
        self._seeds_used = 0
        self._steps_done = 0
        self._steps_under_way: dict[int, int] = {}  # by worker
        self._history = History(settings.began)
        self._rule_times = RuleTimes(settings.plugins)
        self._next_report = 0.0
        self._saving = Pace(settings.deadline, rests_first=False)
        self._saved_cost = math.inf

    @property
    def workers(self) -> int:
        """How many are still there, this process included."""
        return 1 + sum(helper.alive for helper in self._helpers)

    @property
    def lower_bound(self) -> float | None:
        bounds = [one.lower_bound for one in self.incumbents if one.lower_bound is not None]
        return math.fsum(bounds) if bounds and self.bounds_add_up else None

    @property
    def is_final(self) -> bool:
        return self.bounds_add_up and all(one.is_final for one in self.incumbents)

    def job(self, **changes: Any) -> Job:
        """A job for the whole budget, with a seed of its own, but for these changes."""
        settings = self.settings
        job = Job(
            seed=settings.seed + self._seeds_used * _SEED_STRIDE,
            steps=settings.steps,
            deadline=settings.deadline,
            due=settings.deadline,
            gap=settings.gap,
            sends_drafts=self.assemble is not None and settings.on_result is not None,
        )
        self._seeds_used += "seed" not in changes
        return replace(job, **changes)

    def race(
        self, solver: Solver, reserve: float, own: Solver | None = None
    ) -> WorkerReport[S] | None:
        """One round in which every worker runs the solver from its own seed. Gives the best.

        They end `reserve` seconds before the deadline. This process runs `own` if that is given,
        which may use what cannot be pickled.
        """
        count, deadline = self.workers, self.settings.deadline - reserve
        solvers = [own or solver] + [solver] * (count - 1)
        self.run_round(
            [
                [(one, self.job(deadline=deadline, due=deadline, worker=number, workers=count))]
                for number, one in enumerate(solvers)
            ]
        )
        (incumbent,) = self.incumbents
        if self.error is not None:
            raise self.error
        if incumbent.best is None and incumbent.failure is not None:
            raise incumbent.failure
        return incumbent.best

    def run_round(self, batches: Sequence[Batch], first: Batch = ()) -> None:
        """Gives a batch to each of the `workers`, and returns when all have ended.

        This process takes the first batch. Before that it runs the jobs in `first`, each of which
        may use all the time that it has. An error is left in `error`.
        """
        settings, began = self.settings, time.monotonic()
        helpers = [helper for helper in self._helpers if helper.alive]
        for helper, batch in zip(helpers, batches[1:], strict=True):
            if batch:
                helper.assign(partial(run_batch, batch))
        was_decided = self._is_decided()
        ends = Throttled(lambda: self._listen() or (self._is_decided() and not was_decided))
        channel = Channel(settings.plugins, settings.stop, partial(self._hear, 0))
        for one in first:
            run_batch([one], channel)
            self.incumbents[one[1].part].close_round()
        run_batch(batches[0], channel._replace(stop=lambda: settings.stop() or ends()))
        if self.error is None and not (self.is_final and settings.steps is None):
            ended = max(time.monotonic(), *(job.deadline for one in batches for _, job in one), 0)
            until = min(ended + (ended - began) * _TIME_TO_ANSWER, max(ended, settings.deadline))
            wait_for(helpers, lambda: self._listen() or ends(), settings.stop, until)
        self._steps_done += sum(self._steps_under_way.values())
        self._steps_under_way.clear()
        for incumbent in self.incumbents:
            incumbent.close_round()
        self._report()

    def stats(self, **more: Any) -> dict[str, Any]:
        """The figures of the search so far, for a result's `stats`."""
        return self._history.stats(self._steps()) | {"rule_times": self._rule_times.so_far()} | more

    def _steps(self) -> int:
        return self._steps_done + sum(self._steps_under_way.values())

    def _is_decided(self) -> bool:
        """With steps to count, no worker cuts another short, so that the run can be repeated."""
        if self.settings.steps is not None or not self._helpers:
            return False
        return all(one.is_final or one.is_within(self.settings.gap) for one in self.incumbents)

    def _listen(self) -> bool:
        """Hears the other workers, and saves if that is due. Returns whether all should stop."""
        for number, helper in enumerate(self._helpers, 1):
            for message in helper.messages():
                self._hear(number, message)
            if not helper.alive:
                for incumbent in self.incumbents:
                    incumbent.lose(number)
        self._save()
        return self.error is not None or self.must_end()

    def _hear(self, worker: int, message: Message) -> None:
        incumbent, content = self.incumbents[message.part], message.content
        if isinstance(content, NoPlanError):  # another worker may yet find one
            incumbent.failure = incumbent.failure or content
        elif isinstance(content, CpshiftError):
            self.error = self.error or content
        else:
            incumbent.hear(worker, content)
            self._rule_times.add(worker, content.rule_seconds)
            self._steps_under_way[worker] = content.steps
            if content.is_last:
                self._steps_done += self._steps_under_way.pop(worker)
            self._report()

    def _report(self) -> None:
        settings, leading = self.settings, [one.leading for one in self.incumbents]
        cost = math.fsum(report.rank[1] for report in leading)
        if cost == math.inf:
            return
        valid = not any(report.rank[0] for report in leading)
        if valid:
            self._history.note(cost)
        if settings.on_progress is None or (now := time.monotonic()) < self._next_report:
            return
        self._next_report, steps = now + REPORT_EVERY, self._steps()
        budget = Budget(settings.steps, settings.deadline)
        progress = Progress(
            fraction=min(1.0, budget.progress(steps // self.workers, settings.began)),
            steps=steps,
            cost=cost,
            shifts=sum(report.shifts for report in leading),
            valid=valid,
            lower_bound=self.lower_bound,
        )
        settings.on_progress(progress)

    def _save(self) -> None:
        assemble, on_result = self.assemble, self.settings.on_result
        if assemble is None or on_result is None or self.settings.stop():
            return
        latest = [one.latest for one in self.incumbents if one.latest and not one.latest.rank[0]]
        cost = math.fsum(report.rank[1] for report in latest)

        def save() -> None:
            self._saved_cost = cost
            solutions = [report.solution for report in latest if report.solution is not None]
            if (result := assemble(solutions)) is not None:
                on_result(result)

        if len(latest) == len(self.incumbents) and cost < self._saved_cost:
            self._saving.attempt(save)


@contextmanager
def open_portfolio(settings: Settings) -> Iterator[Portfolio[Any]]:
    """A portfolio with the workers that the settings ask for. They are ended on leaving."""
    with worker_pool(settings) as helpers:
        yield Portfolio(settings, helpers)
