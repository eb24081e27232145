"""Puts a design to the site rules that its variants cannot answer for.

Those are plan rules, and shift rules where shifts have tasks. In go patterns; out come the price of
the soft rules and the breach of the hard ones, by the checker's own judgement.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

from cpshift.api.facts import Duty, Entry
from cpshift.demand.grid import NO_BREAK, Grid, Pattern
from cpshift.model.plan import Shift
from cpshift.model.violation import Violation

_REMEMBERED = 50_000


class RuleFilter:
    """It remembers its answers about single shifts."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._rules = grid.checker.rules
        every = [*self._rules.on_work, *self._rules.on_tasks]
        self._judges_shifts = bool(grid.tasks) and any(rule.is_about_shifts for rule in every)
        self.has_plan_rules = not all(rule.is_about_shifts for rule in every)
        self._duty = lru_cache(_REMEMBERED)(self._duty_of)
        self._price = lru_cache(_REMEMBERED)(self._price_of)

    def cost(self, pattern: Pattern) -> float:
        """The shift's cost with the price of its soft rules; infinite if it breaks a hard one."""
        variant = self._grid.variants[pattern.variant]
        if not self._judges_shifts:
            return variant.cost
        return variant.option.cost + self._price(pattern._replace(stretches=()))

    def of_plan(self, patterns: Sequence[Pattern]) -> tuple[float, float]:
        """By how much plan rules are broken: the hard ones, and the price of the soft ones."""
        if not self.has_plan_rules:
            return 0, 0
        duties = [self._duty(pattern._replace(stretches=())) for pattern in patterns]
        return _weighed(self._rules.broken(duties, about_shifts=False))

    def _price_of(self, pattern: Pattern) -> float:
        breach, price = _weighed(self._rules.broken([self._duty(pattern)], about_shifts=True))
        return math.inf if breach else price

    def _duty_of(self, pattern: Pattern) -> Duty:
        grid = self._grid
        option, minute = grid.variants[pattern.variant].option, grid.curves.setting.calendar.minute
        pairs = zip(pattern.breaks, option.shift_type.breaks, strict=True)
        entries = [Entry(at, at + rule.length, None, 0) for at, rule in pairs if at != NO_BREAK]
        for task in (grid.tasks[at] for at in pattern.tasks):
            entries.append(Entry(minute(task.start), minute(task.start) + task.length, task, 1))
        shift = Shift(id=f"#{pattern.variant}", type=option.shift_type.id, day=option.day)
        return Duty(shift, sorted(entries, key=lambda entry: entry.start), option)


def _weighed(broken: Iterable[tuple[Violation, float | None]]) -> tuple[float, float]:
    """The breach of hard rules and the price of soft ones. Any breach counts for at least 1."""
    found = list(broken)
    breach = sum(1 + math.log1p(one.amount) for one, weight in found if weight is None)
    return breach, math.fsum(weight * one.amount for one, weight in found if weight is not None)
