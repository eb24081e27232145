"""A simulation of one day of operations: a plan's work is done as late as delays make it.

In go a plan and what became of each flight; out comes the `Trouble` that this causes.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from cpshift.api.facts import Duty
from cpshift.check.checker import Checker
from cpshift.delays.records import Delay, Fate, ServedFlights
from cpshift.model.plan import Plan
from cpshift.model.scenario import Task

_ON_TIME = Delay(0, 0)


class _ReplayedTask(NamedTuple):
    """A task whose seats start together, or a part of a split seat."""

    task: Task
    planned: int
    earliest: int
    latest: int
    length: int
    shifts: list[int]


class _Done(NamedTuple):
    """Work on a shift, with the times that it really had."""

    start: int
    end: int
    task: Task


@dataclass
class Trouble:
    """Of one run. `knock_on` and `overtime` are minutes."""

    late_starts: int = 0
    knock_on: int = 0
    missed_breaks: int = 0
    overtime: int = 0
    # By shift, the task before and the task after: by how much the second began late for the first.
    hand_overs: dict[tuple[int, str, str], int] = field(default_factory=dict)


class Replay:
    """Work stays on its shift, and is done in the order in which it falls due.

    A break is taken in the first gap that has room for it within its window, or else is missed.
    """

    def __init__(self, checker: Checker, plan: Plan, served: ServedFlights) -> None:
        facts, duties = checker.facts, checker.read(plan)
        self._facts, self._duties, self._served = facts, duties, served
        self._features = checker.features
        self._lags: dict[tuple[str, str], int] = {}  # by the ids of two tasks; see `_lag`
        works: dict[object, _ReplayedTask] = {}
        for at, duty in enumerate(duties):
            for start, end, task, seat in duty.entries:
                if task is None:
                    continue
                if task.min_split is None:
                    key, (first, last) = (task.id, start, 0), facts.window(task)
                else:
                    key, first, last = (task.id, start, seat), start, start
                works.setdefault(key, _ReplayedTask(task, start, first, last, end - start, []))
                works[key].shifts.append(at)
        self._works = list(works.values())

    def run(self, fates: Mapping[int, Fate]) -> Trouble:
        trouble = Trouble()
        done: list[list[_Done]] = [[] for _ in self._duties]
        for due, deadline, work in self._in_order(fates):
            task, start, cause = work.task, due, None
            for shift in work.shifts:
                if done[shift]:
                    _, end, before = done[shift][-1]
                    ready = end + self._lag(before, task)
                    if ready > start:
                        start, cause = ready, (shift, before.id, task.id)
            if cause and start > deadline:
                trouble.late_starts += 1
                trouble.knock_on += start - deadline
                trouble.hand_overs[cause] = start - deadline
            for shift in work.shifts:
                done[shift].append(_Done(start, start + work.length, task))
        for duty, own in zip(self._duties, done, strict=True):
            self._rest_and_go_home(duty, own, trouble)
        return trouble

    def _lag(self, before: Task, after: Task) -> int:
        """The least minutes between two tasks: the trip, less the overlap that is allowed."""
        if (key := (before.id, after.id)) not in self._lags:
            trip = self._facts.trip(before.last_location, after.location)
            self._lags[key] = trip - self._features.leeway(before, after)
        return self._lags[key]

    def _in_order(self, fates: Mapping[int, Fate]) -> list[tuple[int, int, _ReplayedTask]]:
        """With when each falls due, and when it is late. Its window moves with its flight."""
        found = []
        for work in self._works:
            flight, of_arrival = self._served.of_task.get(work.task.id, (-1, False))
            if (delay := fates.get(flight, _ON_TIME)) is not None:
                late = delay.arrival if of_arrival else delay.departure
                found.append((max(work.planned, work.earliest + late), work.latest + late, work))
        return sorted(found, key=lambda item: (item[0], item[2].planned))

    def _rest_and_go_home(self, duty: Duty, done: list[_Done], trouble: Trouble) -> None:
        """Fits the shift's breaks between its work, and counts those missed and its overtime."""
        option, trip = duty.option, self._facts.trip
        assert option is not None
        due = list(option.shift_type.breaks)
        free, place, last_break_end = option.start, None, None
        for start, end, task in [*done, (option.end, option.end, None)]:  # the last is the depot
            goal = task.location if task else None
            arrival, leave = free + trip(place, goal), start - trip(place, goal)
            while due:
                rule = due[0]
                begin = max(free, option.start + rule.earliest)
                if last_break_end is not None:
                    begin = max(begin, last_break_end + rule.gap_before)
                if begin > option.start + rule.latest:
                    trouble.missed_breaks += 1
                elif begin + rule.length <= leave:
                    free = last_break_end = begin + rule.length
                else:
                    break
                del due[0]
            free, place = end, task.last_location if task else None
        trouble.missed_breaks += len(due)
        trouble.overtime += max(0, arrival - option.end)
