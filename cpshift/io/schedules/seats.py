"""A site's table of seats by aircraft type, for flights that give none."""

from __future__ import annotations

from typing import NamedTuple

from cpshift.api.matching import is_like
from cpshift.io.schedules.cells import read_seats
from cpshift.io.tables.reading import Reading, Table
from cpshift.io.tables.sheets import Sheet
from cpshift.io.tables.values import read_text
from cpshift.model.errors import InputError

_KEYS = ("aircraft", "seats", "carrier")
_ALIASES = {
    **dict.fromkeys(["type", "aircraft_type", "a_c", "ac_type", "equipment"], "aircraft"),
    **dict.fromkeys(["capacity", "configuration", "config"], "seats"),
    "airline": "carrier",
}
WORDS = {*_KEYS, *_ALIASES}
_MOST_SEATS = 1_000


class _Entry(NamedTuple):
    carrier: str  # both are patterns in capitals, in which * stands for any text
    aircraft: str
    seats: int


class SeatTable:
    """The most particular row that matches holds: one with a carrier, and one without a `*`."""

    def __init__(self, sheet: Sheet) -> None:
        reading = Reading(sheet.source, [sheet])
        entries: dict[tuple[str, str], _Entry] = {}
        for row in Table(reading, sheet, _KEYS, _ALIASES).items(("seats",)):
            carrier = (row.get("carrier", read_text) or "*").upper()
            aircraft, seats = row.get("aircraft", read_text), row.get("seats", read_seats)
            for key in ("aircraft", "seats"):
                if not row.has(key):
                    row.complain(key, "is missing; give an aircraft type and its seats")
            if aircraft is None or seats is None:
                continue
            entry = _Entry(carrier, aircraft.upper(), seats)
            if not 0 <= seats <= _MOST_SEATS:
                row.complain("seats", f"give a number from 0 to {_MOST_SEATS}")
            elif entries.setdefault(entry[:2], entry) != entry:
                row.complain("seats", "an earlier row gives this type other seats; keep one")
        if reading.problems:
            raise InputError(reading.problems)
        self._entries = sorted(
            entries.values(), key=lambda e: ("*" in e.carrier, "*" in e.aircraft)
        )
        self._found: dict[tuple[str, str], int | None] = {}

    def seats_of(self, carrier: str, aircraft: str) -> int | None:
        if (carrier, aircraft) not in self._found:
            matching = (
                entry.seats
                for entry in self._entries
                if is_like(carrier.upper(), entry.carrier)
                and is_like(aircraft.upper(), entry.aircraft)
            )
            self._found[carrier, aircraft] = next(matching, None)
        return self._found[carrier, aircraft]
