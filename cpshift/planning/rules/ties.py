"""Compiled forms of plan rules that tie tasks on different shifts together."""

from __future__ import annotations

from cpshift.kernel.arrays import ints, packed
from cpshift.kernel.bag import Bag
from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.engine import Propagator
from cpshift.planning.board import Board
from cpshift.planning.neighbourhood import Neighbourhood
from cpshift.planning.rules.evaluator import breach_of


class Precedence(Propagator):
    """Each placed `first` seat ends at least `gap` minutes before each placed `then` seat starts.

    Its keys are the seats. `unsettled` holds the first seats whose window still reaches too far.
    """

    def __init__(self, board: Board, pairs: list[tuple[int, int]], gap: int) -> None:
        super().__init__(board.engine, board.pieces.seats, 0)
        later: list[list[int]] = [[] for _ in range(board.pieces.seats)]
        earlier: list[list[int]] = [[] for _ in range(board.pieces.seats)]
        keys = ints(len(board.starts.lo), -1)
        for first, then in pairs:
            later[first].append(then)
            earlier[then].append(first)
            keys[first], keys[then] = first, then
        self._board = board
        self._gap = gap
        self._later_at, self._later = packed(later)
        self._earlier_at, self._earlier = packed(earlier)
        self.unsettled = Bag(board.engine.trail, board.pieces.seats)
        board.starts.changed.subscribe(self, keys)
        board.routes.decided.subscribe(self, keys)

    def propagate(self, seat: int) -> bool:
        for at in range(self._earlier_at[seat], self._earlier_at[seat + 1]):
            if not self._bind(self._earlier[at], seat):
                return False
        for at in range(self._later_at[seat], self._later_at[seat + 1]):
            if not self._bind(seat, self._later[at]):
                return False
        for at in range(self._earlier_at[seat], self._earlier_at[seat + 1]):
            if not self._bind(self._earlier[at], seat):  # its upper bound may have fallen since
                return False
        return True

    def last_safe_start(self, first: int) -> int:
        """The latest start that leaves every later seat all of its window."""
        board = self._board
        last = board.starts.hi[first]
        for at in range(self._later_at[first], self._later_at[first + 1]):
            if board.routes.owner[first] >= 0 and board.routes.owner[self._later[at]] >= 0:
                due = board.starts.lo[self._later[at]] - self._gap
                last = min(last, due - board.pieces.length[first])
        return last

    def hold_back(self, first: int, start: int) -> bool:
        """Has every later seat wait as if this one started then."""
        board = self._board
        free = start + board.pieces.length[first] + self._gap
        for at in range(self._later_at[first], self._later_at[first + 1]):
            then = self._later[at]
            if board.routes.owner[then] >= 0 and not board.starts.at_least(then, free):
                return False
        return True

    def _bind(self, first: int, then: int) -> bool:
        board = self._board
        if board.routes.owner[first] < 0 or board.routes.owner[then] < 0:
            return True
        gap = board.pieces.length[first] + self._gap
        if board.starts.hi[first] + gap > board.starts.lo[then]:
            self.unsettled.add(first)
        return board.starts.push_later(first, then, gap) and board.starts.push_earlier(
            first, then, gap
        )


class PrecedenceSplit(Brancher):
    """Divides the time that two ordered seats could both use, so that their shifts are apart."""

    def __init__(self, board: Board, precedence: Precedence) -> None:
        self._board = board
        self._precedence = precedence

    def branch(self, choices: Choices) -> bool:
        board, unsettled = self._board, self._precedence.unsettled
        while unsettled.size():
            seat = unsettled.items[0]
            safe, last = self._precedence.last_safe_start(seat), board.starts.hi[seat]
            if safe < last:
                every = 1 if board.agenda.thorough else max(1, (last - safe) // 4)
                start = max(safe, board.starts.lo[seat])
                while start < last:
                    choices.add(0.0, board.random.uniform(), seat, start)
                    start += every
                choices.add(0.0, board.random.uniform(), seat, last)
                return True
            unsettled.discard(seat)
        return False

    def apply(self, seat: int, last: int, c: int, d: int) -> bool:
        return self._board.starts.at_most(seat, last) and self._precedence.hold_back(seat, last)


class AllOrNone(Propagator):
    """No group has both a placed seat and one that is left uncovered."""

    def __init__(self, board: Board, groups: list[list[int]]) -> None:
        super().__init__(board.engine, len(groups), 0)
        self._board = board
        self._at, self._seats = packed(groups)
        self._group_of = ints(board.pieces.count, -1)
        self.breach = board.objective.breaches(len(groups))
        for group, seats in enumerate(groups):
            for seat in seats:
                self._group_of[seat] = group
                board.agenda.bundle[seat] = board.agenda.bundle[seats[0]]
        board.routes.decided.subscribe(self, self._group_of)

    def propagate(self, group: int) -> bool:
        routes, placed, left = self._board.routes, 0, 0
        for at in range(self._at[group], self._at[group + 1]):
            if routes.owner[self._seats[at]] >= 0:
                placed += 1
            elif not routes.is_possible(self._seats[at]):
                left += 1
        self.breach.set(group, breach_of(left) if placed else 0)
        return not (placed and left) or self._board.agenda.partial

    def offenders(self) -> list[int]:
        """The shifts of groups that a given plan left half covered."""
        at, owner = self._at, self._board.routes.owner
        seats = [self._seats[n] for g in self.breach.nonzero() for n in range(at[g], at[g + 1])]
        return [owner[seat] for seat in seats if owner[seat] >= 0]

    def widen(self, neighbourhood: Neighbourhood) -> None:
        """An uncovered group can only be placed whole, and a placed one only be left whole."""
        board = self._board
        together = board.random.chance(0.2)
        for position in range(neighbourhood.pieces.size()):
            piece = neighbourhood.pieces.items[position]
            group = self._group_of[piece]
            if group >= 0 and (together or board.agenda.give_up or board.routes.owner[piece] < 0):
                for at in range(self._at[group], self._at[group + 1]):
                    neighbourhood.add(self._seats[at])
