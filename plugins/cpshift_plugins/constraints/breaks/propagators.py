"""Breaks, each within its window and far enough from the one before."""

from __future__ import annotations

from cpshift.kernel.engine import Propagator
from cpshift.planning import Constraint, Problem
from cpshift.planning.board import Board
from cpshift.planning.timeline import Timeline


class BreaksFit(Propagator):
    """Removes a shift's cheapest option until one is left whose breaks fit among its pieces.

    Dearer options wait their turn, since only the cheapest one sets the price.
    """

    def __init__(self, board: Board) -> None:
        super().__init__(board.engine, board.shifts, 2)
        self._board = board
        self._timeline = Timeline(board)
        board.retimed.subscribe(self, board.lead)
        board.options.changed.subscribe(self)

    def propagate(self, lead: int) -> bool:
        board = self._board
        shift, option = lead, board.cheapest(lead)
        while shift < lead + board.members[lead] and option >= 0 and board.catalogue.breaks(option):
            if shift == lead or not board.are_twins(shift - 1, shift):
                fitting = self._cheapest_that_fits(shift, option)
                if fitting < 0:
                    return False
                if fitting != option and shift > lead:
                    shift = lead - 1  # the shifts before it have not seen this option yet
                option = fitting
            shift += 1
        return True

    def reason(self) -> str:
        return "it leaves no room for the breaks of any shift type that could take it"

    def _cheapest_that_fits(self, shift: int, option: int) -> int:
        board, lead = self._board, self._board.lead[shift]
        self._timeline.load(shift)
        while board.catalogue.breaks(option) and not self._timeline.fits(option):
            if not board.options.remove(lead, board.options.first(lead)):
                return -1
            option = board.cheapest(lead)
        return option


class Breaks(Constraint):
    """Breaks with windows and gaps."""

    name = "breaks"

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return any(shift_type.breaks for shift_type in problem.scenario.shift_types)

    def post(self) -> None:
        BreaksFit(self.board)
