"""Plan limits of every shape, each as a declared rule and as a rule with only a `check`."""

import cpshift
from cpshift import PlanRule


def is_first(shift):
    return shift.type == "k0"


def is_odd(task):
    return task.id[-1] in "13579"


def parity(task):
    return is_odd(task)


# Each takes the symbolic plan, and a small number that makes it tighter or looser.
COMPILED = {
    "at once": lambda p, n: p.tasks().count.at_each_moment <= n,
    "some at once": lambda p, n: p.tasks(is_odd).count.at_each_moment <= n - 1,
    "at once by label": lambda p, n: p.tasks().count.at_each_moment.per_label(parity) <= n,
    "load at once": lambda p, n: p.tasks().total(lambda t: t.workers / 3).at_each_moment <= n / 2,
    "lengths at once": lambda p, n: p.tasks().minutes.at_each_moment <= 20 * n,
    "in a band": lambda p, n: p.tasks().between("08:20", "09:10").count.at_each_moment <= n - 1,
    "minutes in a band": lambda p, n: p.tasks().between("08:20", "09:10").minutes <= 10 * n,
    "breaks at once": lambda p, n: p.breaks().count.at_each_moment <= n,
    "share on break": lambda p, n: (
        p.breaks().count.at_each_moment <= 0.2 * n * p.shifts().count.at_each_moment
    ).when(p.breaks().count.at_each_moment > 1),
    "on duty by type": lambda p, n: p.shifts().count.at_each_moment.per(lambda s: s.type) <= n,
    "one of a type": lambda p, n: p.shifts(is_first).count.at_each_moment >= 1,
    "ratio on duty": lambda p, n: (
        p.shifts().count.at_each_moment <= (n + 1) * p.shifts(is_first).count.at_each_moment
    ),
    "starts in a window": lambda p, n: p.tasks().count.in_any(25) <= n,
    "minutes in a window": lambda p, n: p.tasks().minutes.in_any(15 * n) <= 20 * n,
    "break minutes in a window": lambda p, n: p.breaks().minutes.in_any(40) <= 10 * n,
    "shifts together": lambda p, n: p.never(p.shifts().starting_within(30) > n),
    "tasks together": lambda p, n: p.tasks().starting_within(5) <= n,
    "shifts a day": lambda p, n: p.shifts().count.per_day <= n,
    "share of hours": lambda p, n: (
        p.shifts(is_first).minutes.per_day <= 0.25 * n * p.shifts().minutes.per_day
    ),
    "shifts doing": lambda p, n: p.shifts().doing(is_odd).count <= n - 1,
    "work beside": lambda p, n: p.shifts().doing(is_odd).tasks().minutes.per_day <= 30 * n,
    "a seat of a type": lambda p, n: p.shifts(is_first).tasks().count.per_task >= 1,
    "work of a type": lambda p, n: p.shifts(is_first).tasks().minutes <= 20 * n,
}
TIED = {
    "precedence": lambda p, n: p.minutes_between(is_odd, lambda t: not is_odd(t)) >= 5 * n - 10,
    "all seats": lambda p, n: p.tasks().seats_missing <= 0,
}
NOT_COMPILED = {
    "distinct at once": lambda p, n: p.tasks().distinct(lambda t: t.id).at_each_moment <= n,
    "busy shifts": lambda p, n: p.shifts(lambda s: len(s.tasks) > 1).count <= n - 1,
    "against the whole": lambda p, n: p.tasks().count.per_task <= 0.3 * n * p.shifts().count,
}
SHAPES = COMPILED | TIED | NOT_COMPILED


class Declared(PlanRule):
    name = "declared"
    shape: str
    number: int

    def limits(self, plan):
        yield SHAPES[self.shape](plan, self.number)


class Checked(Declared):
    name = "checked"

    def check(self, plan):
        return super().check(plan)


class Plugin:
    @cpshift.hookimpl
    def cpshift_rules(self):
        return [Declared, Checked]


PLUGINS = [Plugin()]
