"""Chooses the smallest exact form of each limit on a line: a mean, a counter or a machine."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from functools import partial
from typing import NamedTuple

import numpy as np

from cpshift.api.limits import measures
from cpshift.api.limits.axes import Each
from cpshift.api.limits.evaluation import axis_of, statistics_of
from cpshift.api.limits.expressions import Limit, Measure
from cpshift.api.limits.line import LineDays, LineItems, LineRests, LineShifts
from cpshift.api.limits.line_axes import WEEK, DayRuns, DayWindows, MinuteWindows, WeeksOfRests
from cpshift.api.limits.line_evaluation import triggers_of
from cpshift.api.limits.line_measures import HoursAtRate, WorkingHours
from cpshift.api.lines import DayFacts
from cpshift.model.calendar import Option
from cpshift.model.period import Owner
from cpshift.roster.counters import DAYS, ENDLESS, MINUTES, Cap, Resource, weekly_spans
from cpshift.roster.day_options import DayOptions
from cpshift.roster.limits import sums
from cpshift.roster.limits.rests import RestMachine, weekly_rest_step
from cpshift.roster.limits.triggers import NoMachineError
from cpshift.roster.readings import Reading
from cpshift.roster.state_machines import StateMachine

_MOST_SUM_STEPS = 100_000  # of a machine for sums, whose steps are slow
_SLACK = 1e-6  # in a bound that is meant to be whole
_SUM_MACHINES: dict[type, type[sums.SumMachine]] = {
    DayWindows: sums.DayWindowMachine,
    MinuteWindows: sums.MinuteWindowMachine,
    DayRuns: sums.RunMachine,
    Each: sums.ItemMachine,
    type(None): sums.PeriodMachine,
}


class LimitCounter(NamedTuple):
    """A limit that is a counter, which depends on the owner's previous shifts and absences."""

    of_owner: Callable[[Owner], Resource]


class LimitCompiler:
    """For the limits of one rule. `price` is of a unit of excess, and infinite if it is hard."""

    def __init__(
        self,
        day_options: DayOptions,
        label: str,
        price: float = math.inf,
        covers: Callable[[Option], bool] | None = None,
    ) -> None:
        self._day_options, self._label, self._price = day_options, label, price
        self._covers = covers

    def form(self, limit: Limit, part: Hashable) -> Cap | LimitCounter | StateMachine | None:
        """None if it has no exact form. `part` tells it from the rule's other limits."""
        try:
            return self._mean(limit) or self._counter(limit) or self._machine(limit, part)
        except NoMachineError:
            return None

    def relaxation(self, limit: Limit) -> LimitCounter | None:
        """What a hard cap on windows of a week or more implies for each week from Monday."""
        axis = axis_of(limit)
        is_long = isinstance(axis, DayWindows) and axis.days >= WEEK
        if is_long and min(triggers_of(limit)[0].weights.values(), default=0) > 0:
            return self._counter(limit, as_weekly=True)
        return None

    def _mean(self, limit: Limit) -> Cap | None:
        """If it only caps the mean hours of a week."""
        excess, *conditions = triggers_of(limit)
        if conditions or excess.constant or len(excess.weights) != 2 or self._covers:
            return None
        rate, worked = sorted(excess.weights, key=excess.weights.__getitem__)
        if (
            (excess.weights[rate], excess.weights[worked]) == (-1, 1)
            and (worked.selection, worked.measure) == (LineShifts(), WorkingHours())
            and isinstance(rate.measure, HoursAtRate)
            and axis_of(limit) is None
        ):
            return Cap(self._label, rate.measure.weekly_minutes, self._price / 60)
        return None

    def _counter(self, limit: Limit, as_weekly: bool = False) -> LimitCounter | None:
        """If it bounds a person's hours, shifts or shifts of a type, in all or each week."""
        (excess, *conditions), axis = triggers_of(limit), axis_of(limit)
        is_weekly, is_soft = as_weekly or axis == DayWindows(WEEK, WEEK), self._price < math.inf
        if conditions or len(excess.weights) != 1 or self._day_options.period.cyclic:
            return None
        ((statistic, weight),) = excess.weights.items()
        if not weight or (axis is not None and (is_soft or not is_weekly)):
            return None
        if (measure := self._measure(statistic.selection, statistic.measure)) is None:
            return None
        weight /= 60 if measure == MINUTES else 1
        bound = -excess.constant / weight
        if weight > 0:
            span = 0, math.floor(bound + _SLACK)
        else:
            span = max(0, math.ceil(bound - _SLACK)), ENDLESS
        if span[1] < 0 or (is_soft and (weight < 0 or abs(span[1] - bound) > _SLACK)):
            return None
        if not is_weekly:
            whole = Resource(self._label, measure, [span], price=self._price * abs(weight))
            return LimitCounter(lambda _: whole)
        if self._day_options.period.past_dates and (weight < 0 or measure != MINUTES):
            return None  # a counter knows only what the previous shifts take from a most of hours
        return LimitCounter(partial(self._weekly, measure, span))

    def _weekly(self, measure: int, span: tuple[int, int], owner: Owner) -> Resource:
        spans = list(weekly_spans(self._day_options, owner, *span))
        return Resource(self._label, measure, spans, is_weekly=True)

    def _measure(self, selection: object, measure: Measure) -> int | None:
        """The counters' measure that is the same as this one, on every move."""
        day_options = self._day_options
        if type(selection) is not LineShifts or selection._bands or self._covers:
            return None
        if selection._pick is None:
            return {WorkingHours: MINUTES, measures.Count: DAYS}.get(type(measure))
        if not isinstance(measure, measures.Count):
            return None

        def is_counted(day: DayFacts) -> bool:
            return bool(selection._pieces(day))

        reading = Reading(day_options, is_counted)
        by_day = zip(reading.views, reading.kinds, strict=True)
        counted = np.concatenate([np.array(views)[kinds] for views, kinds in by_day])
        kind = int(day_options.type[counted.argmax()])
        return kind if np.array_equal(counted, day_options.type == kind) else None

    def _machine(self, limit: Limit, part: Hashable) -> StateMachine:
        statistics, axis = statistics_of(limit), axis_of(limit)
        if not statistics or any(statistic.axis != axis for statistic in statistics):
            raise NoMachineError
        if isinstance(axis, WeeksOfRests):
            step = partial(weekly_rest_step, axis.shortest, _amount_without_a_rest(limit))
            return StateMachine(self._label, part, step, self._price, covers=self._covers)
        if type(axis) not in _SUM_MACHINES or (axis is None and self._day_options.period.cyclic):
            raise NoMachineError
        if isinstance(axis, Each) and len({statistic.selection for statistic in statistics}) > 1:
            raise NoMachineError
        machine: RestMachine | sums.SumMachine
        if isinstance(axis, Each) and isinstance(statistics[0].selection, LineRests):
            machine, most_steps = RestMachine(limit), None
        else:
            machine, most_steps = _SUM_MACHINES[type(axis)](limit), _MOST_SUM_STEPS
        is_dated = any(_is_dated(statistic.selection) for statistic in statistics)
        reading = Reading(self._day_options, machine.sees, self._covers, is_dated)
        machine.survey(reading.every_view())
        return StateMachine(
            self._label, part, machine.step, self._price, reading=reading, most_steps=most_steps
        )


def _is_dated(selection: object) -> bool:
    """Whether it may read a date other than through a shift."""
    assert isinstance(selection, LineItems)
    return bool(selection._bands) or isinstance(selection, LineDays)


def _amount_without_a_rest(limit: Limit) -> float:
    """Of a limit on `weekly_rests` that one rest in the week meets."""
    excess, *conditions = triggers_of(limit)
    if conditions or not 0 < excess.constant <= -sum(excess.weights.values()):
        raise NoMachineError
    return excess.constant
