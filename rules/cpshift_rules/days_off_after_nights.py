from collections.abc import Iterator

from pydantic import Field

from cpshift import LineView, RosterDay, RosterRule, Violation


class DaysOffAfterNights(RosterRule):
    """The last night shift of a run is followed by at least `days_off`."""

    name = "days_off_after_nights"
    days_off: int = Field(2, ge=1, le=28, examples=[1, 2])

    def check(self, line: LineView) -> Iterator[Violation]:
        for shift in line.shifts:
            off = shift.days_off_before
            ends_run = shift.previous and shift.previous.is_night and (off or not shift.is_night)
            if ends_run and off < self.days_off:
                message = f"days off after nights: {off}, below {self.days_off}"
                yield self.violation(message, self.days_off - off, shift=shift)

    def follow(self, owed: int | None, day: RosterDay) -> tuple[int, float]:
        if day.shift is None:
            return max(0, (owed or 0) - 1), 0
        goes_on = day.shift.is_night and owed == self.days_off
        return self.days_off * day.shift.is_night, 0 if goes_on else owed or 0
