from collections.abc import Iterator

from pydantic import Field

from cpshift import LineView, Minutes, RosterDay, RosterRule, Violation

_DAY = 24 * 60
_Memory = tuple[int, bool, bool]  # rested so far; whether this week has its rest; whether last owes


class WeeklyRest(RosterRule):
    """Each week has a rest of `minutes`: 24 hours plus 11, by the EU Working Time Directive.

    A week runs from Monday to Sunday, and at least 24 hours of the rest lie in it.
    """

    name = "weekly_rest"
    minutes: Minutes = Field(35 * 60, ge=_DAY, le=7 * _DAY, examples=[2100, 2880])

    def check(self, line: LineView) -> Iterator[Violation]:
        long = [rest for rest in line.rests if rest.end - rest.start >= self.minutes]
        shifts = line.earlier + line.shifts
        for week in line.weeks:
            if all(min(one.end, week.end) - max(one.start, week.start) < _DAY for one in long):
                cause = next((s for s in shifts if s.end_minute > week.end - _DAY), shifts[0])
                message = f"its week, or the one before, has no rest of {self.minutes} minutes"
                yield self.violation(message, shift=cause)

    def follow(self, memory: _Memory | None, day: RosterDay) -> tuple[_Memory, float]:
        rested, is_met, is_owed = memory or (self.minutes, day.weekday > 0, False)
        broken = 0
        if day.shift:
            is_long = rested + day.shift.start >= self.minutes
            is_met = is_met or (is_long and day.weekday * _DAY + day.shift.start >= _DAY)
            is_lost = not is_met and day.shift.end > day.week_end - _DAY
            broken, is_met, is_owed = (is_owed and not is_long) + is_lost, is_met or is_lost, False
        rested = min(self.minutes, day.minutes + (-day.shift.end if day.shift else rested))
        if day.weekday == 6:
            is_met, is_owed = False, not is_met
        return (rested, is_met, is_owed and rested < self.minutes), broken
