"""Posts a scenario's plan rules on the board, each in the fastest form that it has.

A declared limit becomes a tie between seats, or a profile. A rule with any limit that is neither,
or with its own `check`, `groups` or `concerns`, is run through `check`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable, Iterator
from contextlib import suppress
from itertools import compress

from cpshift.api.limits.evaluation import statistics_of
from cpshift.api.limits.expressions import Limit, Statistic
from cpshift.api.limits.plan import BY_TASK, PlanItems, SeatsMissing
from cpshift.api.limits.plan_axes import Grid, Pairs
from cpshift.api.limits.shift import ShiftTasks
from cpshift.api.rulebook import BoundRule
from cpshift.api.views import TaskView
from cpshift.kernel import Brancher
from cpshift.planning.board import Board
from cpshift.planning.constraint import Constraint
from cpshift.planning.rules.acquisition.learner import guess_at
from cpshift.planning.rules.acquisition.trust import PlanGuess
from cpshift.planning.rules.blame import Blame
from cpshift.planning.rules.blocks import Blocks
from cpshift.planning.rules.crowding import Crowding, Inertia
from cpshift.planning.rules.evaluator import RuleEvaluator
from cpshift.planning.rules.fixed_data import FixedData, NotCompilableError
from cpshift.planning.rules.limit_repair import LimitRepair
from cpshift.planning.rules.plan_limits import Bookings, PlanLimits
from cpshift.planning.rules.plan_propagator import PlanChecks, sees_whole_plan
from cpshift.planning.rules.plan_repair import CheckRepair
from cpshift.planning.rules.plan_steering import LimitScreen, LimitSteering
from cpshift.planning.rules.plan_tables import PlanCompiler
from cpshift.planning.rules.profile import TASK, LimitTables, Profile
from cpshift.planning.rules.shift_propagators import TimetableRules
from cpshift.planning.step_settings import StepSettings


class PlanEnforcement:
    """Call `add` for each rule, give `evaluators` to the shifts' propagator, and then `post`."""

    def __init__(self, board: Board, may_guess: bool) -> None:
        self._may_guess = may_guess
        self._guesses: list[PlanGuess] = []
        self._board = board
        self._compiler = PlanCompiler(board.problem)
        self._declared: list[tuple[BoundRule, LimitTables]] = []
        self._checked: list[BoundRule] = []
        self._steering: LimitSteering | None = None
        self._inertia: Inertia | None = None
        self._limits: PlanLimits | None = None
        self._checks: PlanChecks | None = None
        self._limit_repair: LimitRepair | None = None
        self._check_repair: CheckRepair | None = None

    def add(self, rule: BoundRule, blocks: Blocks | None) -> bool:
        """Without `blocks` nothing is compiled. Returns whether they now hold the whole rule."""
        if blocks is None or rule.limits is None or not sees_whole_plan(rule):
            self._checked.append(rule)
            self._add_guess(rule)
            return False
        untied = [limit for limit in rule.limits if not self._tie(limit, blocks)]
        try:
            self._declared += [(rule, self._compiler.compile(rule, limit)) for limit in untied]
        except NotCompilableError:
            self._checked.append(rule)
        return not untied

    def _add_guess(self, rule: BoundRule) -> None:
        """For the rule that was last added to those that are checked."""
        guess = guess_at(rule, self._board.problem) if self._may_guess else None
        if guess is None:
            return
        with suppress(NotCompilableError):
            tables = [(guess, self._compiler.compile(guess, one)) for one in guess.limits or ()]
            profiles = range(len(self._declared), len(self._declared) + len(tables))
            self._guesses.append(PlanGuess(len(self._checked) - 1, profiles))
            self._declared += tables

    def evaluators(self) -> list[RuleEvaluator]:
        """They go after those of the shift rules, so that they see what those require."""
        if self._checked:
            self._inertia = Inertia(self._board, self._checked[0])
        if self._declared:
            self._steering = LimitSteering(self._board, self._declared[0][0])
        return [one for one in (self._inertia, self._steering) if one is not None]

    def post(self, shifts: TimetableRules) -> None:
        board = self._board
        if self._steering is not None:
            self._post_limits(shifts, self._steering)
        if self._inertia is not None:
            self._checks = checks = PlanChecks(board, self._checked, shifts)
            self._inertia.watch(checks, shifts)
            now = Crowding(board, checks, shifts)
            self._check_repair = CheckRepair(
                board, checks, self._inertia.kept, now, Blame(board, shifts), self._limits
            )

    def branchers(self) -> Iterator[tuple[int, Brancher]]:
        """The compiled limits are mended first, while no trial costs a check."""
        if self._limit_repair is not None:
            yield Constraint.COUNTING + 1, self._limit_repair
        if self._check_repair is not None:
            yield Constraint.COUNTING + 2, self._check_repair

    def begin_step(self, settings: StepSettings) -> None:
        """Before anything is released."""
        steers = not settings.defers_plan_rules
        self.bound_step(math.inf)
        if self._limits is not None:
            if self._checks is not None and self._checks.is_settled():
                for guess in self._guesses:
                    guess.review(self._checks, self._limits)
            self._limits.begin_step(steers, steers and not settings.partial)
            if settings.asks_plan_rules or settings.partial:
                self._limits.end_guessing()
        if self._checks is not None and self._inertia is not None:
            self._inertia.begin_step(steers)
            self._checks.begin_step(settings.asks_plan_rules and not settings.partial)

    def bound_step(self, limit: float) -> None:
        """No solution of the step with a higher value is wanted."""
        if self._check_repair is not None:
            self._check_repair.limit = limit

    def breach_of_checks(self) -> int:
        """Of the rules that are run through `check`."""
        return 0 if self._checks is None else self._checks.breach.total()

    def culprits(self) -> list[tuple[int, int]]:
        repairs = (self._limit_repair, self._check_repair)
        return [found for one in repairs if one is not None for found in one.culprits()]

    def enable_only(self, rules: Collection[BoundRule]) -> None:
        if self._checks is not None:
            self._checks.disabled = set(self._checked) - set(rules)

    def _post_limits(self, shifts: TimetableRules, steering: LimitSteering) -> None:
        board, hours = self._board, (self._compiler.origin, self._compiler.end)
        profiles, screened = [], []
        for rule, tables in self._declared:
            unit_price = (rule.rule.weight or 0) * board.problem.scale
            profiles.append(Profile(board.engine.trail, tables, rule.is_hard, unit_price))
            if _counts_tasks_alike(tables):
                screened.append(profiles[-1])
        bookings = Bookings(board, profiles, self._compiler.doing)
        self._limits = limits = PlanLimits(board, bookings, shifts)
        for guess in self._guesses:
            for number in guess.profiles:
                limits.is_guess[number] = 1
        self._limit_repair = LimitRepair(board, limits)
        steering.watch(limits, hours)
        for is_hard in (True, False):
            if alike := [profile for profile in screened if profile.is_hard == is_hard]:
                board.screens.add(LimitScreen(board, limits, alike, hours))

    def _tie(self, limit: Limit, blocks: Blocks) -> bool:
        """Posts a limit that is a precedence, or that wants all of a task's seats, if it can."""
        statistics, excess = statistics_of(limit), limit._inequality.excess()
        if limit._conditions or len(excess._terms) != 1:
            return False
        (weight, _), bound = excess._terms[0], excess._constant
        try:
            if isinstance(pairs := statistics[0].axis, Pairs) and weight == -1 and bound % 1 == 0:
                return self._tie_pairs(pairs, int(bound), blocks)
            if _is_seats_missing(statistics[0]) and weight > 0 and bound == 0:
                return blocks.all_or_none(self._test_of(statistics[0].selection))
        except NotCompilableError:
            pass
        return False

    def _tie_pairs(self, pairs: Pairs, gap: int, blocks: Blocks) -> bool:
        first, then = self._test_of(pairs.first), self._test_of(pairs.then)
        data = FixedData(self._board.problem, is_trusting=False)
        keys: list[list[Hashable]] = data.by_task(pairs.keys.of, [])
        if any(len(row) > 1 for row in keys):
            return False
        ids = [task.id for task in self._board.problem.tasks]
        key_of = {name: row[0] for name, row in zip(ids, keys, strict=True) if row}
        return blocks.precede(first, then, lambda task: key_of.get(task.id), gap)

    def _test_of(self, items: object) -> Callable[[TaskView], bool]:
        """Of tasks that are picked by their fixed data alone."""
        assert isinstance(items, PlanItems)
        assert isinstance(items._on_each, ShiftTasks)
        if items._bands or items != items._on_any_shift():
            raise NotCompilableError
        problem = self._board.problem
        picked = FixedData(problem, is_trusting=False).picked(items._on_each._pick)
        ids = {task.id for task in compress(problem.tasks, picked)}
        return lambda task: task.id in ids


def _is_seats_missing(statistic: Statistic) -> bool:
    return isinstance(statistic.measure, SeatsMissing) and statistic.axis == Grid(None, BY_TASK)


def _counts_tasks_alike(tables: LimitTables) -> bool:
    """Whether what a task adds to it depends only on when it starts, and never helps."""
    only_tasks = all(usage.kind == TASK and not usage.doing for usage in tables.usages)
    is_even = max(tables.option_class) == 0
    return tables.is_cumulative and tables.is_monotone and only_tasks and is_even
