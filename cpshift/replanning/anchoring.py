"""A propagator that holds the board to the pins, and prices each difference from the old plan.

A change is a piece on a shift that did not have its task, or a shift that is new, dropped or of
another type. `anchors` fills the propagator's tables.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

from cpshift.kernel.arrays import ints, packed
from cpshift.kernel.engine import Propagator
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board
from cpshift.planning.screens import Screen, Screens

_INFINITE = math.inf
_UNTIMED = -(2**40)


class Anchoring(Propagator):
    """A reserved lead stands for an old shift. Options and masks count from their day's first.

    - By lead: its `usual` option, which it keeps unless it is `free`; `own_mask`, the options that
      it may take, or -1 for its day's `public_mask`; and `is_worked`, if it may not be dropped.
    - By shift: `is_sealed`, if it takes only pinned pieces.
    - By piece: `is_pinned` to its shift, and the `start` that it is pinned to, if any.
    - `moves` and `shifts` are the objective's terms for changed pieces and changed shifts.
    """

    def __init__(
        self, board: Board, homes: Iterable[Iterable[int]], price: int, now: int, staffed_only: bool
    ) -> None:
        super().__init__(board.engine, board.shifts, 0)
        self._board, self.price, self.now, self.staffed_only = board, price, now, staffed_only
        self._first_home, self._homes = packed(homes)  # by task: the shifts that had it
        self.usual, self.own_mask = ints(board.shifts, -1), ints(board.shifts, -1)
        self.public_mask = ints(board.catalogue.days)
        self.is_worked, self.is_sealed = ints(board.shifts), ints(board.shifts)
        self.is_pinned, self.start = ints(board.pieces.count), ints(board.pieces.count, _UNTIMED)
        self.free = Cells(board.engine.trail, ints(board.shifts))
        self.moves = board.objective.cost_part("changes", board.shifts)
        self.shifts = board.objective.curable_cost("changes", board.shifts)
        board.routes.changed.subscribe(self)
        board.options.changed.subscribe(self)

    def is_move(self, piece: int, shift: int) -> bool:
        """A task that the old plan did not cover is at home anywhere."""
        task = self._board.pieces.task[piece]
        for at in range(self._first_home[task], self._first_home[task + 1]):
            if self._homes[at] == shift:
                return False
        return self._first_home[task] < self._first_home[task + 1]

    def unpin(self, piece: int) -> None:
        self.is_pinned[piece], self.start[piece] = 0, _UNTIMED

    def propagate(self, shift: int) -> bool:
        board, moves = self._board, 0
        piece = board.routes.first(shift)
        while piece < board.pieces.count:
            moves += self.is_move(piece, shift)
            if self.start[piece] != _UNTIMED:
                if not board.starts.fix(piece, self.start[piece]):
                    return False
            elif not board.starts.at_least(piece, self.now):
                return False
            if self.is_sealed[shift] and not self.is_pinned[piece]:
                return False
            piece = board.routes.next[piece]
        self.moves.set(shift, self.price * moves)
        return board.lead[shift] != shift or self._hold(shift)

    def reason(self) -> str:
        return "the shift's hours are pinned, or the time has passed"

    def _hold(self, lead: int) -> bool:
        """Narrows the lead's options, and prices it if it is new, dropped or of another type."""
        board, home = self._board, self._board.home[lead]
        if board.day[lead] < 0 and self.is_worked[lead]:
            board.open(lead, home)
        day, price = board.day[lead], self.price * board.members[lead]
        if day < 0:
            self.shifts.set(lead, price if home >= 0 else 0)
            return True
        mask = self.own_mask[lead] if self.own_mask[lead] >= 0 else self.public_mask[day]
        if home < 0 and self.staffed_only:
            return False
        if not board.options.keep(lead, board.catalogue.masks, mask):
            return False
        usual = self.usual[lead]
        if usual >= 0 and not self.free.values[lead] and not board.options.fix(lead, usual):
            return False
        self.shifts.set(lead, 0 if board.options.first(lead) == usual else price)
        return True


class AnchorScreen(Screen):
    """Tells an insertion the price of its changes. Opening a dropped shift again undoes one."""

    def __init__(self, board: Board, anchoring: Anchoring) -> None:
        super().__init__()
        self._board, self._anchoring = board, anchoring

    def begin(self, piece: int, screens: Screens) -> bool:
        screens.earliest = max(screens.earliest, self._anchoring.now)
        return True

    def surcharge(self, piece: int, shift: int, day: int) -> float:
        board, anchoring = self._board, self._anchoring
        is_new, price = board.home[board.lead[shift]] < 0, 0
        if anchoring.is_sealed[shift] or (is_new and anchoring.staffed_only):
            return _INFINITE
        if board.day[shift] < 0:
            price = anchoring.price * board.members[shift] * (1 if is_new else -1)
        return price + anchoring.price * anchoring.is_move(piece, shift)
