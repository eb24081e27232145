"""When a person can work, in minutes of the horizon: absences and weekly availability."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from cpshift.model.calendar import Calendar
from cpshift.model.fields import on_day
from cpshift.model.staff import Absence, Availability

Span = tuple[int, int]  # a first minute and an end


class Leave(NamedTuple):
    """One person's absences, day by day."""

    spans: list[Span]  # in order; a whole day is one span from midnight to midnight
    whole_days: set[date]
    unpaid_days: set[date]  # those of the whole days that no paid absence covers
    paid_minutes: dict[date, int]


class Window(NamedTuple):
    """A shift fits if it starts from `start` and before `starts_before`, and is over by `end`."""

    start: int
    starts_before: int
    end: float


def leave_of(absences: Iterable[Absence], calendar: Calendar, first: date, last: date) -> Leave:
    """From the `first` day to the `last`. Where absences overlap, the paid hours count once."""
    spans: dict[date, set[Span]] = defaultdict(set)
    paid: dict[date, dict[Span, int]] = defaultdict(dict)
    for absence in absences:
        last_day = absence.last_day or absence.first_day
        for day in _days(max(first, absence.first_day), min(last, last_day)):
            span = calendar.band(
                day,
                absence.start if day == absence.first_day else None,
                absence.end if day == last_day else None,
            )
            spans[day].add(span)
            if absence.paid_hours is not None:
                minutes = round(60 * absence.paid_hours) if on_day(absence.paid_days, day) else 0
                paid[day][span] = max(minutes, paid[day].get(span, 0))
    joined = {day: _joined(own) for day, own in spans.items()}
    whole = {day for day, own in joined.items() if own == [calendar.band(day, None, None)]}
    paid_minutes = {
        day: sum(
            max(minutes for span, minutes in own.items() if start <= span[0] < end)
            for start, end in _joined(own, touching=False)
        )
        for day, own in paid.items()
    }
    every = sorted(span for own in joined.values() for span in own)
    return Leave(every, whole, whole - paid.keys(), paid_minutes)


def windows_of(
    availability: Sequence[Availability], calendar: Calendar, first: date, last: date
) -> list[Window]:
    """From the `first` day to the `last`. Times that touch are one, so a shift may span them."""
    spans, open_ended = [], []
    for day in _days(first, last):
        for one in availability:
            if on_day(one.days, day):
                spans.append(calendar.band(day, one.start, one.end))
                if one.end is None:
                    open_ended.append(Window(*spans[-1], math.inf))
    return [Window(start, end, end) for start, end in _joined(spans)] + open_ended


def _days(first: date, last: date) -> list[date]:
    return [first + timedelta(days=offset) for offset in range((last - first).days + 1)]


def _joined(spans: Iterable[Span], touching: bool = True) -> list[Span]:
    """In order, with those that overlap made one, and also those that are only `touching`."""
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and (start < joined[-1][1] or (touching and start == joined[-1][1])):
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined
