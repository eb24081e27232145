"""The propagators that every scenario needs: time along a route, and the price of a shift.

In go a shift's route and the windows of its pieces. Out come narrower windows, the shift options
that can still hold the route, and the wage of the cheapest one.
"""

from __future__ import annotations

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.branching import Brancher, Choices, Objective
from cpshift.kernel.constraints.sequence_times import SequenceTimes
from cpshift.kernel.engine import Propagator
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board

_FOREVER = 2**40


class Routes(SequenceTimes):
    """Keeps a shift's pieces apart by their trips, and keeps the options that span them.

    Breaks aside, an option fits exactly if it starts by `leave`, lasts until `back`, and has `busy`
    working minutes. `offset[piece]` is the part of `busy` that comes before the piece.
    """

    def __init__(self, board: Board) -> None:
        start_of = ints_of(range(board.pieces.count + board.shifts))
        super().__init__(board.engine, board.routes, board.starts, start_of, board.shifts, 0)
        trail = board.engine.trail
        self._board = board
        self._leave = Cells(trail, ints(board.shifts, _FOREVER))
        self._back = Cells(trail, ints(board.shifts, -_FOREVER))
        self._work = Cells(trail, ints(board.shifts))
        self.leave = self._leave.values
        self.back = self._back.values
        self.work = self._work.values
        board.starts.changed.subscribe(self, board.routes.owner)

    def busy(self, shift: int) -> int:
        """The minutes of work and travel, from leaving the depot to being back, without waits."""
        return self.offset[self._board.pieces.count + shift]

    def propagate(self, shift: int) -> bool:
        board = self._board
        if not (self._push_forward(shift) and self._push_backward(shift)):
            return False
        self._measure(shift)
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

    def _gap(self, first: int, second: int) -> int:
        return self._board.pieces.length[first] + self._board.pieces.lag(first, second)

    def _measure(self, shift: int) -> None:
        """Sums the route's work and travel, and finds when it must leave and can be back."""
        board, pieces = self._board, self._board.pieces
        head = pieces.count + shift
        first = board.routes.next[head]
        last, piece = head, first
        work = travel = 0
        while piece != head:
            work += pieces.length[piece]
            travel += pieces.trip(last, piece)
            last, piece = piece, board.routes.next[piece]
        home = pieces.trip(last, head) if board.day[shift] >= 0 else 0
        before_last = self.offset[last] if last != head else 0
        self._offset.set(head, before_last + pieces.length[last] + home)
        self._leave.set(shift, board.starts.hi[first] - self.offset[first])
        self._back.set(shift, board.starts.lo[last] + pieces.length[last] + home)
        self._work.set(shift, work)
        board.travel.set(shift, travel + home)
        board.travel_cost.set(shift, board.travel_price * (travel + home))
        board.packing.set(shift, work * work)


class Wages(Propagator):
    """Prices a shift, or all shifts of a team, at the cheapest option left.

    Options are sorted by cost, so this is one look-up. The wage is a term of the objective and no
    variable: it never rules an option out.
    """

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
    """Once a lenient step has placed everything, holds its routes to the real trips.

    A lenient step counts each trip as the shortest path, since a later insertion may be a shortcut.
    """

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
    """The plan's objective, as branch-and-bound sees it."""

    def __init__(self, board: Board) -> None:
        self._board = board

    def value(self) -> float:
        return self._board.objective.value()

    def hope(self) -> float:
        """Work still to be placed may lower the packing term, and may cure violations."""
        board = self._board
        packing = 2 * board.catalogue.longest * board.agenda.minutes_left()
        return board.objective.curable() - board.packing.weight * packing
