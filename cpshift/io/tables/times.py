"""Dates, times and durations in cells, as people type them and as Excel stores them."""

from __future__ import annotations

import re
from datetime import date, datetime, time, timedelta, timezone
from typing import NamedTuple

from cpshift.io.tables.conventions import SHORT_DATE, Conventions, full_year
from cpshift.io.tables.sheets import BadCell, Cell
from cpshift.io.tables.values import read_list, read_number, read_whole
from cpshift.model.fields import DAY, WEEKDAYS

_FIRST_SERIAL, _LAST_SERIAL = 10_000, 400_000  # a number in this range is one of Excel's days
MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4})([/.-])(\d\d?)\2(\d\d?)(?!\d)|(\d{4})(\d\d)(\d\d)(?![\d.,])")
_DAY_MONTH = re.compile(
    r"(\d\d?)(?:st|nd|rd|th|\.)?[ /-]?([a-z]{3,9})\.?,?[ /-]?(\d{4}|\d\d)(?![\d:])"
)
_MONTH_DAY = re.compile(r"([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})")
_CLOCK = re.compile(
    r"(?P<hours>\d{1,4})(?:[:h](?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m?\.?|h|uhr)? ?(?P<offset>z|utc|[-+](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?"
)
_SPAN = re.compile(r"(?:([\d.,]+) ?h(?:rs?|ours?)?)? ?(?:(\d+) ?(?:m|mins?|minutes?)?\.?)?")
_FRACTION = re.compile(r"\d*[.,]\d+(e-\d+)?|[01]|\d{5,6}")
_A_TIME = "give a time like 05:15, or a date and time like 2013-07-08 05:15"


class Moment(NamedTuple):
    """What a cell says of a point in time. `minutes` count from midnight, and may pass the next."""

    day: date | None
    minutes: int | None
    zone: timezone | None = None

    def on(self, day: date) -> datetime:
        return datetime.combine(day, time(), self.zone) + timedelta(minutes=self.minutes or 0)


def read_moment(cell: Cell, conventions: Conventions) -> Moment:
    if isinstance(cell, datetime):
        if cell.year < 1900:  # some programs put a time of day on their own day 0
            return read_moment(cell.time(), conventions)
        return Moment(cell.date(), read_moment(cell.time(), conventions).minutes)
    if isinstance(cell, date):
        return Moment(cell, None)
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell, None) - datetime.min
    if isinstance(cell, timedelta):
        return Moment(None, _whole_minutes(cell.total_seconds()))
    text = " ".join(str(cell).lower().split())
    if _FRACTION.fullmatch(text):
        return _from_days(text, conventions)
    try:
        day, rest = _date_in(_WEEKDAY.sub("", text), conventions)
    except BadCell:
        raise
    except ValueError:
        order = conventions.date_order
        raise BadCell(
            "there is no such date" + (f" in the order {order}" if order else "") + "; correct it"
        ) from None
    rest = re.sub(r"^(?:t|,? ?(?:at )?)", "", rest) if day else rest
    return Moment(day, *_clock(rest)) if rest else Moment(day, None)


def _whole_minutes(seconds: float, slack: float = 1) -> int:
    if abs(seconds - 60 * round(seconds / 60)) > slack:
        raise BadCell("give whole minutes")
    return round(seconds / 60)


def _from_days(text: str, conventions: Conventions) -> Moment:
    """Excel counts in days. The more digits were saved, the nearer a whole minute it must be."""
    days, digits = float(text.replace(",", ".")), len(re.split("[.,]", text + ".")[1])
    if not (days < 2 or _FIRST_SERIAL <= days <= _LAST_SERIAL):
        raise BadCell(_A_TIME)
    minutes = _whole_minutes(days * DAY * 60, max(1, 43_300 / 10**digits) if digits > 3 else 1)
    if days < 2:
        return Moment(None, minutes)
    return Moment((conventions.epoch + timedelta(days=minutes // DAY)).date(), minutes % DAY)


def _date_in(text: str, conventions: Conventions) -> tuple[date | None, str]:
    """The date that the text begins with, and the rest."""
    if match := _YEAR_FIRST.match(text):
        day = date(*[int(part) for part in match.groups() if part and part.isdigit()])
    elif match := SHORT_DATE.match(text):
        day = conventions.date_of(int(match[1]), match[2], int(match[3]), full_year(match[4]))
    elif match := _DAY_MONTH.match(text):
        day = date(full_year(match[3]), _month(match[2]), int(match[1]))
    elif match := _MONTH_DAY.match(text):
        day = date(int(match[3]), _month(match[1]), int(match[2]))
    else:
        return None, text
    if not 1900 <= day.year <= 2999:
        raise BadCell("give a year from 1900 to 2999")
    return day, text[match.end() :]


def _month(word: str) -> int:
    for number, name in enumerate(MONTHS, 1):
        if name.startswith(word):
            return number
    raise BadCell("give the month in English, or as a number")


def _clock(text: str) -> tuple[int, timezone | None]:
    text = re.sub(r"^(\d\d)([0-5]\d)$", r"\1:\2", text)
    match = _CLOCK.fullmatch(re.sub(r"^(\d\d?)\.([0-5]\d)\b", r"\1:\2", text))
    if not match or not (match["minutes"] or match["half"]):
        raise BadCell(_A_TIME)
    hours = int(match["hours"])
    if match["half"]:
        if not 1 <= hours <= 12:
            raise BadCell("with AM or PM, give an hour from 1 to 12")
        hours = hours % 12 + (12 if match["half"] == "p" else 0)
    seconds = float((match["seconds"] or "0").replace(",", "."))
    minutes = hours * 60 + int(match["minutes"] or 0) + _whole_minutes(seconds)
    if not (offset := match["offset"]):
        return minutes, None
    digits = re.sub(r"\D", "", offset).ljust(4, "0")
    span = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return minutes, timezone(-span if offset[0] == "-" else span)


def read_date(cell: Cell, conventions: Conventions) -> date:
    day, minutes, _ = read_moment(cell, conventions)
    if day is None or minutes:
        raise BadCell("give a date alone, like 2013-07-08")
    return day


def read_minute_of_day(cell: Cell, conventions: Conventions) -> int:
    day, minutes, zone = read_moment(cell, conventions)
    if day is not None or minutes is None or zone is not None:
        raise BadCell("give a time of day alone, like 05:15")
    return minutes


def read_clock(cell: Cell, conventions: Conventions) -> time:
    if not 0 <= (minutes := read_minute_of_day(cell, conventions)) < DAY:
        raise BadCell("give a time of day from 00:00 to 23:59")
    return time(*divmod(minutes, 60))


def read_minutes(cell: Cell, conventions: Conventions) -> int:
    """Like 90, 1:30 or 1 h 30 min."""
    text = " ".join(str(cell).lower().split())
    if isinstance(cell, time | timedelta):
        return read_minute_of_day(cell, conventions)
    if ":" in text:
        if not re.search("[ap]", text):
            return read_minute_of_day(cell, conventions)
    elif re.search("[hm]", text) and (match := _SPAN.fullmatch(text)):
        hours = read_number(match[1], conventions) if match[1] else 0
        return _whole_minutes(3600 * hours) + int(match[2] or 0)
    elif re.fullmatch(r"[-+\d.,' e]+", text):
        return read_whole(cell, conventions)
    raise BadCell("give minutes, like 90 or 1:30")


def read_duration(cell: Cell, conventions: Conventions) -> int:
    """As `read_minutes`, or the fraction of a day that Excel makes of 1:30."""
    text = str(cell)
    if not re.fullmatch(r"0[.,]\d*[1-9]\d*|1[.,]\d{3,}[1-9]", text):
        return read_minutes(cell, conventions)
    minutes = _from_days(text, conventions).minutes or 0
    if len(text) <= 4:  # it may well be meant as hours
        conventions.warn(f"the duration {text} was read as a part of a day, {minutes} minutes")
    return minutes


def read_days(cell: Cell, conventions: Conventions) -> list[object]:
    """Weekdays, spans of them like mon-fri, and dates."""
    days: list[object] = []
    for item in read_list(cell) if isinstance(cell, str) else [cell]:
        text = str(item).lower()
        if span := re.fullmatch(r"([a-z]{3})[a-z]* ?(?:-|\u2013| to ) ?([a-z]{3})[a-z]*", text):
            if not {span[1], span[2]} <= set(WEEKDAYS):
                raise BadCell(f"write a span of {', '.join(WEEKDAYS)}, like mon-fri")
            first, last = WEEKDAYS.index(span[1]), WEEKDAYS.index(span[2])
            days += [WEEKDAYS[(first + n) % 7] for n in range((last - first) % 7 + 1)]
        elif re.search(r"\d", text):
            days.append(read_date(item, conventions))
        else:
            days += text.split()
    return days
