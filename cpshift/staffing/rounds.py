"""The search of a whole plan with people: an island model, with a crossover by days.

People tie the days together, so there are no independent parts. Every worker holds the whole plan,
and improves some days of it. After a round each day is taken from the worker who had it. People's
terms may then clash, which the next round mends as it loads the plan. In the last round all work on
all days, so the result has passed the checker as a whole.
"""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

from cpshift.model.calendar import Calendar
from cpshift.model.errors import CpshiftError, PluginError
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.runtime.incumbent import WorkerReport
from cpshift.runtime.jobs import Batch
from cpshift.runtime.portfolio import Portfolio
from cpshift.search.assembly import Assembly
from cpshift.search.job import CheckedPlan, search_tasks, size_of
from cpshift.search.parts import joined
from cpshift.search.subproblem import Subproblem
from cpshift.staffing.job import FOR_COVERING, StaffedJob, suits_rounds

_RESERVE = 0.1  # seconds
_RESERVE_FOR_EACH_SEAT = 1.5e-4  # for the checks, the reasons and the summary
# The rounds' shares of the budget, by how many times over the first plan's time must fit into it.
_SHARES = ((40, (0.4, 0.45, 0.15)), (12, (0.75, 0.25)), (1.5, (1.0,)))


class _Islands(Subproblem):
    """Also keeps each worker's last plan of the round."""

    def __init__(self, scenario: Scenario, start: Plan | None) -> None:
        super().__init__(scenario, start)
        self.of_worker: dict[int, WorkerReport[CheckedPlan]] = {}

    def hear(self, worker: int, report: WorkerReport[CheckedPlan]) -> None:
        super().hear(worker, report)
        if report.solution is not None:
            self.of_worker[report.solution.window] = report


class StaffedRounds:
    def __init__(
        self, scenario: Scenario, start: Plan | None, portfolio: Portfolio[CheckedPlan]
    ) -> None:
        self._scenario, self._portfolio, self._settings = scenario, portfolio, portfolio.settings
        self._islands, self._size = _Islands(scenario, start), size_of(scenario)
        self._assembly = Assembly(scenario, start, portfolio)
        self._assembly.use([self._islands], exact=True)
        self._job = StaffedJob(
            scenario=scenario,
            strategy=self._settings.strategy,
            verify=self._settings.verify,
            start=start,
            is_warm=start is not None,
        )

    def search(self) -> Plan:
        """The plan's uncovered work has no reasons yet."""
        portfolio, settings = self._portfolio, self._settings
        shares = self._begin()
        for number, share in enumerate(shares):
            is_over = portfolio.error or settings.stop() or time.monotonic() >= settings.deadline
            if self._islands.best is not None and is_over:
                break
            self._run_round(number, share, math.fsum(shares[number:]), number == len(shares) - 1)
        if isinstance(portfolio.error, PluginError):
            with suppress(CpshiftError):
                portfolio.error.plan = self._assembly.conclude(explain=False)
        if portfolio.error is not None:
            raise portfolio.error
        return self._assembly.conclude(explain=False)

    def _begin(self) -> Sequence[float]:
        """The rounds' shares. If there are to be islands, it first makes their common plan.

        That covers the work if it quickly can, since no island could do so on the others' days.
        """
        portfolio, settings, began = self._portfolio, self._settings, time.monotonic()
        minute = Calendar(self._scenario).minute
        starts = [minute(task.start) for task in self._scenario.tasks]
        is_large = suits_rounds(settings.strategy, starts, self._size)
        if portfolio.workers == 1 or settings.steps == 0 or not is_large:
            return (1.0,)
        steps = self._size  # one for each seat, however much of the time that takes
        if settings.steps is not None:
            steps = min(steps, max(1, int(FOR_COVERING * settings.steps)))
        job = portfolio.job(seed=settings.seed, steps=steps, deadline=self._last_moment())
        first = partial(search_tasks, replace(self._job, only_covers=True))
        idle: list[Batch] = [[] for _ in range(portfolio.workers - 1)]
        portfolio.run_round([[(first, job)], *idle])
        if self._islands.best is None:
            return ()
        self._job = replace(self._job, start=self._islands.plan)
        times = (settings.deadline - time.monotonic()) / (self._islands.first_plan_at - began)
        return next((shares for least, shares in _SHARES if times > least), ())

    def _last_moment(self) -> float:
        return self._settings.deadline - _RESERVE - _RESERVE_FOR_EACH_SEAT * self._size

    def _run_round(self, number: int, share: float, left: float, is_last: bool) -> None:
        """`share` is this round's of the whole budget, and `left` that of it and all after it."""
        portfolio, steps, now = self._portfolio, self._settings.steps, time.monotonic()
        groups = [] if is_last else self._day_groups(portfolio.workers, number)
        task_job = replace(
            self._job, phase=(1 - left, 1 - left + share), lower_bound=self._islands.lower_bound
        )
        batches: list[Batch] = []
        for worker in range(portfolio.workers):
            job = portfolio.job(
                steps=steps and max(1, round(steps * share)),
                deadline=now + (self._last_moment() - now) * share / left,
                worker=worker,
                workers=portfolio.workers,
                is_optional=self._islands.best is not None,
            )
            days = groups[worker % len(groups)] if groups else None
            own = replace(task_job, days=days, window=worker)
            batches.append([(partial(search_tasks, own), job)])
        self._islands.of_worker.clear()
        portfolio.run_round(batches)
        if groups:
            self._job = replace(self._job, start=self._crossed(groups))

    def _day_groups(self, workers: int, number: int) -> list[set[date]]:
        """Days in a row with about equal work. A day on a border changes sides each round."""
        first = self._scenario.first_day
        days = [first + timedelta(days=n) for n in range(self._scenario.days)]
        work = Counter[date]()
        for task in self._scenario.tasks:
            work[min(max(task.start.date(), days[0]), days[-1])] += task.workers
        groups: list[set[date]] = [set() for _ in range(workers)]
        before, point = 0, 0.25 if number % 2 else 0.75
        for day in days:
            at = int((before + point * work[day]) * workers / (work.total() + 1))
            groups[at].add(day)
            before += work[day]
        found = [group for group in groups if group]
        found[0].add(first - timedelta(days=1))  # a shift may start on the day before
        return found

    def _crossed(self, groups: Sequence[set[date]]) -> Plan:
        """Each group's days from the best of its workers, or as they were if those are lost."""
        start, plans = self._job.start, []
        assert start is not None
        reports = sorted(self._islands.of_worker.items())
        for at, days in enumerate(groups):
            own = [report for worker, report in reports if worker % len(groups) == at]
            best = min(own, key=lambda report: report.rank, default=None)
            plan = best.solution.plan if best and best.solution else start
            plans.append(Plan(shifts=[shift for shift in plan.shifts if shift.day in days]))
        return joined(plans)
