"""Compiled selections: each finds the spans of one kind on a candidate timetable.

In goes a candidate. Out come arrays with an entry for each span. The plain evaluation in
`cpshift.api.limits.shift` defines what each kind means, and shares no code with this.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints, ints_of
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable

_DAY = 23 * 60  # the shortest, at a clock change


class Band:
    """Stretches of the plan's minutes, in order, to which spans are cut down."""

    def __init__(self, stretches: Sequence[tuple[int, int]]) -> None:
        self.opens = ints_of([opens for opens, _ in stretches])
        self.closes = ints_of([closes for _, closes in stretches])

    def first_on(self, start: int, end: int) -> int:
        """The first stretch that can touch a shift with these hours."""
        low, high = 0, len(self.closes)
        while low < high:
            middle = (low + high) >> 1
            if self.closes[middle] <= start:
                low = middle + 1
            else:
                high = middle
        return low


class BandOfShift(Band):
    """One stretch, in minutes from the shift's start, or from its end if negative."""

    def __init__(self, begins: int, ends: int | None) -> None:
        super().__init__([(0, 0)])
        self._begins, self._ends = begins, ends or 0
        self._ends_from_start = ends is not None and ends >= 0

    def first_on(self, start: int, end: int) -> int:
        self.opens[0] = self._begins + (start if self._begins >= 0 else end)
        self.closes[0] = self._ends + (start if self._ends_from_start else end)
        return 0


class Selector:
    """After `select`, span i lasts for `length[i]` minutes from `start[i]`.

    Its start moves with the stop `opener[i]` and its end with `closer[i]`; -1 stands for a time
    that no stop moves. Values are looked up for `task[i]`, and a violation names `named[i]`.
    """

    def __init__(self, board: Board, bands: Sequence[Band]) -> None:
        room = board.pieces.count + board.catalogue.most_breaks + 2
        if bands:  # each cuts a span once a day, and needs the old spans beside the new
            room *= 2 * len(bands) * (board.catalogue.longest // _DAY + 2)
        self._board = board
        self._bands = list(bands)
        self.size = 0
        self.start, self.length = ints(room), ints(room)
        self.opener, self.closer = ints(room), ints(room)
        self.task, self.named = ints(room, -1), ints(room, -1)
        self.travel = ints(room)  # that is due in the span
        self.overlap = ints(room)  # by how much a span would be negative, if it could be

    def select(self, candidate: CandidateTimetable) -> None:
        self.size = 0
        self._collect(candidate)
        for band in self._bands:
            self._cut(band, candidate)

    def _collect(self, candidate: CandidateTimetable) -> None:
        raise NotImplementedError

    def _add(self, start: int, end: int, opener: int, closer: int) -> int:
        at = self.size
        self.start[at], self.length[at] = start, end - start
        self.opener[at], self.closer[at] = opener, closer
        self.size += 1
        return at

    def _cut(self, band: Band, candidate: CandidateTimetable) -> None:
        whole, first = self.size, band.first_on(candidate.opens, candidate.closes)
        for at in range(whole):
            end, stretch = self.start[at] + self.length[at], first
            while stretch < len(band.opens) and band.opens[stretch] < end:
                start = max(self.start[at], band.opens[stretch])
                if start < min(end, band.closes[stretch]):
                    self._copy(at, self.size, start, min(end, band.closes[stretch]) - start)
                    self.size += 1
                stretch += 1
        self.size -= whole
        for at in range(self.size):
            self._copy(whole + at, at, self.start[whole + at], self.length[whole + at])

    def _copy(self, source: int, at: int, start: int, length: int) -> None:
        self.start[at], self.length[at] = start, length
        self.opener[at], self.closer[at] = self.opener[source], self.closer[source]
        self.task[at], self.named[at] = self.task[source], self.named[source]
        self.travel[at] = self.travel[source]


class TaskSelector(Selector):
    def __init__(self, board: Board, bands: Sequence[Band], picked: Sequence[bool]) -> None:
        super().__init__(board, bands)
        self._picked = ints_of(picked)

    def _collect(self, candidate: CandidateTimetable) -> None:
        for stop in range(candidate.size):
            task = candidate.task[stop]
            if task < 0 or not self._picked[task]:
                continue
            if candidate.continues(stop):
                self.length[self.size - 1] += candidate.length[stop]
            else:
                at = self._add(candidate.start[stop], candidate.end(stop), stop, stop)
                self.task[at] = self.named[at] = task


class BreakSelector(Selector):
    def __init__(self, board: Board, bands: Sequence[Band], shortest: int) -> None:
        super().__init__(board, bands)
        self._shortest = shortest

    def _collect(self, candidate: CandidateTimetable) -> None:
        for stop in range(candidate.size):
            if candidate.task[stop] < 0 and candidate.length[stop] >= self._shortest:
                self._add(candidate.start[stop], candidate.end(stop), stop, stop)


class DutySelector(Selector):
    def _collect(self, candidate: CandidateTimetable) -> None:
        self._add(candidate.opens, candidate.closes, -1, -1)


class TripSelector(Selector):
    def _collect(self, candidate: CandidateTimetable) -> None:
        for stop in range(candidate.size + 1):
            if candidate.trip[stop] and not candidate.continues(stop):
                arrival, mover = candidate.due(stop), candidate.mover(stop)
                at = self._add(arrival - candidate.trip[stop], arrival, mover, mover)
                self.named[at] = candidate.task[stop]


class WaitSelector(Selector):
    def __init__(
        self, board: Board, bands: Sequence[Band], where: str | None, shortest: int
    ) -> None:
        super().__init__(board, bands)
        self._at_start, self._at_end = where == "start", where == "end"
        self._in_middle = where == "middle"
        self._shortest = shortest

    def _collect(self, candidate: CandidateTimetable) -> None:
        first, last = 0, candidate.size  # the stops that the waits come before
        if self._at_start:
            last = min(0, last - 1)
        elif self._at_end:
            first = max(1, last)
        elif self._in_middle:
            while first < last and candidate.task[first] < 0:
                first += 1
            while last > first and candidate.task[last] < 0:
                last -= 1
            first += 1
        for stop in range(first, last + 1):
            free = candidate.free(stop)
            idle = candidate.due(stop) - candidate.trip[stop] - free
            if max(0, idle) >= self._shortest and not candidate.continues(stop):
                at = self._add(free, free + max(0, idle), stop - 1, candidate.mover(stop))
                self.named[at], self.overlap[at] = candidate.task[stop], max(0, -idle)


class GapSelector(Selector):
    """`after` and `before` say which tasks are picked. If `is_direct`, no task lies between."""

    def __init__(
        self,
        board: Board,
        bands: Sequence[Band],
        after: Sequence[bool],
        before: Sequence[bool],
        is_direct: bool,
    ) -> None:
        super().__init__(board, bands)
        self._after, self._before = ints_of(after), ints_of(before)
        self._is_direct = is_direct

    def _collect(self, candidate: CandidateTimetable) -> None:
        for stop in range(candidate.size):
            task = candidate.task[stop]
            if task >= 0 and self._after[task] and not candidate.continues(stop + 1):
                then = self._following(candidate, stop)
                if then >= 0:
                    at = self._add(candidate.end(stop), candidate.start[then], stop, then)
                    self.task[at], self.named[at] = task, candidate.task[then]

    def _following(self, candidate: CandidateTimetable, stop: int) -> int:
        for later in range(stop + 1, candidate.size):
            if candidate.task[later] >= 0:
                if self._before[candidate.task[later]]:
                    return later
                if self._is_direct:
                    return -1
        return -1


class DetourSelector(Selector):
    """`there` and `back` are the minutes to and from the place, by task and last for the depot."""

    def __init__(
        self,
        board: Board,
        bands: Sequence[Band],
        shortest: int,
        there: Sequence[int],
        back: Sequence[int],
    ) -> None:
        super().__init__(board, bands)
        self._shortest = shortest
        self._there, self._back = ints_of(there), ints_of(back)

    def _collect(self, candidate: CandidateTimetable) -> None:
        place = depot = len(self._there) - 1
        is_away = False
        for stop in range(candidate.size + 1):
            if stop == candidate.size or candidate.task[stop] >= 0:
                place = depot if stop == candidate.size else candidate.task[stop]
                if is_away:
                    self._add_detour(candidate, stop, self._back[place])
                is_away = False
            elif candidate.length[stop] >= self._shortest and not is_away:
                self._add_detour(candidate, stop, self._there[place])
                is_away = True

    def _add_detour(self, candidate: CandidateTimetable, stop: int, travel: int) -> None:
        at = self._add(candidate.free(stop), candidate.due(stop), stop - 1, candidate.mover(stop))
        self.travel[at], self.named[at] = travel, candidate.task[stop]
