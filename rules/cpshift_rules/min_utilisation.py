from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, ShiftRule, SymbolicShift


class MinUtilisation(ShiftRule):
    """Tasks fill at least this `share` of a shift's length without breaks."""

    name = "min_utilisation"
    share: float = Field(ge=0, le=1, examples=[0.15, 0.3])

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        needed = self.share * (shift.length - shift.breaks().minutes)
        yield (shift.tasks().minutes >= needed).saying(
            "has {value} minutes of tasks, but needs {bound:g}"
        )
