"""Shifts as plain values, which are cheap to vary, and their forms for the checker and rules."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from operator import attrgetter, itemgetter
from typing import NamedTuple

from cpshift.api.facts import Facts
from cpshift.api.views import ShiftView
from cpshift.check.checker import Checker
from cpshift.check.shifts import ShiftCheck
from cpshift.model.calendar import Option
from cpshift.model.plan import Activity, Plan, Shift
from cpshift.model.scenario import Task


class Piece(NamedTuple):
    """A seat of a task, or a part of one, at a fixed time."""

    start: int
    end: int
    task: str
    seat: int


Route = tuple[Piece, ...]  # what one shift does, in order of time


class SampleShift(NamedTuple):
    """One shift. With several routes it stands for a team, whose shifts share hours and breaks."""

    option: Option
    routes: tuple[Route, ...]
    breaks: tuple[int, ...]  # their starts

    @property
    def pieces(self) -> list[Piece]:
        return [piece for route in self.routes for piece in route]

    def keeping(self, test: Callable[[Piece], object]) -> SampleShift:
        """The same shift, with only the pieces that pass the test."""
        return self._replace(routes=tuple(tuple(filter(test, route)) for route in self.routes))


SamplePlan = tuple[SampleShift, ...]


def with_less(plan: SamplePlan, *, may_drop_shifts: bool = True) -> Iterator[SamplePlan]:
    """The plan less one shift or one piece, or with one shift emptied or left a single piece."""
    for at, shift in enumerate(plan):
        before, after, pieces = plan[:at], plan[at + 1 :], shift.pieces
        if may_drop_shifts:
            yield before + after
        subsets = [(), *((one,) for one in pieces)]
        subsets += [tuple(pieces[:left] + pieces[left + 1 :]) for left in range(len(pieces))]
        for kept in dict.fromkeys(subsets):
            if len(kept) < len(pieces):
                yield (*before, shift.keeping(kept.__contains__), *after)


def as_views(
    facts: Facts,
    plan: Iterable[SampleShift],
    *,
    prefix: str = "",
    edit: Callable[[Task], Task] | None = None,
) -> list[tuple[Option, ShiftView]]:
    """The shifts as rules see them. `prefix` begins their ids, and `edit` alters their tasks."""
    views = []
    for shift, route, name, team in _named(plan, prefix):
        view = ShiftView(facts, name, shift.option, team)
        activities: list[tuple[Task | None, int, int]] = []
        for start, end, task, _ in route:
            activities.append((edit(facts.tasks[task]) if edit else facts.tasks[task], start, end))
        for start, due in zip(shift.breaks, shift.option.shift_type.breaks, strict=True):
            activities.append((None, start, start + due.length))
        for work, start, end in sorted(activities, key=itemgetter(1)):
            view._add(work, start, end - start, True)
        views.append((shift.option, view))
    return views


def as_plan(facts: Facts, plan: Iterable[SampleShift]) -> Plan:
    """The shifts as a file has them."""
    instant, shifts = facts.instant, []
    for (option, _, breaks), route, name, team in _named(plan, ""):
        activities = [
            Activity(task=task, seat=seat, start=instant(start), length=end - start)
            for start, end, task, seat in route
        ]
        for number, (start, due) in enumerate(zip(breaks, option.shift_type.breaks, strict=True)):
            activities.append(Activity(break_=number + 1, start=instant(start), length=due.length))
        shift = Shift(
            id=name,
            type=option.shift_type.id,
            day=option.day,
            start=instant(option.start),
            end=instant(option.end),
            team=team,
            activities=sorted(activities, key=attrgetter("start")),
        )
        shifts.append(shift)
    return Plan(shifts=shifts)


def are_legal_alone(checker: Checker, plan: Iterable[SampleShift]) -> bool:
    """Whether the checker, rules aside, finds no fault within any one of the shifts."""
    shifts = as_plan(checker.facts, plan).shifts
    return not any(ShiftCheck(checker.facts, checker.features, one).violations for one in shifts)


def _named(
    plan: Iterable[SampleShift], prefix: str
) -> Iterator[tuple[SampleShift, Route, str, str | None]]:
    """Each route with its shift, its shift's id and its team's."""
    numbers, teams = count(1), count(1)
    for shift in plan:
        team = f"{prefix or 'T'}{next(teams)}" if len(shift.routes) > 1 else None
        for route in shift.routes:
            yield shift, route, f"{prefix or 'S'}{next(numbers)}", team
