"""Limits that depend only on a shift's tasks and their order, and the screen for caps on sums."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cpshift.api.rulebook import BoundRule
from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board
from cpshift.planning.rules.limit_evaluator import CompiledLimit, LimitEvaluator
from cpshift.planning.screens import Screen, Screens

_UNITS = 2**20  # into which a screen divides its cap
_REFUSED = math.inf


class RouteEvaluator(LimitEvaluator):
    """It needs no option and no times, so it is asked before any timetable is sought."""

    def __init__(self, board: Board, rule: BoundRule, limit: CompiledLimit) -> None:
        super().__init__(board, rule, limit)
        self.screen: CapScreen | None = None


class CapScreen(Screen):
    """Refuses in constant time a task whose share is more than a shift has left under a cap."""

    def __init__(self, board: Board, shares: Sequence[float], cap: float) -> None:
        super().__init__()
        self._board = board
        self._scale = _UNITS / max(1.0, cap)
        # Shares are rounded down and room is rounded up, so nothing lawful is refused.
        self._shares = ints_of([int(min(share * self._scale, 2 * _UNITS)) for share in shares])
        self._cap = cap
        self._room = Cells(board.engine.trail, ints(board.shifts, int(cap * self._scale) + 1))
        self._share = 0

    def note(self, shift: int, room: float) -> None:
        self._room.set(shift, int(min(room, self._cap) * self._scale) + 1)

    def begin(self, piece: int, screens: Screens) -> bool:
        self._share = self._shares[self._board.pieces.task[piece]]
        return self._share > 0 and piece < self._board.pieces.seats  # a part may join another

    def surcharge(self, piece: int, shift: int, day: int) -> float:
        return _REFUSED if self._share > self._room.values[shift] else 0.0
