"""The propagator that prices unfair shares, which are the only terms that tie people together."""

from __future__ import annotations

from cpshift.kernel.arrays import ints
from cpshift.kernel.engine import Propagator
from cpshift.planning.board import Board
from cpshift.roster.shares import FairShares
from cpshift.staffing.lines import Lines

_DEAREST = 1e18  # money units; any more could overflow


class Fairness(Propagator):
    """The shares' counts are not on the trail, so they catch up with the lines each time."""

    def __init__(self, board: Board, lines: Lines, shares: FairShares) -> None:
        super().__init__(board.engine, 1, 5)
        self._lines, self._shares, self._scale = lines, shares, board.problem.scale
        self._counted = ints(lines.people * lines.days, -1)  # each cell's move
        self._stamp, self._cost = -1, 0.0  # of the lines that are counted
        self._price = board.objective.curable_cost("people", 1)
        lines.changed.subscribe(self)
        self.schedule(0)

    def propagate(self, key: int) -> bool:
        self._catch_up()
        self._price.set(0, int(min(self._cost * self._scale + 0.5, _DEAREST)))
        return True

    def rise(self, person: int, move: int) -> float:
        """In money units, if the person made this move besides."""
        self._catch_up()
        self._shares.count(person, move, 1)
        rise = self._shares.cost() - self._cost
        self._shares.count(person, move, -1)
        return rise * self._scale

    def _catch_up(self) -> None:
        lines = self._lines
        if lines.stamp() == self._stamp:
            return
        for cell in range(lines.people * lines.days):
            if lines.move[cell] != self._counted[cell]:
                if self._counted[cell] >= 0:
                    self._shares.count(cell // lines.days, self._counted[cell], -1)
                if lines.move[cell] >= 0:
                    self._shares.count(cell // lines.days, lines.move[cell], 1)
                self._counted[cell] = lines.move[cell]
        self._stamp, self._cost = lines.stamp(), self._shares.cost()
