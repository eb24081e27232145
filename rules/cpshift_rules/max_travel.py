from collections.abc import Iterator

from pydantic import Field

from cpshift import Minutes, ShiftRule, ShiftView, Violation
from cpshift.planning import Blocks


class MaxTravel(ShiftRule):
    """A shift travels for at most `minutes`, the trips from and to the depot included."""

    name = "max_travel"
    minutes: Minutes = Field(examples=[20, 35])

    def check(self, shift: ShiftView) -> Iterator[Violation]:
        if (travelled := shift.travel_minutes) > self.minutes:
            message = f"travels for {travelled} minutes, above {self.minutes}"
            yield self.violation(message, travelled - self.minutes)

    def post(self, blocks: Blocks) -> bool:
        return blocks.travel(at_most=self.minutes)
