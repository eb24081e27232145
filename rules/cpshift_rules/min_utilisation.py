from collections.abc import Iterator

from pydantic import Field

from cpshift import ShiftRule, ShiftView, Violation
from cpshift.planning import Blocks


class MinUtilisation(ShiftRule):
    """Tasks fill at least this `share` of a shift's length without breaks."""

    name = "min_utilisation"
    share: float = Field(ge=0, le=1, examples=[0.15, 0.3])

    def needed(self, shift: ShiftView) -> float:
        return self.share * (shift.length - shift.break_minutes)

    def check(self, shift: ShiftView) -> Iterator[Violation]:
        if (lacking := self.needed(shift) - shift.work_minutes) > 1e-9:
            message = f"has {shift.work_minutes} minutes of tasks, but needs {self.needed(shift):g}"
            yield self.violation(message, lacking)

    def post(self, blocks: Blocks) -> bool:
        return blocks.least_work(self.needed)
