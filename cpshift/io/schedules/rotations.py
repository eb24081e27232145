"""Links each arrival to the departure that its aircraft flies next, which makes a turnaround."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import pairwise

from cpshift.io.schedules.movements import Movement
from cpshift.io.schedules.request import LONGEST_STAY

_DAY = 24 * 3600
_LONGEST = LONGEST_STAY.total_seconds()


def link(movements: Sequence[Movement], seconds: Callable[[datetime], float]) -> None:
    """Sets `onward`. A turnaround's row holds over the registration, and that over a number.

    `seconds` gives a time on a clock that never changes.
    """
    links = _Links(movements, seconds)
    links.by_registration([one for one in movements if not one.flight.cancelled])
    links.by_registration(movements)  # a cancelled flight too has its place in the plan as made
    links.by_number()


class _Links:
    def __init__(self, movements: Sequence[Movement], seconds: Callable[[datetime], float]) -> None:
        self._time = {one: seconds(one.flight.time) for one in movements}
        for one in movements:
            if one.onward not in self._time:  # it was a codeshare
                one.onward = None
        self._taken = {one.onward for one in movements if one.onward}

    def by_registration(self, movements: Sequence[Movement]) -> None:
        """An arrival, and a departure that is the aircraft's very next movement."""
        by_aircraft: dict[str, list[Movement]] = defaultdict(list)
        for one in movements:
            if one.registration:
                by_aircraft[one.registration].append(one)
        for own in by_aircraft.values():
            own.sort(key=lambda one: (self._time[one], one.flight.arrival is None))
            for arrival, departure in pairwise(own):
                if self._time[departure] - self._time[arrival] <= _LONGEST:
                    self._join(arrival, departure)

    def by_number(self) -> None:
        """An arrival, and the next departure that it names or that names it.

        Where several arrivals would have one departure, the latest of them has it.
        """
        departures: dict[tuple[str, str], list[Movement]] = defaultdict(list)
        in_order = sorted(self._time, key=self._time.__getitem__)
        for one in in_order:
            if one.flight.arrival is None:
                departures["called", one.number].append(one)
                if one.linked:
                    departures["after", one.linked].append(one)
        for arrival in reversed(in_order):
            key = ("called", arrival.linked) if arrival.linked else ("after", arrival.number)
            candidates = departures.get(key, [])
            ready = self._time[arrival] + arrival.layover * _DAY
            at = bisect_left(candidates, ready, key=self._time.__getitem__)
            if at == len(candidates) or self._time[candidates[at]] - ready > _LONGEST:
                continue
            if len({arrival.registration, candidates[at].registration} - {None}) < 2:
                self._join(arrival, candidates[at])

    def _join(self, arrival: Movement, departure: Movement) -> None:
        """Unless either is linked already, or is not what it is called here."""
        is_free = arrival.onward is None and departure not in self._taken
        if is_free and arrival.flight.departure is None and departure.flight.arrival is None:
            arrival.onward = departure
            self._taken.add(departure)
