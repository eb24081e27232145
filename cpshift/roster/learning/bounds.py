"""Generalises an unlawful line to a bound on a sum or on a rest, by trying templates.

A *template* is a quantity of the declarative form, with a way to draw lines that have known values
of it. It fits if all the drawn lines that are as bad as the core are unlawful too. Bisection among
the others then finds the bound. In goes a core, and out comes a `Limit`, or nothing.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from operator import attrgetter
from typing import NamedTuple, TypeVar

from cpshift.api.limits.expressions import Limit, Quantity
from cpshift.api.limits.line import DutyTest, LineMeasured, OfTypes, SymbolicLine
from cpshift.api.limits.line_axes import WEEK
from cpshift.api.lines import DutyFacts
from cpshift.kernel import Random
from cpshift.model.calendar import Option
from cpshift.roster.learning.oracle import Line, Oracle

Item = TypeVar("Item")
Shifts = dict[int, Option]  # by day
_ORDERS = 48  # random orders in which a window is filled
_IN_TURN = 5  # one in so many of those orders is that of the days
_PAIRS = 300  # random pairs of shifts
_NEAREST, _FURTHER = 12, 6  # lines that must be unlawful: just over a bound, and anywhere over it
_LONGEST_WINDOW = 28  # days
_LINE = SymbolicLine()


class Sample(NamedTuple):
    value: int
    shifts: Shifts


class Template(NamedTuple):
    """`scale` turns the values of samples into those of the quantity. More is worse."""

    key: Hashable
    quantity: Quantity
    value: int  # of the core
    draw: Callable[[], list[Sample]]
    scale: float = 1
    condition: Limit | None = None


class LearnedBound(NamedTuple):
    key: Hashable  # a later bound with the same key is a tighter one
    limit: Limit
    price: float  # of a unit of excess


class _Sum(NamedTuple):
    name: Hashable
    measured: LineMeasured
    amount: Callable[[Option], int]  # 0 for a shift that does not count
    scale: float = 1
    is_by_weekend: bool = False


class BoundLearner:
    """For one clause. It remembers the templates that did not fit."""

    def __init__(self, random: Random) -> None:
        self._random, self._misfits = random, set[Hashable]()

    def generalise(self, oracle: Oracle, core: Line) -> LearnedBound | None:
        shifts = oracle.shifts_of(core)
        if len(shifts) < 2:
            return None
        for one in self._sums(oracle, shifts):
            if found := self._on_sum(oracle, core, one):
                return found
        fits = (self._fit(oracle, core, template) for template in self._on_pairs(oracle, shifts))
        return next(filter(None, fits), None)

    def floor(self, oracle: Oracle, line: Line) -> LearnedBound | None:
        """For a clause that even a line without shifts breaks: a least, in each week or in all."""
        period, shifts = oracle.period, oracle.shifts_of(line)
        mondays = range(-period.dates[0].weekday() % WEEK, oracle.length - WEEK + 1, WEEK)
        for one in self._sums(oracle, {}):
            amounts = [one.amount(shifts[d]) if d in shifts else 0 for d in range(oracle.length)]
            templates = []
            if mondays:
                least = min(sum(amounts[monday : monday + WEEK]) for monday in mondays)
                draw = partial(self._sparse, oracle, one, WEEK)
                quantity = -one.measured.each_week
                templates.append(Template((one.name, "week"), quantity, -least, draw, one.scale))
            if not period.cyclic:
                draw = partial(self._sparse, oracle, one, oracle.length)
                templates.append(Template(one.name, -one.measured, -sum(amounts), draw, one.scale))
            for template in templates:
                if found := self._fit(oracle, line, template):
                    return found
        return None

    def _sums(self, oracle: Oracle, shifts: Shifts) -> Iterator[_Sum]:
        """Those in which all these shifts count, the most general first."""
        period = oracle.period

        def counting(name: Hashable, pick: DutyTest) -> _Sum:
            measured = _LINE.shifts(pick).count
            return _Sum(name, measured, lambda option: bool(pick(DutyFacts(period, option))))

        def at_weekend(shift: DutyFacts) -> bool:
            return shift.day.weekday() in period.weekend

        types = tuple(sorted({option.shift_type.id for option in shifts.values()}))
        every = [
            _Sum("shifts", _LINE.shifts().count, lambda _: 1),
            _Sum("hours", _LINE.shifts().hours, attrgetter("working_minutes"), 1 / 60),
            counting("nights", attrgetter("is_night")),
        ]
        if shifts:
            of_weekends = counting("weekend shifts", at_weekend)
            weekends = _Sum("weekends", _LINE.weekends().count, of_weekends.amount, 1, True)
            every += [of_weekends, weekends, counting(types, OfTypes(types))]
        return (one for one in every if all(map(one.amount, shifts.values())))

    def _on_sum(self, oracle: Oracle, core: Line, one: _Sum) -> LearnedBound | None:
        """Over the period, or else the longest window that fits, or else each week."""
        shifts, period = oracle.shifts_of(core), oracle.period
        value, extent = sum(map(one.amount, shifts.values())), max(shifts) - min(shifts) + 1

        def fit(days: int, stride: int) -> LearnedBound | None:
            if days == oracle.length and not period.cyclic:
                quantity: Quantity = one.measured
            elif stride == WEEK:
                quantity = one.measured.in_any_weeks(days // WEEK)
            else:
                quantity = one.measured.in_any_days(days)
            draw = partial(self._dense, oracle, one, days, stride, value)
            template = Template((one.name, days, stride), quantity, value, draw, one.scale)
            return self._fit(oracle, core, template)

        if not period.cyclic and (found := fit(oracle.length, 1)):
            return found
        longest, best = min(_LONGEST_WINDOW, oracle.length - 1), None
        is_of_weekends = one.name in ("weekends", "weekend shifts")
        if not is_of_weekends:
            for days in range(extent, longest + 1):
                if (found := fit(days, 1)) is None:
                    break
                best = found
        if best:
            return best
        weekday = (period.dates[0].weekday() + min(shifts)) % WEEK
        for days in range(math.ceil((weekday + extent) / WEEK) * WEEK, oracle.length + 1, WEEK):
            if (found := fit(days, WEEK)) is None:
                break
            best = found
        return best

    def _on_pairs(self, oracle: Oracle, shifts: Shifts) -> Iterator[Template]:
        if len(shifts) != 2:
            return
        (day, first), (later, second) = shifts.items()
        seen, rests = oracle.period.day_shift, _LINE.rests()

        def shortness(day: int, first: Option, later: int, second: Option) -> int:
            return -oracle.rest(day, first, later, second)

        def earliness(day: int, first: Option, later: int, second: Option) -> int:
            return seen(first).clock - seen(second).clock

        def lateness(day: int, first: Option, later: int, second: Option) -> int:
            return seen(second).clock - seen(first).clock

        pair = day, first, later, second
        draw = partial(self._pairs, oracle, shortness, later - day + 1)
        yield Template("rest", -rests.minutes.each, shortness(*pair), draw)
        if later == day + 1:
            change, is_next_day = rests.start_change.each, rests.days.each <= 0
            for value, quantity in (earliness, -change), (lateness, change):
                draw = partial(self._pairs, oracle, value, 1)
                yield Template(value.__name__, quantity, value(*pair), draw, 1, is_next_day)

    def _fit(self, oracle: Oracle, core: Line, template: Template) -> LearnedBound | None:
        if (template.key, template.value) in self._misfits:
            return None
        samples = sorted(self._shuffled(template.draw()), key=attrgetter("value"))

        def is_unlawful(sample: Sample) -> bool:
            line = oracle.line(sample.shifts)
            return line is None or bool(oracle.violations(line))

        def holds_from(value: int) -> bool:
            worse = [s for s in samples if s.value >= value and oracle.line(s.shifts) is not None]
            tried = worse[:_NEAREST] + self._shuffled(worse[_NEAREST:])[:_FURTHER]
            return len(tried) >= _FURTHER and all(map(is_unlawful, tried))

        if not holds_from(template.value):
            self._misfits.add((template.key, template.value))
            return None
        values = sorted({sample.value for sample in samples if sample.value < template.value})
        lawful = values[: bisect_left(values, True, key=holds_from)]
        bound = lawful[-1] if lawful else min([*values, template.value]) - 1
        limit = template.quantity <= bound * template.scale
        if template.condition is not None:
            limit = limit.when(template.condition)
        excess = (template.value - bound) * template.scale
        return LearnedBound(template.key, limit, oracle.price(core) / excess or math.inf)

    def _dense(self, oracle: Oracle, one: _Sum, days: int, stride: int, top: int) -> list[Sample]:
        """Fills windows of so many days, shift by shift and from both ends, until past `top`.

        Some are filled day after day and to the end. That exposes a rule which only objects to
        scattered shifts, as a least length of runs does, and so is no cap at all.
        """
        first_day, samples = oracle.period.dates[0].weekday(), []
        last = oracle.length - (1 if oracle.period.cyclic else days)
        firsts = [
            day
            for day in range(last + 1)
            if days == oracle.length or not (first_day + day) % stride
        ]
        counted = _counted_options(oracle, one)
        for order in range(_ORDERS if firsts else 0):
            first, shifts, value, weekends = self._any(firsts), Shifts(), 0, set[int]()
            window = [day for day in range(first, first + days) if counted[day % len(counted)]]
            if not (is_in_turn := order % _IN_TURN == 0):
                window = [*window[:1], *window[1:][-1:], *self._shuffled(window[1:-1])]
            for day in window:
                shifts = shifts | {day: self._option(counted[day % len(counted)], order)}
                weekends.add((first_day + day) // WEEK)
                value = len(weekends) if one.is_by_weekend else value + one.amount(shifts[day])
                samples.append(Sample(value, shifts))
                if value > top and not is_in_turn:
                    break
        return samples

    def _sparse(self, oracle: Oracle, one: _Sum, days: int) -> list[Sample]:
        """Fills so many days shift by shift, and repeats them all along the line."""
        counted, samples = _counted_options(oracle, one), [Sample(0, {})] * _FURTHER
        for order in range(_ORDERS // 2):
            shifts, value = Shifts(), 0
            for first in self._shuffled(range(days)):
                repeats = [
                    d for d in range(first, oracle.length, days) if counted[d % len(counted)]
                ]
                if repeats:
                    like = self._option(counted[repeats[0] % len(counted)], order)
                    options = [counted[day % len(counted)] for day in repeats]
                    shifts = shifts | dict(
                        zip(repeats, map(partial(_like, like), options), strict=True)
                    )
                    value -= one.amount(like)
                    samples.append(Sample(value, shifts))
        return samples

    def _pairs(
        self, oracle: Oracle, value: Callable[[int, Option, int, Option], int], apart: int
    ) -> list[Sample]:
        """Two shifts, up to so many days apart."""
        samples = []
        for _ in range(_PAIRS):
            day = self._random.below(oracle.length)
            later = day + 1 + self._random.below(apart)
            if later < oracle.length and oracle.options(day) and oracle.options(later):
                first, second = self._any(oracle.options(day)), self._any(oracle.options(later))
                samples.append(
                    Sample(value(day, first, later, second), {day: first, later: second})
                )
        return samples

    def _option(self, by_length: Sequence[Option], order: int) -> Option:
        """Some orders take only the shortest shifts, or the longest, to tell hours from counts."""
        if order % 4 > 1:
            return self._any(by_length)
        minutes = by_length[-(order % 4)].working_minutes
        key = attrgetter("working_minutes")
        first, last = (bisect_left(by_length, one, key=key) for one in (minutes, minutes + 1))
        return by_length[first + self._random.below(last - first)]

    def _any(self, items: Sequence[Item]) -> Item:
        return items[self._random.below(len(items))]

    def _shuffled(self, items: Sequence[Item]) -> list[Item]:
        return sorted(items, key=lambda _: self._random.uniform())


def _counted_options(oracle: Oracle, one: _Sum) -> list[list[Option]]:
    """By day, and from the shortest to the longest."""
    key = attrgetter("working_minutes")
    return [sorted(filter(one.amount, options), key=key) for options in oracle.period.options]


def _like(model: Option, options: Sequence[Option]) -> Option:
    return min(options, key=lambda one: abs(one.working_minutes - model.working_minutes))
