"""Conflict extraction: the smallest set of hard rules that keeps a seat uncovered.

Small subsets are tried in order of size. Beyond that, a deletion filter gives a minimal set.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from itertools import combinations

from cpshift.api.facts import Duty
from cpshift.api.rulebook import BoundRule
from cpshift.api.views import READ_OPTION, ShiftView
from cpshift.model.calendar import Option
from cpshift.model.errors import PluginError
from cpshift.model.problem import Problem
from cpshift.planning.constraint import Constraint
from cpshift.planning.loading import Loader
from cpshift.planning.planner import Planner
from cpshift.planning.step_settings import THOROUGH

_LARGEST_SET_TRIED = 3  # beyond that, rules are dropped one by one, which may miss the smallest

Rules = tuple[BoundRule, ...]


class Blockers:
    def __init__(
        self,
        problem: Problem,
        constraints: Sequence[type[Constraint]],
        rules: Sequence[BoundRule],
        duties: Sequence[Duty],
        is_overdue: Callable[[], bool],
    ) -> None:
        self._problem = problem
        self._constraints = constraints
        self._rules = tuple(rule for rule in rules if rule.is_hard)
        self._duties = duties
        self._is_overdue = is_overdue

    def forever(self, seat: int) -> Rules:
        """The fewest rules that forbid the seat on any shift, whatever its times and tasks."""
        problem, task = self._problem, self._problem.seats[seat].task
        if problem.is_splittable(seat):
            return ()
        first, last = problem.earliest_start[task], problem.latest_start[task]
        monotone = tuple(r for r in self._rules if r.is_about_shifts and r.rule.monotone)
        refusals = []
        if not monotone:
            return ()
        for option in problem.options:
            start = max(first, option.start)
            if start <= last and start + problem.tasks[task].length <= option.end:
                refusals.append({r for r in monotone if self._refuses(r, option, task, start)})
                if not refusals[-1]:
                    return ()
        return _smallest(
            monotone, lambda rules: bool(refusals) and all(r & {*rules} for r in refusals)
        )

    def now(self, seat: int) -> Rules:
        """The fewest rules under which the seat cannot be added to the plan as it stands."""
        return _smallest(self._rules, lambda rules: not self._fits(seat, rules))

    def _refuses(self, rule: BoundRule, option: Option, task: int, start: int) -> bool:
        problem = self._problem
        movable = problem.earliest_start[task] < problem.latest_start[task]
        for team in dict.fromkeys([None, "#0" if problem.scenario.team_size > 1 else None]):
            view = ShiftView(problem.setting, "#0", option, team)
            view._add(problem.tasks[task], start, problem.tasks[task].length, movable)
            try:
                broken = rule.covers(option) and rule.check(view)
            except PluginError:  # the view lacks its breaks, which the rule may count on
                return False
            if not broken or view._aspects_read() & ~READ_OPTION:
                return False
        return True

    @cached_property
    def _planner(self) -> Planner:
        planner = Planner(self._problem, self._constraints, 0, self._rules, compiled_rules=False)
        Loader(planner).load(self._duties)
        planner.forbid_breaches()
        planner.complete(THOROUGH)
        planner.keep()
        planner.abandon_steps_when(self._is_overdue)
        return planner

    def _fits(self, seat: int, rules: Rules) -> bool:
        planner, board = self._planner, self._planner.board
        assert planner.rules is not None
        planner.rules.enable_only(rules)
        task, missing = self._problem.seats[seat].task, board.missing[seat]
        first = seat - self._problem.seats[seat].number + 1
        # Alone, and then with the task's other seats, which a rule may want together.
        for seats in dict.fromkeys(
            [(seat,), tuple(range(first, first + self._problem.tasks[task].workers))]
        ):
            for one in seats:
                if board.missing[one]:
                    planner.neighbourhood.add(one)
            placed = planner.step(planner.default_order, math.inf, 0, 200, THOROUGH)
            fits = placed and board.missing[seat] < missing and not board.objective.breach()
            planner.undo()
            if fits:
                return True
        return False


def _smallest(rules: Rules, test: Callable[[Rules], bool]) -> Rules:
    """Empty if all the rules together do not block, or if it takes none of them."""
    blocks = cache(test)
    if not rules or not blocks(rules) or blocks(()):
        return ()
    for size in range(1, min(len(rules), _LARGEST_SET_TRIED) + 1):
        for subset in combinations(rules, size):
            if blocks(subset):
                return subset
    for rule in rules:
        if blocks(others := tuple(other for other in rules if other is not rule)):
            rules = others
    return rules
