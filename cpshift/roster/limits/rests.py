"""Finite-state machines for limits on rests: on each one, and on having a long one every week."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cache
from operator import add
from typing import NamedTuple

from cpshift.api.limits import line_measures, measures
from cpshift.api.limits.evaluation import statistics_of
from cpshift.api.limits.expressions import Limit
from cpshift.api.limits.line import SUNDAY, LineRests, is_picked
from cpshift.api.limits.line_evaluation import triggers_of
from cpshift.api.lines import DayFacts
from cpshift.model.fields import DAY
from cpshift.model.period import RosterDay
from cpshift.roster.limits.triggers import NoMachineError, Values, amount_of, constants, whole

_LINEAR = measures.Duration, line_measures.DaysBetween, line_measures.StartChange, measures.Count


class _View(NamedTuple):
    passing: Values | None  # what the day adds to a rest that goes on; None if its shift ends that
    closing: Values | None = None  # what its shift adds to the rest that it closes
    opening: Values | None = None  # the values at midnight of the rest that it opens


class RestMachine:
    """For a limit on each rest. `survey` must be called before `step`.

    Every measure of a rest is a part from the shift before it, a part from each day between, and a
    part from the shift after it. The machine remembers the triggers' values from the first two.
    """

    def __init__(self, limit: Limit) -> None:
        statistics = statistics_of(limit)
        rests = statistics[0].selection
        assert isinstance(rests, LineRests)
        if any(
            one.selection != rests or not isinstance(one.measure, _LINEAR) for one in statistics
        ):
            raise NoMachineError
        each = rests.minutes.each
        if rests._shortest is not None:
            limit = limit.when(each >= rests._shortest)
        if rests._longest is not None:
            limit = limit.when(each <= rests._longest)
        triggers, self._rests = triggers_of(limit), rests
        self._constants = constants(triggers)
        # By trigger: the weights of the measures, in the order of `_LINEAR`.
        self._weights = [
            [
                whole(sum(w for one, w in trigger.weights.items() if isinstance(one.measure, kind)))
                for kind in _LINEAR
            ]
            for trigger in triggers
        ]
        self._of: Callable[..., Values] = cache(self._values)
        self._settled: Callable[[Values], Values | None] = cache(self._settle)
        self._amount: Callable[[Values, Values], float] = cache(_closed_amount)
        self._closings: list[tuple[int, int]] = []  # by trigger: the least and the most
        self._passings: list[tuple[int, int]] = []

    def sees(self, day: DayFacts) -> Hashable:
        rests, shift, minutes = self._rests, day.shift, day.minutes
        if shift is None:
            return _View(self._of(minutes, 1, 0, 0))
        passing = closing = opening = None
        if is_picked(rests._before, shift):
            closing = self._of(shift._seen.start, 0, shift.clock, 1)
        elif rests._passes_others:
            passing = self._of(minutes, 1, 0, 0)
        if is_picked(rests._after, shift):
            own = self._of(minutes - shift._seen.end, 0, -shift.clock, 0)
            opening = tuple(map(add, own, self._constants))
        return _View(passing, closing, opening)

    def survey(self, views: Iterable[_View]) -> None:
        """Finds what the days to come can add, from all the views that there are."""
        every, none = set(views), [(0,) * len(self._constants)]
        closings = [view.closing for view in every if view.closing] or none
        passings = [view.passing for view in every if view.passing] or none
        self._closings = [(min(own), max(own)) for own in zip(*closings, strict=True)]
        self._passings = [(min(own), max(own)) for own in zip(*passings, strict=True)]

    def step(self, memory: Values | None, view: _View) -> tuple[Hashable, float]:
        passing, closing, opening = view
        amount = self._amount(memory, closing) if memory and closing else 0
        if opening:
            return self._settled(opening), amount
        if memory and passing:
            return self._settled(tuple(map(add, memory, passing))), amount
        return None, amount

    def _values(self, *measured: int) -> Values:
        return tuple(
            sum(w * m for w, m in zip(own, measured, strict=True)) for own in self._weights
        )

    def _settle(self, values: Values) -> Values | None:
        """None if the rest cannot be a violation. A condition that is sure stops counting."""
        settled = list(values)
        for at, value in enumerate(values):
            (least, most), (least_a_day, most_a_day) = self._closings[at], self._passings[at]
            if most_a_day <= 0 and value + most <= 0:
                return None
            if at and least_a_day >= 0:
                settled[at] = min(value, 1 - least)
        return tuple(settled)


def _closed_amount(values: Values, closing: Values) -> float:
    return amount_of(tuple(map(add, values, closing)))


_Memory = tuple[int, bool, bool]  # rested so far; whether this week has its rest; whether last owes


def weekly_rest_step(
    minutes: int, amount: float, memory: _Memory | None, day: RosterDay
) -> tuple[_Memory, float]:
    """Charges `amount` for each week without a rest of `minutes` that has 24 hours in it.

    A week whose last rest is still too short on Sunday night *owes* the remainder.
    """
    rested, is_met, is_owed = memory or (minutes, day.weekday > 0, False)
    missed = 0
    if day.shift:
        is_long = rested + day.shift.start >= minutes
        is_met = is_met or (is_long and day.weekday * DAY + day.shift.start >= DAY)
        is_lost = not is_met and day.shift.end > day.week_end - DAY
        missed, is_met, is_owed = (is_owed and not is_long) + is_lost, is_met or is_lost, False
    rested = min(minutes, day.minutes + (-day.shift.end if day.shift else rested))
    if day.weekday == SUNDAY:
        is_met, is_owed = False, not is_met
    return (rested, is_met, is_owed and rested < minutes), amount * missed
