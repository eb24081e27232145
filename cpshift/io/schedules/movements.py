"""From the rows of a schedule to the arrivals and departures at the station."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from pydantic import ValidationError

from cpshift.io.schedules import cells, series, timing
from cpshift.io.schedules.account import Account, some
from cpshift.io.schedules.airports import is_code
from cpshift.io.schedules.layout import Layout, Row
from cpshift.io.schedules.shapes import may_be_leg
from cpshift.io.schedules.vocabulary import ARRIVAL, DEPARTURE, SIDES
from cpshift.io.tables.reading import Origin
from cpshift.io.tables.values import read_whole
from cpshift.model.complaints import flaws_of
from cpshift.model.errors import InputError
from cpshift.model.flight import Flight

MOST_FLIGHTS = 200_000
_MOST_FAULTY_ROWS = 1_000
_NO_CODE = "legs to or from {} are left out; if one of these is your station, write its code"
_SOME_TIME = datetime(2000, 1, 1)
# The fields that a row may give once, or for each side.
_COMMON = (
    "flight",
    "carrier",
    "aircraft",
    "seats",
    "passengers",
    "stand",
    "registration",
    "operated_as",
    "codeshares",
)


@dataclass(eq=False, slots=True)
class Movement:
    """A flight, with what its row says of its codeshares and of its aircraft's next flight."""

    flight: Flight
    number: str  # its carrier and number in one spelling, by which other rows refer to it
    registration: str | None = None
    operator: str | None = None  # the flight or the carrier that operates it, if that is another
    codeshares: str | None = None  # its other numbers, or a mark that it is a codeshare
    linked: str | None = None  # the number of the aircraft's other flight at the station
    layover: int = 0  # whole days before the onward flight
    onward: Movement | None = None
    is_of_series: bool = False


class MovementReader:
    """Reads the rows of one sheet, in a shape of `shapes.DESCRIPTIONS`."""

    def __init__(self, layout: Layout, shape: str, account: Account) -> None:
        self._layout, self._shape, self._account = layout, shape, account
        self._request = layout.request
        self.is_series = series.is_series(layout) or series.is_daily(layout)
        self.elsewhere = 0  # rows
        self._doubts: dict[str, list[str]] = {}  # the rows or the values that each is about
        # Where some flights have a delay and nothing else tells their fate, the others had none.
        self._blank_cancels = (
            (shape == "flights" or (shape == "legs" and "arrival_time" not in layout.columns))
            and not layout.has("cancelled", "status", "estimated", "actual")
            and any(row.has("delay") or row.has("departure_delay") for row in layout.rows)
        )

    def read(self) -> list[Movement]:
        movements: list[Movement] = []
        faulty = 0
        for row, sides, days in self._wanted_rows():
            for day in days:
                movements += self._of_row(row, sides, day)
                if row.has_failed:
                    break
            if (faulty := faulty + row.has_failed) >= _MOST_FAULTY_ROWS:
                break
        if doubt := series.doubt_about(self._layout):
            self._account.doubts.append(doubt)
        self._account.doubts += [text.format(some(on)) for text, on in self._doubts.items() if on]
        return movements

    def _wanted_rows(self) -> list[tuple[Row, Sequence[str], Sequence[date | None]]]:
        """Each with its sides at the station, and its days. Too many are refused at once."""
        wanted: list[tuple[Row, Sequence[str], Sequence[date | None]]] = []
        count = 0
        for row in self._layout.rows:
            days: Sequence[date | None]
            if not (sides := self._sides(row)):
                self.elsewhere += not row.has_failed
                continue
            if self.is_series:
                days = series.days_of(row)
            else:
                day = series.date_of(row)
                days = [day] if self._is_within_reach(row, day) else []
            if days:
                wanted.append((row, sides, days))
            if (count := count + len(days) * len(sides)) > MOST_FLIGHTS:
                remedy = "give --station, and fewer days with --from and --to"
                problem = f"it has over {MOST_FLIGHTS:,} arrivals and departures; {remedy}"
                raise InputError([problem], self._layout.sheet.source)
        return wanted

    def _is_within_reach(self, row: Row, day: date | None) -> bool:
        """Whether any of its dates is near the days asked for. A stay may be long."""
        earliest, latest = self._request.reach
        dates = [day] if day else []
        if day is None or self._shape in ("flights", "turnarounds"):
            times = map(row.time, ("time", "arrival_time", "departure_time"))
            dates += [time.moment.day for time in times if time and time.moment.day]
            dates += filter(None, map(row.day, ("arrival_date", "departure_date")))
        return not dates or any(earliest <= one <= latest for one in dates)

    def _sides(self, row: Row) -> Sequence[str]:
        """Those of its arrival and its departure that are at the station."""
        request, shape = self._request, self._shape
        if (place := row.text("station")) and request.station and not request.is_station(place):
            return ()
        if shape == "legs":
            return self._sides_of_leg(row)
        if shape in ("flights", "turnarounds"):
            sides = [s for s in SIDES if row.has(f"{s}_time") or row.has(f"{s}_flight")]
            return sides or ([DEPARTURE] if "departure_time" in self._layout.columns else [ARRIVAL])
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
            if is_station(here) and key not in self._layout.columns:
                self._doubt(f"no column has the times of {side}s, so these make no work: {{}}", row)
            elif is_station(here) or (here is None and row.has(key) and not is_station(there)):
                sides.append(side)
        if not sides and is_code(self._request.station or ""):
            self._doubts.setdefault(_NO_CODE, []).extend(
                repr(end) for end in (origin, destination) if end and not is_code(end)
            )
        return sides

    def _direction(self, row: Row) -> str | None:
        if not row.has("direction"):
            row.complain("direction", "is missing; give A or D")
        own = self._request.marks.get(str(row.cell("direction")).casefold())
        return own if own in SIDES else row.get("direction", cells.read_direction)

    def _of_row(self, row: Row, sides: Sequence[str], day: date | None) -> Iterator[Movement]:
        times = self._times(row, sides, day)
        if self._shape == "flights":
            made = [self._movement(row, times)]
        else:
            made = [self._movement(row, {side: time}) for side, time in times.items()]
        if self._shape == "turnarounds" and len(made) == 2 and made[0]:
            made[0].onward = made[1]
        yield from filter(None, made)

    def _times(self, row: Row, sides: Sequence[str], day: date | None) -> dict[str, datetime]:
        """By side. A faulty one gets a stand-in, so that the row's other cells are still judged."""
        found: dict[str, datetime | None] = {}
        if self._shape in ("flights", "turnarounds"):
            found = dict(zip(SIDES, timing.stay(row, day), strict=True))
            for side in sides:
                if not row.has(f"{side}_time"):
                    row.complain(f"{side}_time", "is missing; give a departure, an arrival or both")
            if self._shape == "flights" and not self._request.shape and may_be_leg(row):
                self._doubt(
                    "the aircraft stays on the ground for over 12 hours in {}; if that is so,"
                    " give --shape turnarounds, and if the rows are legs, their airports and"
                    " --station",
                    row,
                )
        else:
            for side in sides:
                is_landing = side == ARRIVAL and self._shape == "legs"
                found[side] = (
                    timing.landing(row, day) if is_landing else timing.scheduled(row, side, day)
                )
                if (time := found[side]) and self._shape != "legs":
                    later = row.get(f"{side}_day_offset", cells.read_day_offset)
                    found[side] = time + timedelta(days=later or 0)
        return {side: found[side] or _SOME_TIME for side in sides}

    def _movement(self, row: Row, times: dict[str, datetime]) -> Movement | None:
        """With one time, or with both if they go by one flight number."""
        side = DEPARTURE if DEPARTURE in times else ARRIVAL
        keys = {field: row.key(side, field) for field in _COMMON}
        if self._shape == "turnarounds" and side == DEPARTURE and row.has("onward"):
            keys["flight"] = "departure_flight" if row.has("departure_flight") else "onward"
        if len(times) == 2:  # what only the arrival has holds for the whole turnaround
            keys = {f: key if row.has(key) else row.key(ARRIVAL, f) for f, key in keys.items()}
        name, carrier = (
            row.get(keys["flight"], cells.read_flight),
            row.get(keys["carrier"], cells.read_code),
        )
        if name is None:
            if not row.has(keys["flight"]):
                row.complain(keys["flight"], "is missing; give the flight's number")
            return None
        number = _number(name, carrier)
        data: dict[str, Any] = {
            # Release 0.1.0 named tasks after a bare number, and their ids must stay.
            "flight": number if name.isdigit() and self._shape != "flights" else name,
            "carrier": carrier,
            "aircraft": row.text(keys["aircraft"]),
            "seats": row.get(keys["seats"], cells.read_seats),
            "passengers": row.get(keys["passengers"], read_whole),
            "stand": row.text(keys["stand"]),
            **self._places(row, times),
            **{one: timing.at_station(row, one, time) for one, time in times.items()},
            **self._delays(row, times),
            "cancelled": True in [self._is_cancelled(row, one) for one in times],
        }
        if (flight := _validated(row, data, keys)) is None:
            return None
        is_marked = cells.status_of(row.text(row.key(side, "status")) or "") == "codeshare"
        linked = (side == ARRIVAL and row.text("onward")) or row.text("linked")
        row.has("onward")  # on a departure it is of the next station, and still counts as read
        return Movement(
            flight,
            number,
            registration=cells.registration_in(row.text(keys["registration"])),
            operator=row.text(keys["operated_as"]),
            codeshares=row.text(keys["codeshares"]) or ("yes" if is_marked else None),
            linked=_number(linked, flight.airline) if linked else None,
            layover=row.get("layover", cells.read_day_offset) or 0,
            is_of_series=self.is_series,
        )

    def _places(self, row: Row, times: dict[str, datetime]) -> dict[str, str | None]:
        """A column `airport` has the other end of the flight."""
        origin, destination = row.ends()
        other = row.airport("airport")
        return {
            "origin": origin or (other if ARRIVAL in times else None),
            "destination": destination or (other if DEPARTURE in times else None),
        }

    def _delays(self, row: Row, times: dict[str, datetime]) -> dict[str, int | None]:
        """A delay in minutes holds over one that follows from an estimated or an actual time."""
        common = row.get("delay", cells.read_delay)
        given = {side: row.get(f"{side}_delay", cells.read_delay) for side in SIDES}
        if given[DEPARTURE] is None:
            given[DEPARTURE] = common
        if given[ARRIVAL] is None and self._shape == "legs":
            given[ARRIVAL] = row.get("diverted_delay", cells.read_delay)
        timed = {side: timing.lateness(row, side, time) for side, time in times.items()}
        delays = {s: timed.get(s) if given[s] is None else given[s] for s in SIDES}
        if len(times) == 2 and set(given.values()) == {None} != set(timed.values()):
            delays = {side: delays[side] or 0 for side in SIDES}  # an estimate is of one side only
        elif self._shape != "flights":
            (side,) = times
            delays = {
                ARRIVAL: None,
                DEPARTURE: None,
                side: common if delays[side] is None else delays[side],
            }
        if set(delays.values()) == {None}:
            for side in times:
                if cells.status_of(row.text(row.key(side, "status")) or "") == "late":
                    self._doubt("a flight is called late, but has no new time, in {}", row)
        return {"arrival_delay": delays[ARRIVAL], "delay": delays[DEPARTURE]}

    def _is_cancelled(self, row: Row, side: str) -> bool:
        """An arrival that is diverted does not come either, unless it has a time of arrival."""
        if self._blank_cancels and not any(
            row.has(f"{s}delay") for s in ("", "arrival_", "departure_")
        ):
            self._doubt(
                "a blank delay among others is taken for a cancellation, in {}; if it is not, add"
                " a column 'cancelled'",
                row,
            )
            return True
        key, status = row.key(side, "status"), None
        if text := row.text(key):
            status = self._request.marks.get(text.casefold()) or cells.status_of(text)
            if status is None:
                self._doubts.setdefault(
                    "flights are taken to fly whose status is {}; if one means cancelled, list it"
                    " in the setting 'cancellations'",
                    [],
                ).append(repr(text))
        is_diverted = row.get("diverted", cells.read_yes) or status == "diverted"
        came = ("arrival_actual", "diverted_delay") if self._shape == "legs" else ()
        stays_away = is_diverted and side == ARRIVAL and not any(map(row.has, came))
        is_marked = row.get(row.key(side, "cancelled"), cells.read_yes)
        return bool(is_marked or stays_away or status == "cancelled")

    def _doubt(self, text: str, row: Row) -> None:
        self._doubts.setdefault(text, []).append(f"row {row.number}")


def _number(name: str, carrier: str | None) -> str:
    if re.fullmatch(r"\d+[A-Za-z]?", name) and carrier and len(carrier) <= 3:
        name = carrier + name
    return cells.designators_in(name)[0] if cells.is_designator(name) else name


def _validated(row: Row, data: dict[str, Any], keys: dict[str, str]) -> Flight | None:
    """Or nothing, with a complaint at each cell that is out of range."""
    given = {key: value for key, value in data.items() if value is not None}
    try:
        flight = Flight(**given, source=str(Origin(row.layout.sheet, row.number)))
    except ValidationError as error:
        for (field, *_), text in flaws_of(error, Flight):
            side = ARRIVAL if str(field).startswith(ARRIVAL) else DEPARTURE
            kinds = ("delay", "actual", "estimated") if "delay" in str(field) else ("time",)
            near = [keys.get(str(field), str(field)), *(row.key(side, kind) for kind in kinds)]
            remedy = re.sub(r"^is (?!missing).*; (?=[^;]*$)", "", text)  # the cell shows the value
            row.complain(next(filter(row.has, near), near[0]), remedy)
        return None
    return None if row.has_failed else flight
