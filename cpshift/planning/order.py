"""The base class for branching orders."""

from __future__ import annotations

from cpshift.planning.board import Board


class Order:
    """A branching order: released seats are placed from the lowest `key` up.

    Subclasses set `name`, and may set `weight` (1 by default), which is how often they are drawn
    beside the other orders.
    """

    def __init__(self, board: Board) -> None:
        self.board = board

    def key(self, seat: int) -> float:
        raise NotImplementedError
