"""Checks the parts of split seats: long enough, one after another, and close together."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from cpshift import Violation
from cpshift.features import PlanFacts


def part_violations(plan: PlanFacts) -> Iterator[Violation]:
    for parts in plan.seats.values():
        task = parts[0].task
        if task.min_split is None:
            continue
        shortest = min(task.min_split, task.length)
        for part in parts:
            if not shortest <= (minutes := part.end - part.start) <= task.length:
                needed = f"{shortest} to {task.length}" if shortest < task.length else task.length
                yield part.violation("length", f"lasts {minutes} minutes, but must last {needed}")
        for earlier, later in pairwise(parts):
            if later.start < earlier.end:
                message = f"seat {later.seat} is covered twice, here and on {earlier.duty.shift.id}"
                yield later.violation("seats", message)
        if len(parts) > 1 and (spread := parts[-1].end - parts[0].start) > task.length:
            message = f"its parts spread over {spread} minutes, but must lie within {task.length}"
            yield parts[-1].violation("window", message)
