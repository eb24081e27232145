from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, RosterRule, SymbolicLine


class MaxHoursInDays(RosterRule):
    """At most `hours` of work in any `within` days in a row, whichever weekday they begin on.

    A shift counts on the day on which it starts, and without its breaks.
    """

    name = "max_hours_in_days"
    hours: float = Field(ge=0, examples=[40, 20])
    within: int = Field(7, ge=1, le=366, examples=[7, 3])

    def limits(self, line: SymbolicLine) -> Iterator[Limit]:
        limit = line.shifts().hours.in_any_days(self.within) <= self.hours
        yield limit.saying("works {value} hours{where}, above {bound}")
