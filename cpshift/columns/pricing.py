"""The most valuable shift of each option, for tasks that cannot move: a longest path."""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import floats, ints, ints_of, packed
from cpshift.model.calendar import earliest_breaks
from cpshift.planning.board import Board

_UNREACHED = -1e30
_FOREVER = 2**40


class Pricing:
    """A state is a task with the number of breaks taken before it. Node 0 is the shift's start.

    `rows` are the first seats of some tasks, in order of time. Breaks keep their gaps only as far
    as their windows imply, so the true best is never missed, but a path may not be a legal shift.
    """

    def __init__(self, board: Board, rows: Sequence[int], options: dict[int, list[int]]) -> None:
        problem = board.problem
        self._board = board
        self._seat = ints_of(rows)
        self.price = floats(len(rows))
        self._at, self._rows = packed([options.get(o, ()) for o in range(len(problem.options))])
        self._opens = ints_of(
            [o.start + start for o in problem.options for start in earliest_breaks(o.shift_type)]
        )
        self._depot = board.routes.head(0)
        self._width = board.catalogue.most_breaks + 1
        states = (len(rows) + 2) * self._width
        self._value = floats(states)
        self._came_from = ints(states)
        self._piece = ints(len(rows) + 2)
        self._start = ints(len(rows) + 2)
        self._end = ints(len(rows) + 2)
        self._gain = floats(len(rows) + 2)
        self._option = self._last = 0

    def best(self, option: int) -> float:
        """The highest sum of `price` over a path; very negative if there is no path at all."""
        self._begin(option)
        for at in range(self._at[option], self._at[option + 1]):
            self._add_node(self._rows[at])
        self._add_end()
        for node in range(self._last):
            self._extend(node, self._last + 1)
        return self._value[self._final()]

    def path(self) -> tuple[int, ...]:
        """The rows on the path that `best` has just found."""
        rows = []
        state = self._came_from[self._final()]
        while state >= self._width:
            rows.append(self._rows[self._at[self._option] + state // self._width - 1])
            state = self._came_from[state]
        return tuple(reversed(rows))

    def allows(self, option: int, rows: Sequence[int]) -> bool:
        """Whether exactly these rows make a path."""
        self._begin(option)
        for row in rows:
            self._add_node(row)
        self._add_end()
        for node in range(self._last):
            self._extend(node, node + 2)
        return self._value[self._final()] > _UNREACHED

    def _final(self) -> int:
        return self._last * self._width + self._board.catalogue.breaks(self._option)

    def _begin(self, option: int) -> None:
        self._option, self._last = option, -1
        start = self._board.catalogue.start[option]
        self._add(self._depot, start, start, 0.0)
        self._value[0] = 0.0

    def _add_node(self, row: int) -> None:
        pieces, seat = self._board.pieces, self._seat[row]
        self._add(
            seat,
            pieces.earliest[seat],
            pieces.earliest[seat] + pieces.length[seat],
            self.price[row],
        )

    def _add_end(self) -> None:
        self._add(self._depot, self._board.catalogue.end[self._option], _FOREVER, 0.0)

    def _add(self, piece: int, start: int, end: int, gain: float) -> None:
        self._last += 1
        self._piece[self._last] = piece
        self._start[self._last] = start
        self._end[self._last] = end
        self._gain[self._last] = gain
        for taken in range(self._width):
            self._value[self._last * self._width + taken] = _UNREACHED

    def _extend(self, node: int, until: int) -> None:
        """Goes from each state of a node to the later ones before `until`, by any breaks."""
        catalogue = self._board.catalogue
        first, breaks = catalogue.first_break[self._option], catalogue.breaks(self._option)
        for taken in range(breaks + 1):
            state, free = node * self._width + taken, self._end[node]
            if self._value[state] == _UNREACHED:
                continue
            for then_taken in range(taken, breaks + 1):
                rule = first + then_taken
                due = catalogue.break_latest[rule] if then_taken < breaks else _FOREVER
                if free > due:
                    break
                self._reach(state, node, until, then_taken, free, due)
                if then_taken < breaks:
                    free = max(free, self._opens[rule]) + catalogue.break_length[rule]

    def _reach(self, state: int, node: int, until: int, taken: int, free: int, due: int) -> None:
        pieces, here = self._board.pieces, self._piece[node]
        direct = state == node * self._width + taken
        for other in range(node + 1, until):
            if self._start[other] > due:
                return
            target = other * self._width + taken
            value = self._value[state] + self._gain[other]
            if value > self._value[target] and self._end[other] <= due:
                there = self._piece[other]
                lag = pieces.lag(here, there) if direct else pieces.trip(here, there)
                if free + lag <= self._start[other]:
                    self._value[target] = value
                    self._came_from[target] = state
