"""A row's points in time, whose dates and times may stand together or apart."""

from __future__ import annotations

from datetime import date, datetime, timedelta

from cpshift.io.tables.reading import TableRow
from cpshift.io.tables.sheets import BadCell
from cpshift.io.tables.times import Moment, read_date, read_duration, read_moment


def read_instant(
    row: TableRow,
    key: str,
    day: date | None,
    not_before: datetime | None = None,
    reach: timedelta = timedelta(days=1),
) -> datetime | None:
    """`day` serves for a time that has no date, in its cell or in the column `KEY_date`.

    Such a time is on the next day, if that brings it within `reach` after `not_before`.
    """
    moment = row.get(key, read_moment)
    dated = row.get(f"{key}_date", read_date)
    if moment is None or (dated is None and row.has(f"{key}_date")):
        return None
    try:
        instant = _combined(moment, dated, day)
        if not_before is not None and not (moment.day or dated):
            lead = instant.replace(tzinfo=None) - not_before.replace(tzinfo=None)
            if lead < timedelta() and lead + timedelta(days=1) < reach:
                instant += timedelta(days=1)
        return row.table.reading.conventions.settled(instant)
    except BadCell as error:
        row.complain(key, str(error))
        return None


def _combined(moment: Moment, dated: date | None, day: date | None) -> datetime:
    if moment.minutes is None:
        raise BadCell("it has no time of day; write it like 2013-07-08 05:15")
    if moment.day and dated and moment.day != dated:
        raise BadCell(f"its date differs from the one in the date column, {dated}; correct one")
    if (day := moment.day or dated or day) is None:
        raise BadCell("it has no date; add a column 'date', or give the setting 'first_day'")
    if not 0 <= moment.minutes < 7 * 24 * 60:
        raise BadCell("give a time like 05:15")
    return moment.on(day)


def read_length(row: TableRow, start: datetime | None) -> tuple[int | None, int | None]:
    """By the column `length`, and by the column `end`, in elapsed minutes."""
    length = row.get("length", read_duration)
    if start is None:
        row.get("end", read_moment)
        return length, None
    day = row.get("start_date", read_date) or start.date()
    if (end := read_instant(row, "end", day, not_before=start)) is None:
        return length, None
    seconds = row.table.reading.conventions.seconds
    return length, round((seconds(end) - seconds(start)) / 60)
