from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, RosterRule, SymbolicLine


class WeekendsOff(RosterRule):
    """Of `every` weekends in a row, one has no shift that starts at the weekend."""

    name = "weekends_off"
    every: int = Field(2, ge=1, le=52, examples=[2, 3])

    def limits(self, line: SymbolicLine) -> Iterator[Limit]:
        limit = line.weekends().count.in_any_weeks(self.every) <= self.every - 1
        yield limit.saying(f"none of {self.every} weekends in a row is off")
