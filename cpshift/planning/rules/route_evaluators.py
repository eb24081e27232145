"""Compiled evaluators that depend only on a shift's tasks and their order."""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.api.rulebook import BoundRule
from cpshift.kernel.arrays import floats_of, ints, ints_of, packed
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import RuleEvaluator

_ROUNDING = 1e-9


class RouteEvaluator(RuleEvaluator):
    """The amount is by how much `total` exceeds a limit."""

    def __init__(self, board: Board, rule: BoundRule, limit: float) -> None:
        super().__init__(board, rule, 0, True)
        self.limit = limit

    def amount(self, candidate: CandidateTimetable) -> float:
        return self.excess(candidate.shift)

    def excess(self, shift: int) -> float:
        excess = self.total(shift) - self.limit
        return excess if excess > _ROUNDING else 0.0

    def total(self, shift: int) -> float:
        raise NotImplementedError

    def following(self, piece: int) -> int:
        """The next piece on the route, passing over parts that only carry on with this one."""
        routes = self.board.routes
        while self.board.pieces.continues(piece, routes.next[piece]):
            piece = routes.next[piece]
        return routes.next[piece]


class Sum(RouteEvaluator):
    def __init__(
        self, board: Board, rule: BoundRule, limit: float, values: Sequence[float]
    ) -> None:
        super().__init__(board, rule, limit)
        self._values = floats_of(values)

    def total(self, shift: int) -> float:
        total, piece = 0.0, self.board.routes.first(shift)
        while piece < self.board.pieces.count:
            total += self._values[self.board.pieces.task[piece]]
            piece = self.following(piece)
        return total


class TravelMinutes(RouteEvaluator):
    def total(self, shift: int) -> float:
        routes, head = self.board.routes, self.board.routes.head(shift)
        minutes, piece = self.board.pieces.trip(routes.prev[head], head), routes.next[head]
        while piece != head:
            minutes += self.board.pieces.trip(routes.prev[piece], piece)
            piece = routes.next[piece]
        return minutes


class Distinct(RouteEvaluator):
    def __init__(
        self, board: Board, rule: BoundRule, limit: float, labels: list[list[int]]
    ) -> None:
        super().__init__(board, rule, limit)
        self._at, self._labels = packed(labels)
        self._seen_in = ints(max(self._labels, default=0) + 1)
        self._round = 0

    def total(self, shift: int) -> float:
        self._round += 1
        count, piece = 0, self.board.routes.first(shift)
        while piece < self.board.pieces.count:
            task = self.board.pieces.task[piece]
            for at in range(self._at[task], self._at[task + 1]):
                count += self._seen_in[self._labels[at]] != self._round
                self._seen_in[self._labels[at]] = self._round
            piece = self.board.routes.next[piece]
        return count


class Changes(RouteEvaluator):
    """A task without a label, which is -1, changes nothing."""

    def __init__(self, board: Board, rule: BoundRule, limit: float, labels: Sequence[int]) -> None:
        super().__init__(board, rule, limit)
        self._labels = ints_of(labels)

    def total(self, shift: int) -> float:
        count, last, piece = 0, -1, self.board.routes.first(shift)
        while piece < self.board.pieces.count:
            label = self._labels[self.board.pieces.task[piece]]
            if label >= 0:
                count += last >= 0 and label != last
                last = label
            piece = self.board.routes.next[piece]
        return count


class Successions(RouteEvaluator):
    def __init__(self, board: Board, rule: BoundRule, first: list[bool], then: list[bool]) -> None:
        super().__init__(board, rule, 0)
        self._first, self._then = ints_of(first), ints_of(then)

    def total(self, shift: int) -> float:
        count, armed, piece = 0, 0, self.board.routes.first(shift)
        while piece < self.board.pieces.count:
            task = self.board.pieces.task[piece]
            count += armed & self._then[task]
            armed, piece = self._first[task], self.following(piece)
        return count
