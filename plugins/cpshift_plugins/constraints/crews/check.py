"""Checks that the seats of a crew are on different shifts, and in step."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from cpshift import Violation
from cpshift.features import Assignment, Facts, PlanFacts


def crew_violations(facts: Facts, plan: PlanFacts) -> Iterator[Violation]:
    """A seat's delay is how far into its window it starts.

    Seats of one length have the same delay. A shorter one may add as much as it is shorter.
    """
    for members in _crews(plan):
        members.sort(key=lambda member: -member.task.length)
        delayed = [(one, one.start - facts.window(one.task)[0]) for one in members]
        for (long, long_delay), (short, short_delay) in combinations(delayed, 2):
            if long.duty is short.duty:
                message = f"seat {short.seat} must not share a shift with {long}"
                yield short.violation("crews", message)
            slack = long.task.length - short.task.length
            if not 0 <= short_delay - long_delay <= slack:
                allowed = f"{long_delay} to {long_delay + slack}" if slack else long_delay
                message = (
                    f"seat {short.seat} starts {short_delay} minutes into its window, but to be in"
                    f" step with {long} it needs {allowed}"
                )
                yield short.violation("crews", message)


def _crews(plan: PlanFacts) -> list[list[Assignment]]:
    """A task with several seats and no label is a crew of its own."""
    crews: dict[tuple[bool, str], list[Assignment]] = defaultdict(list)
    for first, *_ in plan.seats.values():
        task = first.task
        if task.min_split is None and (task.crew or task.workers > 1):
            crews[bool(task.crew), task.crew or task.id].append(first)
    return list(crews.values())
