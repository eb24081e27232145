"""Compiles the expression tree of a shift's limit into selectors, gauges and linear forms.

In goes a limit. Out comes a `CompiledLimit`, with what the search may conclude about it: which
aspects of a shift it depends on, whether more tasks can cure it, and whether it implies times.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from datetime import timedelta
from typing import Any

from cpshift.api.limits import axes, measures, shift
from cpshift.api.limits.evaluation import axis_of, statistics_of
from cpshift.api.limits.expressions import Inequality, Limit, Statistic
from cpshift.api.limits.monotonicity import Trend, is_monotone
from cpshift.api.limits.selections import ClockBand
from cpshift.api.views import READ_BREAK_TIMES, READ_BREAKS, READ_OPTION, READ_TASK_TIMES, ShiftView
from cpshift.planning.board import Board
from cpshift.planning.rules import gauges, limit_evaluator, selectors
from cpshift.planning.rules.fixed_data import FixedData, NotCompilableError
from cpshift.planning.rules.limit_evaluator import CompiledLimit, LinearForm

_NO_PAUSE = 2**40
_TIMES = READ_TASK_TIMES | READ_BREAK_TIMES
_POSITIONS = measures.FirstStart | measures.LastEnd | measures.Extent
_BETWEEN = shift.ShiftGaps | shift.ShiftWaits | shift.ShiftDetours
_AXES: dict[type, int] = {
    type(None): limit_evaluator.WHOLE,
    axes.Each: limit_evaluator.EACH,
    axes.Running: limit_evaluator.RUNNING,
    axes.Windows: limit_evaluator.WINDOWS,
    shift.Runs: limit_evaluator.RUNS,
}


class LimitCompiler:
    """Raises `NotCompilableError`. `statistics` are in the order of the gauges of `compiled`."""

    def __init__(self, board: Board, data: FixedData, limit: Limit) -> None:
        self._board, self._data, self._axis = board, data, axis_of(limit)
        if type(self._axis) not in _AXES:
            raise NotCompilableError
        self.statistics = sorted(statistics_of(limit), key=lambda one: one.axis is not None)
        self.by_option: dict[Statistic, list[float]] = {}  # for those that depend on nothing else
        self.picked: dict[object, list[bool]] = {}  # by selection: the tasks that are its items
        self.values: dict[Statistic, list[float]] = {}  # of each task, for a total
        self._selectors: dict[object, selectors.Selector] = {}
        self._nothing = selectors.DutySelector(board, [])
        found = [self._gauge(one) for one in self.statistics]
        forms = [self._form(one) for one in (limit._inequality, *limit._conditions)]
        aspects, span, ends_run = 0, _NO_PAUSE, [False] * len(board.problem.tasks)
        for one in self.statistics:
            aspects |= self._aspects(one)
        if isinstance(self._axis, axes.Windows):
            span = self._axis.length
        elif isinstance(self._axis, shift.Runs):
            span = _NO_PAUSE if self._axis.pause is None else self._axis.pause
            ends_run = data.picked(self._axis.until) if self._axis.until else ends_run
        self.compiled = CompiledLimit(
            gauges=found,
            whole=sum(one.axis is None for one in self.statistics),
            forms=forms,
            axis=_AXES[type(self._axis)],
            span=span,
            ends_run=ends_run,
            moving=self._moving(forms),
            aspects=aspects,
            is_monotone=is_monotone(limit, self._trends()),
            is_firm=is_monotone(limit, self._trends(), as_a_rule=True),
        )

    def _form(self, inequality: Inequality) -> LinearForm:
        excess, weights = inequality.excess(), [0.0] * len(self.statistics)
        for weight, statistic in excess._terms:
            weights[self.statistics.index(statistic)] += weight
        return LinearForm(weights, excess._constant, inequality.is_strict)

    def _gauge(self, statistic: Statistic) -> gauges.Gauge:
        selection, measure = statistic.selection, statistic.measure
        if isinstance(selection, shift.ShiftDuty | shift.ShiftBreaks) and statistic.axis is None:

            def plainly(empty: ShiftView) -> float:
                return _number(measure.of(selection._spans(empty), selection, empty))

            if isinstance(selection, shift.ShiftDuty) or not _is_timed(statistic):
                with suppress(NotCompilableError):
                    self.by_option[statistic] = self._data.by_option(plainly)
                    return gauges.OptionGauge(self._nothing, self.by_option[statistic])
        if selection not in self._selectors:
            self._selectors[selection] = self._selector(selection)
        spans = self._selectors[selection]
        match measure:
            case measures.Count():
                return gauges.Gauge(spans)
            case measures.Duration():
                return gauges.MinutesGauge(spans)
            case measures.TravelDue():
                return gauges.TravelGauge(spans)
            case measures.FirstStart() | measures.LastEnd() | measures.Extent():
                has_start = not isinstance(measure, measures.LastEnd)
                has_end = not isinstance(measure, measures.FirstStart)
                return gauges.ExtentGauge(spans, has_start, has_end)
        return self._gauge_by_task(statistic, spans)

    def _gauge_by_task(self, statistic: Statistic, spans: selectors.Selector) -> gauges.Gauge:
        if statistic.selection not in self.picked:
            raise NotCompilableError
        picked = self.picked[statistic.selection]
        numbers: dict[Hashable, int] = {}

        def numbered(labels: Callable[[Any], Iterable[Hashable]]) -> list[list[int]]:
            def of(task: Any) -> list[int]:
                return [numbers.setdefault(label, len(numbers)) for label in labels(task)]

            return self._data.by_task(of, [], picked)

        match statistic.measure:
            case measures.Total(value):
                values = self._data.by_task(lambda task: _number(value(task)), 0.0, picked)
                self.values[statistic] = values
                return gauges.TotalGauge(spans, values)
            case measures.DistinctOfSeveral(labels):
                return gauges.DistinctGauge(spans, numbered(labels))
            case measures.DistinctLabels(label):
                return gauges.DistinctGauge(spans, numbered(lambda task: {label(task)} - {None}))
            case measures.LabelChanges(label):
                rows = numbered(lambda task: {label(task)} - {None})
                return gauges.ChangesGauge(spans, [row[0] if row else -1 for row in rows])
        raise NotCompilableError

    def _selector(self, selection: object) -> selectors.Selector:
        if not isinstance(selection, shift.ShiftItems):
            raise NotCompilableError
        board, bands = self._board, [self._band(band) for band in selection._bands]
        match selection:
            case shift.ShiftTasks():
                picked = self.picked[selection] = self._data.picked(selection._pick)
                return selectors.TaskSelector(board, bands, picked)
            case shift.ShiftBreaks():
                return selectors.BreakSelector(board, bands, math.ceil(selection._shortest))
            case shift.ShiftDuty():
                return selectors.DutySelector(board, bands)
            case shift.ShiftTrips():
                return selectors.TripSelector(board, bands)
            case shift.ShiftWaits():
                shortest = math.ceil(selection._shortest)
                return selectors.WaitSelector(board, bands, selection._where, shortest)
            case shift.ShiftGaps():
                after = self.picked[selection] = self._data.picked(selection._after)
                before = self._data.picked(selection._before)
                return selectors.GapSelector(board, bands, after, before, selection._is_direct)
            case shift.ShiftDetours():
                trip, goal = board.problem.setting.trip, selection._location
                places = [*(task.location for task in board.problem.tasks), None]
                ends = [*(task.last_location for task in board.problem.tasks), None]
                try:
                    ways = [trip(one, goal) for one in ends], [trip(goal, one) for one in places]
                except KeyError as error:
                    raise NotCompilableError from error
                return selectors.DetourSelector(board, bands, math.ceil(selection._shortest), *ways)
        raise NotCompilableError

    def _band(self, band: ClockBand | shift.ShiftBand) -> selectors.Band:
        if isinstance(band, shift.ShiftBand):
            return selectors.BandOfShift(band.begins, band.ends)
        calendar, catalogue = self._board.problem.calendar, self._board.catalogue
        first = calendar.instant(min(catalogue.start, default=0)).date()
        last = calendar.instant(max(catalogue.end, default=0)).date()
        stretches = band.stretches(first, last + timedelta(days=1))
        return selectors.Band([(calendar.minute(a), calendar.minute(b)) for a, b in stretches])

    def _aspects(self, statistic: Statistic) -> int:
        selection: Any = statistic.selection
        if statistic in self.by_option:
            return READ_OPTION
        if isinstance(selection, shift.ShiftDuty):
            return READ_OPTION
        aspects = _TIMES if _is_timed(statistic) else 0
        if isinstance(selection, shift.ShiftBreaks):
            return aspects & READ_BREAK_TIMES | READ_BREAKS | READ_OPTION
        if isinstance(selection, shift.ShiftWaits | shift.ShiftDetours):
            return aspects | READ_BREAKS | READ_OPTION
        aspects &= READ_TASK_TIMES
        if isinstance(statistic.axis, shift.Runs):
            aspects |= READ_BREAKS
        from_origin = isinstance(statistic.measure, measures.FirstStart | measures.LastEnd)
        from_origin |= any(isinstance(band, shift.ShiftBand) for band in selection._bands)
        if from_origin or (aspects and isinstance(selection, shift.ShiftTrips)):
            aspects |= READ_OPTION
        return aspects

    def _trends(self) -> dict[Statistic, Trend]:
        trends: dict[Statistic, Trend] = dict.fromkeys(self.by_option, 0)
        for one, values in self.values.items():
            adds_up = isinstance(one.selection, shift.ShiftTasks) and not isinstance(
                one.axis, axes.Each | shift.Runs
            )
            if adds_up and min(values, default=0) >= 0:
                trends[one] = 1
        return trends

    def _moving(self, forms: list[LinearForm]) -> int:
        """The number of the only statistic that times change, if it implies a least difference."""
        timed = [
            number
            for number, one in enumerate(self.statistics)
            if one not in self.by_option and _is_timed(one)
        ]
        if len(timed) != 1 or any(form.weights[timed[0]] for form in forms[1:]):
            return -1
        statistic, weight = self.statistics[timed[0]], forms[0].weights[timed[0]]
        if isinstance(statistic.axis, axes.Windows):
            return timed[0] if weight > 0 and self.is_a_sum(statistic) else -1
        return timed[0] if weight and _is_a_difference(statistic) else -1

    def is_a_sum(self, statistic: Statistic) -> bool:
        """Whether each of its tasks or breaks adds a share that is fixed, and not negative."""
        selection = statistic.selection
        if not isinstance(selection, shift.ShiftTasks | shift.ShiftBreaks) or selection._bands:
            return False
        if statistic in self.values:
            return min(self.values[statistic], default=0) >= 0
        return isinstance(statistic.measure, measures.Count | measures.Duration)


def _is_timed(statistic: Statistic) -> bool:
    """Whether another timetable of the same stops can change its values or its slices."""
    selection: Any = statistic.selection
    return (
        _has_timed_spans(statistic)
        or isinstance(statistic.measure, _POSITIONS)
        or (isinstance(selection, _BETWEEN) and isinstance(statistic.measure, measures.Duration))
    )


def _has_timed_spans(statistic: Statistic) -> bool:
    """Whether the times decide which spans each slice has."""
    selection: Any = statistic.selection
    axis = statistic.axis
    return (
        bool(selection._bands)
        or isinstance(axis, axes.Windows)
        or (isinstance(axis, shift.Runs) and axis.pause is not None)
        or (isinstance(selection, shift.ShiftWaits) and selection._shortest > 0)
    )


def _is_a_difference(statistic: Statistic) -> bool:
    """Whether in each slice it is the start of one stop less that of another, plus a constant."""
    if _has_timed_spans(statistic):
        return False
    if isinstance(statistic.selection, shift.ShiftTasks | shift.ShiftBreaks):
        return isinstance(statistic.measure, _POSITIONS)
    is_length = isinstance(statistic.measure, measures.Duration)
    return is_length and isinstance(statistic.axis, axes.Each)


def _number(value: Any) -> float:
    if isinstance(value, str) or not math.isfinite(value):
        raise ValueError(f"{value!r} is no finite number")
    return float(value)
