"""What the limits of a roster rule are about: a line's shifts, days, weekends and rests.

Each item belongs to one day: a shift to the day on which it starts, a weekend to its first shift,
and a rest to the shift that ends it.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any, Literal, NamedTuple

from cpshift.api.limits import line_measures, measures
from cpshift.api.limits.expressions import Quantity, Statistic
from cpshift.api.limits.line_axes import (
    WEEK,
    DayRuns,
    DaySpan,
    DayWindows,
    LineSelection,
    MinuteWindows,
    WeeksOfRests,
)
from cpshift.api.limits.parameters import days_named
from cpshift.api.limits.selections import Items, Measured
from cpshift.api.limits.spans import Span
from cpshift.api.lines import DayFacts, DutyFacts, LineView, PlacedDay
from cpshift.model.fields import DAY, on_day
from cpshift.model.period import Period

DutyTest = Callable[[DutyFacts], object]
DutyPick = str | Collection[str] | DutyTest | None
SUNDAY = 6


class SymbolicLine:
    """Stands for every line that the rule binds.

    A *pick* of shifts is a shift type, a list of them, or a test of a shift's fixed data.
    """

    def shifts(self, pick: DutyPick = None) -> LineShifts:
        return LineShifts(_pick=_as_test(pick))

    def days(self, on: list[str] | None = None) -> LineDays:
        """The days without an absence. `on` keeps only some weekdays or dates."""
        return LineDays(_which="days", _on=days_named(on))

    def days_off(self, on: list[str] | None = None) -> LineDays:
        """The days on which no shift starts, and that are no absence."""
        return LineDays(_which="days off", _on=days_named(on))

    def absences(self) -> LineDays:
        """Each day of an absence."""
        return LineDays(_which="days of absence")

    def weekends(self, pick: DutyPick = None) -> LineWeekends:
        """Those on which such a shift starts. `roster.weekend` says which days they have."""
        return LineWeekends(_pick=_as_test(pick))

    def rests(
        self,
        after: DutyPick = None,
        before: DutyPick = None,
        *,
        shortest: int | None = None,
        longest: int | None = None,
    ) -> LineRests:
        """The times between two shifts in direct succession, of these kinds and lengths."""
        return LineRests((), _as_test(after), _as_test(before), shortest, longest)

    def gaps(
        self,
        after: DutyPick = None,
        before: DutyPick = None,
        *,
        shortest: int | None = None,
        longest: int | None = None,
    ) -> LineRests:
        """From the last shift of one kind to the next of another, whatever is worked between."""
        return LineRests(
            (), _as_test(after), _as_test(before), shortest, longest, _passes_others=True
        )

    def weekly_rests(self, minutes: int) -> Quantity:
        """For each week from Monday: its rests of at least this length, with 24 hours in it."""
        if minutes < DAY:
            raise ValueError(f"a weekly rest of {minutes} minutes is too short; give {DAY} or more")
        rests = self.rests(shortest=minutes)
        return Quantity(((1, Statistic(rests, measures.Count(), WeeksOfRests(minutes))),))

    def hours_at(self, weekly_hours: float) -> Quantity:
        """What so many hours a week come to over the line's days, which count as at least 7."""
        return self.days()._measure(line_measures.HoursAtRate(weekly_hours))


class LineMeasured(Measured):
    """Without an axis, it is of the whole period or cycle."""

    def in_any(self, minutes: int) -> Quantity:
        return self._over(MinuteWindows(_at_least_one(minutes, "minutes")))

    def in_any_days(self, days: int) -> Quantity:
        """In any so many days in a row."""
        return self._over(DayWindows(_at_least_one(days, "days")))

    def in_any_weeks(self, weeks: int) -> Quantity:
        """In any so many weeks in a row, each from Monday to Sunday."""
        return self._over(DayWindows(WEEK * _at_least_one(weeks, "weeks"), WEEK))

    @property
    def each_week(self) -> Quantity:
        """From Monday to Sunday."""
        return self.in_any_weeks(1)

    @property
    def per_run(self) -> Quantity:
        """In each run of days that have an item."""
        if isinstance(self._terms[0][1].selection, LineWeekends):
            raise ValueError("for weekends in a row, write count.in_any_weeks(n) <= n - 1")
        return self._over(DayRuns())


class Piece(NamedTuple):
    """An item, or its part in a band of the clock, in minutes from its day's midnight."""

    item: Any
    start: int
    end: int


@dataclass(frozen=True)
class LineItems(Items[LineMeasured], LineSelection):
    _measured = LineMeasured

    def total(self, value: str | Callable[[Any], float]) -> LineMeasured:
        """The sum of a function of each item."""
        if isinstance(value, str):
            raise TypeError(f"a line has no attribute {value!r}; give a function of the shift")
        return super().total(value)

    def _pieces(self, day: DayFacts) -> list[Piece]:
        """What one day has, as far as that day alone can tell."""
        pieces = self._whole_pieces(day)
        if not self._bands:
            return pieces
        midnight = day.period.midnight(day.date)
        spans = [Span(item, None, b - a, partial(int, midnight + a)) for item, a, b in pieces]
        for band in self._bands:
            spans = [part for span in spans for part in self._in_band(span, band, day.period)]
        return [Piece(span.item, span.start - midnight, span.end - midnight) for span in spans]

    def _whole_pieces(self, day: DayFacts) -> list[Piece]:
        raise NotImplementedError

    def _known_spans(self, line: LineView) -> list[DaySpan]:
        return [
            DaySpan(item, day.number, day.midnight + start, day.midnight + end)
            for day in line._placed_days
            for item, start, end in self._pieces(day.facts)
        ]

    def _spans(self, subject: LineView) -> list[Span]:
        return [span for span in self._known_spans(subject) if span.day >= 0]

    def _origin(self, subject: LineView) -> tuple[int, int]:
        return 0, subject._midnights[-1]

    def _instant(self, subject: Period, minute: int) -> datetime:
        return subject.instant(minute)

    def _minute(self, subject: Period, local: datetime) -> int:
        return subject.calendar.minute(local)

    def _refuse_bands(self, what: str) -> None:
        if self._bands:
            raise ValueError(
                f"a band of the clock cannot cut {what}; take shifts().between().minutes"
            )


@dataclass(frozen=True)
class LineShifts(LineItems):
    _pick: DutyTest | None = None

    @property
    def hours(self) -> LineMeasured:
        """Working hours, which are without breaks. `minutes` are from start to end."""
        self._refuse_bands("working hours")
        return self._measure(line_measures.WorkingHours())

    def _whole_pieces(self, day: DayFacts) -> list[Piece]:
        if day.shift is None or not is_picked(self._pick, day.shift):
            return []
        return [Piece(day.shift, day.shift._seen.start, day.shift._seen.end)]

    def _noun(self) -> str:
        return "shifts" if self._pick is None else "such shifts"


@dataclass(frozen=True)
class LineDays(LineItems):
    """An item is a date."""

    _which: Literal["days", "days off", "days of absence"] = "days"
    _on: tuple[str, ...] | None = None

    def _whole_pieces(self, day: DayFacts) -> list[Piece]:
        if day.is_absent != (self._which == "days of absence"):
            return []
        if self._which == "days off" and day.shift:
            return []
        if self._on is not None and not on_day(list(self._on), day.date):
            return []
        return [Piece(day.date, 0, day.minutes)]

    def _noun(self) -> str:
        return self._which


@dataclass(frozen=True)
class LineWeekends(LineShifts):
    """An item is a weekend's first such shift."""

    def __post_init__(self) -> None:
        self._refuse_bands("weekends")

    def _whole_pieces(self, day: DayFacts) -> list[Piece]:
        return super()._whole_pieces(day) if day.date.weekday() in day.period.weekend else []

    def _known_spans(self, line: LineView) -> list[DaySpan]:
        spans = super()._known_spans(line)
        first_weekday = line._period.dates[0].weekday()
        firsts: dict[int, int] = {}  # by week: the day of its weekend's first such shift
        for span in spans:
            firsts.setdefault((span.day + first_weekday) // 7, span.day)
        return [span for span in spans if span.day in firsts.values()]

    def _noun(self) -> str:
        return "weekends"


@dataclass(frozen=True)
class LineRests(LineItems):
    """An item is a `Rest`."""

    _after: DutyTest | None = None
    _before: DutyTest | None = None
    _shortest: int | None = None
    _longest: int | None = None
    _passes_others: bool = False  # whether it goes on over a shift that is of neither kind

    def __post_init__(self) -> None:
        self._refuse_bands("rests")

    @property
    def days(self) -> LineMeasured:
        """The whole days between the days on which the two shifts start."""
        return self._measure(line_measures.DaysBetween())

    @property
    def start_change(self) -> LineMeasured:
        """By how many minutes the second shift starts later on the clock than the first."""
        return self._measure(line_measures.StartChange())

    def _has_length(self, minutes: int) -> bool:
        is_short = self._shortest is not None and minutes < self._shortest
        return not is_short and (self._longest is None or minutes <= self._longest)

    def _known_spans(self, line: LineView) -> list[DaySpan]:
        spans = []
        opened: tuple[PlacedDay, DutyFacts] | None = None
        for day, shift in _worked_days(line):
            closes = is_picked(self._before, shift)
            if opened and closes and day.number >= -line._known:
                first, earlier = opened
                start, end = first.midnight + earlier._seen.end, day.midnight + shift._seen.start
                if self._has_length(end - start):
                    rest = line_measures.Rest(earlier, shift, day.number - first.number - 1)
                    spans.append(DaySpan(rest, day.number, start, end))
            if is_picked(self._after, shift):
                opened = day, shift
            elif closes or not self._passes_others:
                opened = None
        return spans

    def _noun(self) -> str:
        return "gaps" if self._passes_others else "rests"


def is_picked(test: DutyTest | None, shift: DutyFacts) -> bool:
    return test is None or bool(test(shift))


def _worked_days(line: LineView) -> Iterator[tuple[PlacedDay, DutyFacts]]:
    """A cycle has its own previous lap before it."""
    for lap in (-1, 0) if line.cyclic else (0,):
        for number, midnight, facts in line._placed_days:
            if facts.shift:
                moved = number + lap * len(line.days), midnight + lap * line._midnights[-1]
                yield PlacedDay(*moved, facts), facts.shift


@dataclass(frozen=True)
class OfTypes:
    """The test that a pick by name stands for."""

    names: tuple[str, ...]

    def __call__(self, shift: DutyFacts) -> bool:
        return shift.type in self.names


def _as_test(pick: DutyPick) -> DutyTest | None:
    if pick is None or callable(pick):
        return pick
    return OfTypes((pick,) if isinstance(pick, str) else tuple(pick))


def _at_least_one(length: int, unit: str) -> int:
    if not isinstance(length, int) or length < 1:
        raise ValueError(f"a window of {length} {unit} holds nothing; give a whole number from 1")
    return length
