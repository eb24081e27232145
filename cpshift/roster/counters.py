"""The terms about sums (hours, days, and shifts of a type), as resources of a shortest path."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from cpshift.model.period import Owner
from cpshift.roster.day_options import DayOptions
from cpshift.roster.state_machines import span_text

MINUTES, DAYS = -1, -2  # measures; the others are the numbers of shift types
ENDLESS = 1 << 40


class Resource(NamedTuple):
    """A sum over a line's moves that must stay in a range, for each week or for the whole line."""

    label: str  # the requirement, as the planner wrote it
    measure: int  # what is summed
    spans: list[tuple[int, int]]  # the least and the most: one pair, or one for each week
    is_weekly: bool = False
    price: float = math.inf  # of each unit above the most
    under_price: float = math.inf  # of each unit below the least

    def unpriced(self) -> Resource:
        """What is soft becomes free."""
        over, under = (0 if one < math.inf else one for one in (self.price, self.under_price))
        return self._replace(price=over, under_price=under)


class Cap(NamedTuple):
    """A rule's limit on the mean of a week."""

    label: str
    minutes: int
    price: float  # of a minute

    def counter(self, days: int) -> Resource:
        """The limit on the sum of so many days, which count as at least a week."""
        most = self.minutes * max(7, days) // 7
        return Resource(self.label, MINUTES, [(0, most)], price=self.price)


def in_minutes(least: float, most: float | None) -> tuple[int, int]:
    """A range of hours as the whole minutes within it."""
    return math.ceil(60 * least - 1e-6), ENDLESS if most is None else math.floor(60 * most + 1e-6)


def counters_of(day_options: DayOptions, owner: Owner) -> Iterator[Resource]:
    terms, soft = owner.terms, owner.terms.soft or {}
    yield from _weekly_counters(day_options, owner)
    if span := terms.hours:
        breach = soft.get("hours", math.inf) / 60
        least, most, price = _priced(span, terms.overtime_cost, breach)
        leave = sum(minutes for day, minutes in owner.paid_leave.items() if day >= 0)
        spans = [(max(0, least - leave), max(0, most - leave))]
        yield Resource(span_text("hours", span), MINUTES, spans, False, price, breach)
    if days := terms.work_days:
        limits = days[0], ENDLESS if days[1] is None else days[1]
        price = soft.get("work_days", math.inf)
        yield Resource(span_text("work_days", days), DAYS, [limits], False, price, price)
    price = soft.get("max_shifts", math.inf)
    for name, count in (terms.max_shifts or {}).items():
        if (count or price < math.inf) and count < len(day_options.period.dates):
            measure = day_options.type_names.index(name)
            yield Resource(f"max_shifts of {name} {count}", measure, [(0, count)], price=price)


def _weekly_counters(day_options: DayOptions, owner: Owner) -> Iterator[Resource]:
    terms = owner.terms
    if (span := terms.weekly_hours) is None:
        return
    breach = (terms.soft or {}).get("weekly_hours", math.inf) / 60
    least, most, price = _priced(span, terms.weekly_overtime_cost, breach)
    spans = list(weekly_spans(day_options, owner, least, most, counts_paid_leave=True))
    yield Resource(span_text("weekly_hours", span), MINUTES, spans, True, price, breach)
    if span[1] is not None and (extra := terms.max_weekly_overtime) is not None:
        limits = in_minutes(0, span[1] + extra)
        spans = list(weekly_spans(day_options, owner, *limits, counts_paid_leave=True))
        yield Resource(f"max_weekly_overtime {extra:g}", MINUTES, spans, True)


def _priced(
    span: tuple[float, float | None], overtime: float | None, breach: float
) -> tuple[int, int, float]:
    """The least and the most minutes, and the price of each minute more.

    Without `overtime` that is the price of a `breach`, which is infinite unless the term is soft.
    """
    least, most = in_minutes(*span)
    if overtime is None or span[1] is None:
        return least, most, breach
    if overtime == 0:
        return least, ENDLESS, math.inf
    # A part of a minute is rounded up, so that no line costs more here than it truly does.
    return least, in_minutes(span[1], None)[0], overtime / 60


def weekly_spans(
    day_options: DayOptions, owner: Owner, least: int, most: int, counts_paid_leave: bool = False
) -> Iterator[tuple[int, int]]:
    """What is left of the range in each week, after previous shifts and any paid leave.

    The least holds only in a whole week. An absence waives it, unless it is counted as hours and
    leaves a day to work on.
    """
    dates = day_options.period.dates
    waiving = owner.unpaid if counts_paid_leave else owner.absent
    for monday in range(-dates[0].weekday(), len(dates), 7):
        week = range(monday, monday + 7)
        is_whole = 0 <= monday <= len(dates) - 7
        is_due = is_whole and waiving.isdisjoint(week) and not owner.absent.issuperset(week)
        earlier = owner.past[monday:] if monday < 0 else ()
        given = sum(option.working_minutes for option in earlier if option)
        if counts_paid_leave:
            given += sum(owner.paid_leave.get(day, 0) for day in week)
        yield max(0, least - given) if is_due else 0, max(0, most - given)
