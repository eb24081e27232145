from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, RosterRule, SymbolicLine

_DAY = 24 * 60


class WeeklyRest(RosterRule):
    """Each week has a rest of `minutes`: 24 hours plus 11, by the EU Working Time Directive.

    A week runs from Monday to Sunday, and at least 24 hours of the rest lie in it.
    """

    name = "weekly_rest"
    minutes: Minutes = Field(35 * 60, ge=_DAY, le=7 * _DAY, examples=[2100, 2880])

    def limits(self, line: SymbolicLine) -> Iterator[Limit]:
        limit = line.weekly_rests(self.minutes) >= 1
        yield limit.saying(f"its week, or the one before, has no rest of {self.minutes} minutes")
