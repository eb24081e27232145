from collections.abc import Iterator

from pydantic import Field

from cpshift import LineView, Minutes, RosterDay, RosterRule, Violation


class DailyRest(RosterRule):
    """At least `minutes` of rest between two shifts: 11 hours, by the EU Working Time Directive."""

    name = "daily_rest"
    minutes: Minutes = Field(660, examples=[660, 900])

    def check(self, line: LineView) -> Iterator[Violation]:
        for shift in line.shifts:
            if shift.rest_before < self.minutes:
                message = f"rests for {shift.rest_before} minutes, below {self.minutes}"
                yield self.violation(message, self.minutes - shift.rest_before, shift=shift)

    def follow(self, until: int | None, day: RosterDay) -> tuple[int, float]:
        if day.shift is None:
            return max(0, (until or 0) - day.minutes), 0
        short = max(0, (until or 0) - day.shift.start)
        return max(0, day.shift.end + self.minutes - day.minutes), short
