"""Break scheduling by dynamic programming: fits an option's breaks among the pieces of one route.

In go a route with its start windows, and an option. Out comes whether the breaks fit, where they
can go, and how early and late one watched piece can then start.
"""

from __future__ import annotations

from cpshift.kernel.arrays import doubled_ints, ints
from cpshift.planning.board import Board

_FOREVER = 2**40


class Timeline:
    """A scratch copy of a route, for exact questions about its times under one option.

    Gap g lies before the piece at position g; gap `size` is the way home. Once a break is placed,
    all that matters for the rest of the shift is its gap and its time. So a table with the best
    time for each break in each gap decides everything. Row 0 of `_ends` is the shift's start.
    """

    def __init__(self, board: Board) -> None:
        self._board = board
        self._catalogue = board.catalogue
        room, rows = board.pieces.count + 2, board.catalogue.most_breaks + 1
        self.size = 0
        self.piece = ints(room)
        self.lo = ints(room)
        self.hi = ints(room)
        self.length = ints(room)
        self.lag = ints(room)  # across a gap without a break
        self.trip = ints(room)  # across a gap, after a break
        self.first_start = ints(rows)  # of the watched piece, by the number of breaks before it
        self.last_start = ints(rows)
        self.break_gap = ints(rows)  # where `arrange` put each break, and when
        self.break_start = ints(rows)
        self._lead = self._watched = self._rules = self._breaks = 0
        self._opens = ints(rows)
        self._closes = ints(rows)
        self._ends = ints(64)
        self._came_from = ints(64)
        self._dues = ints(64)

    def load(self, shift: int, watched: int = -1, overlap: bool = True) -> None:
        """Copies a route. `span` then reports on the piece `watched`."""
        routes, starts = self._board.routes, self._board.starts
        self._lead = self._board.lead[shift]
        self._watched = -1
        self.size = 0
        head = routes.head(shift)
        last, piece = head, routes.next[head]
        while piece != head:
            if piece == watched:
                self._watched = self.size
            self._link(self.size, last, piece, overlap)
            self._put(self.size, piece, starts.lo[piece], starts.hi[piece])
            self.size += 1
            last, piece = piece, routes.next[piece]
        self._link(self.size, last, head, overlap)

    def add_guest(
        self, piece: int, after: int, lo: int, hi: int, length: int, overlap: bool
    ) -> None:
        """Adds a piece that is not on the route, and watches it."""
        position = self.size
        self.lag[position + 1] = self.lag[position]
        self.trip[position + 1] = self.trip[position]
        while position > 0 and self.piece[position - 1] != after:
            position -= 1
            self._put(position + 1, self.piece[position], self.lo[position], self.hi[position])
            self.lag[position + 1] = self.lag[position]
            self.trip[position + 1] = self.trip[position]
        self._put(position, piece, lo, hi)
        self.length[position] = length
        self._link(position, after, piece, overlap)
        self._link(position + 1, piece, self._board.routes.next[after], overlap)
        self._watched = position
        self.size += 1

    def fits(self, option: int) -> bool:
        return self._forward(option, False) >= 0

    def arrange(self, option: int) -> bool:
        """Places the breaks, each as early as will do, in `break_gap` and `break_start`."""
        gap = self._forward(option, False)
        if gap < 0:
            return False
        for number in range(self._breaks - 1, -1, -1):
            self.break_gap[number] = gap
            self.break_start[number] = self.earliest_break(number, gap)
            gap = self._came_from[self._cell(number + 1, gap)]
        return True

    def earliest_break(self, number: int, gap: int) -> int:
        """When a break can start in a gap under the option last asked about; far off if never."""
        length = self._catalogue.break_length[self._rules + number]
        return self._ends[self._cell(number + 1, gap)] - length

    def reach(self, option: int) -> None:
        """Works out every gap that each break can reach, for `can_reach` and `earliest_break`."""
        self._forward(option, True)

    def can_reach(self, number: int, gap: int) -> bool:
        return self._ends[self._cell(number + 1, gap)] < _FOREVER

    def span(self, option: int) -> bool:
        """Finds `first_start` and `last_start`. They cross where that many breaks will not do."""
        if self._forward(option, True) < 0:
            return False
        for taken in range(self._breaks + 1):
            self.last_start[taken] = -_FOREVER
            for gap in range(self.size + 1):
                self._dues[self._cell(taken, gap)] = -_FOREVER
        self._dues[self._cell(self._breaks, self.size)] = self._catalogue.end[option]
        for taken in range(self._breaks, -1, -1):
            for gap in range(self.size + 1):
                if self._dues[self._cell(taken, gap)] > -_FOREVER:
                    self._walk_back(taken, gap)
        return True

    def _put(self, position: int, piece: int, lo: int, hi: int) -> None:
        self.piece[position] = piece
        self.lo[position] = lo
        self.hi[position] = hi
        self.length[position] = self._board.pieces.length[piece]

    def _link(self, gap: int, first: int, second: int, overlap: bool) -> None:
        pieces = self._board.pieces
        trip = pieces.trip(first, second)
        allowed = min(pieces.allowance[first], pieces.allowance[second]) if overlap else 0
        self.lag[gap] = trip - allowed
        self.trip[gap] = 0 if pieces.is_lenient() else trip

    def _cell(self, row: int, gap: int) -> int:
        return row * (self.size + 1) + gap

    def _begin(self, option: int) -> None:
        catalogue = self._catalogue
        self._rules = catalogue.first_break[option]
        self._breaks = catalogue.first_break[option + 1] - self._rules
        cells = self._cell(self._breaks + 1, 0)
        while cells > len(self._ends):
            self._ends = doubled_ints(self._ends)
            self._came_from = doubled_ints(self._came_from)
            self._dues = doubled_ints(self._dues)
        for cell in range(cells):
            self._ends[cell] = _FOREVER
        self._ends[0] = catalogue.start[option]
        self.first_start[self._breaks] = _FOREVER
        for number in range(self._breaks):
            self.first_start[number] = _FOREVER
            self._opens[number] = catalogue.break_earliest[self._rules + number]
            self._closes[number] = catalogue.break_latest[self._rules + number]
            if self._board.is_pinned(self._lead, number):
                self._opens[number] = max(self._opens[number], self._board.pin(self._lead, number))
                self._closes[number] = min(
                    self._closes[number], self._board.pin(self._lead, number)
                )

    def _forward(self, option: int, thorough: bool) -> int:
        """Returns a gap for the last break from which the shift can be finished, or -1."""
        self._begin(option)
        found = -1
        for taken in range(self._breaks + 1):
            for gap in range(self.size + 1):
                reached = self._ends[self._cell(taken, gap)] < _FOREVER
                if reached and self._walk(taken, gap) <= self._catalogue.end[option]:
                    found = gap
                    if not thorough:
                        return found
        return found

    def _walk(self, taken: int, gap: int) -> int:
        """Goes on from the end of a break, trying the next in each gap. Returns the time home."""
        free = self._ends[self._cell(taken, gap)]
        lag = self.trip[gap] if taken else self.lag[0]
        more = taken < self._breaks
        opens = self._opens[taken]
        if more and taken:
            opens = max(opens, free + self._catalogue.break_gap[self._rules + taken])
        for position in range(gap, self.size):
            if more and not self._take_break(taken, position, max(free, opens), gap):
                return _FOREVER
            start = max(self.lo[position], free + lag)
            if start > self.hi[position]:
                return _FOREVER
            if position == self._watched:
                self.first_start[taken] = min(self.first_start[taken], start)
            free, lag = start + self.length[position], self.lag[position + 1]
        if more:
            self._take_break(taken, self.size, max(free, opens), gap)
            return _FOREVER
        return free + lag

    def _take_break(self, number: int, gap: int, start: int, came_from: int) -> bool:
        if start > self._closes[number]:
            return False
        end = start + self._catalogue.break_length[self._rules + number]
        cell = self._cell(number + 1, gap)
        if end < self._ends[cell]:
            self._ends[cell] = end
            self._came_from[cell] = came_from
        return True

    def _walk_back(self, taken: int, gap: int) -> None:
        """The mirror of `_walk`, from the next break's latest start or from the shift's end."""
        due = self._dues[self._cell(taken, gap)]
        work_by, break_by, rested_by = due, due, _FOREVER
        if taken == self._breaks:
            work_by, break_by = due - self.lag[gap], due - self.trip[gap]
        else:
            rested_by = due - self._catalogue.break_gap[self._rules + taken]
        for position in range(gap - 1, -2, -1):
            if taken and not self._end_break_by(taken - 1, position + 1, min(break_by, rested_by)):
                return
            if position < 0:
                return
            start = min(self.hi[position], work_by - self.length[position])
            if start < self.lo[position]:
                return
            if position == self._watched:
                self.last_start[taken] = max(self.last_start[taken], start)
            work_by, break_by = start - self.lag[position], start - self.trip[position]

    def _end_break_by(self, number: int, gap: int, end: int) -> bool:
        start = min(end - self._catalogue.break_length[self._rules + number], self._closes[number])
        if start < self._opens[number]:
            return False
        self._dues[self._cell(number, gap)] = max(self._dues[self._cell(number, gap)], start)
        return True
