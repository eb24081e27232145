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
    terms = owner.terms
    if span := terms.weekly_hours:
        spans = list(weekly_spans(day_options, owner, *in_minutes(*span)))
        yield Resource(span_text("weekly_hours", span), MINUTES, spans, is_weekly=True)
    if span := terms.hours:
        (least, most), price = in_minutes(*span), math.inf
        if terms.overtime_cost == 0:
            most = ENDLESS
        elif terms.overtime_cost is not None and span[1] is not None:
            # A part of a minute is rounded up, so that no line costs more here than it truly does.
            most, price = in_minutes(span[1], None)[0], terms.overtime_cost / 60
        yield Resource(span_text("hours", span), MINUTES, [(least, most)], price=price)
    if days := terms.work_days:
        limits = days[0], ENDLESS if days[1] is None else days[1]
        yield Resource(span_text("work_days", days), DAYS, [limits])
    for name, count in (terms.max_shifts or {}).items():
        if 0 < count < len(day_options.period.dates):
            yield Resource(
                f"max_shifts of {name} {count}", day_options.type_names.index(name), [(0, count)]
            )


def weekly_spans(
    day_options: DayOptions, owner: Owner, least: int, most: int
) -> Iterator[tuple[int, int]]:
    """The least holds only in a week that is whole and has no absence."""
    dates = day_options.period.dates
    for monday in range(-dates[0].weekday(), len(dates), 7):
        is_whole = 0 <= monday <= len(dates) - 7 and owner.absent.isdisjoint(
            range(monday, monday + 7)
        )
        earlier = owner.past[monday:] if monday < 0 else ()
        past = sum(option.working_minutes for option in earlier if option)
        yield least if is_whole else 0, max(0, most - past)
