"""A flight of the schedule, and which flight a task is for."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from cpshift.model.fields import DAY, Count, Instant, Name, Record, Whole
from cpshift.model.scenario import Task

_Delay = Annotated[Whole, Field(ge=-DAY, le=7 * DAY)]
_KEY = re.compile(r"(.+?)-\d{4}(?:-\d{4})?")


class Flight(Record):
    """An arrival, a departure, or both with the time on the ground between them.

    An arrival alone may have an `onward` flight: the departure that its aircraft flies next.
    """

    flight: Name
    carrier: Name | None = None
    aircraft: Name | None = None
    seats: Count | None = None
    passengers: Count | None = None
    origin: Name | None = None
    destination: Name | None = None
    stand: Name | None = None
    arrival: Instant | None = None
    departure: Instant | None = None
    delay: _Delay | None = None
    arrival_delay: _Delay | None = None
    cancelled: bool = False
    source: str = Field(default="", repr=False)  # its file and row, for messages
    onward: Flight | None = None

    @model_validator(mode="after")
    def _has_a_time(self) -> Self:
        if self.arrival is None and self.departure is None:
            raise ValueError("give a departure, an arrival or both")
        if self.onward and (self.departure or self.onward.arrival):
            raise ValueError("give 'onward' to an arrival alone, and make it a departure alone")
        return self

    @property
    def time(self) -> datetime:
        """The departure, or else the arrival."""
        time = self.departure or self.arrival
        assert time is not None
        return time

    @property
    def airline(self) -> str:
        return self.carrier or carrier_of(self.flight)

    def lateness(self, of_arrival: bool) -> int:
        """One delay alone holds for both legs."""
        own, other = self.delay, self.arrival_delay
        if of_arrival:
            own, other = other, own
        return (other or 0) if own is None else own


def carrier_of(number: str) -> str:
    """Three letters, as in EZY8123, or else two characters, as in U28123."""
    return number[:3] if re.match(r"[A-Za-z]{3}[ -]?\d", number) else number[:2]


def keys_of(flights: Sequence[Flight]) -> list[str]:
    """Like UA12-0708, with the time too where a number flies twice on a day."""
    days = [f"{one.flight}-{one.time:%m%d}" for one in flights]
    counts = Counter(days)
    return [
        key if counts[key] == 1 else f"{key}-{one.time:%H%M}"
        for key, one in zip(days, flights, strict=True)
    ]


class FlightLink(NamedTuple):
    """The flight that a task serves, and whether it follows the arrival or the departure."""

    key: str
    number: str
    carrier: str
    to_arrival: bool


def tie_of(task: Task) -> FlightLink | None:
    """By the attribute `flight`, or else by an id like UA12-0708-load."""
    key = task.attributes.get("flight")
    if key is None and (named := re.match(r"(\w\w[A-Z]?\d+[A-Z]?-\d{4})-", task.id)):
        key = named[1]
    if key is None:
        return None
    number = dated[1] if (dated := _KEY.fullmatch(str(key))) else str(key)
    carrier = str(task.attributes.get("carrier", carrier_of(number)))
    return FlightLink(str(key), number, carrier, task.attributes.get("leg") == "arrival")
