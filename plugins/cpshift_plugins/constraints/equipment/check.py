"""Counts the equipment that a plan holds over time."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from cpshift import Violation
from cpshift.features import Assignment, Facts, PlanFacts
from cpshift_plugins.constraints.equipment.fields import Equipment, needs_of, stock_of


class Hold(NamedTuple):
    """A task holds its units once, from the first start of any seat or part to the last end."""

    start: int
    end: int
    units: int
    first: Assignment


class Usage:
    """How much of one kind of equipment a plan holds at each minute."""

    def __init__(self, kind: Equipment, holds: list[Hold]) -> None:
        self.kind = kind
        self.holds = sorted(holds, key=lambda hold: hold.start)
        changes = Counter[int]()
        for hold in holds:
            changes[hold.start] += hold.units
            changes[hold.end] -= hold.units
        self._times = sorted(changes)
        self._levels = [0, *accumulate(changes[time] for time in self._times)]
        self.peak = max(self._levels)

    def at(self, minute: int) -> int:
        return self._levels[bisect_right(self._times, minute)]

    def most(self, start: int, end: int) -> int:
        """The most that is held at any minute from `start` until before `end`."""
        first, last = bisect_right(self._times, start), bisect_right(self._times, end - 1)
        return max(self._levels[first : last + 1])

    def holders(self, start: int, end: int) -> list[str]:
        """The ids of the tasks that hold some of it in that time."""
        return [one.first.task.id for one in self.holds if one.start < end and start < one.end]


def usages(facts: Facts, plan: PlanFacts) -> dict[str, Usage]:
    """By the id of the equipment."""
    covered: dict[str, list[Assignment]] = {}
    for (task, _), parts in plan.seats.items():
        if needs_of(parts[0].task):
            covered.setdefault(task, []).extend(parts)
    holds: dict[str, list[Hold]] = {}
    for parts in covered.values():
        first, end = min(parts, key=lambda part: part.start), max(part.end for part in parts)
        for name, units in needs_of(first.task).items():
            if units:
                holds.setdefault(name, []).append(Hold(first.start, end, units, first))
    return {kind.id: Usage(kind, holds.get(kind.id, [])) for kind in stock_of(facts.scenario)}


def overloads(facts: Facts, usage: Usage) -> Iterator[Violation]:
    """One for each task that takes its units while too many are held."""
    kind = usage.kind
    for hold in usage.holds:
        if (held := usage.at(hold.start)) > kind.count:
            tasks = listed(usage.holders(hold.start, hold.start + 1))
            message = (
                f"at {facts.text(hold.start)}, {held} of the equipment {kind.id} are held"
                f" (by {tasks}), but its count is {kind.count}"
            )
            yield hold.first.violation("equipment", message)


def listed(tasks: list[str], most: int = 4) -> str:
    rest = f" and {len(tasks) - most} more" if len(tasks) > most else ""
    return ", ".join(tasks[:most]) + rest
