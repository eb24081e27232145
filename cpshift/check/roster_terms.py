"""Holds one line of a roster, a person's period or a whole cycle, to its terms of work."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from cpshift.api.lines import LineView
from cpshift.api.roster_rules import RosterViolation
from cpshift.check.roster_lines import Line, fault
from cpshift.model.calendar import Option
from cpshift.model.fields import DAY
from cpshift.model.period import Period

_ROUNDING = 1e-6  # hours; terms such as 37.5 are not exact in minutes
_Span = tuple[float, float | None]


def hours(minutes: float) -> str:
    """For a message: 450 gives 7.5."""
    return f"{minutes / 60:.2f}".rstrip("0").rstrip(".")


def _missed(value: float, span: _Span | None) -> str | None:
    """How the value misses the range, in words; None if it does not."""
    if span is not None and value < span[0] - _ROUNDING:
        return f"below {span[0]:g}"
    if span is not None and span[1] is not None and value > span[1] + _ROUNDING:
        return f"above {span[1]:g}"
    return None


def _distance(value: float, span: _Span) -> float:
    """By how much the value misses the range."""
    return max(0, span[0] - value, 0 if span[1] is None else value - span[1])


def _hours_missed(minutes: int, given: int, span: _Span) -> float:
    """By how many hours, in whole minutes, those that are worked and `given` miss the range."""
    least = math.ceil(60 * span[0] - _ROUNDING)
    most = math.inf if span[1] is None else math.floor(60 * span[1] + _ROUNDING)
    return (max(0, least - minutes - given) + min(minutes, max(0, minutes + given - most))) / 60


def _overtime(minutes: int, given: int, most: float) -> float:
    """The hours of these worked minutes that lie above the most, after the `given` minutes."""
    return min(minutes / 60, max(0, (given + minutes) / 60 - most))


def _worked(minutes: int, leave: int) -> str:
    """For a message. The minutes include those of paid leave."""
    if leave:
        return f"has {hours(minutes)} h with {hours(leave)} h of paid leave"
    return f"works {hours(minutes)} h"


class HourCount(NamedTuple):
    """A line's hours beside its contract's: of the week from a Monday, or else of the period."""

    monday: date | None
    minutes: int  # with paid leave, and with the week's previous shifts
    least: float  # hours; 0 where it is waived
    most: float | None  # hours, above which there is overtime if that is allowed


class TermsCheck:
    """Finds a line's `violations`, its working `minutes`, and the prices of its priced terms.

    A breach of a soft term is no violation: it is in `priced`, with the price of each unit.
    The days before the first count towards a run or a rest, but are not themselves judged.
    """

    def __init__(self, period: Period, line: Line) -> None:
        self._period, self._owner, self._terms = period, line.owner, line.owner.terms
        self._view = view = LineView(period, line.owner, line.options)
        self._known = len(line.owner.past)
        self._types = [o.shift_type.id if o else None for o in [*line.owner.past, *line.options]]
        self.minutes = sum(shift.working_minutes for shift in view.shifts)
        self.wages = math.fsum(
            line.owner.wages(one) for one in line.options if one
        )  # of one worker
        self.overtime = self.start_changes = 0.0  # their prices
        self.leave_minutes = self._paid_leave(range(len(view.days)))
        self.hour_counts: list[HourCount] = []  # for the terms `weekly_hours` and `hours`
        self.violations = list(self._attendance(line))
        checks = self._shifts, self._all_runs, self._sequences, self._weekends, self._weeks
        found = [one for check in (*checks, self._split_weekends) for one in check()]
        found += self._cycle() if period.cyclic else self._totals()
        soft = self._terms.soft or {}
        self.violations += [one for one in found if one.constraint not in soft]
        self.priced = [(one, soft[one.constraint]) for one in found if one.constraint in soft]

    def _fault(
        self, key: str, message: str, day: int | None = None, amount: float = 1
    ) -> RosterViolation:
        """The `amount` is given only for a soft term."""
        is_soft = key in (self._terms.soft or ())
        return fault(key, f"{message} ({key})", self._owner, day, amount if is_soft else 1)

    def _attendance(self, line: Line) -> Iterator[RosterViolation]:
        """Leave, availability and agreed shifts."""
        owner = self._owner
        for day, option in enumerate(line.options):
            agreed = owner.agreed.get(day)
            if agreed is not None and (option not in agreed if option else agreed):
                yield self._fault("agreed_shifts", self._unkept(agreed, option), day)
            if option is None:
                continue
            if day in owner.absent:
                yield self._fault("absences", "works while absent", day)
            elif owner.is_absent_during(option.start, option.end):
                is_part = not self._period.is_absent_on(owner, self._end_day(option))
                what = "leave for part of a day" if is_part else "a day of absence"
                yield self._fault("absences", f"the shift runs into {what}", day)
            if not owner.is_available_during(option.start, option.end):
                yield self._fault("availability", f"is not available for {self._said(option)}", day)

    def _end_day(self, option: Option) -> date:
        return self._period.instant(option.end - 1).date()

    def _said(self, option: Option) -> str:
        start, end = map(self._period.instant, (option.start, option.end))
        return f"{option.shift_type.id} from {start:%H:%M} to {end:%H:%M}"

    def _unkept(self, agreed: Sequence[Option], option: Option | None) -> str:
        """In words: what the line has, and what was agreed instead."""
        has = f"works {self._said(option)}" if option else "is off"
        if len(agreed) == 1:
            return f"{has}, but {self._said(agreed[0])} is agreed"
        return f"{has}, but {agreed[0].shift_type.id if agreed else 'a day off'} is agreed"

    def _shifts(self) -> Iterator[RosterViolation]:
        terms = self._terms
        for shift in self._view.shifts:
            day, rest, off = shift.number, shift.rest_before, shift.days_off_before
            if terms.shift_types is not None and shift.type not in terms.shift_types:
                yield self._fault("shift_types", f"does not work {shift.type}", day)
            if rest < 0:
                yield fault("overlap", "starts before the last shift ends", self._owner, day)
            elif rest < (least := terms.min_rest or 0):
                text = f"rests {hours(rest)} h, not {hours(least)}"
                yield self._fault("min_rest", text, day, (least - rest) / 60)
            extra = terms.rest_over_days_off
            if extra is not None and 0 < off < math.inf and rest < off * DAY + extra:
                text = f"its days off give {hours(rest)} h of rest, not {hours(off * DAY + extra)}"
                yield self._fault("rest_over_days_off", text, day)
            if shift.previous and not off:
                change = shift.clock - shift.previous.clock
                price = terms.later_start_cost if change > 0 else terms.earlier_start_cost
                self.start_changes += (price or 0) * abs(change) / 60
                if terms.max_start_change is not None and abs(change) > terms.max_start_change:
                    text = (
                        f"the start moves by {abs(change)} minutes, above {terms.max_start_change}"
                    )
                    beyond = (abs(change) - terms.max_start_change) / 60
                    yield self._fault("max_start_change", text, day, beyond)

    def _all_runs(self) -> Iterator[RosterViolation]:
        terms, types = self._terms, self._types
        if terms.days_on:
            yield from self._runs(
                "days_on", "working days", [t is not None for t in types], terms.days_on
            )
        if terms.days_off:
            off = [name is None for name in types]
            yield from self._runs("days_off", "days off", off, (terms.days_off[0], None))
            period, owner = self._period, self._owner
            absent = {at + self._known for at in owner.absent}
            before = enumerate(period.past_dates[: self._known])
            absent |= {at for at, day in before if period.is_absent_on(owner, day)}
            at_hand = [is_off and at not in absent for at, is_off in enumerate(off)]
            yield from self._runs("days_off", "days off", at_hand, (0, terms.days_off[1]))
        for name, span in (terms.runs or {}).items():
            yield from self._runs("runs", f"days of {name}", [t == name for t in types], span)

    def _runs(
        self, key: str, what: str, marks: list[bool], span: _Span
    ) -> Iterator[RosterViolation]:
        """Holds each run of marked days to the range. `marks` begin with the previous period."""
        count, cyclic = len(marks), self._period.cyclic
        if cyclic and marks and all(marks):
            if span[1] is not None:
                yield self._fault(key, f"it has {what} without end, above {span[1]}")
            return
        origin = marks.index(False) if cyclic and marks else 0
        for marked, group in groupby(range(origin, origin + count), lambda at: marks[at % count]):
            run = list(group)
            missed = _missed(len(run), span) if marked else None
            if missed and missed.startswith("below"):  # where it begins and ends must be known
                counts = cyclic or (run[0] > 0 and self._known <= run[-1] + 1 < count)
            else:
                counts = run[-1] >= self._known
            if missed and counts:
                day = max(0, run[0] % count - self._known)
                amount = _distance(len(run), span)
                if len(run) > span[0]:  # only the days of the period are charged for
                    amount = min(amount, run[-1] + 1 - self._known)
                yield self._fault(key, f"{what} in a row: {len(run)}, {missed}", day, amount)

    def _sequences(self) -> Iterator[RosterViolation]:
        types = self._types
        for sequence in map(list, dict.fromkeys(map(tuple, self._terms.forbidden or []))):
            for last in range(self._known, len(types)):
                days = range(last + 1 - len(sequence), last + 1)
                is_known = self._period.cyclic or days.start >= 0
                if is_known and [types[at % len(types)] for at in days] == sequence:
                    text = "ends the sequence " + ", ".join(name or "off" for name in sequence)
                    yield self._fault("forbidden", text, last - self._known)

    def _weekends(self) -> Iterator[RosterViolation]:
        every, weekends = self._terms.weekend_off_every, self._view.weekends
        if every is None:
            return
        for at, shift in enumerate(weekends):
            recent = range(at + 1 - every, at + 1)
            is_known = self._period.cyclic or recent.start >= 0
            if (
                shift
                and shift.number >= 0
                and is_known
                and all(weekends[n % len(weekends)] for n in recent)
            ):
                text = f"none of {every} weekends in a row is off"
                yield self._fault("weekend_off_every", text, shift.number)

    def _split_weekends(self) -> Iterator[RosterViolation]:
        """A weekend counts if all its days are known, and none is an absence in the period."""
        if not self._terms.complete_weekends:
            return
        weekend, first = self._period.weekend, self._period.dates[0].weekday()
        for last in range((weekend[-1] - first) % 7, len(self._view.days), 7):
            days = range(last + 1 - len(weekend), last + 1)
            if days.start < -self._known or any(d >= 0 and d in self._owner.absent for d in days):
                continue
            if len({self._types[self._known + day] is None for day in days}) > 1:
                text = "works only a part of the weekend"
                yield self._fault("complete_weekends", text, max(0, days.start))

    def _paid_leave(self, days: range) -> int:
        """In minutes."""
        return sum(minutes for day, minutes in self._owner.paid_leave.items() if day in days)

    def _weeks(self) -> Iterator[RosterViolation]:
        terms, view, owner = self._terms, self._view, self._owner
        if terms.weekly_hours is None:
            return
        for monday in range(-self._period.dates[0].weekday(), len(view.days), 7):
            days, (least, most) = range(monday, monday + 7), terms.weekly_hours
            own = sum(s.working_minutes for s in view.shifts if s.number in days)
            leave = self._paid_leave(days)
            given = leave + sum(s.working_minutes for s in view.earlier if s.number in days)
            is_whole = monday >= 0 and days.stop <= len(view.days)
            if not is_whole or owner.unpaid.intersection(days) or owner.absent.issuperset(days):
                least = 0
            first = self._period.dates[0] + timedelta(days=monday)
            self.hour_counts.append(HourCount(first, own + given, least, most))
            if not any(view.days[max(0, monday) : days.stop]):
                most = None
            key, charged = "weekly_hours", most
            if most is not None and terms.weekly_overtime_cost is not None:
                charged = None  # as overtime, and not as a breach of a soft term
                self.overtime += terms.weekly_overtime_cost * _overtime(own, given, most)
                extra = terms.max_weekly_overtime
                key = "max_weekly_overtime" if own + given > 60 * most else key
                most = None if extra is None else most + extra
            if missed := _missed((own + given) / 60, (least, most)):
                text = f"{_worked(own + given, leave)} in the week, {missed}"
                amount = _hours_missed(own, given, (least, charged))
                yield self._fault(key, text, max(0, monday), amount)

    def _cycle(self) -> Iterator[RosterViolation]:
        terms, weeks = self._terms, len(self._view.days) // 7
        if missed := _missed(weeks, terms.weeks):
            yield self._fault("weeks", f"its length in weeks is {weeks}, {missed}")
        if terms.average_hours is not None:
            due, slack = terms.average_hours * weeks, terms.hours_tolerance or 0
            if missed := _missed(self.minutes / 60, (due - slack, due + slack)):
                yield self._fault(
                    "average_hours", f"works {hours(self.minutes)} h in all, {missed}"
                )

    def _totals(self) -> Iterator[RosterViolation]:
        terms, shifts = self._terms, self._view.shifts
        if terms.work_days and (missed := _missed(len(shifts), terms.work_days)):
            amount = _distance(len(shifts), terms.work_days)
            yield self._fault("work_days", f"working days: {len(shifts)}, {missed}", None, amount)
        if terms.hours:
            (least, most), leave = terms.hours, self.leave_minutes
            minutes = self.minutes + leave
            self.hour_counts.append(HourCount(None, minutes, least, most))
            if most is not None and terms.overtime_cost is not None:
                self.overtime += terms.overtime_cost * _overtime(self.minutes, leave, most)
                most = None
            if missed := _missed(minutes / 60, (least, most if shifts else None)):
                amount = _hours_missed(self.minutes, leave, (least, most))
                yield self._fault("hours", f"{_worked(minutes, leave)}, {missed}", None, amount)
        counts = Counter(shift.type for shift in shifts)
        for name, most in (terms.max_shifts or {}).items():
            if counts[name] > most:
                text = f"shifts of {name}: {counts[name]}, above {most}"
                yield self._fault("max_shifts", text, None, counts[name] - most)
        weekend = self._period.weekend
        weekends = {s.day.isocalendar()[:2] for s in shifts if s.day.weekday() in weekend}
        if missed := _missed(len(weekends), (0, terms.max_weekends)):
            text = f"weekends worked: {len(weekends)}, {missed}"
            amount = _distance(len(weekends), (0, terms.max_weekends))
            yield self._fault("max_weekends", text, None, amount)
