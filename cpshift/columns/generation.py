"""Column generation for a run: LNS seeds the columns, and the LP's plans go back to LNS."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from cpshift.api.rulebook import BoundRule
from cpshift.columns.branching import BranchAndPrice
from cpshift.columns.master import Column, RestrictedMaster
from cpshift.columns.rule_relaxation import RuleRelaxation
from cpshift.mip.diving import Rounding, dive, is_fractional
from cpshift.model.problem import Problem
from cpshift.planning.patterns import ShiftPattern, Visit
from cpshift.planning.rules.enforcement import SiteRules
from cpshift.runtime.budget import Budget
from cpshift.search.rebuilding import rebuild
from cpshift.search.run import Run

_CANDIDATES = 4  # columns that a dive may try to round up, before it lets the LP's value rise


class Columns:
    """The LP knows travel, breaks, overlap, qualifications, every limit, and linear site rules.

    It does not know that seats start together, nor crews, teams or other site rules. Its bound
    holds all the same, and a column enters a plan only if the constraints and the rules pass it.
    """

    @staticmethod
    def suit(problem: Problem) -> bool:
        """No task may be split, nor have a window in which one shift could do it twice."""
        tasks = problem.tasks
        nets = [task.length - problem.allowance(at) for at, task in enumerate(tasks)]
        shortest = min(nets, default=0)
        for at, task in enumerate(tasks):
            # With any `min_split` the seats are independent, so one may directly follow another.
            between = 0 if task.min_split is not None and task.workers > 1 else shortest
            window = problem.latest_start[at] - problem.earliest_start[at]
            if task.is_splittable or window >= nets[at] + between:
                return False
        return True

    def __init__(self, run: Run) -> None:
        self._run = run
        self._problem = problem = run.problem
        self._rules = RuleRelaxation(problem, run.checker.site_rules, run.budget)
        self._master = RestrictedMaster(run.planner.board, self._rules)
        modelled = [*run.checker.features.modelled_constraints(), SiteRules]
        self._knows_every_constraint = self._rules.is_exact and all(
            type(one) in modelled for one in run.planner.constraints
        )
        self._seats = [problem.seat_index[task.id, 1] for task in problem.tasks]
        size = problem.scenario.team_size
        in_teams = all(problem.team_group(seat) for seat in self._seats)
        # A dive makes every count a multiple of this, so that whole teams come of it.
        self._unit = size if in_teams and not any(t.workers % size for t in problem.tasks) else 1
        self._is_narrowed = False

    @property
    def is_exact(self) -> bool:
        """Whether the LP knows all that binds a plan, so that branching ends in a proof."""
        problem = self._problem
        tied = any(
            task.crew or (task.workers > 1 and task.last_start > task.start)
            for task in problem.tasks
        )
        return self._knows_every_constraint and problem.scenario.team_size == 1 and not tied

    def bound(self, budget: Budget) -> bool:
        """Raises the run's lower bound. Returns whether the LP was solved in time."""
        run, seats = self._run, self._problem.seats
        seeds = [
            Column(pattern.option, tuple(seats[visit.seat].task for visit in route))
            for pattern in run.patterns()
            for route in pattern.routes
        ]
        hard, found = [rule for rule in run.checker.site_rules if rule.is_hard], list[Column]()
        if self._rules.resources:  # they slow pricing, which proves nothing until it nears its end
            found = self._bound_under([], seeds, budget)
        if self._rules.loses_a_coarse_step:
            found = self._bound_under(hard, seeds + found, budget.share(0.5))
        for column in seeds + found:
            self._master.add(column)
        solved = self._master.solve(budget)
        run.raise_bound(self._master.bound)
        run.report()
        return solved

    def dive(self, budget: Budget) -> None:
        """Offers the run a plan near the bound."""
        run, master = self._run, self._master
        if not self._knows_every_constraint:
            self._is_narrowed = True
            master.use_only(lambda column: run.admits(self._pattern(column)), budget)
        target = master.bound
        cutoff = run.best_cost() - max(master.cost_step / 2, 1e-6)
        if master.solve(budget, target) and dive(
            master.lp,
            self._roundings,
            lambda enough: master.solve(budget, enough),
            target=target,
            cutoff=cutoff,
        ):
            used = master.used().items()
            self._offer([column for column, n in used for _ in range(round(n / self._unit))])

    def branch(self, budget: Budget) -> None:
        """Raises the bound, and offers plans, until the two meet. It ends this LP's use."""
        if not self._is_narrowed and self._unit == 1:
            BranchAndPrice(self._run, self._master, self._offer).search(budget)

    def _bound_under(
        self, rules: Sequence[BoundRule], seeds: list[Column], budget: Budget
    ) -> list[Column]:
        """Raises the bounds by an LP that knows only these rules. Returns its lawful columns."""
        run = self._run
        master = RestrictedMaster(run.planner.board, RuleRelaxation(self._problem, rules, budget))
        for column in seeds:
            master.add(column)
        master.solve(budget)
        self._master.bound = max(self._master.bound, master.bound)
        run.raise_bound(master.bound)
        return [column for column in master.columns if self._rules.shift_cost(*column) < math.inf]

    def _roundings(self) -> list[Rounding]:
        """Each rounds up one of the columns that are nearest to their next whole number."""
        master, unit = self._master, self._unit
        counts = {master.columns[column]: n / unit for column, n in master.used().items()}
        fractional = [variable for variable, count in counts.items() if is_fractional(count)]
        fractional.sort(key=lambda variable: counts[variable] % 1, reverse=True)
        return [{x: (unit * math.ceil(counts[x]), math.inf)} for x in fractional[:_CANDIDATES]]

    def _pattern(self, column: Column) -> ShiftPattern:
        tasks = self._problem.tasks
        route = tuple(Visit(self._seats[task], None, tasks[task].length) for task in column.tasks)
        return ShiftPattern(column.option, (route,) * (self._unit if route else 1))

    def _offer(self, columns: list[Column]) -> None:
        problem = self._problem
        needed = Counter(
            Visit(self._seats[task], None, problem.tasks[task].length) for task, _ in problem.seats
        )
        rebuild(self._run, [self._pattern(column) for column in columns], needed)
