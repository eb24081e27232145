"""Shift limits of every shape, each as a declared rule and as a rule with only a `check`."""

import cpshift
from cpshift import ShiftRule
from support.plan_rules import is_odd, parity

# Each takes the symbolic shift, and a number from 1 to 3 that makes it tighter or looser.
SHAPES = {
    "most work": lambda s, n: s.tasks().minutes <= 20 * n,
    "least work": lambda s, n: s.tasks().minutes >= 20 * n,
    "share of work": lambda s, n: s.tasks().minutes >= 0.15 * n * s.length,
    "some tasks": lambda s, n: s.tasks(is_odd).count <= n - 1,
    "total": lambda s, n: s.tasks().total(lambda t: t.workers / 2) <= n / 2,
    "running total": lambda s, n: s.tasks().total(lambda t: 2 * is_odd(t) - 1).running <= n - 2,
    "distinct": lambda s, n: s.tasks().distinct(lambda t: t.id) <= n,
    "changes": lambda s, n: s.tasks().changes(parity) <= n - 1,
    "each part": lambda s, n: s.tasks().minutes.each <= 20 * n,
    "minutes in a window": lambda s, n: s.tasks().minutes.in_any(20 + 20 * n) <= 20 * n,
    "starts in a window": lambda s, n: s.tasks().count.in_any(20 + 20 * n) <= 1,
    "run": lambda s, n: s.tasks().extent.per_run() <= 20 + 20 * n,
    "run to a pause": lambda s, n: s.tasks().minutes.per_run(20) <= 20 * n,
    "run to a task": lambda s, n: s.tasks().count.per_run(until=is_odd) <= n,
    "gap": lambda s, n: s.gaps(is_odd).minutes.each >= 20 * n,
    "gap between kinds": lambda s, n: s.gaps(before=is_odd).minutes.each <= 20 * n - 20,
    "succession": lambda s, n: s.successions(is_odd, None).count <= 0,
    "longest wait": lambda s, n: s.waits("middle").minutes.each <= 20 * n - 20,
    "briefing": lambda s, n: s.waits("start").minutes.each >= 20 * n,
    "long waits": lambda s, n: s.waits(shortest=40).count <= n - 1,
    "travel": lambda s, n: s.trips().minutes <= 5 * n,
    "band of the clock": lambda s, n: s.tasks().between("08:20", "09:20").minutes <= 20 * n - 20,
    "premium": lambda s, n: s.duty().between("07:00", "08:20").minutes <= 20 * n,
    "band of the shift": lambda s, n: s.tasks().during(-20 * n).minutes <= 0,
    "meal": lambda s, n: (s.breaks().first_start <= 40 + 20 * n).when(s.length > 120),
    "late meal": lambda s, n: s.breaks().first_start.each >= 40 + 20 * n,
    "last end": lambda s, n: s.tasks().last_end <= 40 + 20 * n,
    "break if busy": lambda s, n: (s.breaks().minutes >= 20).when(s.tasks().minutes > 20 * n),
}


class Declared(ShiftRule):
    name = "declared_shift"
    shape: str
    number: int

    def limits(self, shift):
        yield SHAPES[self.shape](shift, self.number)


class Checked(Declared):
    name = "checked_shift"

    def check(self, shift):
        return super().check(shift)


class ShiftPlugin:
    @cpshift.hookimpl
    def cpshift_rules(self):
        return [Declared, Checked]


PLUGINS = [ShiftPlugin()]
