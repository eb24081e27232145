"""The compiled building blocks that a rule can post. See docs/how-to/shift-rules.md."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from itertools import product
from typing import TypeAlias

from cpshift.api.limits.expressions import Limit
from cpshift.api.limits.shift import SymbolicShift
from cpshift.api.rulebook import BoundRule
from cpshift.api.views import ShiftView, TaskView
from cpshift.planning.board import Board
from cpshift.planning.rules.evaluator import RuleEvaluator
from cpshift.planning.rules.fixed_data import FixedData, NotCompilableError
from cpshift.planning.rules.folding import check_by_option, evaluators_of
from cpshift.planning.rules.ties import AllOrNone, Precedence

_Picks: TypeAlias = Callable[[TaskView], bool]
_SHIFT = SymbolicShift()
_MOST_PAIRS = 1_000_000


class Blocks:
    """Each method posts one block, and returns whether it could. Those of a shift are limits.

    The functions that it takes are called once for each task or each option, before the search.
    They must not look at times, or at the length of a task that may be split. The rule's weight,
    shift types and days apply to what is posted.
    """

    def __init__(self, board: Board, rule: BoundRule) -> None:
        self.board = board
        self._rule = rule
        self._data = FixedData(board.problem, is_trusting=True)
        self._evaluators: list[RuleEvaluator] = []
        self._precedences: list[Precedence] = []
        self._wholes: list[AllOrNone] = []

    def sum(self, value: Callable[[TaskView], float], at_most: float) -> bool:
        """A sum over a shift's tasks. The amount is the excess."""
        return self._post(_SHIFT.tasks().total(value) <= at_most)

    def travel(self, at_most: int) -> bool:
        """A shift's travel minutes. The amount is the excess."""
        return self._post(_SHIFT.trips().minutes <= at_most)

    def count_distinct(
        self, labels: Callable[[TaskView], Iterable[Hashable]], at_most: int
    ) -> bool:
        """How many different labels a shift's tasks have. The amount is the excess."""
        return self._post(_SHIFT.tasks().distinct_among(labels) <= at_most)

    def count_changes(self, label: Callable[[TaskView], Hashable], at_most: int) -> bool:
        """How often the label changes along a shift, None aside. The amount is the excess."""
        return self._post(_SHIFT.tasks().changes(label) <= at_most)

    def forbid_succession(self, first: _Picks, then: _Picks) -> bool:
        """No `then` task is the next after a `first` task. The amount is how often one is."""
        return self._post(_SHIFT.successions(first, then).count <= 0)

    def gap_after(self, minutes: Callable[[TaskView], int]) -> bool:
        """The time from a task's end to the next one's start. The amount is that lacking."""
        gaps = _SHIFT.gaps(after=minutes)
        return self._post(gaps.minutes.each >= gaps.total(minutes).each)

    def stretch(self, at_most: int, pause: int | None = None) -> bool:
        """Tasks with no break, nor `pause` idle minutes, between. The amount is the excess."""
        return self._post(_SHIFT.tasks().extent.per_run(pause) <= at_most)

    def margins(self, first: int, last: int, *, only_breaks: bool = False) -> bool:
        """Minutes at a shift's start and end without tasks, trips or breaks. Amount: those lost."""
        if only_breaks:
            opening = _SHIFT.breaks().first_start.each >= first
            closing = _SHIFT.breaks().last_end.each <= _SHIFT.length - last
        else:
            opening = _SHIFT.waits("start").minutes.each >= first
            closing = _SHIFT.waits("end").minutes.each >= last
        return self._post(opening) and self._post(closing)

    def by_shift_type(self, amount: Callable[[ShiftView], float]) -> bool:
        """An amount that depends only on a shift's type, hours and lengths of breaks."""
        return self._post(_SHIFT.value(amount) <= 0)

    def least_work(self, minutes: Callable[[ShiftView], float]) -> bool:
        """The task minutes that a shift of that type needs. The amount is those lacking."""
        return self._post(_SHIFT.tasks().minutes >= _SHIFT.value(minutes))

    def precede(
        self, first: _Picks, then: _Picks, group: Callable[[TaskView], Hashable], gap: int = 0
    ) -> bool:
        """In each group but None, `first` tasks end `gap` minutes before other `then` tasks start.

        It is for a hard plan rule about all shifts and about unsplittable tasks.
        """
        sides: dict[Hashable, tuple[list[int], list[int]]] = {}
        picks = self._data.picked(first), self._data.picked(then)
        groups = self._data.by_task(group, None)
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
        picked = self._data.picked(tasks)
        groups: dict[int, list[int]] = {}
        for seat, (task, _) in enumerate(self.board.problem.seats):
            if picked[task]:
                groups.setdefault(task, []).append(seat)
        if not self._can_tie(seat for seats in groups.values() for seat in seats):
            return False
        self._wholes.append(AllOrNone(self.board, [s for s in groups.values() if len(s) > 1]))
        return True

    def _derive(self) -> bool:
        """Posts what follows from a shift rule itself. Returns whether that is the whole rule."""
        data, is_whole = FixedData(self.board.problem, is_trusting=False), True
        if self._rule.limits is None:
            try:
                self._evaluators.append(check_by_option(self.board, self._rule, data))
            except NotCompilableError:
                return False
            return True
        for limit in self._rule.limits:
            try:
                self._evaluators += evaluators_of(self.board, self._rule, data, limit)
            except NotCompilableError:
                is_whole = False
        return is_whole

    def _post(self, limit: Limit) -> bool:
        if self._rule.is_about_shifts:
            self._evaluators += evaluators_of(self.board, self._rule, self._data, limit)
        return self._rule.is_about_shifts

    def _binds_every_shift(self) -> bool:
        rule = self._rule.rule
        return self._rule.is_hard and rule.shift_types is None and rule.days is None

    def _can_tie(self, seats: Iterable[int]) -> bool:
        whole = all(self.board.problem.task_of(seat).min_split is None for seat in seats)
        return whole and self._binds_every_shift()
