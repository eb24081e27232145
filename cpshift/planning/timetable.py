"""Concrete times for every task and break on a board whose decisions are all taken."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Protocol

from cpshift.model.plan import Activity, Plan, Shift
from cpshift.planning.board import Board
from cpshift.planning.timeline import Timeline

_MOST_ROUNDS = 4


@dataclass(eq=False, slots=True)
class Stop:
    """A piece or a break. `earliest` and `latest` bound its start, trips to the depot included."""

    piece: int  # -1 for a break
    start: int
    length: int
    earliest: int
    latest: int


class Link(NamedTuple):
    """`second` starts at least `gap` minutes after `first` does."""

    first: Stop
    second: Stop
    gap: int


class _HasASay(Protocol):
    """What a timetable asks of each constraint. `Constraint` says what the answers mean."""

    def timing(self, shift: int) -> list[tuple[int, int]] | None: ...

    def opinions(
        self, timetable: Timetable
    ) -> Iterable[tuple[Hashable, Sequence[int], object]]: ...

    def links(self, timetable: Timetable) -> Iterable[Link]: ...


class Timetable:
    """`stops` holds each open shift's activities in order, at first all as early as they can be."""

    def __init__(self, board: Board, constraints: Sequence[_HasASay]) -> None:
        self.board = board
        self._constraints = constraints
        self._timeline = Timeline(board)
        self.stops = {
            shift: self._stops(shift) for shift in range(board.shifts) if board.day[shift] >= 0
        }

    def option(self, shift: int) -> int:
        return self.board.cheapest(self.board.lead[shift])

    def links(self) -> Iterator[Link]:
        """All that binds two stops. With their windows, this is all that limits the timetable."""
        for shift, stops in self.stops.items():
            yield from self._links_within(shift, stops)
        for constraint in self._constraints:
            yield from constraint.links(self)

    def grant(self, wishes: Sequence[Link]) -> None:
        """Moves the stops so that these further links are missed by the fewest minutes in all.

        Shifts about which a constraint would then change its opinion stay as they were.
        """
        first = {stop: stop.start for stops in self.stops.values() for stop in stops}
        opinions = self._opinions()
        for _ in range(_MOST_ROUNDS):
            _move_to_grant(list(first), list(self.links()), wishes)
            now = self._opinions()
            keys = [key for key in opinions | now if opinions.get(key) != now.get(key)]
            if not keys:
                return
            for stop, start in first.items():
                stop.start = start
            for shift in {shift for key in keys for shift in (now.get(key) or opinions[key])[0]}:
                for stop in self.stops[shift]:
                    stop.earliest = stop.latest = stop.start

    def _opinions(self) -> dict[Hashable, tuple[Sequence[int], object]]:
        return {
            (number, key): (shifts, value)
            for number, constraint in enumerate(self._constraints)
            for key, shifts, value in constraint.opinions(self)
        }

    def in_order(self) -> list[int]:
        """The open shifts, as `to_plan` lists them."""
        start, end = self.board.catalogue.start, self.board.catalogue.end
        return sorted(self.stops, key=lambda s: (start[self.option(s)], end[self.option(s)], s))

    def to_plan(self) -> Plan:
        board, instant = self.board, self.board.problem.calendar.instant
        options = {shift: board.problem.options[self.option(shift)] for shift in self.stops}
        teams: dict[int, str] = {}
        shifts = []
        for number, shift in enumerate(self.in_order(), 1):
            person = board.person[shift]
            if board.members[shift] > 1:
                teams.setdefault(board.lead[shift], f"T{len(teams) + 1}")
            shifts.append(
                Shift(
                    id=f"S{number}",
                    type=options[shift].shift_type.id,
                    day=options[shift].day,
                    start=instant(options[shift].start),
                    end=instant(options[shift].end),
                    team=teams.get(board.lead[shift]),
                    person=board.problem.people[person].id if person >= 0 else None,
                    activities=list(self._activities(shift)),
                )
            )
        return Plan(shifts=shifts)

    def _stops(self, shift: int) -> list[Stop]:
        catalogue, pieces, option = self.board.catalogue, self.board.pieces, self.option(shift)
        dictated = (constraint.timing(shift) for constraint in self._constraints)
        stops, rule = [], catalogue.first_break[option]
        place = depot = self.board.routes.head(shift)
        for piece, start in next(filter(None, dictated), None) or self._earliest(shift):
            if piece < 0:
                window = catalogue.break_earliest[rule], catalogue.break_latest[rule]
                stops.append(Stop(piece, start, catalogue.break_length[rule], *window))
                rule += 1
            else:
                window = pieces.earliest[piece], pieces.latest[piece]
                stops.append(Stop(piece, start, pieces.length[piece], *window))
                place = piece
        if stops:
            first, last = stops[0], stops[-1]
            out = pieces.trip(depot, first.piece) if first.piece >= 0 else 0
            first.earliest = max(first.earliest, catalogue.start[option] + out)
            home = last.length + pieces.trip(place, depot)
            last.latest = min(last.latest, catalogue.end[option] - home)
        return stops

    def _earliest(self, shift: int) -> Iterator[tuple[int, int]]:
        line, catalogue, option = self._timeline, self.board.catalogue, self.option(shift)
        # Where the breaks go can decide whether overlap is needed, so try without it first.
        line.load(shift, overlap=False)
        if not line.arrange(option):
            line.load(shift)
            line.arrange(option)
        free, number = catalogue.start[option], 0
        for gap in range(line.size + 1):
            lag = line.lag[gap]
            while number < catalogue.breaks(option) and line.break_gap[number] == gap:
                yield -1, line.break_start[number]
                length = catalogue.break_length[catalogue.first_break[option] + number]
                free, lag, number = line.break_start[number] + length, line.trip[gap], number + 1
            if gap < line.size:
                start = max(line.lo[gap], free + lag)
                yield line.piece[gap], start
                free = start + line.length[gap]

    def _links_within(self, shift: int, stops: list[Stop]) -> Iterator[Link]:
        pieces, catalogue = self.board.pieces, self.board.catalogue
        place = self.board.routes.head(shift)
        for first, second in pairwise(stops):
            place = first.piece if first.piece >= 0 else place
            if second.piece < 0:
                lag = 0
            elif first.piece < 0:
                lag = pieces.trip(place, second.piece)
            else:
                lag = pieces.lag(first.piece, second.piece)
            yield Link(first, second, first.length + lag)
        breaks = pairwise(stop for stop in stops if stop.piece < 0)
        for rule, (first, second) in enumerate(
            breaks, catalogue.first_break[self.option(shift)] + 1
        ):
            yield Link(first, second, first.length + catalogue.break_gap[rule])

    def _activities(self, shift: int) -> Iterator[Activity]:
        problem, breaks = self.board.problem, 0
        for seat, start, length in self.joined(shift):
            instant = problem.calendar.instant(start)
            if seat < 0:
                breaks += 1
                yield Activity(break_=breaks, start=instant, length=length)
            else:
                task, number = problem.task_of(seat).id, problem.seats[seat].number
                yield Activity(task=task, seat=number, start=instant, length=length)

    def joined(self, shift: int) -> list[tuple[int, int, int]]:
        """(seat, start, length), with parts of one seat that follow without a pause as one."""
        joined: list[tuple[int, int, int]] = []
        for stop in self.stops[shift]:
            seat = self.board.pieces.seat[stop.piece] if stop.piece >= 0 else -1
            if joined and joined[-1][0] == seat >= 0 and sum(joined[-1][1:]) == stop.start:
                joined[-1] = seat, joined[-1][1], joined[-1][2] + stop.length
            else:
                joined.append((seat, stop.start, stop.length))
        return joined


def _move_to_grant(stops: list[Stop], links: list[Link], wishes: Sequence[Link]) -> None:
    """Every constraint is a difference of two starts, so the LP's optimum is in whole minutes."""
    from cpshift.mip.lp import Lp  # slow to load

    lp = Lp()
    # Each minute of delay costs 1, so that ties go to the earlier start.
    delay = {stop: lp.add_variable(1, stop.latest - stop.earliest) for stop in stops}
    for wished, group in ((False, links), (True, wishes)):
        for first, second, gap in group:
            if first.latest + gap > second.earliest:
                least = first.earliest + gap - second.earliest
                row = lp.add_row(least, math.inf, {delay[second]: 1, delay[first]: -1})
                if wished:
                    lp.add_variable(len(stops) + 1, rows={row: 1})  # the minutes that it misses
    if lp.solve():
        for stop, variable in delay.items():
            stop.start = stop.earliest + round(lp.values[variable])
