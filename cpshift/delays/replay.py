"""One day of operations: a plan's work, done as late as its flights and its workers make it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cpshift.check.facts import Duty, Facts
from cpshift.delays.records import Delay, Fate, ServedFlights
from cpshift.model.scenario import Task

_ON_TIME = Delay(0, 0)


class _Job(NamedTuple):
    """A task whose seats start together, or a part of a split seat."""

    task: Task
    planned: int
    earliest: int
    latest: int
    length: int
    shifts: list[int]


@dataclass
class Trouble:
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

    def __init__(self, facts: Facts, duties: Sequence[Duty], served: ServedFlights) -> None:
        self._facts, self._duties, self._served = facts, duties, served
        jobs: dict[object, _Job] = {}
        for at, duty in enumerate(duties):
            for start, end, task, seat in duty.entries:
                if task is not None:
                    first, last = facts.window(task) if task.min_split is None else (start, start)
                    key = task.id, start, task.min_split and seat
                    jobs.setdefault(
                        key, _Job(task, start, first, last, end - start, [])
                    ).shifts.append(at)
        self._jobs = list(jobs.values())

    def run(self, outcomes: Mapping[int, Fate]) -> Trouble:
        trouble, trip = Trouble(), self._facts.trip
        done: list[list[tuple[int, int, Task]]] = [[] for _ in self._duties]
        for due, deadline, job in self._in_order(outcomes):
            task, start, cause = job.task, due, None
            for shift in job.shifts:
                if done[shift]:
                    _, end, before = done[shift][-1]
                    ready = end + trip(before.location, task.location) - _overlap(before, task)
                    if ready > start:
                        start, cause = ready, (shift, before.id, task.id)
            if cause and start > deadline:
                trouble.late_starts += 1
                trouble.knock_on += start - deadline
                trouble.hand_overs[cause] = start - deadline
            for shift in job.shifts:
                done[shift].append((start, start + job.length, task))
        for duty, work in zip(self._duties, done, strict=True):
            self._close(duty, work, trouble)
        return trouble

    def _in_order(self, outcomes: Mapping[int, Fate]) -> list[tuple[int, int, _Job]]:
        """With when each falls due, and when it is late. Its window moves with its flight."""
        found = []
        for job in self._jobs:
            flight, of_arrival = self._served.of_task.get(job.task.id, (-1, False))
            if (delay := outcomes.get(flight, _ON_TIME)) is not None:
                late = delay.arrival if of_arrival else delay.departure
                found.append((max(job.planned, job.earliest + late), job.latest + late, job))
        return sorted(found, key=lambda item: (item[0], item[2].planned))

    def _close(self, duty: Duty, work: list[tuple[int, int, Task]], trouble: Trouble) -> None:
        option, trip = duty.option, self._facts.trip
        assert option is not None
        rules, free, place, rested = list(option.shift_type.breaks), option.start, None, None
        for start, end, task in [*work, (option.end, option.end, None)]:
            goal = task.location if task else None
            back, leave = free + trip(place, goal), start - trip(place, goal)
            while rules:
                rule = rules[0]
                begin = max(
                    free,
                    option.start + rule.earliest,
                    free if rested is None else rested + rule.gap_before,
                )
                if begin > option.start + rule.latest:
                    trouble.missed_breaks += 1
                elif begin + rule.length <= leave:
                    free = rested = begin + rule.length
                else:
                    break
                del rules[0]
            free, place = end, goal
        trouble.missed_breaks += len(rules)
        trouble.overtime += max(0, back - option.end)


def _overlap(first: Task, second: Task) -> int:
    return min(
        min(t.max_overlap, min(t.min_split or t.length, t.length) // 2) for t in (first, second)
    )
