"""The cheapest plan of a tiny scenario, by exhaustive enumeration with branch and bound.

In goes a scenario of about four seats, with its rules. Out comes the cheapest plan that the checker
accepts. The checker is the only judge, so this shares no code with the solver that it is held
against.

Three choices are enumerated in turn: the pieces in which each task is done, the partition of those
pieces into routes, and a shift with its breaks for each route. Times lie on a grid, so the result
is always a lawful plan, and it is the optimum if some optimum lies on the grid.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations, compress, pairwise, product
from operator import attrgetter
from typing import NamedTuple

from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.check.rules import broken_rules
from cpshift.check.shifts import ShiftCheck
from cpshift.check.verdict import Verdict
from cpshift.model.calendar import Option
from cpshift.model.plan import Plan, Shift
from cpshift.model.scenario import Break, Scenario, Task
from cpshift.testing.examples.shifts import Piece, Route, SampleShift, as_plan

_ROUNDING = 1e-6


class Optimum(NamedTuple):
    """The cheapest lawful plan that was found. Without one, `plan` is None and `cost` infinite."""

    plan: Plan | None
    cost: float
    is_complete: bool  # False if the effort ran out first; `cost` is then only an upper bound


def brute_force(
    scenario: Scenario,
    plugins: Iterable[object] = (),
    *,
    grid: int = 15,
    most_parts: int = 3,
    most_empty: int = 1,
    effort: int = 50_000,
) -> Optimum:
    """Tries every plan whose times lie on the grid, or at either end of their windows.

    `grid` is in minutes from the start of each window. A seat is cut into at most `most_parts`
    parts. A plan has at most `most_empty` empty shifts beyond those that minimums ask for.
    `effort` caps the partitions, shifts and plans that are looked at; 10,000 take about a second.
    """
    search = _Enumeration(Checker(scenario, Plugins.of(plugins)), grid, most_parts, effort)
    most_empty += sum(limit.min for limit in scenario.shift_limits)
    with suppress(_OutOfEffort):
        for empty in range(most_empty + 1):
            search.try_pieces(scenario.tasks, (), 0, empty)
        return Optimum(search.best, search.best_cost, is_complete=True)
    return Optimum(search.best, search.best_cost, is_complete=False)


class _OutOfEffort(Exception):
    pass


class _LawfulShift(NamedTuple):
    """A shift that is lawful by itself. `cost` includes its weighted shift rules."""

    shift: Shift
    option: Option
    breaks: tuple[int, ...]
    cost: float


class _Enumeration:
    """Each `try_` method makes one choice in every way. `bound` is the cost that is certain."""

    def __init__(self, checker: Checker, grid: int, most_parts: int, effort: int) -> None:
        self.best: Plan | None = None
        self.best_cost = math.inf
        self._checker, self._facts = checker, checker.facts
        self._grid, self._most_parts, self._effort = grid, most_parts, effort
        self._shift_rules = [rule for rule in checker.site_rules if rule.is_about_shifts]
        self._options = sorted(self._facts.calendar.all_options(), key=attrgetter("cost"))
        self._ways = cache(self._find_ways)
        self._lawful = cache(self._judge_shift)
        self._cheapest = cache(self._find_cheapest)

    # The search

    def try_pieces(self, tasks: Sequence[Task], pieces: Route, bound: float, empty: int) -> None:
        if not tasks:
            for routes in self._partitions(sorted(pieces)):
                self._try_routes([*routes, *[()] * empty], bound)
            return
        task = tasks[0]
        for way in self._ways(task.id):
            missing = task.length * task.workers - _minutes(way)
            with_penalty = bound + missing * task.priority * self._checker.prices.unassigned_minute
            if not self._can_win(with_penalty):
                return
            self.try_pieces(tasks[1:], pieces + way, with_penalty, empty)

    def _try_routes(self, routes: Sequence[Route], bound: float) -> None:
        self._spend()
        cheapest = []
        for route in routes:
            shift = self._cheapest(route)
            if shift is None or not self._can_win(bound := bound + shift.cost):
                return
            cheapest.append(shift)
        verdict = self._judge_plan([one.shift for one in cheapest])
        # A crew that is out of step stays so, whichever shifts its members work.
        if all(violation.constraint != "crews" for violation in verdict.violations):
            self._try_shifts(list(zip(routes, cheapest, strict=True)), [], bound)

    def _try_shifts(
        self,
        routes: Sequence[tuple[Route, _LawfulShift]],
        chosen: list[_LawfulShift],
        bound: float,
    ) -> None:
        if not routes:
            for shifts in self._teamings(chosen):
                self._judge_plan(shifts)
            return
        route, cheapest = routes[0]
        others = bound - cheapest.cost
        for number, breaks in self._timetables(route):
            if not self._can_win(others + max(cheapest.cost, self._options[number].cost)):
                return
            shift = self._lawful(route, number, breaks)
            if shift is not None and self._can_win(others + shift.cost):
                self._try_shifts(routes[1:], [*chosen, shift], others + shift.cost)

    def _can_win(self, bound: float) -> bool:
        """A feature that does not keep bounds may give discounts, so nothing is pruned then."""
        return bound < self.best_cost - _ROUNDING or not self._checker.features.bounds_hold

    def _spend(self) -> None:
        self._effort -= 1
        if self._effort < 0:
            raise _OutOfEffort

    # The choices

    def _find_ways(self, task_id: str) -> list[Route]:
        """Each way to do a task, as the pieces of all its seats. The fullest come first."""
        task = self._facts.tasks[task_id]
        seats, starts = range(1, task.workers + 1), self._times(*self._facts.window(task))
        ways: list[list[Piece]] = []
        if task.min_split is None:
            for start, taken in product(starts, product((True, False), repeat=task.workers)):
                end = start + task.length
                ways.append([Piece(start, end, task.id, seat) for seat in compress(seats, taken)])
        else:
            of_a_seat = dict.fromkeys(one for start in starts for one in self._parts(task, start))
            for of_all in product(of_a_seat, repeat=task.workers):
                self._spend()
                numbered = enumerate(of_all, 1)
                ways.append([Piece(*x, task.id, seat) for seat, parts in numbered for x in parts])
        return sorted(dict.fromkeys(map(tuple, ways)), key=lambda way: (-_minutes(way), len(way)))

    def _parts(self, task: Task, start: int) -> Iterator[tuple[tuple[int, int], ...]]:
        """The starts and ends of one seat's covered parts, if the task begins at `start`."""
        shortest, end = min(task.min_split or task.length, task.length), start + task.length
        points = sorted({*self._times(start, end), start + shortest, end - shortest} - {start, end})
        for count in range(self._most_parts):
            for cuts in combinations(points, count):
                parts = [(a, b) for a, b in pairwise([start, *cuts, end]) if b - a >= shortest]
                for taken in product((True, False), repeat=len(parts)):
                    yield tuple(compress(parts, taken))

    def _partitions(self, pieces: Sequence[Piece]) -> Iterator[list[Route]]:
        """Every way to deal the pieces, which are in order of time, to routes."""
        if not pieces:
            yield []
            return
        last = pieces[-1]
        for routes in self._partitions(pieces[:-1]):
            for at, route in enumerate(routes):
                if self._may_follow(route[-1], last):
                    yield [*routes[:at], (*route, last), *routes[at + 1 :]]
            yield [*routes, (last,)]

    def _may_follow(self, before: Piece, after: Piece) -> bool:
        first, second = self._facts.tasks[before.task], self._facts.tasks[after.task]
        return after.start >= before.end - self._checker.features.leeway(first, second)

    def _timetables(self, route: Route) -> Iterator[tuple[int, tuple[int, ...]]]:
        """The number of each option that spans the route, cheapest first, and starts of breaks."""
        for number, option in enumerate(self._options):
            if all(option.start <= piece.start and piece.end <= option.end for piece in route):
                starts = [self._break_starts(route, option, x) for x in option.shift_type.breaks]
                yield from ((number, breaks) for breaks in product(*starts))

    def _break_starts(self, route: Route, option: Option, due: Break) -> list[int]:
        """Those on the grid and those directly after a piece, if they are clear of all pieces."""
        first, last = option.start + due.earliest, option.start + due.latest
        starts = {*self._times(first, last), *(piece.end for piece in route)}
        return [
            start
            for start in sorted(starts)
            if first <= start <= last
            and all(piece.end <= start or start + due.length <= piece.start for piece in route)
        ]

    def _teamings(self, shifts: Sequence[_LawfulShift]) -> Iterator[list[Shift]]:
        """Every way to put equal shifts into teams, which empty shifts fill up."""
        size = self._facts.scenario.team_size
        if size == 1 or not shifts:
            yield [one.shift for one in shifts]
            return
        lead, others = shifts[0], shifts[1:]
        yield from ([lead.shift, *rest] for rest in self._teamings(others))
        equal = [x for x in others if (x.option, x.breaks) == (lead.option, lead.breaks)]
        only_breaks = [one for one in lead.shift.activities if one.task is None]
        idle = lead.shift.model_copy(update={"activities": only_breaks})
        for count in range(size):
            for mates in combinations(equal, count):
                team = [lead.shift, *(one.shift for one in mates), *[idle] * (size - 1 - count)]
                team = [one.model_copy(update={"team": f"T{len(shifts)}"}) for one in team]
                left = list(others)
                for mate in mates:
                    left.remove(mate)
                yield from ([*team, *rest] for rest in self._teamings(left))

    def _times(self, first: int, last: int) -> list[int]:
        return [*range(first, last, self._grid), last]

    # The checker's verdicts

    def _find_cheapest(self, route: Route) -> _LawfulShift | None:
        best = None
        for number, breaks in self._timetables(route):
            if best is not None and self._options[number].cost >= best.cost:
                break
            shift = self._lawful(route, number, breaks)
            if shift is not None and (best is None or shift.cost < best.cost):
                best = shift
        return best

    def _judge_shift(
        self, route: Route, number: int, breaks: tuple[int, ...]
    ) -> _LawfulShift | None:
        self._spend()
        option = self._options[number]
        (shift,) = as_plan(self._facts, [SampleShift(option, (route,), breaks)]).shifts
        check = ShiftCheck(self._facts, self._checker.features, shift)
        if check.violations:
            return None
        cost = option.cost
        for violation, weight in broken_rules(self._shift_rules, self._facts, [check.duty]):
            if weight is None:
                return None
            cost += weight * violation.amount
        return _LawfulShift(shift, option, breaks, cost)

    def _judge_plan(self, shifts: Sequence[Shift]) -> Verdict:
        """Keeps the plan if it is lawful, and the cheapest so far."""
        self._spend()
        named = [one.model_copy(update={"id": f"S{at}"}) for at, one in enumerate(shifts, 1)]
        verdict = self._checker.judge(Plan(shifts=named))
        if verdict.valid and verdict.cost.total < self.best_cost - _ROUNDING:
            self.best = Plan(shifts=named, cost=verdict.cost, unassigned=verdict.unassigned)
            self.best_cost = verdict.cost.total
        return verdict


def _minutes(pieces: Iterable[Piece]) -> int:
    return sum(piece.end - piece.start for piece in pieces)
