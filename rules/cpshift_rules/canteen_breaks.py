from collections.abc import Iterator

from pydantic import Field

from cpshift import Minutes, Scenario, ShiftRule, ShiftView, TaskView, Violation


class CanteenBreaks(ShiftRule):
    """Breaks are taken at a canteen, and the walk there and on is not part of them."""

    name = "canteen_breaks"
    location: str = Field(examples=["canteen"])
    shortest: Minutes = 0
    """Shorter breaks are taken on the spot."""

    def check(self, shift: ShiftView) -> Iterator[Violation]:
        place, away = None, False  # whether the worker has been to the canteen since the last task
        for gap in shift.gaps:
            if isinstance(gap.after, TaskView) or gap.after is None:
                goal = gap.after.location if gap.after else None
                walk = shift.trip(place, goal) if away else None
                place, away = goal, False
            elif gap.after.length >= self.shortest and not away:
                walk = shift.trip(place, self.location)
                place, away = self.location, True
            else:
                continue
            if walk is not None and walk > gap.minutes:
                message = (
                    f"has {gap.minutes} minutes for a walk of {walk} to or from {self.location}"
                )
                yield self.violation(message, walk - gap.minutes)

    def problems(self, scenario: Scenario) -> Iterator[str]:
        if scenario.travel is None or self.location not in scenario.travel.locations:
            yield f"location: {self.location!r} is not in travel.locations; add it there"
