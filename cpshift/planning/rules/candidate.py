"""A candidate timetable: concrete times for one shift's tasks and breaks, for rules to judge.

It takes a route from the board and an option, and keeps every start within what the windows, the
trips and the breaks allow, however it is moved.
"""

from __future__ import annotations

from cpshift.api.views import ShiftView
from cpshift.kernel.arrays import ints
from cpshift.planning.board import Board
from cpshift.planning.rules.fingerprint import Fingerprint
from cpshift.planning.timeline import Timeline

_FOREVER = 2**40


class CandidateTimetable:
    """Its *stops* are the pieces and the breaks in order; a break's piece is -1.

    Once `lay_out` has put each break in its gap, stop i can start anywhere from `lo[i]` to `hi[i]`.
    A rule's compiled form may raise `floor` and `spacing`, which `make_legal` honours if it can.
    """

    def __init__(self, board: Board) -> None:
        room = board.pieces.count + board.catalogue.most_breaks + 2
        self.board = board
        self.line = Timeline(board)
        self.shift = self.option = self.size = 0
        self.gaps = ints(board.catalogue.most_breaks + 1)  # of the timeline, for each break
        self.piece = ints(room)
        self.length = ints(room)
        self.trip = ints(room)  # to each stop, and last of all to the depot
        self.lo = ints(room)
        self.hi = ints(room)
        self.start = ints(room)
        self.floor = ints(room)  # the start wished for, at least
        self.spacing = ints(room)  # the time wished for from the start of the stop before, at least
        self._step = ints(room)  # the least time from the start of the stop before
        self._last_break = ints(room)  # for a break, the stop of the break before it
        self._rest = ints(room)  # and the least time from that one's start
        self._print = Fingerprint()

    def load(self, shift: int) -> None:
        self.shift = shift
        self.line.load(shift)

    def lay_out(self, option: int) -> bool:
        """False if the option's breaks cannot be taken in `gaps`."""
        catalogue, line = self.board.catalogue, self.line
        self.option, self.size = option, 0
        number, last_break, breaks = 0, -1, catalogue.breaks(option)
        for gap in range(line.size + 1):
            lag = line.lag[gap]
            while number < breaks and self.gaps[number] == gap:
                self._add_break(number, last_break)
                number, last_break, lag = number + 1, self.size - 1, line.trip[gap]
            self.trip[self.size] = line.trip[gap]
            if gap < line.size:
                self._add(line.piece[gap], line.length[gap], line.lo[gap], line.hi[gap], lag)
        return number == breaks and self._tighten()

    def make_legal(self) -> None:
        """Makes `start` legal, by changing each stop's as little as those before it allow."""
        for at in range(self.size):
            start = max(self.start[at], self.floor[at], self.lo[at])
            if at:
                start = max(start, self.start[at - 1] + max(self.spacing[at], self._step[at]))
            if self._last_break[at] >= 0:
                start = max(start, self.start[self._last_break[at]] + self._rest[at])
            self.start[at] = min(start, self.hi[at])

    def move(self, stop: int, start: int) -> None:
        """Gives one stop this start, and pushes the others out of its way."""
        self.start[stop] = start
        for at in range(stop, 0, -1):
            step = max(self.spacing[at], self._step[at])
            self.start[at - 1] = min(self.start[at - 1], self.start[at] - step)
            other = self._last_break[at]
            if other >= 0:
                self.start[other] = min(self.start[other], self.start[at] - self._rest[at])
        self.make_legal()

    def continues(self, at: int) -> bool:
        """Whether a stop only carries on with the part before it."""
        return (
            at > 0
            and self.piece[at] >= 0
            and self.board.pieces.continues(self.piece[at - 1], self.piece[at])
        )

    def route_fingerprint(self) -> int:
        """Of the day, the tasks, and those of their times that cannot move."""
        board, line = self.board, self.line
        self._print.restart()
        self._print.add(2 * board.day[self.shift] + (board.members[self.shift] > 1))
        for at in range(line.size):
            piece = line.piece[at]
            self._print.add(board.pieces.task[piece])
            if piece >= board.pieces.seats:
                self._print.add(board.pieces.seat[piece])
                self._print.add(line.lo[at])
                self._print.add(line.length[at])
        return self._print.value()

    def fingerprint(self) -> int:
        """Of all that a rule can see."""
        self.route_fingerprint()
        self._print.add(self.option)
        for at in range(self.size):
            self._print.add(2 * self.start[at] + (self.piece[at] < 0))
        return self._print.value()

    def view(self) -> ShiftView:
        board, pieces = self.board, self.board.pieces
        view = self.empty_view(self.shift, self.option)
        at, tasks = 0, board.problem.tasks
        while at < self.size:
            piece, start, length = self.piece[at], self.start[at], self.length[at]
            at += 1
            while at < self.size and self.continues(at):
                length += self.length[at]
                at += 1
            if piece < 0:
                view._add(None, start, length, True)
            else:
                movable = pieces.earliest[piece] < pieces.latest[piece]
                view._add(tasks[pieces.task[piece]], start, length, movable)
        return view

    def empty_view(self, shift: int, option: int) -> ShiftView:
        board = self.board
        team = f"#{board.lead[shift]}" if board.members[shift] > 1 else None
        return ShiftView(board.problem.setting, f"#{shift}", board.problem.options[option], team)

    def _add(self, piece: int, length: int, lo: int, hi: int, lag: int) -> None:
        at = self.size
        self.piece[at], self.length[at], self.lo[at], self.hi[at] = piece, length, lo, hi
        self._step[at] = lag + (self.length[at - 1] if at else 0)
        self.floor[at] = self.spacing[at] = -_FOREVER
        self._last_break[at] = -1
        self.size += 1

    def _add_break(self, number: int, last_break: int) -> None:
        board, catalogue = self.board, self.board.catalogue
        rule, lead = catalogue.first_break[self.option] + number, board.lead[self.shift]
        lo, hi = catalogue.break_earliest[rule], catalogue.break_latest[rule]
        if board.is_pinned(lead, number):
            lo, hi = max(lo, board.pin(lead, number)), min(hi, board.pin(lead, number))
        self.trip[self.size] = 0
        self._add(-1, catalogue.break_length[rule], lo, hi, 0)
        if last_break >= 0:
            self._last_break[self.size - 1] = last_break
            self._rest[self.size - 1] = self.length[last_break] + catalogue.break_gap[rule]

    def _tighten(self) -> bool:
        catalogue, last = self.board.catalogue, self.size - 1
        free = catalogue.start[self.option]
        due = catalogue.end[self.option] - self.trip[self.size]
        if last < 0:
            return free <= due
        self.hi[last] = min(self.hi[last], due - self.length[last])
        for at in range(self.size):
            self.lo[at] = max(self.lo[at], (self.lo[at - 1] if at else free) + self._step[at])
            if self._last_break[at] >= 0:
                self.lo[at] = max(self.lo[at], self.lo[self._last_break[at]] + self._rest[at])
            if self.lo[at] > self.hi[at]:
                return False
        for at in range(last, 0, -1):
            self.hi[at - 1] = min(self.hi[at - 1], self.hi[at] - self._step[at])
            other = self._last_break[at]
            if other >= 0:
                self.hi[other] = min(self.hi[other], self.hi[at] - self._rest[at])
        return True
