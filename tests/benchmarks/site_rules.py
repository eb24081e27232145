"""Plain Python rules: one that reads only the tasks, one that reads times, and a slow one."""

import time

from cpshift import ShiftRule, hookimpl


class StandLimit(ShiftRule):
    name = "stand_limit"
    monotone = True
    limit: int

    def check(self, shift):
        stands = {task.location for task in shift.tasks}
        if len(stands) > self.limit:
            yield self.violation(f"serves {len(stands)} stands", amount=len(stands) - self.limit)


class OnDuty(ShiftRule):
    name = "on_duty"
    monotone = True
    minutes: int

    def check(self, shift):
        starts = [shift.start, *(one.end for one in shift.breaks)]
        ends = [*(one.start for one in shift.breaks), shift.end]
        for start, end in zip(starts, ends, strict=True):
            if (excess := (end - start).total_seconds() / 60 - self.minutes) > 0:
                yield self.violation("is on duty for too long", excess)


class Slow(ShiftRule):
    name = "slow"
    seconds: float

    def check(self, shift):
        time.sleep(self.seconds)
        return ()


@hookimpl
def cpshift_rules():
    return [StandLimit, OnDuty, Slow]
