"""Task generation, from a flight schedule and engagement standards. See docs/reference/flights.md.

In go flights, and a scenario with standards. Out comes that scenario with a task for each flight
and standard that match, with check-in desks for the passengers, and with the flights' days.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any

from cpshift.api.matching import is_like
from cpshift.api.scenarios import parse_scenario
from cpshift.flights.check_in import stints
from cpshift.model import parsing
from cpshift.model.calendar import Calendar
from cpshift.model.errors import InputError, suggestion
from cpshift.model.extension import added_values, extension_of
from cpshift.model.fields import on_day
from cpshift.model.flight import Flight, keys_of
from cpshift.model.letter_case import speller
from cpshift.model.scenario import Scenario
from cpshift.model.standards import AT_THE_STAND, Standard

_Task = dict[str, Any]
_MOST_PROBLEMS = 50


@dataclass(frozen=True, kw_only=True)
class Generation:
    """The result of `make_tasks`."""

    scenario: Scenario
    unmatched: list[Flight]  # by any standard
    cancelled: list[Flight]
    notes: list[str]  # on tasks that do not fit their flight's time on the ground
    doubts: list[str] = field(default_factory=list)  # on standards that the schedule cannot serve


def make_tasks(
    flights: Sequence[Flight],
    standards: Scenario,
    *,
    delayed: bool = False,
    plugins: Iterable[object] = (),
) -> Generation:
    """The scenario of the standards, with the flights' days and tasks.

    Tasks that no standard made are kept. If `delayed`, the flights are as late as recorded,
    and those that were cancelled have no tasks.
    """
    scenario = parse_scenario(standards, plugins=plugins)
    if not scenario.standards:
        raise InputError(["standards: there are none; add some, as in cpshift init --standards"])
    if not flights:
        raise InputError(["there are no flights; add some"])
    _require_a_clock(flights, scenario)
    days = [flight.time.date() for flight in flights]
    generator = _TaskGenerator(scenario.model_copy(update={"first_day": min(days)}), delayed)
    flown = [
        (key, one)
        for key, one in zip(keys_of(flights), flights, strict=True)
        if not (delayed and one.cancelled)
    ]
    unmatched = generator.add_all(flown)
    tasks = [*generator.tasks, *generator.check_in(), *generator.desks(min(days), max(days))]
    if problems := list(dict.fromkeys(generator.problems)):
        if (more := len(problems) - _MOST_PROBLEMS) > 0:
            problems[_MOST_PROBLEMS:] = [f"and {more} more"]
        raise InputError(problems, "")
    tasks.sort(key=lambda task: task["start"])
    days += [task["start"].date() for task in tasks]
    own = [task for task in scenario.tasks if "standard" not in task.attributes]
    days += [task.start.date() for task in own]
    data = scenario.model_dump(exclude={"tasks"}, exclude_defaults=True)
    if scenario.demand and scenario.demand.includes_tasks:
        del data["demand"]
    data |= {"first_day": min(days), "days": (max(days) - min(days)).days + 1, "tasks": own + tasks}
    return Generation(
        scenario=parsing.parse_scenario(data, None, extension_of(scenario)),
        unmatched=unmatched,
        cancelled=[flight for flight in flights if delayed and flight.cancelled],
        notes=generator.notes,
        doubts=list(_doubts([flight for _, flight in flown], scenario.standards)),
    )


def _require_a_clock(flights: Sequence[Flight], scenario: Scenario) -> None:
    zoned = (one for one in flights if any(t and t.tzinfo for t in (one.arrival, one.departure)))
    if scenario.timezone is None and (flight := next(zoned, None)):
        place = flight.source or f"flight {flight.flight}"
        raise InputError(
            [
                f"timezone: is missing, and the schedule's times are in UTC or have an offset"
                f" ({place}); give the station's, like Europe/Berlin"
            ]
        )


def _doubts(flights: Sequence[Flight], standards: Sequence[Standard]) -> Iterator[str]:
    """Where flights lack what a standard asks of them, and so get less work than was meant."""
    lacking = {
        "have no seats, so the standards that go by seats ({}) pass them by; add a column 'seats',"
        " or give --seats": (
            [one for one in standards if (one.min_seats, one.max_seats) != (None, None)],
            [one for one in flights if one.seats is None],
        ),
        "are arrivals that no departure is linked to, so the ground standards ({}) pass them by;"
        " a column 'registration' or 'onward flight' links them": (
            [one for one in standards if one.kind == "ground"],
            [one for one in flights if not (one.departure or one.onward)],
        ),
    }
    for text, (asking, without) in lacking.items():
        if asking and without:
            ids = ", ".join(one.id for one in asking)
            first = f"{without[0].flight} on {without[0].time:%Y-%m-%d}"
            yield f"{len(without):,} of the flights, such as {first}, " + text.format(ids)


def _turnaround(arrival: Flight, departure: Flight) -> Flight:
    """The two as one stay on the ground. Where they differ, the arrival's facts hold."""
    facts = {
        key: getattr(departure, key)
        for key in ("aircraft", "seats", "stand")
        if getattr(arrival, key) is None
    }
    ends = {"departure": departure.departure, "destination": departure.destination}
    delays = {"arrival_delay": arrival.lateness(True), "delay": departure.lateness(False)}
    return arrival.model_copy(update=facts | ends | delays | {"onward": None})


def _matches(standard: Standard, flight: Flight) -> bool:
    has_times = {
        "arrival": flight.arrival is not None,
        "departure": flight.departure is not None,
        "check_in": flight.departure is not None,
        "ground": flight.arrival is not None and flight.departure is not None,
        "desk": False,  # it is staffed whatever the flights
    }
    if not has_times[standard.kind]:
        return False
    patterns = [
        (standard.carriers, flight.airline),
        (standard.aircraft, flight.aircraft),
        (standard.origins, flight.origin),
        (standard.destinations, flight.destination),
        (standard.stands, flight.stand),
    ]
    least, most = standard.min_seats, standard.max_seats
    seats_fit = (least, most) == (None, None) or (
        flight.seats is not None
        and (least or 0) <= flight.seats <= (math.inf if most is None else most)
    )
    day = (flight.arrival if standard.kind == "arrival" and flight.arrival else flight.time).date()
    return (
        seats_fit
        and on_day(standard.days, day)
        and all(
            listed is None or any(is_like((value or "").upper(), one.upper()) for one in listed)
            for listed, value in patterns
        )
    )


class _TaskGenerator:
    """Takes flights one by one, and gathers their tasks and all that is wrong with them."""

    def __init__(self, scenario: Scenario, delayed: bool) -> None:
        self._scenario, self._calendar, self._is_delayed = scenario, Calendar(scenario), delayed
        self._place_spelt = speller(scenario.travel.locations if scenario.travel else [])
        self.tasks: list[_Task] = []
        self.problems: list[str] = []
        self.notes: list[str] = []
        # Departures and their passengers, by standard and, where each has own desks, by flight.
        self._queues: dict[tuple[int, str], list[tuple[int, float]]] = defaultdict(list)
        self._flights: dict[str, Flight] = {}
        self._turnarounds: dict[str, str] = {}  # the arrival's key, by its own and its departure's

    def add_all(self, flights: Sequence[tuple[str, Flight]]) -> list[Flight]:
        """Takes the flights with their keys, and returns those that no standard matches."""
        for key, flight in flights:
            if (first := self._flights.setdefault(key, flight)) is not flight:
                where = first.source or "the same time"
                self._complain(flight, f"it stands twice ({where}); keep one")
        departures = {(one.flight, one.time): key for key, one in flights if one.arrival is None}
        onward_keys = {
            key: departures.get((one.onward.flight, one.onward.time))
            for key, one in flights
            if one.onward
        }
        for key, onward in onward_keys.items():
            self._turnarounds |= dict.fromkeys(filter(None, [key, onward]), key)
        served: dict[str, set[str]] = {key: set() for key, _ in flights}  # the tasks' names
        linked = set(onward_keys.values())
        for key, _ in flights:
            if key not in linked:
                self._add(key, onward_keys.get(key), served)
        return [flight for key, flight in flights if not served[key]]

    def _add(self, key: str, onward_key: str | None, served: dict[str, set[str]]) -> None:
        """A flight, and with it the departure that it turns into, if that is among the flights.

        Of the standards with one name, each gets the first that matches it or their turnaround.
        """
        keys = [key, onward_key] if onward_key else [key]
        flight, stay = self._flights[key], None
        if flight.onward and not (self._is_delayed and flight.onward.cancelled):
            stay = _turnaround(flight, flight.onward)
        for at, standard in enumerate(self._scenario.standards):
            unserved = [one for one in keys if standard.name not in served[one]]
            if standard.kind == "ground" and stay:
                if unserved == keys and _matches(standard, stay):
                    self._add_task(key, stay, standard)
                    for one in keys:
                        served[one].add(standard.name)
                continue
            for one in unserved:
                if _matches(standard, self._flights[one]):
                    served[one].add(standard.name)
                    if standard.kind == "check_in":
                        self._add_passengers(one, at, standard)
                    else:
                        self._add_task(one, self._flights[one], standard)

    def _add_passengers(self, key: str, at: int, standard: Standard) -> None:
        """They come for the scheduled time. `at` is the standard's place in the scenario."""
        flight = self._flights[key]
        count = self._seats(flight, standard) if flight.passengers is None else flight.passengers
        queue = self._queues[at, key if standard.per_flight else ""]
        queue.append((self._scheduled(flight, False), count * standard.desk_share))

    def check_in(self) -> Iterator[_Task]:
        for (at, key), flights in self._queues.items():
            standard = self._scenario.standards[at]
            for desk, start, length in stints(standard, flights):
                opens = self._calendar.instant(start)
                stem = f"{key}-{standard.name}" if key else f"{opens:%m%d}-{standard.id}"
                task = self._task(standard, f"{stem}-{desk}-{opens:%H%M}", start, length)
                task["workers"] = 1
                if key:
                    task["attributes"] |= {"flight": key, "carrier": self._flights[key].airline}
                yield task

    def desks(self, first: date, last: date) -> Iterator[_Task]:
        for day in (first + timedelta(days=n) for n in range((last - first).days + 1)):
            for one in self._scenario.standards:
                if one.opens is not None and one.closes is not None and on_day(one.days, day):
                    start = self._calendar.minute(datetime.combine(day, one.opens))
                    closing = datetime.combine(day, one.closes)
                    if one.closes <= one.opens:
                        closing += timedelta(days=1)
                    length = self._calendar.minute(closing) - start
                    yield self._task(one, f"{day:%m%d}-{one.id}", start, length)

    def _add_task(self, key: str, flight: Flight, standard: Standard) -> None:
        of_arrival = standard.kind != "departure"
        event = self._minute(flight, of_arrival)
        start = latest = event + (standard.start or 0)
        length = standard.length
        if length is not None and standard.length_per_seat:
            length += math.ceil(standard.length_per_seat * self._seats(flight, standard) - 1e-9)
        if standard.latest_start is not None:
            latest = event + standard.latest_start
        if standard.kind == "ground":
            room = self._minute(flight, False) + (standard.end or 0) - start
            length = max(1, room) if length is None else length
            latest = start + max(0, room - length)
            if room < length:
                self.notes.append(f"{key}: {standard.name} ends {length - room} minutes too late")
        task = self._task(standard, f"{key}-{standard.name}", start, length or 1)
        if latest > start:
            task["latest_start"] = self._calendar.instant(latest)
        for label in ("crew", "subcrew"):
            if name := getattr(standard, label):
                task[label] = f"{key}-{name}"
        task["attributes"] |= {"flight": key, "carrier": flight.airline}
        if key in self._turnarounds:
            task["attributes"]["turnaround"] = self._turnarounds[key]
        if of_arrival:
            task["attributes"]["leg"] = "arrival"
        task["location"] = standard.location or self._stand(flight)
        if end := standard.end_location:
            task["end_location"] = self._stand(flight) if end == AT_THE_STAND else end
        self.tasks.append(task)

    def _task(self, standard: Standard, name: str, start: int, length: int) -> _Task:
        shared = standard.model_dump(
            include={
                "workers",
                "location",
                "qualifications",
                "min_split",
                "max_overlap",
                "priority",
            }
        )
        times = {"start": self._calendar.instant(start), "length": length}
        return {
            "id": name,
            **times,
            **shared,
            **added_values(standard),
            "attributes": {**standard.attributes, "standard": standard.id},
        }

    def _minute(self, flight: Flight, of_arrival: bool) -> int:
        delay = max(0, flight.lateness(of_arrival)) if self._is_delayed else 0
        return self._scheduled(flight, of_arrival) + delay

    def _scheduled(self, flight: Flight, of_arrival: bool) -> int:
        time = flight.arrival if of_arrival and flight.arrival else flight.time
        if doubt := self._calendar.doubt(time):
            self._complain(flight, doubt)
            return 0
        return self._calendar.minute(time)

    def _seats(self, flight: Flight, standard: Standard) -> int:
        if flight.seats is None:
            self._complain(
                flight,
                f"its seats are missing, which standard {standard.id!r} needs; add them,"
                " or give --seats",
            )
        return flight.seats or 0

    def _stand(self, flight: Flight) -> str | None:
        travel = self._scenario.travel
        stand = flight.stand and self._place_spelt(flight.stand)
        if travel and stand is None:
            self._complain(flight, "its stand is missing; add it, or give the standard a location")
        elif travel and stand and stand not in travel.locations:
            remedy = suggestion(stand, travel.locations)
            self._complain(flight, f"stand {stand!r} is not in the travel table; {remedy}")
        return stand

    def _complain(self, flight: Flight, text: str) -> None:
        self.problems.append(f"{flight.source}: flight {flight.flight}: {text}".removeprefix(": "))
