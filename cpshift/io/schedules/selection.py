"""Chooses the rows that bear on the station and on the days asked for, before they are read."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from cpshift.io.schedules import cells, series
from cpshift.io.schedules.account import Doubts
from cpshift.io.schedules.airports import is_code
from cpshift.io.schedules.layout import Layout, Row
from cpshift.io.schedules.vocabulary import ARRIVAL, DEPARTURE, SIDES
from cpshift.model.errors import InputError

MOST_FLIGHTS = 200_000
_NO_CODE = "legs to or from {} are left out; if one of these is your station, write its code"
_NO_AIRPORT = "a blank airport is taken for the station, in {}; if it is another, fill it in"


class Chosen(NamedTuple):
    """A row, those of its sides that are at the station, and its days.

    The one day is None where only the row's times have dates.
    """

    row: Row
    sides: Sequence[str]
    days: Sequence[date | None]


class Selection:
    """`chosen` has the rows to read. Raises `InputError` if they make too many flights."""

    def __init__(self, layout: Layout, shape: str, doubts: Doubts) -> None:
        self._layout, self._request, self._shape = layout, layout.request, shape
        self._doubts = doubts
        self.is_series = series.is_series(layout) or series.is_daily(layout)
        self.chosen: list[Chosen] = []
        self.elsewhere = 0  # the rows of other airports
        count = 0
        for row in layout.rows:
            if not (sides := self._sides(row)):
                self.elsewhere += not row.has_failed
            elif days := self._days(row):
                self.chosen.append(Chosen(row, sides, days))
                count += len(days) * len(sides)
            if count > MOST_FLIGHTS:
                remedy = "give --station, and fewer days with --from and --to"
                problem = f"it has over {MOST_FLIGHTS:,} arrivals and departures; {remedy}"
                raise InputError([problem], layout.sheet.source)

    def _days(self, row: Row) -> Sequence[date | None]:
        """No day unless one of the row's dates is near those asked for. A stay may be long."""
        if self.is_series:
            return series.days_of(row)
        day = series.date_of(row)
        dates = [day] if day else []
        if day is None or self._shape in ("flights", "turnarounds"):
            times = map(row.time, ("time", "arrival_time", "departure_time"))
            dates += [time.moment.day for time in times if time and time.moment.day]
            dates += filter(None, map(row.day, ("arrival_date", "departure_date")))
        earliest, latest = self._request.reach
        return [day] if not dates or any(earliest <= one <= latest for one in dates) else []

    def _sides(self, row: Row) -> Sequence[str]:
        request, shape = self._request, self._shape
        if (place := row.text("station")) and request.station and not request.is_station(place):
            return ()
        if shape == "legs":
            return self._sides_of_leg(row)
        if shape in ("flights", "turnarounds"):
            sides = [s for s in SIDES if row.has(f"{s}_time") or row.has(f"{s}_flight")]
            # A row with neither gets one, whose time is then found missing.
            return sides or [DEPARTURE if "departure_time" in self._layout.columns else ARRIVAL]
        side = self._direction(row) if shape == "movements" else shape.removesuffix("s")
        if side and request.station:
            origin, destination = row.ends()
            here = destination if side == ARRIVAL else origin
            if origin and destination and not request.is_station(here):
                return ()
        return [side] if side else ()

    def _sides_of_leg(self, row: Row) -> Sequence[str]:
        """An end that is left blank is the station, if the row has a time for it."""
        is_station, sides = self._request.is_station, []
        origin, destination = row.ends()
        if not (origin or destination):
            row.complain("origin", "is missing; give the leg's airports")
            return ()
        for side, here, there in (ARRIVAL, destination, origin), (DEPARTURE, origin, destination):
            key = row.key(side, "time")
            if is_station(here) and key in self._layout.columns:
                sides.append(side)
            elif is_station(here):
                text = f"no column has the times of {side}s, so these make no work: {{}}"
                self._doubts.add(text, f"row {row.number}")
            elif here is None and row.has(key) and not is_station(there):
                self._doubts.add(_NO_AIRPORT, f"row {row.number}")
                sides.append(side)
        if not sides and is_code(self._request.station or ""):
            for end in origin, destination:
                if end and not is_code(end):
                    self._doubts.add(_NO_CODE, repr(end))
        return sides

    def _direction(self, row: Row) -> str | None:
        if not row.has("direction"):
            row.complain("direction", "is missing; give A or D")
        own = self._request.marks.get(str(row.cell("direction")).casefold())
        return own if own in SIDES else row.get("direction", cells.read_direction)
