"""The terms about sums: hours, days, and shifts of a type."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from cpshift.model.period import Owner
from cpshift.roster.machines import span_text
from cpshift.roster.menu import Menu

MINUTES, DAYS = -1, -2  # measures; the others are the numbers of shift types
ENDLESS = 1 << 40


class Counter(NamedTuple):
    label: str
    measure: int
    spans: list[tuple[int, int]]  # the least and the most: one pair, or one for each week
    is_weekly: bool = False
    price: float = math.inf  # of each unit above the most


def in_minutes(least: float, most: float | None) -> tuple[int, int]:
    return math.ceil(60 * least - 1e-6), ENDLESS if most is None else math.floor(60 * most + 1e-6)


def counters_of(menu: Menu, owner: Owner) -> Iterator[Counter]:
    terms = owner.terms
    if span := terms.weekly_hours:
        spans = list(_weeks(menu, owner, *in_minutes(*span)))
        yield Counter(span_text("weekly_hours", span), MINUTES, spans, is_weekly=True)
    if span := terms.hours:
        price = math.inf if terms.overtime_cost is None else terms.overtime_cost / 60
        most = span[1] if price else None
        yield Counter(
            span_text("hours", span), MINUTES, [in_minutes(span[0], most)], price=price or math.inf
        )
    if days := terms.work_days:
        limits = days[0], ENDLESS if days[1] is None else days[1]
        yield Counter(span_text("work_days", days), DAYS, [limits])
    for name, count in (terms.max_shifts or {}).items():
        if 0 < count < len(menu.period.dates):
            yield Counter(
                f"max_shifts of {name} {count}", menu.type_names.index(name), [(0, count)]
            )


def _weeks(menu: Menu, owner: Owner, least: int, most: int) -> Iterator[tuple[int, int]]:
    """The least holds only in a week that is whole and has no absence."""
    dates = menu.period.dates
    for monday in range(-dates[0].weekday(), len(dates), 7):
        is_whole = 0 <= monday <= len(dates) - 7 and owner.absent.isdisjoint(
            range(monday, monday + 7)
        )
        past = sum(o.working_minutes for o in (owner.past[monday:] if monday < 0 else ()) if o)
        yield least * is_whole, max(0, most - past)
