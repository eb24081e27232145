"""One worker's search of one problem: the state that the runs of all solvers share."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cpshift.api.rulebook import take_rule_seconds
from cpshift.runtime.budget import Budget
from cpshift.runtime.gap import meets
from cpshift.runtime.incumbent import NO_RANK, Rank, WorkerReport
from cpshift.runtime.jobs import Context
from cpshift.runtime.pacing import REPORT_EVERY, Pace


class SolverRun:
    """Holds the budget, the rank of the best solution and the bound, and reports them.

    A subclass holds the solutions themselves. `worker` counts from 0, up to `workers`.
    """

    def __init__(self, budget: Budget, gap: float = 0) -> None:
        self.budget = budget
        self.steps = 0
        self.worker, self.workers = 0, 1
        self.rank: Rank = NO_RANK
        self.lower_bound: float | None = None
        self.is_cut_short = False  # whether the budget ended before a first solution was whole
        self._gap = gap
        self._context: Context | None = None
        self._next_report = 0.0
        self._drafts: tuple[Pace, Callable[[], object | None]] | None = None
        self._drafted: Rank = (0, math.inf)

    def best_cost(self) -> float:
        """Infinite until there is a lawful solution."""
        breach, cost = self.rank[:2]
        return math.inf if breach else cost

    def raise_bound(self, bound: float) -> None:
        """Only for a cost that no solution can fall below."""
        self.lower_bound = max(bound, self.lower_bound or 0)

    def is_close_enough(self, gap: float | None = None) -> bool:
        """Whether the best cost is proven to be within this gap, or the one that was asked for."""
        return meets(self.best_cost(), self.lower_bound, self._gap if gap is None else gap)

    def left(self) -> Budget:
        """What remains of the budget."""
        return self.budget.less(self.steps)

    def report(self) -> None:
        """Tells the portfolio how far the run is, if that is due. Cheap enough for every step."""
        if self._context is not None and (now := time.monotonic()) >= self._next_report:
            self._next_report = now + REPORT_EVERY
            self._send(self._context)
            self._send_draft()

    def attach(self, context: Context) -> None:
        """Makes this the run of a job, to whose portfolio it reports."""
        self._context, job = context, context.job
        self._gap, self.worker, self.workers = job.gap, job.worker, job.workers

    def send_drafts(self, draft: Callable[[], object | None], at_once: bool = True) -> None:
        """From now on a new best solution is sent now and then, if the job asks for drafts.

        `draft` makes it, or gives None if it cannot just now.
        """
        if self._context is not None and self._context.job.sends_drafts:
            self._drafts = Pace(self._context.job.due, rests_first=not at_once), draft
            self._send_draft()

    def report_on_every_look_at_the_clock(self) -> None:
        """For a search whose best solution can be read at any moment. It need not call `report`."""
        stop = self.budget.stop

        def reporting_stop() -> bool:
            self.report()
            return stop()

        self.budget.stop = reporting_stop

    def finish(self, solution: object | None, **figures: Any) -> None:
        """Sends the job's last report. `figures` replace those that the run would give."""
        assert self._context is not None
        context, self._context = self._context, None
        self._send(context, solution=solution, is_last=True, **figures)

    def _count_shifts(self) -> int:
        """In the best solution, for the progress display."""
        return 0

    def _send(self, context: Context, **changes: Any) -> None:
        report: WorkerReport[Any] = WorkerReport(
            rank=self.rank,
            shifts=self._count_shifts(),
            lower_bound=self.lower_bound,
            steps=self.steps,
            rule_seconds=take_rule_seconds(context.plugins),
        )
        context.send(replace(report, **changes))

    def _send_draft(self) -> None:
        if self._drafts is None or self.rank[:2] >= self._drafted or self.budget.stop():
            return
        pace, draft = self._drafts

        def send() -> None:
            if (solution := draft()) is not None and self._context is not None:
                self._drafted = self.rank[:2]
                self._send(self._context, solution=solution)

        pace.attempt(send)
