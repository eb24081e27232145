"""One worker's search of a plan with people. It is the search of tasks, on a `StaffedProblem`."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from cpshift.check.checker import Checker
from cpshift.model.fields import DAY
from cpshift.model.problem import Problem
from cpshift.runtime.jobs import Context
from cpshift.search.job import TaskJob
from cpshift.search.lns import Lns
from cpshift.search.run import Run
from cpshift.staffing.constraint import staffing_of
from cpshift.staffing.problem import StaffedProblem
from cpshift.staffing.workforce import Workforce

_FOR_THE_BOUND = 0.05  # of the budget, at most
FOR_COVERING = 0.25  # of the cooling schedule, and at most of a given number of steps
_MOST_SEATS_FOR_COLUMNS = 300  # of several days; the linear programmes know nothing of people
_DRAWS = 200  # of a seed, until one lies in the job's days


@dataclass(frozen=True, kw_only=True)
class StaffedJob(TaskJob):
    days: Collection[date] | None = None  # those on which its steps start, if not all
    is_warm: bool = False  # whether the user gave the first plan
    only_covers: bool = False  # it ends as soon as all the work is covered

    def problem(self, context: Context) -> Problem:
        workforce = Workforce(self.scenario, context.plugins, context.budget)
        return StaffedProblem(self.scenario, workforce)

    def checker(self, run: Run) -> Checker:
        run.checker.with_staff = True
        return run.checker

    def improve(self, run: Run) -> None:
        staffing_of(run.planner).pass_over_the_hopeless()
        run.keep()
        run.has_start = self.is_warm
        if not suits_rounds(self.strategy, run.problem.earliest_start, len(run.problem.seats)):
            super().improve(run)
            return
        if self.only_covers:
            waiting = run.planner.board.waiting
            budget = run.left().until(lambda: not waiting.size())
            Lns(run).anneal(budget, cooling=(0, FOR_COVERING))
            return
        if self.strategy == "auto" and run.worker == 0 and run.lower_bound is None:
            from cpshift.columns import curve_bound  # slow to load

            budget = run.budget.share(_FOR_THE_BOUND)
            run.raise_bound(curve_bound(run.problem, budget, run.checker.site_rules))
        _LnsOfDays(run, self.days).anneal(run.left(), cooling=run.phase)


def suits_rounds(strategy: str, starts: Collection[int], seats: int) -> bool:
    """Whether it is a large plan of several days, for LNS alone. `starts` are the tasks'."""
    is_long = max(starts, default=0) - min(starts, default=0) > DAY
    return strategy in ("auto", "lns") and is_long and seats > _MOST_SEATS_FOR_COLUMNS


class _LnsOfDays(Lns):
    def __init__(self, run: Run, days: Collection[date] | None) -> None:
        super().__init__(run)
        self.run, problem = run, run.problem
        self._is_own_day = [days is None or day in days for day in problem.days]
        dates = (problem.calendar.instant(start).date() for start in problem.earliest_start)
        self._is_own_task = [days is None or day in days for day in dates]

    def _aim(self) -> None:
        board, neighbourhood = self.run.planner.board, self.run.planner.neighbourhood
        for _ in range(_DRAWS):
            shift = board.routes.owner[neighbourhood.seed]
            if shift >= 0 and self._is_own_day[board.day[shift]]:
                break
            if shift < 0 and self._is_own_task[board.pieces.task[neighbourhood.seed]]:
                break
            neighbourhood.pick_seed()
        super()._aim()
