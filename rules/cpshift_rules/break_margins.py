from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, ShiftRule, SymbolicShift


class BreakMargins(ShiftRule):
    """No break falls in a shift's `first` or `last` minutes."""

    name = "break_margins"
    monotone = True
    first: Minutes = Field(default=0, examples=[60, 200])
    last: Minutes = Field(default=0, examples=[0, 200])

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        breaks = shift.breaks()
        early = breaks.first_start.each >= self.first
        late = breaks.last_end.each <= shift.length - self.last
        yield early.saying(f"a break is in the first {self.first} minutes")
        yield late.saying(f"a break is in the last {self.last} minutes")
