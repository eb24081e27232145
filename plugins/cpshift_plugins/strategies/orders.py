"""Variable ordering heuristics: the orders in which a step places its released seats."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.planning.order import Order


class Shuffled(Order):
    """At random."""

    name = "random"
    weight = 4

    def key(self, seat: int) -> float:
        return self.board.random.uniform()


class LongestFirst(Order):
    """The longest task first."""

    name = "longest"
    weight = 2

    def key(self, seat: int) -> float:
        return self.board.random.uniform() - self.board.pieces.length[seat]


class TightestFirst(Order):
    """The task that can move least first, so as to fail early."""

    name = "tightest"

    def key(self, seat: int) -> float:
        pieces = self.board.pieces
        return pieces.latest[seat] - pieces.earliest[seat] + self.board.random.uniform()


class Forward(Order):
    """From early to late."""

    name = "forward"
    weight = 2

    def key(self, seat: int) -> float:
        return self.board.pieces.earliest[seat] + self.board.random.uniform()


class Backward(Order):
    """From late to early."""

    name = "backward"
    weight = 2

    def key(self, seat: int) -> float:
        pieces = self.board.pieces
        return self.board.random.uniform() - pieces.latest[seat] - pieces.length[seat]


@hookimpl
def cpshift_orders() -> list[type[Order]]:
    return [Shuffled, LongestFirst, TightestFirst, Forward, Backward]
