"""Guesses at times that suit plan rules which are only known by their `check`.

Two guesses serve most such rules. A time that has passed will pass again, and needs no new check.
And a rule that reads the times of breaks, or of certain tasks, mostly wants few of them at once.
In go the supports and what the rules have read. Out come wishes for times, which enforce nothing.
"""

from __future__ import annotations

from typing import NamedTuple

from cpshift.api import views
from cpshift.api.rulebook import BoundRule
from cpshift.kernel.arrays import ints
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import RuleEvaluator
from cpshift.planning.rules.plan_propagator import PlanChecks
from cpshift.planning.rules.shift_propagators import TimetableRules

_READ_BREAK_TIMES, _READ_TASK_TIMES = views.READ_BREAK_TIMES, views.READ_TASK_TIMES


class TimedStop(NamedTuple):
    """A piece, or break number n as -1 - n. It could start from `lo` to `hi`, in its gap."""

    piece: int
    start: int
    length: int
    lo: int
    hi: int


class Crowding:
    """How many breaks, and how many tasks whose times a rule has read, are under way each minute.

    It shows the board as it was at the last `catch_up`. `spans` lists them by shift.
    """

    def __init__(self, board: Board, checks: PlanChecks, shifts: TimetableRules) -> None:
        self.spans: list[list[TimedStop]] = [[]] * board.shifts
        self._board = board
        self._checks = checks
        self._shifts = shifts
        self._candidate = CandidateTimetable(board)
        self._origin = min(board.catalogue.start, default=0)
        self._minutes = max(board.catalogue.end, default=0) - self._origin
        self._counts = ints(2 * self._minutes)  # the tasks, and then the breaks
        self._stamps = ints(board.shifts)

    def minds_times(self) -> bool:
        for groups in self._checks.rules:
            if groups.read & (_READ_BREAK_TIMES | _READ_TASK_TIMES):
                return True
        return False

    def minds(self, task: int) -> bool:
        """Whether a rule has read its time. A break is the task -1."""
        for groups in self._checks.rules:
            if groups.timed[task] if task >= 0 else groups.read & _READ_BREAK_TIMES:
                return True
        return False

    def catch_up(self) -> None:
        board, candidate = self._board, self._candidate
        for lead in self._shifts.changed_since(self._stamps):
            self._stamps[lead] = self._shifts.stamp[lead]
            for shift in range(lead, lead + board.members[lead]):
                self._count(self.spans[shift], -1)
                self.spans[shift] = spans = []
                if self._shifts.chosen[lead] < 0:
                    continue
                self._shifts.support.restore(candidate, shift, self._shifts.chosen[lead])
                number = 0
                for at in range(candidate.size):
                    number += candidate.piece[at] < 0
                    if self.minds(candidate.task[at]):
                        piece = candidate.piece[at] if candidate.piece[at] >= 0 else -number
                        window = candidate.lo[at], candidate.hi[at]
                        spans.append(
                            TimedStop(piece, candidate.start[at], candidate.length[at], *window)
                        )
                self._count(spans, 1)

    def peak(self, is_break: bool, start: int, length: int, own: int) -> int:
        """The most that are under way in these minutes, but for itself if it starts at `own`."""
        most, row = 0, self._minutes if is_break else 0
        first, own = start - self._origin, own - self._origin
        for minute in range(max(0, first), min(first + length, self._minutes)):
            most = max(most, self._counts[row + minute] - (own <= minute < own + length))
        return most

    def quietest(self, is_break: bool, lo: int, hi: int, length: int, own: int) -> int:
        """The first start with the lowest `peak`."""
        best, least = lo, self.peak(is_break, lo, length, own)
        for start in range(lo + 1, hi + 1):
            if least == 0:
                break
            # The peak can only fall where something has just ended.
            if self.peak(is_break, start - 1, 1, own) > self.peak(is_break, start, 1, own):
                crowd = self.peak(is_break, start, length, own)
                if crowd < least:
                    best, least = start, crowd
        return best

    def _count(self, spans: list[TimedStop], sign: int) -> None:
        for piece, start, length, _, _ in spans:
            row, start = self._minutes if piece < 0 else 0, start - self._origin
            for minute in range(max(0, start), min(start + length, self._minutes)):
                self._counts[row + minute] += sign


class Inertia(RuleEvaluator):
    """Wishes each stop whose time a rule reads to stay where it was, or else to start quietly."""

    def __init__(self, board: Board, rule: BoundRule) -> None:
        super().__init__(board, rule, 0, False)
        self.steers, self.hard, self.firm = True, False, False
        for option in range(len(self.covers)):
            self.covers[option] = 1
        self._holds = False
        self._recalled = ints(board.pieces.count + board.catalogue.most_breaks + 2)

    def watch(self, checks: PlanChecks, shifts: TimetableRules) -> None:
        """The propagators need this evaluator, so they come later."""
        self._checks, self._shifts = checks, shifts
        self.kept = Crowding(self.board, checks, shifts)  # the plan from before the step

    def begin_step(self, holds: bool) -> None:
        """Unless it `holds`, it has no wishes until the step is settled."""
        self._holds = holds
        if self.kept.minds_times():
            self.kept.catch_up()

    def amount(self, candidate: CandidateTimetable) -> float:
        return 0.0

    def request_times(self, candidate: CandidateTimetable) -> None:
        is_active = (self._holds or self._checks.is_settled()) and self.kept.minds_times()
        if not (is_active and candidate.narrow()):
            return
        self._shifts.support.recall_starts(candidate)
        for at in range(candidate.size):
            self._recalled[at], candidate.start[at] = candidate.start[at], candidate.lo[at]
        candidate.make_legal()
        for at in range(candidate.size):
            ready, start = candidate.start[at], self._recalled[at]
            if ready == candidate.hi[at] or not self.kept.minds(candidate.task[at]):
                continue
            if not ready <= start <= candidate.hi[at]:
                is_break, length = candidate.piece[at] < 0, candidate.length[at]
                start = self.kept.quietest(is_break, ready, candidate.hi[at], length, start)
            if start > ready:
                candidate.floor[at] = start
                candidate.make_legal()
