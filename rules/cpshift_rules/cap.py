import re
from collections.abc import Iterator
from datetime import time
from typing import Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from cpshift import Limit, Minutes, Scenario, ShiftRule, SymbolicShift, TaskMatch


class Cap(ShiftRule):
    """A `measure` of a shift's tasks, breaks, trips or waits is at most `limit`.

    It is taken over the whole shift, or over any `window` of so many minutes.
    """

    name = "cap"
    measure: Literal["minutes", "count", "total", "distinct", "changes"] = Field(
        default="minutes", examples=["minutes", "count"]
    )
    """The last three are of an `attribute`: its sum, its different values, or its changes."""
    limit: float = Field(ge=0, examples=[2, 90])
    of: Literal["tasks", "breaks", "trips", "waits"] = Field(default="tasks", examples=["tasks"])
    tasks: TaskMatch | None = Field(default=None, examples=[None, {"location": "A*"}])
    """By default, every task."""
    attribute: str | None = Field(default=None, examples=[None])
    """For distinct and changes, it may also be "location"."""
    window: Minutes | None = Field(default=None, ge=1, examples=[None, 180])
    begins: time | None = Field(default=None, examples=[None])
    """With `ends`: only what lies in this band of the clock counts."""
    ends: time | None = Field(default=None, examples=[None])

    @field_validator("limit", mode="before")
    @classmethod
    def _as_hours_and_minutes(cls, typed: object, info: ValidationInfo) -> object:
        clock = re.fullmatch(r"(\d{1,4}):([0-5]\d)(:00)?", str(typed))
        is_duration = info.data.get("measure") == "minutes"
        return 60 * int(clock[1]) + int(clock[2]) if clock and is_duration else typed

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if (self.attribute is None) != (self.measure in ("minutes", "count")):
            raise ValueError("'attribute' goes with the 'measure' total, distinct or changes")
        if self.of != "tasks" and not (self.tasks is None and self.attribute is None):
            raise ValueError(f"{self.of} have no 'tasks' and no 'attribute'; leave those out")
        if (self.begins is None) != (self.ends is None):
            raise ValueError("give both 'begins' and 'ends', or neither")
        return self

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        items = {
            "tasks": shift.tasks(self.tasks),
            "breaks": shift.breaks(),
            "trips": shift.trips(),
            "waits": shift.waits(shortest=1),
        }[self.of]
        if self.begins is not None and self.ends is not None:
            items = items.between(self.begins, self.ends)
        measured = getattr(items, self.measure)
        if self.attribute is not None:
            measured = measured(self.attribute)
        yield (measured.in_any(self.window) if self.window else measured) <= self.limit

    def problems(self, scenario: Scenario) -> Iterator[str]:
        if self.attribute is None or self._is_about_places():
            return
        known = {name: None for task in scenario.tasks for name in task.attributes}
        if scenario.tasks and self.attribute not in known:
            names = ", ".join(known) or "none"
            yield f"attribute: no task has {self.attribute!r}; their attributes are: {names}"
        for task in scenario.tasks:
            value = task.attributes.get(self.attribute)
            if self.measure == "total" and isinstance(value, str):
                yield f"task {task.id} has {self.attribute} {value!r}; give a number"

    def _is_about_places(self) -> bool:
        return self.attribute == "location" and self.measure != "total"
