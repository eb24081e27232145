"""Resource levelling on the board: a constraint whose cost is the sum of the squared workload.

The propagator keeps a profile of compulsory parts, as time-tabling does for a cumulative
constraint. The brancher then fixes each start where it adds least to that cost.
"""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.kernel.arrays import ints
from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.engine import Propagator
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board
from cpshift.planning.constraint import Constraint
from cpshift.planning.neighbourhood import Neighbourhood

# A typical shift cost scales the annealing. Here it buys so many minutes at the mean workload.
_TYPICAL_COST = 40
_TRAVEL_WEIGHT = 0.2  # of what a minute adds at the mean workload; it only orders insertions
_MOST_STARTS = 120  # that are tried for a piece; a wider window is sampled
_NEIGHBOURS = 2  # on each side of a released task, that get a new start too


class WorkloadProfile(Propagator):
    """Counts, for each minute, the tasks that are under way or being travelled to.

    A task whose start is open counts only for the minutes that all its starts share, so that the
    sum of squares is a lower bound until the last start is fixed. One of that sum costs `unit`.
    """

    def __init__(self, board: Board) -> None:
        super().__init__(board.engine, board.shifts, 4)
        problem, trail, seats = board.problem, board.engine.trail, board.pieces.seats
        self.board = board
        self._origin = min(problem.earliest_start) - max([max(row) for row in problem.travel])
        end = max([problem.latest_start[at] + task.length for at, task in enumerate(problem.tasks)])
        self._load = Cells(trail, ints(end - self._origin))
        self._from = Cells(trail, ints(seats, self._origin))
        self._until = Cells(trail, ints(seats, self._origin))
        minutes = sum([task.length * task.workers for task in problem.tasks])
        mean = 1 + minutes / (end - self._origin)
        self.unit = max(1, int(board.typical_cost / (_TYPICAL_COST * 2 * mean)))
        self._squares = board.objective.cost_part("workload", 1)
        board.objective.reweigh(board.packing, 0)
        board.objective.reweigh(board.travel, _TRAVEL_WEIGHT * 2 * mean * self.unit)
        board.retimed.subscribe(self)

    def propagate(self, shift: int) -> bool:
        board = self.board
        piece = board.routes.first(shift)
        while piece < board.pieces.count:
            first = board.starts.hi[piece] - self.trip_to(piece)
            self.count(
                piece, first, max(first, board.starts.lo[piece] + board.pieces.length[piece])
            )
            piece = board.routes.next[piece]
        return True

    def trip_to(self, piece: int) -> int:
        return self.board.pieces.trip(self.board.routes.prev[piece], piece)

    def count(self, piece: int, first: int, last: int) -> None:
        """From now on the piece counts for these minutes."""
        old_first, old_last = self._from.values[piece], self._until.values[piece]
        if first != old_first or last != old_last:
            change = self._add(old_first, old_last, -1) + self._add(first, last, 1)
            self._squares.set(0, self._squares.entries[0] + change * self.unit)
            self._from.set(piece, first)
            self._until.set(piece, last)

    def rise(self, piece: int, start: int) -> int:
        """What the piece alone adds, if it starts then."""
        total = 0
        for minute in range(start - self.trip_to(piece), start + self.board.pieces.length[piece]):
            if not self._from.values[piece] <= minute < self._until.values[piece]:
                total += 2 * self._load.values[minute - self._origin] + 1
        return total * self.unit

    def _add(self, first: int, last: int, sign: int) -> int:
        """Adds or takes away one worker. Returns the change in the sum of squares."""
        change = 0
        for minute in range(first - self._origin, last - self._origin):
            change += 2 * sign * self._load.values[minute] + 1
            self._load.add(minute, sign)
        return change


class StartBrancher(Brancher):
    """First holds each task that was not disturbed to its old start, and then times the others."""

    def __init__(self, profile: WorkloadProfile) -> None:
        self._profile = profile
        self._board = board = profile.board
        self._is_free = ints(board.pieces.count + board.shifts)  # by the step that has freed it
        self._step = 1
        self._held = Cells(board.engine.trail, ints(1))  # touched shifts that have been seen to

    def restart(self, neighbourhood: Neighbourhood) -> None:
        """Begins a step: the released pieces leave the profile, and are free to move."""
        self._step += 1
        self._held.set(0, 0)
        for at in range(neighbourhood.pieces.size()):
            self._profile.count(neighbourhood.pieces.items[at], 0, 0)
            self._is_free[neighbourhood.pieces.items[at]] = self._step

    def branch(self, choices: Choices) -> bool:
        board = self._board
        if self._held.values[0] < board.touched.size():
            choices.add(0.0, 0.0, -1, board.touched.items[self._held.values[0]])
            return True
        piece = self._tightest()
        if piece < 0:
            return False
        lo, hi = board.starts.lo[piece], board.starts.hi[piece]
        stride = 1 + (hi - lo) // _MOST_STARTS
        for start in range(lo + board.random.below(stride), hi + 1, stride):
            choices.add(self._profile.rise(piece, start), board.random.uniform(), piece, start)
        return True

    def apply(self, piece: int, value: int, c: int, d: int) -> bool:
        """Starts the piece at `value`; without a piece, holds the tasks of the shift `value`."""
        board = self._board
        if piece >= 0:
            return board.starts.fix(piece, value)
        self._held.add(0, 1)
        piece = board.routes.first(value)
        while piece < board.pieces.count:
            if not self._is_near_change(piece):
                start = min(
                    max(board.previous_start[piece], board.starts.lo[piece]), board.starts.hi[piece]
                )
                if not (board.starts.fix(piece, start) and self._push(piece)):
                    return False
            piece = board.routes.next[piece]
        return True

    def _push(self, piece: int) -> bool:
        """Along the route at once, so that the next old start is held against the right bound."""
        board, following = self._board, self._board.routes.next[piece]
        while following < board.pieces.count:
            gap = board.pieces.length[piece] + board.pieces.lag(piece, following)
            if board.starts.lo[piece] + gap <= board.starts.lo[following]:
                break
            if not board.starts.push_later(piece, following, gap):
                return False
            piece, following = following, board.routes.next[following]
        return True

    def _is_near_change(self, piece: int) -> bool:
        routes, before, after = self._board.routes, piece, piece
        for _ in range(_NEIGHBOURS + 1):
            if self._is_free[before] == self._step or self._is_free[after] == self._step:
                return True
            before, after = routes.prev[before], routes.next[after]
        return False

    def _tightest(self) -> int:
        """First fail: the piece with the fewest starts left, or -1 if all are fixed."""
        board, best, least = self._board, -1, 0
        for at in range(board.touched.size()):
            piece = board.routes.first(board.touched.items[at])
            while piece < board.pieces.count:
                slack = board.starts.hi[piece] - board.starts.lo[piece]
                if slack and (best < 0 or slack < least):
                    best, least = piece, slack
                piece = board.routes.next[piece]
        return best


class Workload(Constraint):
    """The sum over all minutes of the squared workload."""

    name = "workload"

    def post(self) -> None:
        self.profile = WorkloadProfile(self.board)
        self._starts = StartBrancher(self.profile)

    def branchers(self) -> Iterable[tuple[int, Brancher]]:
        return [(self.TIMING - 1, self._starts)]

    def released(self, neighbourhood: Neighbourhood) -> None:
        self._starts.restart(neighbourhood)
