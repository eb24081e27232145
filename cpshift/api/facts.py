"""A scenario and a plan as the checker reads them, which is what a feature's check is given.

Times are whole minutes from the first day's midnight. Tasks and shift types are the scenario's own
records, so the fields that a feature adds can be read from them. A feature changes nothing here.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from cpshift.model.calendar import Option
from cpshift.model.plan import Shift
from cpshift.model.prices import Prices, prices
from cpshift.model.scenario import Scenario, ShiftType, Task
from cpshift.model.setting import Setting
from cpshift.model.violation import Violation


class Facts(Setting):
    """What can be looked up in a scenario: `tasks` and `types` by their ids, and travel times."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.tasks = {task.id: task for task in scenario.tasks}
        self.types: dict[str, ShiftType] = {kind.id: kind for kind in scenario.shift_types}

    @cached_property
    def options(self) -> dict[tuple[str, date], list[Option]]:
        """The shifts on offer, by type and day. Only a family has more than one."""
        options: dict[tuple[str, date], list[Option]] = {}
        for option in self.calendar.all_options():
            options.setdefault((option.shift_type.id, option.day), []).append(option)
        return options

    @cached_property
    def prices(self) -> Prices:
        """The scenario's penalties, with their defaults filled in."""
        return prices(self.scenario, chain.from_iterable(self.options.values()))

    def window(self, task: Task) -> tuple[int, int]:
        """The task's earliest and latest start."""
        return self.calendar.minute(task.start), self.calendar.minute(task.last_start)

    def text(self, minute: int) -> str:
        """A time, as messages write it."""
        return self.calendar.text(minute)


class Entry(NamedTuple):
    """An activity on a shift. A break has no task."""

    start: int
    end: int
    task: Task | None
    seat: int


@dataclass(eq=False)
class Duty:
    """One shift of a plan, with its activities in order of time."""

    shift: Shift  # as the plan gives it: id, type, day and team
    entries: list[Entry] = field(default_factory=list)
    option: Option | None = None  # its hours and cost; None if the scenario offers no such shift
    due_breaks: Sequence[int] = ()  # which of its type's breaks it must take, by their index
    overlap: int = 0  # the minutes by which tasks start before the worker can be there
    travel: int = 0  # the minutes of its trips, from the depot and back
    stretches: list[tuple[int, int, int]] = field(default_factory=list)  # start, end and curve
    serves: dict[int, int] = field(default_factory=dict)  # in a design: the curve, by step

    @property
    def tasks(self) -> list[Task]:
        return [entry.task for entry in self.entries if entry.task]

    @property
    def breaks(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.task is None]

    @cached_property
    def qualifications(self) -> set[str]:
        """All that its tasks need."""
        return {name for task in self.tasks for name in task.qualifications}

    def violation(self, constraint: str, message: str, task: str | None = None) -> Violation:
        """One that names this shift."""
        return Violation(constraint=constraint, message=message, shift=self.shift.id, task=task)


class Assignment(NamedTuple):
    """A seat of a task, or a part of one, on a shift."""

    start: int
    end: int
    task: Task
    seat: int
    duty: Duty

    def violation(self, constraint: str, message: str) -> Violation:
        """One that names this task and its shift."""
        return self.duty.violation(constraint, message, self.task.id)

    def __str__(self) -> str:
        return f"task {self.task.id} (seat {self.seat}) on shift {self.duty.shift.id}"


class PlanFacts:
    """A whole plan, by shift and by seat. It may well be illegal: that is for the checks to say."""

    def __init__(self, duties: Sequence[Duty]) -> None:
        self.duties = duties

    @cached_property
    def seats(self) -> dict[tuple[str, int], list[Assignment]]:
        """By task id and seat number, in order of time. A seat that nobody has is left out."""
        seats: dict[tuple[str, int], list[Assignment]] = {}
        for duty in self.duties:
            for start, end, task, seat in duty.entries:
                if task is not None:
                    assignment = Assignment(start, end, task, seat, duty)
                    seats.setdefault((task.id, seat), []).append(assignment)
        for parts in seats.values():
            parts.sort(key=lambda part: part.start)
        return seats
