"""Overlap between tasks in direct succession: allowed in the search, and minimised after it."""

from __future__ import annotations

from itertools import pairwise

from cpshift.kernel.engine import Propagator
from cpshift.planning import Constraint, Link, Problem, Timetable
from cpshift.planning.board import Board

_WEIGHT = 0.1  # of a minute of overlap, in minutes of a typical shift's cost


class ForcedOverlap(Propagator):
    """Adds up the overlap that a shift's windows force, to decide between plans of equal cost."""

    def __init__(self, board: Board) -> None:
        super().__init__(board.engine, board.shifts, 3)
        self._board = board
        weight = _WEIGHT * board.typical_cost / board.typical_minutes
        self._minutes = board.objective.tie_break(board.shifts, weight, order=2)
        board.retimed.subscribe(self)

    def propagate(self, shift: int) -> bool:
        board, pieces = self._board, self._board.pieces
        option = board.cheapest(board.lead[shift])
        head = board.routes.head(shift)
        last, piece = head, board.routes.next[head]
        free = board.catalogue.start[option] if option >= 0 else 0
        minutes = 0
        while piece != head:
            arrival = free + pieces.trip(last, piece)
            start = min(max(arrival, board.starts.lo[piece]), board.starts.hi[piece])
            minutes += max(0, arrival - start)
            last, piece, free = piece, board.routes.next[piece], start + pieces.length[piece]
        if last != head:
            minutes += max(0, free + pieces.trip(last, head) - board.catalogue.end[option])
        self._minutes.set(shift, minutes)
        return True


class Overlap(Constraint):
    """Overlap between tasks, and a final timetable with the least of it."""

    name = "overlap"

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return any(task.max_overlap for task in problem.tasks)

    def post(self) -> None:
        pieces = self.board.pieces
        for piece in range(pieces.count):
            pieces.allowance[piece] = self.board.problem.allowance(pieces.task[piece])
        ForcedOverlap(self.board)

    def finish(self, timetable: Timetable) -> None:
        pieces = self.board.pieces
        wishes = [
            Link(first, second, first.length + pieces.trip(first.piece, second.piece))
            for stops in timetable.stops.values()
            for first, second in pairwise(stops)
            if min(first.piece, second.piece) >= 0
        ]
        if any(first.start + gap > second.start for first, second, gap in wishes):
            timetable.grant(wishes)
