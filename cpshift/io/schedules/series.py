"""The days that a row is for: its date, or each day of operation in its period."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache

from cpshift.io.schedules import cells
from cpshift.io.schedules.layout import Layout, Row
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.sheets import BadCell, Cell
from cpshift.io.tables.values import read_flag, read_text, read_whole
from cpshift.model.fields import MOST_DAYS, WEEKDAYS

_OPEN_END = ("00xxx00", "00xxx", "ufn", "open")
_WEEK = timedelta(days=7)


def is_series(layout: Layout) -> bool:
    return layout.has("first_date", "last_date", "period", "days", "mon")


def is_daily(layout: Layout) -> bool:
    """Whether it has no dates at all, so that it holds for each of the days asked for."""
    return not is_series(layout) and bool(layout.request.first_day) and not layout.has_dates()


def doubt_about(layout: Layout) -> str | None:
    """If a series' period or its weekdays were assumed."""
    if is_daily(layout):
        return (
            "it has no dates, so each row is taken to fly on every day; if not, add a column 'date'"
        )
    if is_series(layout) and not layout.has("days", "mon"):
        return "each series is taken to fly daily; if it does not, add a column 'days'"
    if (
        is_series(layout)
        and not layout.has("first_date", "last_date", "period")
        and layout.has_dates()
    ):
        return "each series is taken to have no ends; call its dates 'valid from' and 'valid to'"
    return None


def date_of(row: Row) -> date | None:
    """Of a row that is no series. None if only its times can say."""
    if "year" not in row.layout.columns:
        return row.day("date")
    year, month, day = (row.get(key, read_whole) for key in ("year", "month", "day_of_month"))
    try:
        if 1900 <= (year or 0) <= 2999:
            return date(year or 0, month or 0, day or 0)
    except (ValueError, OverflowError):
        pass
    row.complain("day_of_month", "the year, the month and this day make no date; correct them")
    return None


def days_of(row: Row) -> Sequence[date]:
    """Of a series: those that can bear on the days asked for. An open end needs --from or --to."""
    request = row.layout.request
    first, last = row.get("period", cells.read_period) or (None, None)
    first, last = first or _end(row, "first_date"), last or _end(row, "last_date")
    weekdays, rate = _weekdays(row), row.get("every_weeks", _read_rate) or 1
    if row.has_failed:
        return ()
    earliest, latest = request.reach
    if first is None and (request.first_day is None or rate > 1):
        row.complain("first_date", "the series has no first day; add one, or give --from")
    elif last is None and request.last_day is None:
        row.complain("last_date", "the series has no last day; add one, or give --to")
    elif first and last and last < first:
        row.complain("last_date", f"it is before the first day, {first}; correct one of them")
    elif first and last and not _operating(first, last, weekdays, 1, first, first + _WEEK):
        row.layout.idle_rows.append(row.number)
    elif (min(last or latest, latest) - max(first or earliest, earliest)).days > MOST_DAYS:
        row.complain(
            "last_date", f"the series runs for over {MOST_DAYS} days; give --from and --to"
        )
    else:
        return _operating(first or earliest, last or latest, weekdays, rate, earliest, latest)
    return ()


@lru_cache(maxsize=20_000)
def _operating(
    first: date, last: date, weekdays: frozenset[int], rate: int, earliest: date, latest: date
) -> tuple[date, ...]:
    """With a `rate` of 2, every other week, counted from the first flight.

    IATA has such a period end on a day of operation. Where that holds only if weeks are counted
    from Monday, they are.
    """
    start, end = max(first, earliest).toordinal(), min(last, latest).toordinal()
    days = (
        day for day in map(date.fromordinal, range(start, end + 1)) if day.weekday() in weekdays
    )
    if rate == 1:
        return tuple(days)
    anchor = first + timedelta(days=min((day - first.weekday()) % 7 for day in weekdays))
    monday = anchor - timedelta(days=anchor.weekday())
    if last.weekday() in weekdays and (last - anchor) // _WEEK % rate:
        anchor = anchor if (last - monday) // _WEEK % rate else monday
    return tuple(day for day in days if (day - anchor) // _WEEK % rate == 0)


def _end(row: Row, key: str) -> date | None:
    cell = row.cell(key)
    return None if isinstance(cell, str) and cell.lower() in _OPEN_END else row.day(key)


def _weekdays(row: Row) -> frozenset[int]:
    columns = row.layout.columns
    if "days" in columns:
        if not row.has("days"):
            row.complain("days", "is missing; give days of operation like 1.3.5.., or daily")
        return row.get("days", cells.read_weekdays) or frozenset()
    if "mon" in columns:
        return frozenset(at for at, key in enumerate(WEEKDAYS) if row.get(key, _read_tick))
    return cells.EVERY_DAY


def _read_tick(cell: Cell, conventions: Conventions) -> bool:
    """In the column of one weekday: a cross, the day's number, or a dot for no."""
    text = read_text(cell)
    return text != "." and (text in tuple("234567\u2713\u2714") or read_flag(cell, conventions))


def _read_rate(cell: Cell, _: Conventions) -> int:
    text = read_text(cell).lower()
    rate = {"weekly": "1", "fortnightly": "2"}.get(text, text.removeprefix("w"))
    if rate not in tuple("123456789"):
        raise BadCell("give 1 for every week, or 2 for every other week")
    return int(rate)
