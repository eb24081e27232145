"""What a line can do on each day, and the rows of demand that each choice covers.

A *move* is a day off, an absence or a shift. A day's moves are numbered in that order, and its
shifts by their start and end.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from cpshift.check.roster import RosterChecker
from cpshift.demand.variants import Divider
from cpshift.model.calendar import Option, earliest_breaks
from cpshift.model.period import DayShift

OFF, ABSENT, FIRST_SHIFT = 0, 1, 2
_MOST_TIMINGS = 2**62  # of one shift's breaks, which are coded as one number


class Duty(NamedTuple):
    option: Option
    cost: float
    rows: range  # in a cycle, they wrap
    starts: tuple[tuple[int, ...], ...]  # for each break, the minutes at which it may start
    skills: frozenset[str] = frozenset()


class Menu:
    """A *row* is a step of the curves, or else one need for whole shifts."""

    def __init__(self, checker: RosterChecker) -> None:
        self.checker, self.needs, self.period = checker, checker.needs, checker.period
        needs, curves = self.needs, self.needs.curves
        self.is_complete = True  # whether every lawful shift is on it
        self.demand = curves.demand if curves else [[need.shifts for need in needs.needs]]
        self.prices = (
            [[price] * curves.steps for price in needs.step_prices]
            if curves
            else [[need.price for need in needs.needs]]
        )
        self.surplus = 0.0 if curves else needs.surplus
        days: list[list[Duty]] = [[] for _ in self.period.dates]
        for duty in self._on_curves() if curves else self._on_needs():
            days[self.period.column[duty.option.day]].append(duty)
        for day in days:
            day.sort(key=lambda duty: (duty.option.start, duty.option.end))
        self.rows = len(self.demand[0])
        self.duties: list[Duty | None] = [one for day in days for one in (None, None, *day)]
        self.first = list(accumulate((len(day) + FIRST_SHIFT for day in days), initial=0))
        self.shifts: list[DayShift | None] = [
            duty and self.period.day_shift(duty.option) for duty in self.duties
        ]
        self.type_names = list(self.period.types)
        number = {name: at for at, name in enumerate(self.type_names)}
        self.type = np.array([number[shift.type] if shift else -1 for shift in self.shifts])
        self.minutes = np.array([shift.working_minutes if shift else 0 for shift in self.shifts])
        self.cost = np.array([duty.cost if duty else 0 for duty in self.duties], float)
        self.start = np.array([duty.option.start if duty else 0 for duty in self.duties])
        self.end = np.array([duty.option.end if duty else 0 for duty in self.duties])
        self.day = np.repeat(np.arange(len(days)), np.diff(self.first))

    def moves(self, day: int) -> range:
        return range(self.first[day], self.first[day + 1])

    def resting(self, duty: Duty, number: int, start: int) -> range:
        """The rows that this break takes a worker from."""
        if (curves := self.needs.curves) is None:
            return range(0)
        steps = curves.touched(start, start + duty.option.shift_type.breaks[number].length)
        return range(max(steps.start, duty.rows.start), min(steps.stop, duty.rows.stop))

    def break_starts(self, move: int, timing: int) -> Iterator[int]:
        """A *timing* has a digit for each break: which of its starts it takes."""
        duty = self.duties[move]
        for starts in duty.starts if duty else ():
            timing, digit = divmod(timing, len(starts))
            yield starts[digit]

    def _on_curves(self) -> Iterator[Duty]:
        curves = self.needs.curves
        assert curves is not None
        divider = Divider(curves, self.checker.shift_rules, False)
        for option in (option for day in self.period.options for option in day):
            steps = curves.active(option)
            rows = steps if curves.cyclic else range(steps.start, min(steps.stop, curves.steps))
            for variant in divider.variants(option):
                starts = variant.starts
                while math.prod(map(len, starts)) > _MOST_TIMINGS:
                    starts, self.is_complete = tuple(one[::2] for one in starts), False
                yield Duty(option, variant.cost, rows, starts)
        self.is_complete &= self.checker.design_rules.is_exact

    def _on_needs(self) -> Iterator[Duty]:
        needs = self.needs.needs
        if self.needs.kind == "counts":
            rows = {(need.column, need.type): row for row, need in enumerate(needs)}
            for column, options in enumerate(self.period.options):
                for option in options:
                    yield _whole(option, rows[column, option.shift_type.id])
            return
        plain = {(n.option.start, n.option.end, n.type) for n in needs if n.option and not n.skills}
        for row, need in enumerate(needs):
            assert need.option is not None
            yield _whole(need.option, row, need.skills)
        self.demand[0].append(0)  # for the shifts that the plan does not have
        self.prices[0].append(0)
        for option in (option for day in self.period.options for option in day):
            if (option.start, option.end, option.shift_type.id) not in plain:
                yield _whole(option, len(needs))


def _whole(option: Option, row: int, skills: frozenset[str] = frozenset()) -> Duty:
    starts = tuple((option.start + start,) for start in earliest_breaks(option.shift_type))
    return Duty(option, option.cost, range(row, row + 1), starts, skills)
