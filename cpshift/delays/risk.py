"""A propagator for the knock-on minutes that each shift can expect from its flights' delays.

It sums, over each two pieces of a shift, the expected minutes by which one holds up the other.
Chains of three are left out. The sum is a surrogate term: it steers, and is no part of the cost.
"""

from __future__ import annotations

from cpshift.delays.odds import Odds
from cpshift.kernel.engine import Propagator
from cpshift.planning.board import Board
from cpshift.planning.screens import Screen, Screens

UNITS = 1000  # of the term, in a minute


class Risk(Propagator):
    """Of two pieces, the one due first can make the other late, unless they share a flight."""

    def __init__(self, board: Board, odds: Odds, longest: int) -> None:
        super().__init__(board.engine, board.shifts, 3)
        self._board, self._longest, self._units = board, longest, UNITS
        self._flight, self._kind, self._kinds = odds.flight, odds.kind, odds.kinds
        self._share, self._mean = odds.share, odds.mean
        self.term = board.objective.surrogate(board.shifts, 0.0)
        board.retimed.subscribe(self)

    def propagate(self, shift: int) -> bool:
        board, total = self._board, 0.0
        piece = board.routes.first(shift)
        while piece < board.pieces.count:
            total += self.among(piece, board.starts.lo[piece], board.routes.next[piece])
            piece = board.routes.next[piece]
        self.term.set(shift, int(self._units * total))
        return True

    def among(self, piece: int, start: int, other: int) -> float:
        """The expected minutes between a piece, if it starts then, and a route from `other` on."""
        board, pieces, total = self._board, self._board.pieces, 0.0
        flight, kind = self._flight[pieces.task[piece]], self._kind[pieces.task[piece]]
        while other < pieces.count:
            if self._flight[pieces.task[other]] != flight:
                table = kind * self._kinds + self._kind[pieces.task[other]]
                theirs = board.starts.lo[other]
                gap = theirs - start
                # With x the other's delay less this one's, the other is due x + gap later. It is
                # late if that is less than it needs: the first's length and trip, less its slack.
                slack = pieces.latest[other] - theirs
                needed = pieces.length[piece] + pieces.lag(piece, other) - slack
                total += self._triangle(table, -gap, needed - gap - 1, needed - gap)
                # The same the other way round, where x + gap is below 0.
                slack = pieces.latest[piece] - start
                needed = pieces.length[other] + pieces.lag(other, piece) - slack
                total -= self._triangle(table, -gap - needed + 1, -gap - 1, -gap - needed)
            other = board.routes.next[other]
        return total

    def _triangle(self, table: int, first: int, last: int, zero: int) -> float:
        """The expectation of `zero` less x, over x from `first` to `last`."""
        first, last = max(first, -self._longest), min(last, self._longest)
        if first > last:
            return 0.0
        at = table * (2 * self._longest + 1) + self._longest
        share, mean = self._share[at + last], self._mean[at + last]
        if first > -self._longest:
            share, mean = share - self._share[at + first - 1], mean - self._mean[at + first - 1]
        return zero * share - mean


class RiskScreen(Screen):
    """Tells an insertion roughly how much risk a piece would add to each shift."""

    def __init__(self, board: Board, risk: Risk) -> None:
        super().__init__()
        self._board, self._risk, self._units = board, risk, UNITS

    def begin(self, piece: int, screens: Screens) -> bool:
        return True

    def surcharge(self, piece: int, shift: int, day: int) -> float:
        board = self._board
        minutes = self._risk.among(piece, board.pieces.earliest[piece], board.routes.first(shift))
        return self._risk.term.weight * self._units * minutes
