from collections.abc import Iterator

from pydantic import Field

from cpshift import LineView, RosterRule, Violation


class AverageWeeklyHours(RosterRule):
    """At most `hours` a week on average: 48, by the EU Working Time Directive.

    The mean is over the whole period or cycle, without absences, and over at least a week.
    """

    name = "average_weekly_hours"
    hours: float = Field(48, ge=0, le=168, examples=[48, 30])

    def check(self, line: LineView) -> Iterator[Violation]:
        days = max(7, len(line.days) - len(line.absent))
        worked = sum(shift.working_minutes for shift in line.shifts)
        if (excess := worked - int(60 * self.hours + 1e-6) * days // 7) > 0:
            message = f"works {worked / 60 * 7 / days:.1f} hours a week, above {self.hours:g}"
            yield self.violation(message, excess / 60)

    def most_weekly_hours(self) -> float:
        return self.hours
