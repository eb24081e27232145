from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, RosterRule, SymbolicLine


class DailyRest(RosterRule):
    """At least `minutes` of rest between two shifts: 11 hours, by the EU Working Time Directive."""

    name = "daily_rest"
    minutes: Minutes = Field(660, examples=[660, 900])

    def limits(self, line: SymbolicLine) -> Iterator[Limit]:
        rest = line.rests().minutes.each
        yield (rest >= self.minutes).saying("rests for {value} minutes, below {bound}")
