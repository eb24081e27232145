"""Concrete times for every task and break on a board whose decisions are all taken."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from cpshift.model.plan import Activity, Plan, Shift
from cpshift.planning.board import Board
from cpshift.planning.constraint import Constraint
from cpshift.planning.timeline import Timeline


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


class Timetable:
    """`stops` holds each open shift's activities in order, at first all as early as they can be."""

    def __init__(self, board: Board, constraints: Sequence[Constraint]) -> None:
        self.board = board
        self._constraints = constraints
        self._timeline = Timeline(board)
        self.stops = {
            shift: self._earliest(shift) for shift in range(board.shifts) if board.day[shift] >= 0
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

        Every constraint is a difference of two starts, so the LP's optimum is in whole minutes.
        """
        from ortools.linear_solver import pywraplp

        lp = pywraplp.Solver.CreateSolver("GLOP")
        stops = [stop for stops in self.stops.values() for stop in stops]
        delay = {stop: lp.NumVar(0, stop.latest - stop.earliest, "") for stop in stops}
        for variable in delay.values():
            lp.Objective().SetCoefficient(variable, 1)  # ties go to the earlier start
        for wished, links in ((False, self.links()), (True, wishes)):
            for first, second, gap in links:
                if first.latest + gap > second.earliest:
                    row = lp.Constraint(first.earliest + gap - second.earliest, lp.infinity())
                    row.SetCoefficient(delay[second], 1)
                    row.SetCoefficient(delay[first], -1)
                    if wished:
                        missed = lp.NumVar(0, lp.infinity(), "")
                        row.SetCoefficient(missed, 1)
                        lp.Objective().SetCoefficient(missed, len(stops) + 1)
        if lp.Solve() == lp.OPTIMAL:
            for stop, variable in delay.items():
                stop.start = stop.earliest + round(variable.solution_value())

    def to_plan(self) -> Plan:
        board, instant = self.board, self.board.problem.calendar.instant
        options = {shift: board.problem.options[self.option(shift)] for shift in self.stops}
        in_order = sorted(
            options, key=lambda shift: (options[shift].start, options[shift].end, shift)
        )
        teams: dict[int, str] = {}
        shifts = []
        for number, shift in enumerate(in_order, 1):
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
                    activities=list(self._activities(self.stops[shift])),
                )
            )
        return Plan(shifts=shifts)

    def _earliest(self, shift: int) -> list[Stop]:
        line, catalogue, pieces = self._timeline, self.board.catalogue, self.board.pieces
        option = self.option(shift)
        # Where the breaks go can decide whether overlap is needed, so try without it first.
        line.load(shift, overlap=False)
        if not line.arrange(option):
            line.load(shift)
            line.arrange(option)
        stops = []
        free, number = catalogue.start[option], 0
        for gap in range(line.size + 1):
            lag = line.lag[gap]
            while number < catalogue.breaks(option) and line.break_gap[number] == gap:
                rule = catalogue.first_break[option] + number
                window = catalogue.break_earliest[rule], catalogue.break_latest[rule]
                stops.append(
                    Stop(-1, line.break_start[number], catalogue.break_length[rule], *window)
                )
                free, lag, number = stops[-1].start + stops[-1].length, line.trip[gap], number + 1
            if gap < line.size:
                piece, start = line.piece[gap], max(line.lo[gap], free + lag)
                window = pieces.earliest[piece], pieces.latest[piece]
                stops.append(Stop(piece, start, line.length[gap], *window))
                free = start + line.length[gap]
        if stops:
            first, last = stops[0], stops[-1]
            out = line.lag[0] if first.piece >= 0 else 0
            first.earliest = max(first.earliest, catalogue.start[option] + out)
            last.latest = min(
                last.latest, catalogue.end[option] - line.trip[line.size] - last.length
            )
        return stops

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

    def _activities(self, stops: list[Stop]) -> Iterator[Activity]:
        problem, breaks = self.board.problem, 0
        for seat, start, length in self._joined(stops):
            instant = problem.calendar.instant(start)
            if seat < 0:
                breaks += 1
                yield Activity(break_=breaks, start=instant, length=length)
            else:
                task, number = problem.task_of(seat).id, problem.seats[seat].number
                yield Activity(task=task, seat=number, start=instant, length=length)

    def _joined(self, stops: list[Stop]) -> list[tuple[int, int, int]]:
        """(seat, start, length), with parts of one seat that follow without a pause as one."""
        joined: list[tuple[int, int, int]] = []
        for stop in stops:
            seat = self.board.pieces.seat[stop.piece] if stop.piece >= 0 else -1
            if joined and joined[-1][0] == seat >= 0 and sum(joined[-1][1:]) == stop.start:
                joined[-1] = seat, joined[-1][1], joined[-1][2] + stop.length
            else:
                joined.append((seat, stop.start, stop.length))
        return joined
