"""Runs a plan rule's `check` on the groups of shifts that it has not seen as they are.

This is memoisation by dependency tracking. Views note what a rule reads, and a shift's *signature*
is a hash of just that. A group's hash is the XOR of its shifts' signatures (Zobrist hashing), so a
change that the rule would not see costs no call. In go the supports. Out come the verdicts.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from cpshift.api import views
from cpshift.api.rulebook import BoundRule
from cpshift.api.views import PlanView, Reads, ShiftView
from cpshift.kernel.arrays import Ints, ints, ints_of
from cpshift.model.setting import Setting
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import total_amount
from cpshift.planning.rules.fingerprint import Fingerprint
from cpshift.planning.rules.shift_propagators import TimetableRules

_READ_OPTION, _READ_TASK_TIMES = views.READ_OPTION, views.READ_TASK_TIMES
_CACHE_SIZE = 50_000
_NEWLY_TIMED = 1 << 20  # beside the `READ_...` flags

GroupFinder = Callable[[ShiftView], Sequence[Hashable]]


class GroupVerdict(NamedTuple):
    """The amount of a group's violations, and the ids of the shifts and tasks that they name."""

    amount: float
    shifts: frozenset[str | None]
    tasks: frozenset[str | None]


class _Instants(dict[int, datetime]):
    """As `Setting.instant`, but a known minute is looked up without running any Python."""

    def __init__(self, setting: Setting) -> None:
        self._setting = setting

    def __missing__(self, minute: int) -> datetime:
        self[minute] = found = self._setting.instant(minute)
        return found


class ShiftViews:
    """A view of each open shift's support, made when it is first needed.

    Each of its tasks notes apart what is read of it.
    """

    def __init__(self, board: Board, shifts: TimetableRules) -> None:
        self.board = board
        self._shifts = shifts
        self._candidate = CandidateTimetable(board)
        self._views: list[ShiftView | None] = [None] * board.shifts
        self._tasks: list[list[int]] = [[]] * board.shifts  # the number of each task of a view
        setting: Any = copy.copy(board.problem.setting)
        setting.instant = _Instants(board.problem.setting).__getitem__
        self._setting = setting

    def timetable(self, shift: int) -> CandidateTimetable:
        """It holds until the next call."""
        option = self._shifts.chosen[self.board.lead[shift]]
        self._shifts.support.restore(self._candidate, shift, option)
        return self._candidate

    def forget(self, shift: int) -> None:
        self._views[shift] = None

    def unread(self, shift: int) -> ShiftView:
        """Its view, with nothing noted as read."""
        view = self._views[shift]
        if view is None:
            candidate = self.timetable(shift)
            self._views[shift] = view = candidate.view()
            self._tasks[shift] = tasks = []
            for at in range(candidate.size):
                if candidate.piece[at] >= 0 and not candidate.continues(at):
                    tasks.append(candidate.task[at])
            view._setting = self._setting
            for activity in view._activities:
                activity._setting = self._setting
            for activity in view._tasks:
                activity._reads = Reads()
        view._reads.aspects = view._reads.content = 0
        for activity in view._tasks:
            activity._reads.aspects = activity._reads.content = 0
        return view

    def read_of(self, shift: int, timed: Ints) -> int:
        """The flags of what was read since `unread`. Tasks whose time was are marked in `timed`."""
        view, tasks = self._views[shift], self._tasks[shift]
        assert view is not None
        read = view._all_read()
        is_all = read & _READ_TASK_TIMES != 0
        for at in range(len(tasks)):
            activity = view._tasks[at]
            read |= activity._reads.aspects | activity._reads.content
            if (is_all or activity._reads.aspects & _READ_TASK_TIMES) and not timed[tasks[at]]:
                timed[tasks[at]] = 1
                read |= _NEWLY_TIMED
        return read


class RuleGroups:
    """The groups of one rule. None of this is on the trail: `update` is told of every change.

    `read` has the flags of all that its `check` has ever read, and `timed` the tasks whose times.
    """

    def __init__(self, shown: ShiftViews, rule: BoundRule, find_groups: GroupFinder | None) -> None:
        """Without `find_groups` all shifts are one group."""
        board = shown.board
        self.rule = rule
        self.members: dict[Hashable, dict[int, None]] = {}
        self.violated: dict[Hashable, GroupVerdict] = {}
        self.read = self._read_by_groups = _READ_OPTION  # which sets the order of the shifts
        self.timed = ints(len(board.problem.tasks))
        self._ignored = ints(len(board.problem.tasks), 1)
        self._views = shown
        self._find_groups = find_groups
        self._only_group: list[Hashable] = [None]
        self._covers = ints_of([rule.covers(option) for option in board.problem.options])
        self._signatures = ints(board.shifts)
        self._groups_of: list[list[Hashable]] = [[]] * board.shifts
        self._sums: dict[Hashable, int] = {}
        self._stale: dict[Hashable, None] = dict.fromkeys(rule.standing_groups())
        self._known_groups: dict[int, list[Hashable]] = {}
        self._known_verdicts: dict[tuple[Hashable, int], GroupVerdict] = {}
        self._print = Fingerprint()

    def update(self, shift: int, candidate: CandidateTimetable | None) -> None:
        """With None the shift is closed."""
        groups, signature = [], 0
        if candidate is not None and self._covers[candidate.option]:
            groups, signature = self._groups(shift, candidate), self._sign(shift, candidate)
        if signature == self._signatures[shift] and groups == self._groups_of[shift]:
            return
        for key in self._groups_of[shift]:
            del self.members[key][shift]
            self._sums[key] ^= self._signatures[shift]
            self._stale[key] = None
        for key in groups:
            self.members.setdefault(key, {})[shift] = None
            self._sums[key] = self._sums.get(key, 0) ^ signature
            self._stale[key] = None
        self._groups_of[shift], self._signatures[shift] = groups, signature

    def check(self) -> None:
        """Brings `violated` up to date. If it is interrupted, the next call goes on."""
        for key in list(self._stale):
            self.violated.pop(key, None)
            if self.members.get(key) or key in self.rule.standing_groups():
                verdict = self._known_verdicts.get((key, self._sums.get(key, 0)))
                verdict = self._verdict(key) if verdict is None else verdict
                if verdict[0]:
                    self.violated[key] = verdict
            del self._stale[key]

    def _groups(self, shift: int, candidate: CandidateTimetable) -> list[Hashable]:
        if self._find_groups is None:
            return self._only_group
        groups = self._known_groups.get(candidate.fingerprint(self._read_by_groups) ^ shift)
        if groups is None:
            try:
                groups = list(self._find_groups(self._views.unread(shift)))
            except views.NoPersonError:  # the rule does not apply
                groups = []
            self._read_by_groups |= self._views.read_of(shift, self._ignored)
            if len(self._known_groups) > _CACHE_SIZE:
                self._known_groups.clear()
            self._known_groups[candidate.fingerprint(self._read_by_groups) ^ shift] = groups
        return groups

    def _sign(self, shift: int, candidate: CandidateTimetable) -> int:
        self._print.restart()
        self._print.add(shift)
        self._print.add(candidate.fingerprint(self.read & ~_READ_TASK_TIMES))
        for at in range(candidate.size):
            if candidate.piece[at] >= 0 and self.timed[candidate.task[at]]:
                self._print.add(candidate.task[at])
                self._print.add(candidate.start[at])
        return self._print.value()

    def _verdict(self, key: Hashable) -> GroupVerdict:
        board, order, shown = self._views.board, [], []
        board.agenda.require_time()
        for shift in self.members.get(key, ()):
            option = self._views._shifts.chosen[board.lead[shift]]
            order.append((board.catalogue.start[option], board.catalogue.end[option], shift))
        order.sort()
        for _, _, shift in order:
            shown.append(self._views.unread(shift))
        found = self.rule.check(PlanView(tuple(shown), key))
        read = self.read
        for _, _, shift in order:
            read |= self._views.read_of(shift, self.timed)
        if read != self.read:
            self.read = read & ~_NEWLY_TIMED
            self._sign_again()
        shifts = frozenset([violation.shift for violation in found])
        tasks = frozenset([violation.task for violation in found])
        verdict = GroupVerdict(total_amount(found), shifts, tasks)
        if len(self._known_verdicts) > _CACHE_SIZE:
            self._known_verdicts.clear()
        self._known_verdicts[key, self._sums.get(key, 0)] = verdict
        return verdict

    def _sign_again(self) -> None:
        """The rule has read more than ever before, so the signatures must hold more."""
        for shift in range(self._views.board.shifts):
            if self._signatures[shift]:
                signature = self._sign(shift, self._views.timetable(shift))
                for key in self._groups_of[shift]:
                    self._sums[key] ^= self._signatures[shift] ^ signature
                self._signatures[shift] = signature
