"""A plan's shifts in minutes, with their tasks and shift types looked up."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from cpshift.model.calendar import Option
from cpshift.model.plan import Shift
from cpshift.model.scenario import Scenario, ShiftType, Task
from cpshift.model.setting import Setting


class Entry(NamedTuple):
    """An activity. A break has no task."""

    start: int
    end: int
    task: Task | None
    seat: int


@dataclass(eq=False)
class Duty:
    """One shift of the plan. It has no option if the scenario offers no such shift."""

    shift: Shift
    entries: list[Entry] = field(default_factory=list)
    option: Option | None = None
    overlap: int = 0
    stretches: list[tuple[int, int, int]] = field(default_factory=list)  # start, end and curve
    serves: dict[int, int] = field(default_factory=dict)  # in a design: the curve, by step

    @cached_property
    def qualifications(self) -> set[str]:
        return {name for entry in self.entries if entry.task for name in entry.task.qualifications}

    @property
    def breaks(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.task is None]


class Facts(Setting):
    """What the checker looks up in a scenario."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.tasks = {task.id: task for task in scenario.tasks}
        self.types: dict[str, ShiftType] = {kind.id: kind for kind in scenario.shift_types}
        self.options: dict[tuple[str, date], list[Option]] = {}
        for option in self.calendar.all_options():
            self.options.setdefault((option.shift_type.id, option.day), []).append(option)

    def window(self, task: Task) -> tuple[int, int]:
        return self.calendar.minute(task.start), self.calendar.minute(task.last_start)
