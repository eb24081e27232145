from collections.abc import Iterator
from datetime import time
from typing import Literal

from pydantic import Field

from cpshift import Day, Limit, ShiftRule, SymbolicShift


class TimeBand(ShiftRule):
    """Nobody is on duty from `begins` to `ends`. With a `weight`, that is a premium a minute."""

    name = "time_band"
    monotone = True
    begins: time = Field(examples=["13:00", "22:00"])
    ends: time = Field(examples=["06:00", "14:00"])
    """The next day, unless it is later than `begins`."""
    on: list[Day] | None = Field(default=None, examples=[None, ["mon", "sun"]])
    """The weekdays or dates on which the band begins. By default, every day."""
    of: Literal["duty", "tasks"] = Field(default="duty", examples=["duty", "tasks"])
    """With "tasks", only the minutes of work count."""

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        items = shift.duty() if self.of == "duty" else shift.tasks()
        yield (items.between(self.begins, self.ends, self.on).minutes <= 0).saying(
            f"has {{value}} minutes of {self.of} from {self.begins:%H:%M} to {self.ends:%H:%M}"
        )
