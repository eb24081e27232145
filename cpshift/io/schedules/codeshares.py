"""One aircraft may be sold under several flight numbers. Only the one that operates makes work."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime

from cpshift.io.schedules.cells import designators_in, is_designator
from cpshift.io.schedules.movements import Movement
from cpshift.model.flight import Flight

_NO_MARKS = ("no", "n", "false", "0", "none", "operating", "master", "isoperator", "unknown")
_MOST_AT_ONCE = 50  # aircraft at one minute to one place, with which a further one is compared


class Codeshares:
    """`operating` are the movements that are left. The other lists are for the account.

    `dropped` has each codeshare with the flight that stands for it. `alone` has those that stay,
    because their aircraft comes all the same. `alike` has pairs that may be one aircraft.
    """

    def __init__(self, movements: Sequence[Movement]) -> None:
        self.dropped: dict[Movement, Movement] = {}
        self.alone: list[Movement] = []
        self.alike: list[tuple[Movement, Movement]] = []
        together: dict[tuple[datetime | None, datetime | None], list[Movement]] = defaultdict(list)
        by_number: dict[tuple[str, bool, date], Movement] = {}
        for one in movements:
            together[one.flight.arrival, one.flight.departure].append(one)
            by_number.setdefault(_on_its_day(one.number, one.flight), one)
        for one in movements:
            if number := _operating_number(one):
                other = by_number.get(_on_its_day(number, one.flight))
                if other and not _operating_number(other):
                    self.dropped[one] = other
        for group in together.values():
            self._thin([one for one in group if one not in self.dropped])
        self.operating = [one for one in movements if one not in self.dropped]

    def _thin(self, group: list[Movement]) -> None:
        """Of movements at one time, keeps one for each aircraft: the likeliest to operate it."""
        kept: dict[str | None, list[Movement]] = defaultdict(list)  # by the flight's other end
        for one in sorted(group, key=_likelihood) if len(group) > 1 else group:
            rivals = kept[_other_end(one.flight)]
            if other := next((other for other in rivals if _is_copy(one, other)), None):
                self.dropped[one] = other
                continue
            if _operating_number(one):
                self.alone.append(one)
            elif other := next((other for other in rivals if _looks_alike(one, other)), None):
                self.alike.append((other, one))
            if len(rivals) < _MOST_AT_ONCE:
                rivals.append(one)


def _on_its_day(number: str, flight: Flight) -> tuple[str, bool, date]:
    return number, flight.departure is None, flight.time.date()


def _other_end(flight: Flight) -> str | None:
    return flight.destination if flight.departure else flight.origin


def _operating_number(one: Movement) -> str | None:
    """Of the flight that operates it, if the row names one other than itself."""
    if one.operator is None:
        return None
    numbers = designators_in(one.operator)
    return numbers[0] if numbers and one.number not in numbers else None


def _is_marked(one: Movement) -> bool:
    """Whether its row says that it is a codeshare, or that another carrier operates it."""
    if one.operator and one.operator.isdecimal():  # the operating flight's bare number
        return one.operator.lstrip("0") != str(_digits(one))
    if one.operator and not designators_in(one.operator):
        return one.operator.upper() != one.flight.airline.upper()
    mark = one.codeshares
    return bool(mark and not designators_in(mark) and mark.lower() not in _NO_MARKS)


def _likelihood(one: Movement) -> tuple[bool, bool, int]:
    """Least for the operating flight, which lists the others, and has the lowest number."""
    is_listing = len(designators_in(one.codeshares or "")) > 1
    is_other = _is_marked(one) or _operating_number(one) is not None
    return is_other, not is_listing, _digits(one)


def _digits(one: Movement) -> int:
    """101, of XY101."""
    found = re.search(r"\d{1,9}(?=[A-Z]?$)", one.number[2:])
    return int(found[0]) if found else 0


def _is_copy(one: Movement, other: Movement) -> bool:
    if one.number == other.number:  # series may overlap. In other shapes it is a slip to be told.
        return one.is_of_series and one.flight.stand == other.flight.stand
    is_one_aircraft = one.registration is not None and one.registration == other.registration
    if is_one_aircraft and one.flight.cancelled == other.flight.cancelled:
        return True
    for a, b in (one, other), (other, one):
        if b.number in designators_in(a.codeshares or ""):
            return True
    if number := _operating_number(one):
        return number == _operating_number(other)
    if not (_is_marked(one) and _may_be_one(one, other)):
        return False
    if (one.operator or "").upper() in (other.flight.airline.upper(), str(_digits(other))):
        return True
    has_place = _other_end(one.flight) is not None
    if one.operator:  # a carrier that is not the other's, or a carrier's name
        is_name = len(one.operator) > 3
        return has_place and (one.operator == other.operator or (is_name and not other.operator))
    return has_place or not _is_marked(other)


def _may_be_one(one: Movement, other: Movement) -> bool:
    """Whether they are of two carriers, and nothing tells their aircraft apart."""
    a, b = one.flight, other.flight
    facts = (a.stand, b.stand), (a.aircraft, b.aircraft), (one.registration, other.registration)
    return a.airline != b.airline and all(x is None or y is None or x == y for x, y in facts)


def _looks_alike(one: Movement, other: Movement) -> bool:
    has_a_likeness = _other_end(one.flight) or (one.flight.stand and other.flight.stand)
    return bool(has_a_likeness) and is_designator(one.number) and _may_be_one(one, other)
