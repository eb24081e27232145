"""Which days are public holidays. The countries' calendars come from the package `holidays`."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import TYPE_CHECKING

from cpshift.model.errors import suggestion
from cpshift.model.flaws import Flaw
from cpshift.model.pay import PublicHolidays

if TYPE_CHECKING:
    from holidays import HolidayBase


def is_holiday(given: PublicHolidays, day: date) -> bool:
    if day in given.dates:
        return True
    if given.country is None or day in given.except_dates:
        return False
    calendar = _calendar(given.country, given.subdivision)
    return calendar is not None and day in calendar


def audit_holidays(given: PublicHolidays, first_day: date, last_day: date) -> Iterator[Flaw]:
    """The days are those of the horizon, which the country's calendar must know."""
    for day in sorted(set(given.dates) & set(given.except_dates)):
        yield Flaw(("except_dates",), f"{day} is in 'dates' too; keep one")
    if given.country is None:
        for key in ("subdivision", "except_dates"):
            if getattr(given, key):
                yield Flaw((key,), "has no 'country' to be about; add that")
    elif (calendar := _calendar(given.country, None)) is None:
        remedy = "give its ISO 3166 code, such as DE, or list the holidays in 'dates'"
        yield Flaw(("country",), f"{given.country!r} has no calendar; {remedy}")
    elif _calendar(given.country, given.subdivision) is None:
        known = calendar.subdivisions
        remedy = suggestion(given.subdivision or "", known) if known else "remove it"
        text = f"{given.subdivision!r} is no subdivision of {given.country}; {remedy}"
        yield Flaw(("subdivision",), text)
    elif first_day.year < calendar.start_year or last_day.year > calendar.end_year:
        years = f"{calendar.start_year} to {calendar.end_year}"
        text = f"the calendar of {given.country} is for {years}; list the holidays in 'dates'"
        yield Flaw(("country",), text)


@cache
def _calendar(country: str, subdivision: str | None) -> HolidayBase | None:
    """None if there is no such country or subdivision."""
    import holidays  # imported late, because most scenarios name no country

    if not (country.isalpha() and len(country) in (2, 3)):
        return None
    try:
        return holidays.country_holidays(country.upper(), subdiv=subdivision)
    except NotImplementedError:
        return None
