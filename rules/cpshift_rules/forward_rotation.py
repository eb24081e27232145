from collections.abc import Iterator

from pydantic import Field

from cpshift import LineView, Minutes, RosterDay, RosterRule, Violation


class ForwardRotation(RosterRule):
    """No shift starts earlier on the clock than the day before, by more than `tolerance`."""

    name = "forward_rotation"
    tolerance: Minutes = Field(0, examples=[0, 60])

    def check(self, line: LineView) -> Iterator[Violation]:
        for shift in line.shifts:
            if shift.previous and not shift.days_off_before:
                earlier = shift.previous.clock - shift.clock
                if earlier > self.tolerance:
                    message = f"starts {earlier} minutes earlier than the day before"
                    yield self.violation(message, earlier - self.tolerance, shift=shift)

    def follow(self, last: int | None, day: RosterDay) -> tuple[int | None, float]:
        if day.shift is None:
            return None, 0
        return day.shift.clock, max(0, (last or 0) - day.shift.clock - self.tolerance)
