"""Recorded delays: those of a task's own flight, and those of flights like it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from cpshift.model.errors import InputError
from cpshift.model.flight import Flight, FlightLink, keys_of, tie_of
from cpshift.model.scenario import Scenario

_BAND = 3  # hours of the day whose flights are alike
_FEWEST = 30  # flights from which a class's delays are told
_FARTHEST = timedelta(hours=18)  # from a task to the flight of that number


class Delay(NamedTuple):
    """Minutes, and never early."""

    arrival: int
    departure: int


Fate = Delay | None  # None if the flight was cancelled


class ServedFlight(NamedTuple):
    """A flight, as far as a scenario's tasks tell. `time` is when the last of them starts."""

    tie: FlightLink
    time: datetime


class ServedFlights:
    """The `flights` that a scenario's tasks serve. Raises `InputError` if there are none.

    `of_task` has, by task id, the index of its flight and whether it follows the arrival.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.flights: list[ServedFlight] = []
        self.of_task: dict[str, tuple[int, bool]] = {}
        latest: dict[str, int] = {}
        for task in sorted(scenario.tasks, key=lambda task: task.start.replace(tzinfo=None)):
            if (tie := tie_of(task)) is None:
                continue
            start, at = task.start.replace(tzinfo=None), latest.get(tie.key, -1)
            if at < 0 or (tie.key == tie.number and start - self.flights[at].time > _FARTHEST):
                at = latest[tie.key] = len(self.flights)  # a number without a date flies again
                self.flights.append(ServedFlight(tie, start))
            self.flights[at] = ServedFlight(tie, start)
            self.of_task[task.id] = at, tie.to_arrival
        if not self.flights:
            remedy = "give them the attribute 'flight', as cpshift tasks does"
            raise InputError([f"tasks: none names its flight, so none can be delayed; {remedy}"])

    def recorded(self, flights: Sequence[Flight]) -> dict[int, Fate]:
        """For those that the schedule has: by their key, or else by their number and time."""
        by_key = dict(zip(keys_of(flights), flights, strict=True))
        by_number: dict[str, list[Flight]] = defaultdict(list)
        for flight in flights:
            by_number[flight.flight].append(flight)
        found = {}
        for at, (tie, time) in enumerate(self.flights):
            if own := by_key.get(tie.key) or _nearest(by_number[tie.number], time):
                found[at] = _fate(own)
        return found


def _nearest(flights: Sequence[Flight], time: datetime) -> Flight | None:
    def distance(flight: Flight) -> timedelta:
        return abs(flight.time.replace(tzinfo=None) - time)

    return min((one for one in flights if distance(one) <= _FARTHEST), key=distance, default=None)


def _fate(flight: Flight) -> Fate:
    if flight.cancelled:
        return None
    return Delay(arrival=max(0, flight.lateness(True)), departure=max(0, flight.lateness(False)))


def require_delays(flights: Sequence[Flight]) -> None:
    if not any(f.cancelled or f.delay is not None or f.arrival_delay is not None for f in flights):
        file = flights[0].source.rpartition(", row")[0] if flights else ""
        raise InputError(["no flight has a delay; add a column 'delay', in minutes"], file)


class DelayRecord:
    """Past delays by *class*: a carrier at a time of day, or a wider set where that has few.

    Without records, an invented one stands in: 60% on time, the rest 40 minutes late on average.
    """

    def __init__(self, flights: Sequence[Flight] | None) -> None:
        self._pools: dict[tuple[str | None, int | None], list[Fate]] = defaultdict(list)
        if flights is None:
            late = [round(-40 * math.log((n + 0.5) / 80)) for n in range(80)]
            self._pools[None, None] = [Delay(minutes, minutes) for minutes in [0] * 120 + late]
            return
        require_delays(flights)
        for flight in flights:
            for key in _classes(flight.airline, flight.time):
                self._pools[key].append(_fate(flight))

    def like(self, flight: ServedFlight) -> list[Fate]:
        """What became of the flights in its class. It is the same list for all of that class."""
        pools = (self._pools.get(key, []) for key in _classes(flight.tie.carrier, flight.time))
        return next((pool for pool in pools if len(pool) >= _FEWEST), self._pools[None, None])


def _classes(carrier: str, time: datetime) -> list[tuple[str | None, int | None]]:
    """From the narrowest to the widest. None stands for any carrier, or any time."""
    return [(carrier, time.hour // _BAND), (None, time.hour // _BAND), (None, None)]
