"""The options of each day of a roster, and the rows of demand that each covers.

A *move* is what a line does on one day: a day off, an absence or a shift. Moves are numbered day by
day. Within a day they are in that order, and the shifts by their start and end. The shift rules are
applied here, once for everybody: a barred shift is no move, and a priced one costs more.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from cpshift.check.roster import RosterChecker
from cpshift.check.roster_lines import Turn
from cpshift.coverage.variants import Divider
from cpshift.model.calendar import Option
from cpshift.model.period import DayShift
from cpshift.roster.deadlines import GRACE
from cpshift.runtime.budget import Budget

OFF, ABSENT, FIRST_SHIFT = 0, 1, 2
_MOST_TIMINGS = 2**62  # of one shift's breaks, which are coded as one number


class ShiftMove(NamedTuple):
    """A shift that a line can work."""

    option: Option
    cost: float  # with the price of the weighted shift rules that it breaks
    rows: range  # of the demand that it covers; in a cycle, they wrap
    starts: tuple[tuple[int, ...], ...]  # for each break, the minutes at which it may start
    skills: frozenset[str] = frozenset()  # that its tasks in a plan call for


class DayOptions:
    """All moves, with arrays by move. `first[day]` is the day's first move.

    A *row* of `demand` and `prices` is a step of the curves, or else one need for whole shifts.
    Building it raises `OutOfTime` once the budget and its grace are spent.
    """

    def __init__(self, checker: RosterChecker, budget: Budget | None = None) -> None:
        self.checker, self.needs, self.period = checker, checker.needs, checker.period
        self.budget = budget or Budget(None)
        needs, curves = self.needs, self.needs.curves
        # Whether every lawful shift is a move, at no more than its true cost. Proofs rest on that.
        self.is_complete = True
        self.demand = curves.demand if curves else [[need.shifts for need in needs.needs]]
        self.prices = (
            [[price] * curves.steps for price in needs.step_prices]
            if curves
            else [[need.price for need in needs.needs]]
        )
        self.surplus = 0.0 if curves else needs.surplus
        days: list[list[ShiftMove]] = [[] for _ in self.period.dates]
        for duty in self._on_curves() if curves else self._on_needs():
            days[self.period.column[duty.option.day]].append(duty)
        self.rows = len(self.demand[0])
        self.duties: list[ShiftMove | None] = []
        self.shifts: list[DayShift | None] = []
        for day in days:
            self.require_time()
            day.sort(key=lambda duty: (duty.option.start, duty.option.end))
            self.duties += [None, None, *day]
            self.shifts += [None, None, *(self.period.day_shift(duty.option) for duty in day)]
        self.first = list(accumulate((len(day) + FIRST_SHIFT for day in days), initial=0))
        self.type_names = list(self.period.types)
        number = {name: at for at, name in enumerate(self.type_names)}
        self.type = np.array([number[shift.type] if shift else -1 for shift in self.shifts])
        self.minutes = np.array([shift.working_minutes if shift else 0 for shift in self.shifts])
        premiums = [duty.option.premium_minutes if duty else 0 for duty in self.duties]
        self.wage_minutes = self.minutes + np.array(premiums)  # for which a wage is paid
        self.cost = np.array([duty.cost if duty else 0 for duty in self.duties], float)
        self.start = np.array([duty.option.start if duty else 0 for duty in self.duties])
        self.end = np.array([duty.option.end if duty else 0 for duty in self.duties])
        self.day = np.repeat(np.arange(len(days)), np.diff(self.first))

    def require_time(self) -> None:
        """Raises `OutOfTime` if the work towards a first roster must end."""
        self.budget.require_time(GRACE)

    def moves(self, day: int) -> range:
        return range(self.first[day], self.first[day + 1])

    def resting(self, duty: ShiftMove, number: int, start: int) -> range:
        """The rows that this break takes a worker from."""
        if (curves := self.needs.curves) is None:
            return range(0)
        steps = curves.touched(start, start + duty.option.shift_type.breaks[number].length)
        return range(max(steps.start, duty.rows.start), min(steps.stop, duty.rows.stop))

    def break_starts(self, move: int, timing: int) -> Iterator[int]:
        """The minute at which each break starts.

        A *timing* is a number with a digit for each break, which says which of its starts it takes.
        """
        duty = self.duties[move]
        for starts in duty.starts if duty else ():
            timing, digit = divmod(timing, len(starts))
            yield starts[digit]

    def timing_of(self, duty: ShiftMove, turn: Turn) -> int | None:
        """The turn's breaks as a timing of this duty, or None if the duty is another shift."""
        needs = self.needs
        if duty.option != turn.option:
            return None
        if needs.kind == "plan":
            row = duty.rows.start
            planned = [one.id for one in needs.needs[row].planned] if row < len(needs.needs) else []
            return 0 if turn.plan_shift in planned or not (turn.plan_shift or duty.skills) else None
        if needs.kind == "counts":
            return 0
        timing = 0
        for starts, (start, _) in reversed(list(zip(duty.starts, turn.breaks, strict=False))):
            if start not in starts:
                return None
            timing = timing * len(starts) + starts.index(start)
        return timing

    def _options(self) -> Iterator[Option]:
        """Every shift on offer. It looks at the clock, because rules can make each one slow."""
        interval = 1 if self.checker.shift_rules.rules else 200
        for day in self.period.options:
            for at, option in enumerate(day):
                if not at % interval:
                    self.require_time()
                yield option

    def _on_curves(self) -> Iterator[ShiftMove]:
        curves, rules = self.needs.curves, self.checker.shift_rules.on_curves
        assert curves is not None
        assert rules is not None
        divider = Divider(curves, rules.on_work, False, self.budget)
        for option in self._options():
            steps = curves.active(option)
            rows = steps if curves.cyclic else range(steps.start, min(steps.stop, curves.steps))
            for variant in divider.variants(option):
                starts = variant.starts
                while math.prod(map(len, starts)) > _MOST_TIMINGS:
                    starts, self.is_complete = tuple(one[::2] for one in starts), False
                yield ShiftMove(option, variant.cost, rows, starts)
        self.is_complete &= rules.is_exact

    def _on_needs(self) -> Iterator[ShiftMove]:
        needs = self.needs.needs
        if self.needs.kind == "counts":
            rows = {(need.column, need.type): row for row, need in enumerate(needs)}
            for option in self._options():
                row = rows[self.period.column[option.day], option.shift_type.id]
                yield from self._if_lawful(option, row)
            return
        for row, need in enumerate(needs):
            assert need.option is not None
            self.require_time()
            # The plan's own breaks prevail. These are for a shift more than the plan has.
            breaks = self.checker.shift_rules.best_timing(need.option).breaks
            starts = tuple((start,) for start, _ in breaks)
            yield ShiftMove(need.option, need.option.cost, range(row, row + 1), starts, need.skills)
        # One more row, without demand, takes the spare shifts that the plan does not have.
        self.demand[0].append(0)
        self.prices[0].append(0)
        plain = {(n.option.start, n.option.end, n.type) for n in needs if n.option and not n.skills}
        for option in self._options():
            if (option.start, option.end, option.shift_type.id) not in plain:
                yield from self._if_lawful(option, len(needs))

    def _if_lawful(self, option: Option, row: int) -> Iterator[ShiftMove]:
        """The shift for one row, with its cheapest breaks; nothing if a hard rule bars it."""
        timing = self.checker.shift_rules.best_timing(option)
        self.is_complete &= timing.is_exact
        if timing.price < math.inf:
            starts = tuple((start,) for start, _ in timing.breaks)
            yield ShiftMove(option, option.cost + timing.price, range(row, row + 1), starts)
