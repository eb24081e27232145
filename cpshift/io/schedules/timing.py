"""When a row's flights arrive and depart: on which day, by which clock, and how late."""

from __future__ import annotations

import re
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo

from cpshift.io.schedules import cells
from cpshift.io.schedules.airports import zone_of
from cpshift.io.schedules.layout import Row
from cpshift.io.schedules.vocabulary import ARRIVAL, DEPARTURE
from cpshift.io.tables.sheets import BadCell

_DAY = timedelta(days=1)
_LONGEST_FLIGHT = timedelta(hours=20)
_LARGEST_GAIN = timedelta(hours=1)  # by which a short flight westwards may land before it left
_EARLIEST = timedelta(hours=4)  # an estimate that is earlier still by the clock is a day later
_NO_DATE = "it has no date; add a column 'date', or give --from and --to if it flies daily"


def scheduled(row: Row, side: str, day: date | None) -> datetime | None:
    """The side's time, on the row's `day` unless the row gives it one of its own."""
    return _written(row, row.key(side, "time"), row.day(f"{side}_date") or day, side)


def stay(row: Row, day: date | None) -> tuple[datetime | None, datetime | None]:
    """A turnaround's arrival, and its departure, which may be after the next midnight."""
    has_arrival, has_departure = row.has("arrival_time"), row.has("departure_time")
    arrival = departure = None
    if has_arrival and has_departure and not (day or _is_dated(row, ARRIVAL)):
        if departure := scheduled(row, DEPARTURE, None):  # only the departure has a date
            arrival = scheduled(row, ARRIVAL, departure.date())
        if arrival and departure and elapsed(row, arrival, departure) < timedelta():
            arrival -= _DAY
        return arrival, departure
    if has_arrival and (arrival := scheduled(row, ARRIVAL, day)) is None:
        return None, None
    if has_departure:
        departure = scheduled(row, DEPARTURE, day or (arrival and arrival.date()))
    if arrival and departure:
        if (later := _days_later(row, DEPARTURE)) is not None:
            departure += later * _DAY
        elif elapsed(row, arrival, departure) < timedelta():
            departure += _DAY
        if elapsed(row, arrival, departure) < timedelta():
            row.complain("departure_time", "it is before the arrival; correct one of them")
    return arrival, departure


def landing(row: Row, day: date | None) -> datetime | None:
    """A leg's arrival. The row's day is that of its departure."""
    if not row.has("departure_time"):
        return scheduled(row, ARRIVAL, day)
    departure = scheduled(row, DEPARTURE, day)
    arrival = departure and scheduled(row, ARRIVAL, day or _own_day(row, DEPARTURE))
    if departure is None or arrival is None:
        return None
    if (later := _days_later(row, ARRIVAL)) is not None:
        return arrival + later * _DAY
    origin, destination = (zone_of(end or "") for end in row.ends())
    zones = departure.tzinfo or origin, arrival.tzinfo or destination
    if None not in zones:
        # The first time after the departure at which the destination's clocks show it.
        left = departure.replace(tzinfo=zones[0]).astimezone(UTC)
        for days in (-1, 0, 1, 2):
            flown = (arrival + days * _DAY).replace(tzinfo=zones[1]) - left
            if timedelta() < flown <= _LONGEST_FLIGHT:
                return arrival + days * _DAY
    gain = departure.replace(tzinfo=None) - arrival.replace(tzinfo=None)
    return arrival + _DAY if gain > _LARGEST_GAIN else arrival


def at_station(row: Row, side: str, instant: datetime) -> datetime:
    """By the station's clock. It keeps an offset only where that clock is unknown, or doubles."""
    conventions = row.layout.reading.conventions
    zone: tzinfo | None = conventions.zone
    offset = row.get(row.key(side, "utc_offset"), cells.read_utc_offset)
    if instant.tzinfo is None and zone and _is_unclear(instant, zone) and offset is not None:
        instant = instant.replace(tzinfo=timezone(offset))
    if instant.tzinfo is None:
        try:
            return conventions.settled(instant)
        except BadCell as error:
            row.complain(row.key(side, "time"), str(error))
            return instant
    if zone is None:
        return (
            instant if offset is None else instant.astimezone(timezone(offset)).replace(tzinfo=None)
        )
    local = instant.astimezone(zone)
    if _is_unclear(local, zone):
        return instant.astimezone(timezone(local.utcoffset() or timedelta()))
    return local.replace(tzinfo=None)


def lateness(row: Row, side: str, planned: datetime) -> int | None:
    """In minutes: by the actual time, or else the estimated one, or else one in the status."""
    keys = [row.key(side, "actual"), row.key(side, "estimated")]
    time, key = next(((time, key) for key in keys if (time := row.time(key))), (None, ""))
    row.has(keys[1])  # so that it counts as read, even where every flight has flown
    if time is None:
        time, key = _time_in_status(row, side), row.key(side, "time")
    if time is None:
        return None
    instant = _zoned(row, key, time, time.moment.day or planned.date())
    late = elapsed(row, planned, instant)
    if time.moment.day is None:
        own = row.time(row.key(side, "time"))
        # Beside another time, the scheduled one may have moved to the next day without a mark.
        is_alone = not (row.has("arrival_time") and row.has("departure_time"))
        if time.days_later and own and (own.days_later is not None or is_alone):
            days = time.days_later - (own.days_later or 0)
            late = elapsed(row, planned, instant + days * _DAY)
        else:
            days = (late + _EARLIEST) // _DAY
            late = elapsed(row, planned, instant - days * _DAY)
    return round(late.total_seconds() / 60)


def elapsed(row: Row, first: datetime, last: datetime) -> timedelta:
    seconds = row.layout.reading.conventions.seconds
    return timedelta(seconds=seconds(last) - seconds(first))


def _written(row: Row, key: str, day: date | None, side: str) -> datetime | None:
    if not row.has(key):
        row.complain(key, f"is missing; give the time of the {side}")
    if (time := row.time(key)) is None:
        return None
    own, dated = time.moment.day, row.day(f"{side}_date")
    if own and dated and own != dated:
        row.complain(key, f"its date differs from the one in the date column, {dated}; correct one")
    if (day := own or day) is None:
        if not row.has_failed and "date" in row.layout.columns:
            row.complain("date", "is missing; give each row its date")
        elif not row.has_failed:
            row.complain(key, _NO_DATE)
        return None
    instant = _zoned(row, key, time, day) + (time.days_later or 0) * _DAY
    # The date and the time may be by different clocks, if their headings say so.
    layout, zone = row.layout, row.layout.reading.conventions.zone
    if zone and not own and not dated and (by := layout.date_zone):
        aware = instant if instant.tzinfo else instant.replace(tzinfo=zone)
        instant += instant.date() - aware.astimezone(UTC if by == "utc" else zone).date()
    return instant


def _zoned(row: Row, key: str, time: cells.Time, day: date) -> datetime:
    """A mark in the cell holds over one in the row, and that over the heading."""
    mode = row.get("time_mode", cells.read_time_mode)
    is_utc = row.layout.is_utc(key) if mode is None else mode == "utc"
    instant = time.moment.on(day)
    return (
        instant.replace(tzinfo=UTC) if is_utc and not (instant.tzinfo or time.is_local) else instant
    )


def _own_day(row: Row, side: str) -> date | None:
    time = row.time(f"{side}_time")
    return (time and time.moment.day) or row.day(f"{side}_date")


def _is_dated(row: Row, side: str) -> bool:
    return _own_day(row, side) is not None


def _days_later(row: Row, side: str) -> int | None:
    """For the row's second time: the days to add, or None if the row does not say its day."""
    time = row.time(f"{side}_time")
    offset = row.get(row.key(side, "day_offset"), cells.read_day_offset)
    return 0 if _is_dated(row, side) or (time and time.days_later is not None) else offset


def _is_unclear(instant: datetime, zone: tzinfo) -> bool:
    """Whether a clock change skips or doubles it."""
    first, second = (instant.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1))
    return first != second


def _time_in_status(row: Row, side: str) -> cells.Time | None:
    """As in `Delayed until 06:50`. A status that is common to two times could be of either."""
    key = row.key(side, "status")
    if key == "status" and row.has("arrival_time") and row.has("departure_time"):
        return None
    pattern = r"(delayed|estimated|expected|est|exp|new time|departed|landed|arrived)\W*"
    found = re.fullmatch(
        pattern + r"(?:(?:to|until|till|at) )?([012]?\d:[0-5]\d)", str(row.cell(key)).lower()
    )
    return cells.read_time(found[2], row.layout.reading.conventions) if found else None
