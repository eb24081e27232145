"""The propagator that prices a person's day if it differs from the old plan's in any way.

Where a plan has people, each who is affected must be told. So a day costs a change if its shift
has gained or lost a task, or if a task can no longer start when it did.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints_of, packed
from cpshift.kernel.engine import Propagator
from cpshift.planning.board import Board


class ChangedDays(Propagator):
    def __init__(
        self, board: Board, old: Sequence[Sequence[tuple[int, int, int]]], price: int
    ) -> None:
        """`old` has, by shift, the task, the start and the length of each piece that it had."""
        super().__init__(board.engine, board.shifts, 2)
        self._board, self._price = board, price
        self._first, self._task = packed([[stay[0] for stay in stays] for stays in old])
        self._start = ints_of([stay[1] for stays in old for stay in stays])
        self._length = ints_of([stay[2] for stays in old for stay in stays])
        self.term = board.objective.curable_cost("changes", board.shifts)
        board.retimed.subscribe(self)

    def propagate(self, shift: int) -> bool:
        board = self._board
        is_old = board.day[shift] >= 0 and board.home[board.lead[shift]] >= 0
        self.term.set(shift, self._price if is_old and not self._is_as_before(shift) else 0)
        return True

    def had(self, shift: int, piece: int, earliest: int, latest: int) -> bool:
        """Whether the shift had this very piece, with a start in this range."""
        pieces = self._board.pieces
        for at in range(self._first[shift], self._first[shift + 1]):
            is_alike = (
                self._task[at] == pieces.task[piece] and self._length[at] == pieces.length[piece]
            )
            if is_alike and earliest <= self._start[at] <= latest:
                return True
        return False

    def _is_as_before(self, shift: int) -> bool:
        routes, starts = self._board.routes, self._board.starts
        if routes.size[shift] != self._first[shift + 1] - self._first[shift]:
            return False
        piece = routes.first(shift)
        while piece < routes.nodes:
            if not self.had(shift, piece, starts.lo[piece], starts.hi[piece]):
                return False
            piece = routes.next[piece]
        return True
