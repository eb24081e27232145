"""The compiled building blocks that a rule can post. See docs/how-to/shift-rules.md."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from itertools import product
from typing import TypeAlias

from cpshift.api.rulebook import BoundRule
from cpshift.api.views import ShiftView, TaskView
from cpshift.model.calendar import Option, earliest_breaks
from cpshift.planning.board import Board
from cpshift.planning.rules import route_evaluators, time_evaluators
from cpshift.planning.rules.evaluator import RuleEvaluator
from cpshift.planning.rules.ties import AllOrNone, Precedence

_Picks: TypeAlias = Callable[[TaskView], bool]
_NO_PAUSE = 2**40
_MOST_PAIRS = 1_000_000


class Blocks:
    """Each method posts one block, and returns whether it could.

    The functions that it takes are called once for each task or each option, before the search.
    They must not look at times, or at the length of a task that may be split. The rule's weight,
    shift types and days apply to what is posted.
    """

    def __init__(self, board: Board, rule: BoundRule) -> None:
        self.board = board
        self._rule = rule
        self._evaluators: list[RuleEvaluator] = []
        self._precedences: list[Precedence] = []
        self._wholes: list[AllOrNone] = []

    def sum(self, value: Callable[[TaskView], float], at_most: float) -> bool:
        """A sum over a shift's tasks. The amount is the excess."""
        values = [value(task) for task in self._tasks]
        return self._add(route_evaluators.Sum(self.board, self._rule, at_most, values))

    def travel(self, at_most: int) -> bool:
        """A shift's travel minutes. The amount is the excess."""
        return self._add(route_evaluators.TravelMinutes(self.board, self._rule, at_most))

    def count_distinct(
        self, labels: Callable[[TaskView], Iterable[Hashable]], at_most: int
    ) -> bool:
        """How many different labels a shift's tasks have. The amount is the excess."""
        known: dict[Hashable, int] = {}
        rows = [[known.setdefault(one, len(known)) for one in labels(task)] for task in self._tasks]
        return self._add(route_evaluators.Distinct(self.board, self._rule, at_most, rows))

    def count_changes(self, label: Callable[[TaskView], Hashable], at_most: int) -> bool:
        """How often the label changes along a shift, None aside. The amount is the excess."""
        known: dict[Hashable, int] = {None: -1}
        labels = [known.setdefault(label(task), len(known)) for task in self._tasks]
        return self._add(route_evaluators.Changes(self.board, self._rule, at_most, labels))

    def forbid_succession(self, first: _Picks, then: _Picks) -> bool:
        """No `then` task is the next after a `first` task. The amount is how often one is."""
        picked = self._picked(first), self._picked(then)
        return self._add(route_evaluators.Successions(self.board, self._rule, *picked))

    def gap_after(self, minutes: Callable[[TaskView], int]) -> bool:
        """The time from a task's end to the next one's start. The amount is that lacking."""
        gaps = [minutes(task) for task in self._tasks]
        return self._add(time_evaluators.GapAfter(self.board, self._rule, gaps))

    def stretch(self, at_most: int, pause: int | None = None) -> bool:
        """Tasks with no break, nor `pause` idle minutes, between. The amount is the excess."""
        pause = _NO_PAUSE if pause is None else pause
        return self._add(time_evaluators.ContinuousWork(self.board, self._rule, at_most, pause))

    def margins(self, first: int, last: int, *, only_breaks: bool = False) -> bool:
        """Minutes at a shift's start and end without tasks, trips or breaks. Amount: those lost."""
        if self._binds_every_shift() and self._rule.is_about_shifts and not only_breaks:
            self.board.catalogue.reserve(first, last)  # so that screening allows for them
        return self._add(time_evaluators.Margins(self.board, self._rule, first, last, only_breaks))

    def by_shift_type(self, amount: Callable[[ShiftView], float]) -> bool:
        """An amount that depends only on a shift's type, hours and lengths of breaks."""
        amounts = [amount(shift) for shift in self._empty_shifts]
        return self._add(time_evaluators.ByOption(self.board, self._rule, amounts))

    def least_work(self, minutes: Callable[[ShiftView], float]) -> bool:
        """The task minutes that a shift of that type needs. The amount is those lacking."""
        needed = [minutes(shift) for shift in self._empty_shifts]
        return self._add(time_evaluators.LeastWork(self.board, self._rule, needed))

    def precede(
        self, first: _Picks, then: _Picks, group: Callable[[TaskView], Hashable], gap: int = 0
    ) -> bool:
        """In each group but None, `first` tasks end `gap` minutes before other `then` tasks start.

        It is for a hard plan rule about all shifts and about unsplittable tasks.
        """
        sides: dict[Hashable, tuple[list[int], list[int]]] = {}
        picks = self._picked(first), self._picked(then)
        groups = [group(task) for task in self._tasks]
        seats = self.board.problem.seats
        for seat, (task, _) in enumerate(seats):
            for side in (0, 1):
                if groups[task] is not None and picks[side][task]:
                    sides.setdefault(groups[task], ([], []))[side].append(seat)
        if sum(len(a) * len(b) for a, b in sides.values()) > _MOST_PAIRS:
            return False
        pairs = [
            (a, b)
            for side in sides.values()
            for a, b in product(*side)
            if seats[a][0] != seats[b][0]
        ]
        if not self._can_tie(seat for pair in pairs for seat in pair):
            return False
        self._precedences.append(Precedence(self.board, pairs, gap))
        return True

    def all_or_none(self, tasks: _Picks) -> bool:
        """These tasks have all their seats covered, or none. For the same rules as `precede`."""
        picked = self._picked(tasks)
        groups: dict[int, list[int]] = {}
        for seat, (task, _) in enumerate(self.board.problem.seats):
            if picked[task]:
                groups.setdefault(task, []).append(seat)
        if not self._can_tie(seat for seats in groups.values() for seat in seats):
            return False
        self._wholes.append(AllOrNone(self.board, [s for s in groups.values() if len(s) > 1]))
        return True

    def _add(self, evaluator: RuleEvaluator) -> bool:
        if self._rule.is_about_shifts:
            self._evaluators.append(evaluator)
        return self._rule.is_about_shifts

    def _picked(self, picks: _Picks) -> list[bool]:
        return [bool(picks(task)) for task in self._tasks]

    def _binds_every_shift(self) -> bool:
        rule = self._rule.rule
        return self._rule.is_hard and rule.shift_types is None and rule.days is None

    def _can_tie(self, seats: Iterable[int]) -> bool:
        whole = all(self.board.problem.task_of(seat).min_split is None for seat in seats)
        return whole and self._binds_every_shift()

    @cached_property
    def _tasks(self) -> tuple[TaskView, ...]:
        problem = self.board.problem
        nominal = Option(problem.scenario.shift_types[0], problem.scenario.first_day, 0, 0, 0)
        view = ShiftView(problem.setting, "", nominal, None)
        for task, start in zip(problem.tasks, problem.earliest_start, strict=True):
            view._add(task, start, task.length, True)
        return view.tasks

    @cached_property
    def _empty_shifts(self) -> list[ShiftView]:
        problem, shifts = self.board.problem, []
        for option in problem.options:
            shifts.append(ShiftView(problem.setting, "", option, None))
            offsets = earliest_breaks(option.shift_type)
            for offset, rule in zip(offsets, option.shift_type.breaks, strict=True):
                shifts[-1]._add(None, option.start + offset, rule.length, True)
        return shifts
