"""The propagators that every scenario needs: time along a route, and the price of a shift."""

from __future__ import annotations

from cpshift.kernel.arrays import ints
from cpshift.kernel.branching import Brancher, Choices, Objective
from cpshift.kernel.engine import Propagator
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board

_FOREVER = 2**40


class Routes(Propagator):
    """Keeps a shift's pieces apart by their trips, and keeps the options that span them.

    Breaks aside, an option fits exactly if it starts by `leave`, lasts until `back`, and has `busy`
    working minutes. `offset[piece]` is the part of `busy` that comes before the piece.
    """

    def __init__(self, board: Board) -> None:
        super().__init__(board.engine, board.shifts, 0)
        trail = board.engine.trail
        self._board = board
        self._leave = Cells(trail, ints(board.shifts, _FOREVER))
        self._back = Cells(trail, ints(board.shifts, -_FOREVER))
        self._work = Cells(trail, ints(board.shifts))
        self._offset = Cells(trail, ints(board.pieces.count + board.shifts))
        self.leave = self._leave.values
        self.back = self._back.values
        self.work = self._work.values
        self.offset = self._offset.values
        board.routes.changed.subscribe(self)
        board.starts.changed.subscribe(self, board.routes.owner)

    def busy(self, shift: int) -> int:
        return self.offset[self._board.pieces.count + shift]

    def propagate(self, shift: int) -> bool:
        board = self._board
        if not (self._forward(shift) and self._backward(shift)):
            return False
        lead, day = board.lead[shift], board.day[shift]
        board.touched.add(lead)
        board.retimed.fire(shift)
        if day >= 0 and board.is_empty(lead):
            board.empty.add(lead)
        else:
            board.empty.discard(lead)
        return day < 0 or board.catalogue.narrow(
            board.options, lead, day, self.leave[shift], self.back[shift], self.busy(shift)
        )

    def reason(self) -> str:
        return "no shift type is on duty for all of it, with the trips from and to the depot"

    def _forward(self, shift: int) -> bool:
        board, pieces = self._board, self._board.pieces
        head = pieces.count + shift
        last, piece = head, board.routes.next[head]
        busy = work = travel = 0
        while piece != head:
            gap = pieces.length[last] + pieces.lag(last, piece)
            late = board.starts.lo[last] + gap > board.starts.lo[piece]
            if late and not board.starts.push_later(last, piece, gap):
                return False
            busy += gap
            work += pieces.length[piece]
            travel += pieces.trip(last, piece)
            self._offset.set(piece, busy)
            last, piece = piece, board.routes.next[piece]
        home = pieces.trip(last, head) if board.day[shift] >= 0 else 0
        self._offset.set(head, busy + pieces.length[last] + home)
        self._back.set(shift, board.starts.lo[last] + pieces.length[last] + home)
        self._work.set(shift, work)
        board.travel.set(shift, travel + home)
        board.packing.set(shift, work * work)
        return True

    def _backward(self, shift: int) -> bool:
        board = self._board
        head = board.pieces.count + shift
        later = board.routes.prev[head]
        piece = board.routes.prev[later]
        while piece != head:
            gap = self.offset[later] - self.offset[piece]
            early = board.starts.hi[later] - gap < board.starts.hi[piece]
            if early and not board.starts.push_earlier(piece, later, gap):
                return False
            later, piece = piece, board.routes.prev[piece]
        self._leave.set(shift, board.starts.hi[later] - self.offset[later])
        return True


class Wages(Propagator):
    """Prices a shift, or all shifts of a team, at the cheapest option left."""

    def __init__(self, board: Board) -> None:
        super().__init__(board.engine, board.shifts, 3)
        self._board = board
        board.options.changed.subscribe(self)

    def propagate(self, lead: int) -> bool:
        board = self._board
        option = board.cheapest(lead)
        board.touched.add(lead)
        board.wages.set(
            lead, board.catalogue.cost[option] * board.members[lead] if option >= 0 else 0
        )
        return True


class Settling(Brancher):
    """Once a lenient step has placed everything, holds its routes to the real trips."""

    def __init__(self, board: Board) -> None:
        self._board = board

    def branch(self, choices: Choices) -> bool:
        if not self._board.pieces.is_lenient():
            return False
        choices.add(0.0, 0.0, 0)
        return True

    def apply(self, a: int, b: int, c: int, d: int) -> bool:
        board = self._board
        board.pieces.set_lenient(False)
        for at in range(board.touched.size()):
            lead = board.touched.items[at]
            for shift in range(lead, lead + board.members[lead]):
                board.routes.changed.fire(shift)
        return True


class SearchObjective(Objective):
    def __init__(self, board: Board) -> None:
        self._board = board

    def value(self) -> float:
        return self._board.objective.value()

    def hope(self) -> float:
        """Work still to be placed may earn the packing guide, and may cure violations."""
        board = self._board
        packing = 2 * board.catalogue.longest * board.agenda.minutes_left()
        return board.objective.curable() - board.packing.weight * packing
