"""A shift pattern is a shift or a team apart from any board: a column, or what workers exchange."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cpshift.model.problem import Problem
from cpshift.planning.timetable import Timetable


class Visit(NamedTuple):
    seat: int
    start: int | None  # None where no other shift depends on it
    length: int


class ShiftPattern(NamedTuple):
    """One route for a single shift, and one for each member of a team."""

    option: int
    routes: tuple[tuple[Visit, ...], ...]
    breaks: tuple[int, ...] = ()  # their starts, if those are settled

    def visits(self) -> Iterator[Visit]:
        return (visit for route in self.routes for visit in route)


def patterns_of(timetable: Timetable) -> Iterator[ShiftPattern]:
    """The plan on the board. Each visit names the first of the seats that are alike."""
    board = timetable.board
    problem, bundle = board.problem, board.agenda.bundle
    sizes = Counter(bundle)
    for lead in timetable.stops:
        if board.lead[lead] != lead:
            continue
        routes = [
            [stop for stop in timetable.joined(shift) if stop[0] >= 0]
            for shift in range(lead, lead + board.members[lead])
        ]
        here = Counter(bundle[seat] for route in routes for seat, _, _ in route)
        tied = {key for key in here if board.divisible[key] or here[key] < sizes[key]}
        visits = [
            tuple(
                Visit(problem.first_alike[seat], start if bundle[seat] in tied else None, length)
                for seat, start, length in route
            )
            for route in routes
        ]
        yield ShiftPattern(timetable.option(lead), tuple(visits))


def seated(problem: Problem, patterns: Iterable[ShiftPattern]) -> Iterator[ShiftPattern]:
    """Gives each visit a seat of its own. Visits for which none is left are dropped."""
    alike, taken = problem.first_alike, Counter[int]()

    def reseat(route: Iterable[Visit]) -> Iterator[Visit]:
        for visit in route:
            seat = visit.seat + taken[visit.seat]  # seats that are alike follow one another
            if seat < len(alike) and alike[seat] == visit.seat:
                taken[visit.seat] += not problem.is_splittable(seat)
                yield visit._replace(seat=seat)

    for pattern in patterns:
        yield pattern._replace(routes=tuple(tuple(reseat(route)) for route in pattern.routes))
