"""A flight leg record of an SSIM file as a row of a schedule: a series of legs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from cpshift_plugins.readers.ssim import records as r
from cpshift_plugins.readers.ssim.records import Record

_DAY = 24 * 60
_SURFACE_SERVICES = "UV"
_SURFACE_VEHICLES = ("BUS", "TRN", "TRS", "RFS", "LMO", "LCH", "HOV")
_CODESHARES = ("L", "Z")  # S and X are wet leases, which no other number stands for
# Classes with their seats, as in C12Y150. Pallets (PP), containers (LL) or a version (VV) follow.
_CABINS = re.compile(r"(?:[A-Z]\d{1,3})+(?!\d)")


class Carrier(NamedTuple):
    """What a carrier record says of the legs that follow it."""

    is_utc: bool
    valid_from: date | None
    valid_to: date | None

    @classmethod
    def of(cls, record: Record) -> Carrier:
        return cls(record.get(r.TIME_MODE) == "U", record.day(r.VALID_FROM), record.day(r.VALID_TO))


def is_surface(leg: Record) -> bool:
    """A bus, a train or a lorry with a flight number."""
    return leg.raw(r.SERVICE) in _SURFACE_SERVICES or leg.raw(r.AIRCRAFT) in _SURFACE_VEHICLES


def period_of(leg: Record, carrier: Carrier) -> tuple[date | None, date | None]:
    """An open end is that of the carrier's whole schedule, if it has one that makes sense."""
    first, last = leg.day(r.FIRST_DATE), leg.day(r.LAST_DATE)
    if first is None and carrier.valid_from and carrier.valid_from <= (last or date.max):
        first = carrier.valid_from
    if last is None and carrier.valid_to and carrier.valid_to >= (first or date.min):
        last = carrier.valid_to
    return first, last


def row_of(
    legs: Sequence[Record], at: int, segments: Sequence[Record], carrier: Carrier
) -> dict[str, object]:
    """`legs` are those of one itinerary, in order, and `segments` the data on the one `at`."""
    leg, zone = legs[at], "Z" if carrier.is_utc else ""
    first, last = period_of(leg, carrier)
    number, shift = _number(leg), _days_unsaid(legs, at, carrier)
    goes_on = at + 1 < len(legs)
    onward = leg.get(r.ONWARD) and _designator(leg.get(r.ONWARD)) + leg.get(r.ONWARD_SUFFIX)
    return {
        "line": leg.line,
        "flight": number,
        "carrier": leg.get(r.AIRLINE),
        "first_date": first,
        "last_date": last,
        "days": re.sub("[^1-7]", "", leg.get(r.DAYS)),
        "every_weeks": leg.get(r.RATE),
        "origin": leg.get(r.ORIGIN),
        "departure": f"{leg.get(r.DEPARTURE)}{zone}{shift:+}",
        "departure_utc_offset": leg.get(r.DEPARTURE_VARIATION),
        "destination": leg.get(r.DESTINATION),
        "arrival": f"{leg.get(r.ARRIVAL)}{zone}{shift + _days_aloft(leg, carrier):+}",
        "arrival_utc_offset": leg.get(r.ARRIVAL_VARIATION),
        "aircraft": leg.get(r.AIRCRAFT),
        "seats": _cabins(leg.get(r.CONFIGURATION)) or _cabins(leg.get(r.BOOKING_CLASSES)),
        "onward": onward or (number if goes_on else None),
        "layover": leg.get(r.LAYOVER if onward else r.TRANSIT_LAYOVER),
        "operated_as": _operating_flight(leg, segments),
        "codeshares": "yes" if leg.get(r.DISCLOSURE) in _CODESHARES else None,
    }


def _number(leg: Record) -> str:
    return f"{leg.get(r.AIRLINE)}{int(leg.get(r.NUMBER))}{leg.get(r.SUFFIX)}"


def _designator(text: str) -> str:
    """XY101, of `XY 0101`."""
    return re.sub(r"^(..[A-Z]?) *0*(?=\d)", r"\1", text)


def _cabins(text: str) -> str | None:
    found = _CABINS.match(text)
    return found[0] if found else None


def _operating_flight(leg: Record, segments: Sequence[Record]) -> str | None:
    """By data element 050, which a codeshare has."""
    ends = leg.raw(r.ORIGIN), leg.raw(r.DESTINATION)
    for segment in segments:
        is_of_leg = (segment.raw(r.BOARD_POINT), segment.raw(r.OFF_POINT)) == ends
        if segment.raw(r.ELEMENT) == "050" and (is_of_leg or not segment.get(r.BOARD_POINT)):
            return _designator(segment.get(r.OPERATING_FLIGHT))
    return None


def _minutes(text: str) -> int:
    """Of 0630, or of a variation like -0330."""
    hours, minutes = divmod(abs(int(text)), 100)
    return (hours * 60 + minutes) * (-1 if text[0] == "-" else 1)


def _date_variations(leg: Record) -> tuple[int, int]:
    """The days from the flight's first departure to this leg's, and to its arrival."""
    leg.get(r.DATE_VARIATION)  # which checks it
    marks = leg.raw(r.DATE_VARIATION)
    departure, arrival = (-1 if mark in "AJ" else int(mark.strip() or 0) for mark in marks)
    return departure, arrival


def _days_aloft(leg: Record, carrier: Carrier) -> int:
    """From the day of the departure to that of the arrival.

    Many files leave the date variation blank or at 00. Then the leg takes under 24 hours.
    """
    flown = _minutes(leg.get(r.ARRIVAL)) - _minutes(leg.get(r.DEPARTURE))
    if not carrier.is_utc:
        flown -= _minutes(leg.get(r.ARRIVAL_VARIATION)) - _minutes(leg.get(r.DEPARTURE_VARIATION))
    departure, arrival = _date_variations(leg)
    if arrival != departure and flown + (arrival - departure) * _DAY > 0:
        return arrival - departure
    return -(flown // _DAY)


def _days_unsaid(legs: Sequence[Record], at: int, carrier: Carrier) -> int:
    """The days by which a later leg departs after the dates of its period.

    The manual has each leg's period moved to its own days, so this is 0. But some programs repeat
    the first leg's period, even past midnight.
    """
    period = (r.FIRST_DATE, r.LAST_DATE, r.DAYS)
    if at == 0 or any(legs[at].raw(field) != legs[0].raw(field) for field in period):
        return 0
    if stated := _date_variations(legs[at])[0]:
        return stated - _date_variations(legs[0])[0]
    days = 0
    for before, leg in pairwise(legs[: at + 1]):
        days += _days_aloft(before, carrier)
        days += _minutes(leg.get(r.DEPARTURE)) < _minutes(before.get(r.ARRIVAL))
    return days
