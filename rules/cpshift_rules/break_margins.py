from collections.abc import Iterator

from pydantic import Field

from cpshift import Minutes, ShiftRule, ShiftView, Violation
from cpshift.planning import Blocks


class BreakMargins(ShiftRule):
    """No break falls in a shift's `first` or `last` minutes."""

    name = "break_margins"
    monotone = True
    first: Minutes = Field(default=0, examples=[60, 200])
    last: Minutes = Field(default=0, examples=[0, 200])

    def check(self, shift: ShiftView) -> Iterator[Violation]:
        for one in shift.breaks:
            if (early := self.first - one.offset) > 0:
                yield self.violation(f"a break is in the first {self.first} minutes", early)
            if (late := one.offset + one.length - (shift.length - self.last)) > 0:
                yield self.violation(f"a break is in the last {self.last} minutes", late)

    def post(self, blocks: Blocks) -> bool:
        return blocks.margins(self.first, self.last, only_breaks=True)
