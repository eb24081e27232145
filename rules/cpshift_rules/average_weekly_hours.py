from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, RosterRule, SymbolicLine


class AverageWeeklyHours(RosterRule):
    """At most `hours` a week on average: 48, by the EU Working Time Directive.

    The mean is over the whole period or cycle, without absences, and over at least a week.
    """

    name = "average_weekly_hours"
    hours: float = Field(48, ge=0, le=168, examples=[48, 30])

    def limits(self, line: SymbolicLine) -> Iterator[Limit]:
        limit = line.shifts().hours <= line.hours_at(self.hours)
        yield limit.saying(f"works {{value}} hours; {self.hours:g} a week allow {{bound}}")
