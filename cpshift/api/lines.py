"""One line of a roster, as a roster rule sees it. See docs/how-to/roster-rules.md."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from cpshift.model.calendar import Option
from cpshift.model.period import Owner, Period

_ONE_DAY = timedelta(days=1)


class Stretch(NamedTuple):
    """In elapsed minutes from the line's first midnight."""

    start: float
    end: float


class DutyFacts:
    """What is fixed about a shift of a roster, whatever the other days of its line hold."""

    def __init__(self, period: Period, option: Option) -> None:
        self._period, self._option = period, option
        self._seen = seen = period.day_shift(option)
        self.type, self.clock, self.is_night = seen.type, seen.clock, seen.is_night
        self.length, self.working_minutes = seen.end - seen.start, seen.working_minutes
        # A test that never asks for the date has one answer for this shift in every week.
        self._is_date_read = False

    @property
    def day(self) -> date:
        self._is_date_read = True
        return self._option.day + self._lap

    @property
    def start(self) -> datetime:
        return self._instant(self._option.start)

    @property
    def end(self) -> datetime:
        return self._instant(self._option.end)

    @property
    def _lap(self) -> timedelta:
        return timedelta()

    def _instant(self, minute: int) -> datetime:
        self._is_date_read = True
        return self._period.instant(minute) + self._lap

    def __repr__(self) -> str:
        return f"{self.type} on {self.start:%a %Y-%m-%d at %H:%M}"


class DutyView(DutyFacts):
    """One shift of a line. `number` is its day in the line, from 0, and negative in the past."""

    def __init__(self, period: Period, option: Option, number: int, midnight: int) -> None:
        super().__init__(period, option)
        self.start_minute, self.end_minute = midnight + self._seen.start, midnight + self._seen.end
        self.number = number
        self.previous: DutyView | None = None
        self.rest_before: float = math.inf
        self.days_off_before: float = math.inf

    @property
    def _lap(self) -> timedelta:
        if not self._period.cyclic:
            return timedelta()
        return self._period.dates[0] + timedelta(days=self.number) - self._option.day


class DayFacts(NamedTuple):
    """What is fixed about one day of a line, once its shift or its day off is chosen."""

    period: Period
    date: date
    shift: DutyFacts | None
    is_absent: bool

    @property
    def minutes(self) -> int:
        """Its length, which a clock change alters."""
        return self.period.midnight(self.date + _ONE_DAY) - self.period.midnight(self.date)


class PlacedDay(NamedTuple):
    """A day with its `number` in the line, and its first minute on the line's clock."""

    number: int
    midnight: int
    facts: DayFacts


class LineView:
    """A person's period, or a whole cycle, whose last day comes before its first."""

    def __init__(self, period: Period, owner: Owner, options: Sequence[Option | None]) -> None:
        self._period, self._owner, self._options = period, owner, options
        self.owner, self.contract, self.cyclic = owner.id, owner.contract, period.cyclic
        self.absent = owner.absent
        self._known = known = len(owner.past)
        dates = period.past_dates[:known] + period.dates * (len(options) // len(period.dates))
        midnight = period.midnight
        lengths = {day: midnight(day + _ONE_DAY) - midnight(day) for day in dict.fromkeys(dates)}
        first = -sum(lengths[day] for day in dates[:known])
        self._midnights = list(accumulate(map(lengths.__getitem__, dates), initial=first))
        self._dates = dates
        self._all = [
            option and DutyView(period, option, at - known, self._midnights[at])
            for at, option in enumerate([*owner.past, *options])
        ]
        self.days: list[DutyView | None] = self._all[known:]
        self.shifts = [shift for shift in self.days if shift]
        self.earlier = [shift for shift in self._all[:known] if shift]
        for before, after in pairwise(self.earlier + self.shifts):
            self._link(before, after, 0)
        if self.cyclic and self.shifts:
            self._link(self.shifts[-1], self.shifts[0], 1)

    def runs(self, test: Callable[[DutyView], object] = bool) -> list[list[DutyView]]:
        """Shifts on days in a row that pass the test, with the earlier days that lead to them."""
        passes = [bool(shift and test(shift)) for shift in self._all]
        groups = groupby(zip(passes, self._all, strict=True), lambda pair: pair[0])
        runs = [[shift for _, shift in group if shift] for passed, group in groups if passed]
        if self.cyclic and len(runs) > 1 and passes[0] and passes[-1]:
            runs[0] = runs.pop() + runs[0]
        return [run for run in runs if run[-1].number >= 0]

    @cached_property
    def weekends(self) -> list[DutyView | None]:
        """The first shift of each, or None if it is off; earlier ones too."""
        weekend = self._period.weekend
        days = [at for at, day in enumerate(self._dates) if day.weekday() in weekend]
        weekends = groupby(days, lambda at: at - self._dates[at].weekday())
        return [next(filter(None, (self._all[at] for at in both)), None) for _, both in weekends]

    @cached_property
    def weeks(self) -> list[Stretch]:
        """From Monday to Monday; earlier ones too, and those that are only partly known."""
        firsts = [at for at, day in enumerate(self._dates) if not at or not day.weekday()]
        ends = [
            self._midnights[at] + self._period.day_off(self._dates[at]).week_end for at in firsts
        ]
        start = self._midnights[0] - self._dates[0].weekday() * 24 * 60
        return [Stretch(*pair) for pair in pairwise([start, *ends])]

    @cached_property
    def rests(self) -> list[Stretch]:
        """The times between shifts. What is not known, before and after, is endless rest."""
        shifts = self.earlier + self.shifts
        if not shifts:
            return [Stretch(-math.inf, math.inf)]
        rests = [Stretch(s.start_minute - s.rest_before, s.start_minute) for s in shifts]
        return [
            *rests,
            Stretch(shifts[-1].end_minute, shifts[-1].end_minute + shifts[0].rest_before),
        ]

    @cached_property
    def _placed_days(self) -> list[PlacedDay]:
        """Earlier ones too."""
        period, found = self._period, []
        for at, (day, shift) in enumerate(zip(self._dates, self._all, strict=True)):
            number = at - self._known
            away = period.is_absent_on(self._owner, day) if number < 0 else number in self.absent
            facts = DayFacts(period, day, shift and DutyFacts(period, shift._option), away)
            found.append(PlacedDay(number, self._midnights[at], facts))
        return found

    def _link(self, before: DutyView, after: DutyView, laps: int) -> None:
        after.previous = before
        after.rest_before = after.start_minute - before.end_minute + laps * self._midnights[-1]
        after.days_off_before = after.number - before.number - 1 + laps * len(self.days)

    def __repr__(self) -> str:
        return " ".join(shift.type if shift else "-" for shift in self.days)
