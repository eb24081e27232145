from collections.abc import Hashable, Iterator

from pydantic import Field

from cpshift import PlanRule, PlanView, ShiftView, Violation


class FairWorkload(PlanRule):
    """Each shift's utilisation is within `tolerance` of the mean of its day."""

    name = "fair_workload"
    tolerance: float = Field(ge=0, le=1, examples=[0.05, 0.2])
    """With 0.1 and a mean of 60%, every shift is between 50% and 70%."""

    def groups(self, shift: ShiftView) -> list[Hashable]:
        return [shift.day]

    def check(self, plan: PlanView) -> Iterator[Violation]:
        room = [shift.length - shift.break_minutes for shift in plan.shifts]
        mean = sum(shift.work_minutes for shift in plan.shifts) / max(1, sum(room))
        for shift, minutes in zip(plan.shifts, room, strict=True):
            beyond = abs(shift.work_minutes - mean * minutes) - self.tolerance * minutes
            if beyond > 1e-9:
                message = (
                    f"is {shift.work_minutes / minutes:.0%} busy, and the day's mean is {mean:.0%}"
                )
                yield self.violation(message, beyond, shift=shift)
