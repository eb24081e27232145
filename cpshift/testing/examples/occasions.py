"""The nights on which arithmetic with dates goes wrong: the ends of weeks, months and years."""

from __future__ import annotations

from calendar import isleap
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import count, pairwise
from random import Random
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cpshift.model.fields import DAY

_ZONE_WITH_CLOCK_CHANGES = "Europe/Berlin"
_MONDAY, _FRIDAY, _SUNDAY = 0, 4, 6


class Occasion(NamedTuple):
    """What is special happens in the night after `eve`."""

    eve: date
    timezone: str | None


def draw_occasion(random: Random, near: date, timezone: str | None) -> Occasion:
    """One within a few years of a date. It keeps the time zone, if one is given."""
    kind = random.choice(["week", "week", "month", "year", "clock", "clock"])
    zone = timezone or _ZONE_WITH_CLOCK_CHANGES
    if kind == "clock" and (eves := _eves_of_clock_changes(zone, near.year)):
        return Occasion(random.choice(eves), zone)
    if kind == "year":
        year = next(filter(random.choice([_has_week_53, _has_week_53, isleap]), count(near.year)))
        return Occasion(date(year, 12, 31), timezone)
    if kind == "month":
        year = random.choice([near.year, next(filter(isleap, count(near.year)))])
        following = random.choice([3, random.randint(2, 12)])
        return Occasion(date(year, following, 1) - timedelta(days=1), timezone)
    weekday = random.choice([_MONDAY, _FRIDAY, _SUNDAY, random.randrange(7)])
    return Occasion(near + timedelta(days=(weekday - near.weekday()) % 7), timezone)


def draw_opening(random: Random, usual: int) -> int:
    """The minute of the day at which work begins: as usual, late in the evening, or at any time."""
    late = random.randrange(20 * 60, DAY, 30)
    return random.choice([usual, late, late, random.randrange(0, DAY, 30)])


def clock(minutes: int) -> time:
    """The time of day, so many minutes after some midnight."""
    return time(*divmod(minutes % DAY, 60))


def _has_week_53(year: int) -> bool:
    return date(year, 12, 31).isocalendar().week == 53


@cache
def _eves_of_clock_changes(zone: str, year: int) -> list[date]:
    first_noon = datetime(year, 1, 1, 12, tzinfo=ZoneInfo(zone))
    noons = [first_noon + timedelta(days=day) for day in range(365)]
    return [eve.date() for eve, after in pairwise(noons) if eve.utcoffset() != after.utcoffset()]
