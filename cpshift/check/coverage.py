"""Checks each seat's cover: by one shift, for the task's length, and within its window.

The length and the number of a seat's parts are left to a feature if the task has a `min_split`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from cpshift.api.facts import Assignment, Facts, PlanFacts
from cpshift.model.plan import Unassigned
from cpshift.model.violation import Violation


def seat_violations(facts: Facts, plan: PlanFacts) -> Iterator[Violation]:
    for parts in plan.seats.values():
        first, task = parts[0], parts[0].task
        if not 1 <= first.seat <= task.workers:
            message = f"has seats 1 to {task.workers}, and no seat {first.seat}"
            yield first.violation("seats", message)
        if task.min_split is None:
            yield from _not_whole(parts)
        yield from _outside_window(facts, parts)


def uncovered_seats(facts: Facts, plan: PlanFacts) -> Iterator[Unassigned]:
    for task in facts.scenario.tasks:
        for seat in range(1, task.workers + 1):
            parts = plan.seats.get((task.id, seat), [])
            missing = task.length - sum(part.end - part.start for part in parts)
            if missing > 0:
                yield Unassigned(task=task.id, seat=seat, length=missing)


def _not_whole(parts: Sequence[Assignment]) -> Iterator[Violation]:
    length = parts[0].task.length
    for part in parts:
        if (minutes := part.end - part.start) != length:
            yield part.violation("length", f"lasts {minutes} minutes, but must last {length}")
    for earlier, later in pairwise(parts):
        message = f"seat {later.seat} is covered twice, here and on {earlier.duty.shift.id}"
        yield later.violation("seats", message)


def _outside_window(facts: Facts, parts: Sequence[Assignment]) -> Iterator[Violation]:
    task, at = parts[0].task, facts.text
    earliest, latest = facts.window(task)
    for part in parts:
        if part.start < earliest or part.end > latest + task.length:
            window = f"{at(earliest)} to {at(latest + task.length)}"
            message = f"runs from {at(part.start)} to {at(part.end)}, outside its window {window}"
            yield part.violation("window", message)
