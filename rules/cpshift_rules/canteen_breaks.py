from collections.abc import Iterator

from pydantic import Field

from cpshift import (
    Limit,
    Minutes,
    Scenario,
    ShiftRule,
    SymbolicShift,
)


class CanteenBreaks(ShiftRule):
    """Breaks are taken at a canteen, and the walk there and on is not part of them."""

    name = "canteen_breaks"
    location: str = Field(examples=["canteen"])
    shortest: Minutes = 0
    """Shorter breaks are taken on the spot."""

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        walks = shift.detours(self.location, self.shortest)
        yield (walks.minutes.each >= walks.travel.each).saying(
            "has {value} minutes for a walk of {bound} to or from {place}", place=self.location
        )

    def problems(self, scenario: Scenario) -> Iterator[str]:
        if scenario.travel is None or self.location not in scenario.travel.locations:
            yield f"location: {self.location!r} is not in travel.locations; add it there"
