"""The tables of the equipment's propagators: who needs what, and who competes with whom.

A *need* is a task's claim on one kind of equipment. In goes a problem. Out come the needs that can
ever clash, each with its place in a table that has one cell for each kind and minute.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from cpshift.planning import Problem
from cpshift_plugins.constraints.equipment.fields import Equipment, needs_of, stock_of


class Need(NamedTuple):
    task: int
    kind: Equipment
    units: int
    roomy: int  # while no more units are held, there is room for any of its rivals
    base: int  # add a minute of the task's window to get that minute's cell
    rivals: range  # of needs; among them are all of its kind whose windows meet its own


class NeedTable:
    """The cells leave out the times at which no task can want a kind, such as nights.

    A task can hold its equipment only from `opens[task]` until before `closes[task]`.
    """

    def __init__(self, problem: Problem) -> None:
        first = min((option.start for option in problem.options), default=0)
        last = max((option.end for option in problem.options), default=0)
        ends = (problem.latest_start[at] + task.length for at, task in enumerate(problem.tasks))
        self.opens = [max(first, start) for start in problem.earliest_start]
        self.closes = [min(last, end) for end in ends]
        self.needs: list[Need] = []
        self.cells = 0
        for kind in stock_of(problem.scenario):
            units = {
                at: needs_of(task)[kind.id]
                for at, task in enumerate(problem.tasks)
                if needs_of(task).get(kind.id) and self.opens[at] < self.closes[at]
            }
            for tasks in self._spells(sorted(units, key=self.opens.__getitem__)):
                if self._peak(tasks, units) > kind.count:
                    self._add(kind, tasks, units)

    def _spells(self, tasks: list[int]) -> Iterator[list[int]]:
        """Cuts tasks, in order of time, wherever no window spans the cut."""
        spell: list[int] = []
        end = 0
        for task in tasks:
            if spell and self.opens[task] >= end:
                yield spell
                spell = []
            end = max(end, self.closes[task]) if spell else self.closes[task]
            spell.append(task)
        if spell:
            yield spell

    def _peak(self, tasks: list[int], units: dict[int, int]) -> int:
        """The most units that these tasks could hold at once."""
        changes = Counter[int]()
        for task in tasks:
            changes[self.opens[task]] += units[task]
            changes[self.closes[task]] -= units[task]
        return max(accumulate(changes[minute] for minute in sorted(changes)))

    def _add(self, kind: Equipment, tasks: list[int], units: dict[int, int]) -> None:
        opening = [self.opens[task] for task in tasks]
        closing = list(accumulate((self.closes[task] for task in tasks), max))
        first, base = len(self.needs), self.cells - opening[0]
        roomy = kind.count - max(units[task] for task in tasks)
        for task in tasks:
            rivals = range(
                first + bisect_right(closing, self.opens[task]),
                first + bisect_left(opening, self.closes[task]),
            )
            self.needs.append(Need(task, kind, units[task], roomy, base, rivals))
        self.cells += closing[-1] - opening[0]
