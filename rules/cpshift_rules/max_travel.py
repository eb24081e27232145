from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, ShiftRule, SymbolicShift


class MaxTravel(ShiftRule):
    """A shift travels for at most `minutes`, the trips from and to the depot included."""

    name = "max_travel"
    minutes: Minutes = Field(examples=[20, 35])

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        yield (shift.trips().minutes <= self.minutes).saying(
            "travels for {value} minutes, above {bound}"
        )
