"""Tells what a row of a schedule stands for, and asks where that is in doubt.

The hard case is a row with both an arrival and a departure. It is a *leg* if the aircraft is in
the air between them, and a *turnaround* if it is on the ground.
"""

from __future__ import annotations

from collections import Counter
from datetime import date, timedelta
from itertools import islice

from cpshift.io.schedules.account import Account, some
from cpshift.io.schedules.airports import code_in
from cpshift.io.schedules.cells import read_day_offset
from cpshift.io.schedules.layout import Layout, Row
from cpshift.io.schedules.vocabulary import ARRIVAL, DEPARTURE, SIDES, side_named
from cpshift.model.errors import InputError

# `flights` is the shape of release 0.1.0: one number, with an arrival, a departure or both.
DESCRIPTIONS = {
    "flights": "a row for each flight at the station",
    "legs": "a row for each leg",
    "turnarounds": "a row for each turnaround",
    "movements": "a row for each movement",
    "arrivals": "a row for each arrival",
    "departures": "a row for each departure",
}
_SAMPLE = 2_000  # rows
_LONG_STAY = timedelta(hours=12)  # from here on, the same two times make a shorter flight
_VERY_LONG_STAY = timedelta(hours=18)
_SHORT_STAYS = timedelta(minutes=15), timedelta(hours=3)
_ONE_DAY = timedelta(days=1)


def shape_of(layout: Layout, account: Account) -> str:
    """One of `DESCRIPTIONS`. Raises `InputError` with the flag to give, if it cannot be told."""
    shape = layout.request.shape or _evident_shape(layout)
    numbers = {"flight", "arrival_flight", "departure_flight", "onward"} & set(layout.columns)
    if shape == "turnarounds" and len(numbers) < 2:
        shape = "flights"
    _require_columns(layout, shape)
    if shape == "legs":
        _require_station(layout)
    else:
        _mention_other_stations(layout, shape, account)
    return shape


def may_be_leg(row: Row) -> bool:
    """Whether, as a turnaround, it is a long stay that no date in the row vouches for."""
    return _LONG_STAY < (_stay(row) or timedelta()) < timedelta.max


def _evident_shape(layout: Layout) -> str:
    columns, request = layout.columns, layout.request
    sides = _timed_sides(layout)
    if "direction" in columns:
        return "movements"
    if len(sides) == 2 and any(f"{side}_flight" in columns for side in SIDES):
        return "turnarounds"
    if request.station and any(map(request.is_station, _airports(layout))):
        _refuse_short_stays(layout)
        return "legs"
    if len(sides) == 2:
        return _flights_or_legs(layout)
    if sides and "time" not in columns:
        here = "origin" if sides == [DEPARTURE] else "destination"
        is_elsewhere = request.station and (layout.values(here) or layout.values("route"))
        return "legs" if is_elsewhere else "flights"
    if side := _only_side(layout):
        return f"{side}s"
    if (layout.has("origin") and layout.has("destination")) or layout.has("route"):
        return "legs"
    raise _question(
        layout,
        "nothing says whether its times are of arrivals or of departures; give --shape arrivals"
        " or --shape departures, or add a column 'A/D'",
    )


def _timed_sides(layout: Layout) -> list[str]:
    return [side for side in SIDES if f"{side}_time" in layout.columns]


def _only_side(layout: Layout) -> str | None:
    """For a column of times that names no side: by the other columns, or by a title."""
    sides = {side for side in SIDES if f"{side}_flight" in layout.columns}
    sides |= {ARRIVAL} if layout.has("origin") else set()
    sides |= {DEPARTURE} if layout.has("destination") else set()
    if len(sides) != 1:
        sides = {side for title in layout.titles if (side := side_named(title))}
    return sides.pop() if len(sides) == 1 else None


def _refuse_short_stays(layout: Layout) -> None:
    """Rows that name the station should be legs, which seldom arrive a little before they leave."""
    stays = [stay for row in islice(layout.rows, _SAMPLE) if (stay := _stay(row)) is not None]
    least, most = _SHORT_STAYS
    if 2 * sum(not stay or least <= stay <= most for stay in stays) > len(stays):
        raise _question(
            layout,
            f"its rows name {layout.request.station} as legs do, but their times are those of stays"
            " on the ground; give --shape turnarounds or --shape legs",
        )


def _flights_or_legs(layout: Layout) -> str:
    """By how long the aircraft would be on the ground, and by which airports the rows name."""
    rows = list(islice(layout.rows, _SAMPLE))
    stays = [(row, stay) for row in rows if (stay := _stay(row)) is not None]
    ends = [(code_in(a), code_in(b)) for a, b in map(Row.ends, rows) if a and b]
    if not stays:
        return "legs" if layout.request.station and len(ends) == len(rows) else "flights"
    departs_first = layout.columns["departure_time"] < layout.columns["arrival_time"]
    limit = _LONG_STAY if departs_first else _VERY_LONG_STAY
    long = [(row, stay) for row, stay in stays if stay >= limit]
    if 2 * len(long) < len(stays) and not (
        _share_a_hub(ends) and max(s for _, s in stays) > _LONG_STAY
    ):
        return "turnarounds" if "onward" in layout.columns else "flights"
    row, stay = max(stays, key=lambda pair: pair[1])
    hours = stay.total_seconds() / 3600
    what = "depart before it arrives" if stay == timedelta.max else f"stay for {hours:.0f} hours"
    if ends and layout.request.station and not any(a == b for a, b in ends):
        return "legs"
    remedy = (
        f"give --station with your airport's code (it has {_busiest(layout)})"
        if ends
        else "give --shape departures or --shape arrivals for the end that is yours, or add the"
        " columns 'origin' and 'destination' and give --station"
    )
    raise _question(
        layout,
        f"its rows look like legs from one airport to another, for otherwise the aircraft of row"
        f" {row.number} would {what}; {remedy}. If they are stays on the ground, give"
        " --shape turnarounds",
    )


def _stay(row: Row) -> timedelta | None:
    """How long the row's aircraft is on the ground, if it is a turnaround.

    It is nothing where the row's own dates vouch for that, and endless where they rule it out.
    """
    arrival, departure = row.time("arrival_time"), row.time("departure_time")
    if arrival is None or departure is None:
        return None
    days = [
        time.moment.day or row.day(f"{side}_date")
        for side, time in ((ARRIVAL, arrival), (DEPARTURE, departure))
    ]
    is_dated = None not in days
    first, last = (
        time.moment._replace(zone=None).on(day if is_dated and day else date(2000, 1, 1))
        + (time.days_later or 0) * _ONE_DAY
        for time, day in zip((arrival, departure), days, strict=True)
    )
    if row.get("day_offset", read_day_offset) and not all(row.ends()):
        return timedelta()
    if is_dated or arrival.days_later or departure.days_later:
        return timedelta.max if last < first else timedelta()
    return (last - first) % _ONE_DAY


def _share_a_hub(ends: list[tuple[str, str]]) -> bool:
    """Whether one airport is at just one end of every row, and not always at the same."""
    return bool(ends) and any(
        all((a == hub) != (b == hub) for a, b in ends) and len({a == hub for a, _ in ends}) == 2
        for hub in ends[0]
    )


def _airports(layout: Layout) -> list[str]:
    places = [str(cell) for key in ("origin", "destination") for cell in layout.values(key)]
    if layout.has("route"):
        places += [end for row in layout.rows for end in row.ends() if end]
    return places


def _busiest(layout: Layout) -> str:
    ends = (code_in(end) for row in islice(layout.rows, _SAMPLE) for end in row.ends() if end)
    return some(code for code, _ in Counter(ends).most_common())


def _require_columns(layout: Layout, shape: str) -> None:
    lacking = None
    if shape == "movements" and not layout.has("direction"):
        lacking = "that marks arrivals and departures, such as 'A/D'", "direction"
    elif shape == "legs" and not layout.has("origin", "destination", "route"):
        lacking = "of airports, such as 'origin'", "origin"
    elif shape in ("arrivals", "departures"):
        if not {"time", f"{shape[:-1]}_time"} & set(layout.columns):
            lacking = f"with the times of {shape}", shape[:-1]
    elif shape in ("flights", "turnarounds") and not _timed_sides(layout):
        lacking = "with the times of arrivals, such as 'STA'", "arrival"
    if lacking:
        raise _question(layout, layout.lacks(*lacking))


def _require_station(layout: Layout) -> None:
    request = layout.request
    if not request.station:
        remedy = f"give --station with your airport's code (it has {_busiest(layout)})"
        raise _question(layout, f"it has a row for each leg; {remedy}")
    if not any(map(request.is_station, _airports(layout))):
        raise _question(
            layout,
            f"no flight arrives at {request.station} or departs from it; correct --station"
            f" (it has {_busiest(layout)})",
        )


def _mention_other_stations(layout: Layout, shape: str, account: Account) -> None:
    """Without --station, rows that are of several stations all make work."""
    here, sides = {"station"}, _timed_sides(layout)
    if shape == "departures" or (shape == "flights" and sides == [DEPARTURE]):
        here.add("origin")
    if shape == "arrivals" or (shape == "flights" and sides == [ARRIVAL]):
        here.add("destination")
    station = layout.request.station
    ends = [{code_in(a), code_in(b)} for a, b in map(Row.ends, layout.rows[:_SAMPLE]) if a and b]
    if shape == "movements" and not station and ends and not set.intersection(*ends):
        account.doubts.append("no airport is in every row, and all make work; give --station")
    own = [str(cell) for cell in layout.values("station")]
    if station and own and not any(map(layout.request.is_station, own)):
        raise _question(
            layout,
            f"the column {layout.heading('station')!r} has {some(own)}, and not {station}; correct"
            " --station, or if these are the flights' other ends, call the column 'from/to'",
        )
    for key in sorted(here):
        if not station and len(places := layout.values(key)) > 1:
            account.doubts.append(
                f"the column {layout.heading(key)!r} has several airports ({some(places)}), and"
                " all make work; if only one is yours, give --station"
            )
    if (
        station
        and not layout.has("station")
        and not any(map(layout.request.is_station, _airports(layout)))
    ):
        account.findings.append(f"No row names {station}, so all are taken to be there.")


def _question(layout: Layout, text: str) -> InputError:
    return InputError([*layout.reading.problems, f"{layout.sheet.source}: {text}"])
