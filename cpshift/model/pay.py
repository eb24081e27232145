"""A scenario's premiums and public holidays. See docs/reference/pay.md."""

from __future__ import annotations

from typing import Annotated

from pydantic import AfterValidator

from cpshift.model.fields import Clock, ClosingClock, Date, Day, Money, Name, Record

_MOST_SHARE = 4  # more is likelier a percentage than five times the pay


def _no_percentage(share: float) -> float:
    if share > _MOST_SHARE:
        raise ValueError(
            f"give a share up to {_MOST_SHARE}, such as {share / 100:g} for {share:g}%"
        )
    return share


class Premium(Record):
    """Extra pay for the time that a shift spends in a band of the clock."""

    id: Name
    """A name that no other premium has."""
    days: list[Day] | None = None
    """Weekdays or dates on which the band begins. Default: all, unless it is for holidays."""
    on_holidays: bool = False
    """Whether the band begins on public holidays, besides any days that are listed."""
    start: Clock | None = None
    """The time of day at which the band begins. Default 00:00."""
    end: ClosingClock | None = None
    """Its end; on the next day, if it is not later than the start. Default 24:00."""
    shift_types: list[Name] | None = None
    """The types that earn it. Default: all."""
    share: Annotated[Money, AfterValidator(_no_percentage)] | None = None
    """Of the shift's cost and of wages, for the time in the band: 0.25 is a quarter more."""
    per_hour: Money | None = None
    """For each paid hour in the band."""
    per_shift: Money | None = None
    """For each shift that starts in the band."""
    group: Name | None = None
    """Where premiums with the same label meet, only the highest is paid. Others add up."""


class PublicHolidays(Record):
    """A country's calendar, a site's own dates, or both."""

    country: Name | None = None
    """An ISO 3166 code, such as DE."""
    subdivision: Name | None = None
    """A state or a region of the country, such as BY."""
    dates: list[Date] = []
    """More days that count as holidays."""
    except_dates: list[Date] = []
    """Holidays of the country that do not count."""
