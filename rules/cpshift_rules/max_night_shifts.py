from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from pydantic import Field, NonNegativeInt

from cpshift import Limit, Minutes, PlanRule, ShiftView, SymbolicPlan


class MaxNightShifts(PlanRule):
    """At most `limit` shifts work in any one night."""

    name = "max_night_shifts"
    monotone = True
    limit: NonNegativeInt = Field(examples=[0, 1])
    begins: time = Field(default=time(23), examples=["15:00", "23:00"])
    ends: time = time(6)
    minutes: Minutes = 120
    """A shift counts if more than this much of it lies in the night."""

    def nights(self, shift: ShiftView) -> Iterator[date]:
        """Each by the day on which it begins."""
        start, end = shift.start.replace(tzinfo=None), shift.end.replace(tzinfo=None)
        for offset in range(-1, (end - start).days + 2):
            evening = shift.day + timedelta(days=offset)
            morning = evening + timedelta(days=self.ends <= self.begins)
            dusk = datetime.combine(evening, self.begins, None)
            dawn = datetime.combine(morning, self.ends, None)
            if min(end, dawn) - max(start, dusk) > timedelta(minutes=self.minutes):
                yield evening

    def limits(self, plan: SymbolicPlan) -> Iterator[Limit]:
        working = plan.shifts().count.per(self.nights, "in the night of {}")
        yield (working <= self.limit).saying("{value} shifts work{where}, above {bound}")
