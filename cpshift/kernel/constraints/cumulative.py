"""The cumulative resource, filtered by timetabling.

In go the starts, durations and demands of tasks, and a capacity. A task's compulsory part runs from
its latest start to its earliest end: it is in progress then, whenever it starts. The profile is the
sum of those parts. The capacity is raised to the profile's peak, and a task is moved clear of each
stretch where it would not fit on top. It takes quadratic time.

Filtering counts each task at its least duration and demand. A task of duration 0 takes no room.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.domains import Domains
from cpshift.kernel.engine import Propagator
from cpshift.kernel.sorting import SortedIndexes


class Cumulative(Propagator):
    """At each moment, the demands of the tasks in progress add up to at most the capacity."""

    def __init__(
        self,
        domains: Domains,
        starts: Sequence[int],
        durations: Sequence[int],
        demands: Sequence[int],
        capacity: int,
    ) -> None:
        super().__init__(domains.engine, 1, 3)
        self._domains = domains
        self._size = len(starts)
        self._starts = ints_of(starts)
        self._durations = ints_of(durations)
        self._demands = ints_of(demands)
        self._capacity = capacity
        # Event 2t begins the compulsory part of task t, and event 2t + 1 ends it.
        self._events = SortedIndexes(2 * self._size)
        self._own = ints(self._size)  # what each task adds to the profile
        # Stretch s of the profile has `_height[s]` from `_time[s]` until `_time[s + 1]`.
        self._time = ints(2 * self._size)
        self._height = ints(2 * self._size)
        self._stretches = 0
        domains.watch([*starts, *durations, *demands, capacity], self)

    def propagate(self, key: int) -> bool:
        if not self._domains.at_least(self._capacity, self._build_profile()):
            return False
        for task in range(self._size):
            if not self._fit(task):
                return False
        return True

    def _build_profile(self) -> int:
        """Returns its peak."""
        domains, events = self._domains, self._events
        for task in range(self._size):
            latest_start = domains.hi[self._starts[task]]
            earliest_end = domains.lo[self._starts[task]] + domains.lo[self._durations[task]]
            events.keys[2 * task] = latest_start
            events.keys[2 * task + 1] = earliest_end
            self._own[task] = domains.lo[self._demands[task]] if latest_start < earliest_end else 0
        events.sort()
        times = height = peak = 0
        for at in range(2 * self._size):
            event = events.order[at]
            if self._own[event // 2] == 0:
                continue
            if times == 0 or events.keys[event] > self._time[times - 1]:
                peak = max(peak, height)
                self._time[times] = events.keys[event]
                times += 1
            height += -self._own[event // 2] if event % 2 else self._own[event // 2]
            self._height[times - 1] = height
        self._stretches = max(0, times - 1)
        return peak

    def _fit(self, task: int) -> bool:
        domains, start = self._domains, self._starts[task]
        length = domains.lo[self._durations[task]]
        room = domains.hi[self._capacity] - domains.lo[self._demands[task]]
        if room < 0:
            return domains.at_most(self._durations[task], 0)
        if length == 0:
            return True
        earliest, latest = domains.lo[start], domains.hi[start]
        for stretch in range(self._stretches):
            if self._blocks(stretch, task, earliest, earliest + length, room):
                earliest = self._time[stretch + 1]
        for stretch in range(self._stretches - 1, -1, -1):
            if self._blocks(stretch, task, latest, latest + length, room):
                latest = self._time[stretch] - length
        return domains.narrow(start, earliest, latest)

    def _blocks(self, stretch: int, task: int, start: int, end: int, room: int) -> bool:
        """Whether a stretch meets the time from start to end, and other tasks exceed the room."""
        begins = self._time[stretch]
        if begins >= end or self._time[stretch + 1] <= start:
            return False
        if self._events.keys[2 * task] <= begins < self._events.keys[2 * task + 1]:
            return self._height[stretch] - self._own[task] > room
        return self._height[stretch] > room
