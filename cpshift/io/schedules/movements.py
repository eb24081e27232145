"""From the rows of a schedule to the arrivals and departures at the station."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from pydantic import ValidationError

from cpshift.io.schedules import cells, timing
from cpshift.io.schedules.account import Doubts
from cpshift.io.schedules.fates import Fates
from cpshift.io.schedules.layout import Layout, Row
from cpshift.io.schedules.selection import Selection
from cpshift.io.schedules.shapes import may_be_leg
from cpshift.io.schedules.vocabulary import ARRIVAL, DEPARTURE, SIDES
from cpshift.io.tables.reading import Origin
from cpshift.io.tables.values import read_whole
from cpshift.model.complaints import flaws_of
from cpshift.model.flight import Flight

_MOST_FAULTY_ROWS = 1_000
_LONG_STAY = (
    "the aircraft stays on the ground for over 12 hours in {}; if that is so, give --shape"
    " turnarounds, and if the rows are legs, their airports and --station"
)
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

    def __init__(self, layout: Layout, shape: str, doubts: Doubts) -> None:
        self._shape, self._doubts = shape, doubts
        self._is_shape_given = layout.request.shape is not None
        self._fates = Fates(layout, shape, doubts)
        self.selection = Selection(layout, shape, doubts)

    def read(self) -> list[Movement]:
        """A faulty row is complained of once, and not for each of its days."""
        movements: list[Movement] = []
        faulty = 0
        for row, sides, days in self.selection.chosen:
            for day in days:
                movements += self._of_row(row, sides, day)
                if row.has_failed:
                    faulty += 1
                    break
            if faulty >= _MOST_FAULTY_ROWS:
                break
        return movements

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
            if self._shape == "flights" and not self._is_shape_given and may_be_leg(row):
                self._doubts.add(_LONG_STAY, f"row {row.number}")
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
        name = row.get(keys["flight"], cells.read_flight)
        carrier = row.get(keys["carrier"], cells.read_code)
        if name is None:
            if not row.has(keys["flight"]):
                row.complain(keys["flight"], "is missing; give the flight's number")
            return None
        number, delays = _number(name, carrier), self._fates.delays(row, times)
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
            "arrival_delay": delays.get(ARRIVAL),
            "delay": delays.get(DEPARTURE),
            "cancelled": True in [self._fates.is_cancelled(row, one) for one in times],
        }
        if (flight := _validated(row, data, keys)) is None:
            return None
        status = row.text(row.key(side, "status")) or ""
        remark = status if cells.status_of(status) == "codeshare" else None
        operator = remark if remark and remark.lower().startswith("op") else None
        onward, previous = row.text("onward"), row.text("previous")
        linked = (onward if side == ARRIVAL else previous) or row.text("linked")
        return Movement(
            flight,
            number,
            registration=cells.registration_in(row.text(keys["registration"])),
            operator=row.get(keys["operated_as"], cells.read_flight) or _last_number(operator),
            codeshares=row.text(keys["codeshares"]) or (remark and (_last_number(remark) or "yes")),
            linked=_number(linked, flight.airline) if linked else None,
            layover=row.get("layover", cells.read_day_offset) or 0,
            is_of_series=self.selection.is_series,
        )

    def _places(self, row: Row, times: dict[str, datetime]) -> dict[str, str | None]:
        """A column `airport` has the other end of the flight."""
        origin, destination = row.ends()
        other = row.airport("airport")
        return {
            "origin": origin or (other if ARRIVAL in times else None),
            "destination": destination or (other if DEPARTURE in times else None),
        }


def _number(name: str, carrier: str | None) -> str:
    if re.fullmatch(r"\d+[A-Za-z]?", name) and carrier and len(carrier) <= 3:
        name = carrier + name
    return cells.designators_in(name)[0] if cells.is_designator(name) else name


def _last_number(remark: str | None) -> str | None:
    """XY1, of `Operated as XY 1`."""
    found = re.search(r"\b\w{2,3} ?\d+[A-Z]?$", remark or "")
    return found[0] if found and cells.is_designator(found[0]) else None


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
