"""Membership queries: whether a line breaks one clause of an opaque rule."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

from cpshift.api.rulebook import BoundRule
from cpshift.model.calendar import Option
from cpshift.model.fields import DAY
from cpshift.model.period import Owner
from cpshift.model.violation import Violation
from cpshift.roster.day_options import DayOptions

Line = list[Option | None]
_LETTERS = 10  # at the start of a message, which tell a rule's clauses apart


def clause_of(violation: Violation) -> str:
    return re.sub(r"[\W\d]", "", violation.message)[:_LETTERS]


class Oracle:
    """Asks about lines of `length` days. Each question may raise `OutOfTime`."""

    def __init__(
        self, day_options: DayOptions, rule: BoundRule, owner: Owner, clause: str, length: int
    ) -> None:
        self.day_options, self.period = day_options, day_options.period
        self.rule, self.owner, self.clause, self.length = rule, owner, clause, length

    def of(self, owner: Owner) -> Oracle:
        return Oracle(self.day_options, self.rule, owner, self.clause, self.length)

    def violations(self, line: Line) -> list[Violation]:
        self.day_options.budget.require_time()
        found = self.rule.check_line(self.period, self.owner, line)
        return [one for one in found if clause_of(one) == self.clause]

    def price(self, line: Line) -> float:
        """What a soft rule charges for the line."""
        return (self.rule.rule.weight or 0) * sum(one.amount for one in self.violations(line))

    def core(self, line: Line) -> Line:
        """The unlawful line less every shift that it can do without, by delta debugging."""
        size = len(worked_days(line))
        while size > 1:
            size, days = size // 2, worked_days(line)
            for at in range(0, len(days), size):
                fewer = without(line, days[at : at + size])
                if self.violations(fewer):
                    line = fewer
        return line

    def new_core(self, line: Line, is_known: Callable[[Line], bool]) -> Line:
        """A core that no nogood covers, of a line that none covers.

        Under a least length of runs, deleting single shifts only leads to the shortest run, again
        and again. So whole runs go first.
        """
        runs = groupby(range(len(line)), lambda day: line[day] is not None)
        deletions = [list(days) for is_worked, days in runs if is_worked]
        for days in deletions + [[day] for day in worked_days(line)]:
            fewer = without(line, days)
            if fewer != line and self.violations(fewer) and not is_known(fewer):
                line = fewer
        return line

    def options(self, day: int) -> list[Option]:
        return self.period.options[day % len(self.period.dates)]

    def line(self, shifts: dict[int, Option]) -> Line | None:
        """With these shifts, by day. A cycle's days wrap. None if two of the shifts overlap."""
        pairs = pairwise(sorted(shifts.items(), key=lambda pair: pair[0]))
        if any(self.rest(*earlier, *later) < 0 for earlier, later in pairs):
            return None
        line: Line = [None] * self.length
        for day, option in shifts.items():
            line[day % self.length] = option
        return line

    def rest(self, day: int, option: Option, later_day: int, later: Option) -> int:
        """The minutes between two shifts. In a cycle it passes over a clock change."""
        period = self.period
        if not period.cyclic:
            return later.start - option.end
        start, end = period.day_shift(later).start, period.day_shift(option).end
        return (later_day - day) * DAY + start - end

    def shifts_of(self, line: Line) -> dict[int, Option]:
        """By day, in order. Those of a cycle begin after its longest run of days off."""
        days = worked_days(line)
        if self.period.cyclic and days:
            gaps = [(day - days[at - 1] - 1) % self.length for at, day in enumerate(days)]
            first = gaps.index(max(gaps))
            days = days[first:] + [day + self.length for day in days[:first]]
        return {day: option for day in days if (option := line[day % self.length])}


def worked_days(line: Line) -> list[int]:
    return [day for day, option in enumerate(line) if option]


def without(line: Line, days: Sequence[int]) -> Line:
    return [None if day in days else option for day, option in enumerate(line)]
