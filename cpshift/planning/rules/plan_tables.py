"""Compiles a declared plan limit into the tables of a `Profile`.

In goes the limit's expression tree. Out comes what each task, break and option adds to each sum. A
limit whose functions read what the search decides, or whose measure is no sum over items, raises
`NotCompilableError`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from cpshift.api.limits import axes, measures
from cpshift.api.limits.evaluation import axis_of, statistics_of
from cpshift.api.limits.expressions import ROUNDING, Axis, Inequality, Limit, Selection, Statistic
from cpshift.api.limits.plan import PlanItems
from cpshift.api.limits.plan_axes import Grid, Keys, RecentStarts
from cpshift.api.limits.selections import ClockBand
from cpshift.api.limits.shift import ShiftBreaks, ShiftDuty, ShiftItems, ShiftTasks
from cpshift.api.rulebook import BoundRule
from cpshift.api.views import ShiftView
from cpshift.model.problem import Problem
from cpshift.planning.rules.fixed_data import FixedData, NotCompilableError
from cpshift.planning.rules.profile import BREAK, DUTY, TASK, LimitTables, Reach, UsageTables

_KINDS: dict[type, int] = {ShiftTasks: TASK, ShiftBreaks: BREAK, ShiftDuty: DUTY}
_FOREVER = 2**40
_MOST_POINTS = 4_000_000
_MOST_TESTS = 60  # each is a bit of one word
_LARGEST_SUM = 4e18


class PlanCompiler:
    """For all the limits on one board."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._data = FixedData(problem, is_trusting=False)
        breaks = sum(len(option.shift_type.breaks) for option in problem.options)
        self._sizes = len(problem.tasks), breaks, len(problem.options)  # by kind of item
        self.origin = min((option.start for option in problem.options), default=0)
        self.end = max([self.origin + 2, *(option.end for option in problem.options)])
        self._tests: list[ShiftTasks] = []  # of `doing`
        self.doing = [0] * len(problem.tasks)  # by task: a bit for each of those that it passes

    def compile(self, rule: BoundRule, limit: Limit) -> LimitTables:
        if not self._problem.options:
            raise NotCompilableError
        statistics, axis = statistics_of(limit), axis_of(limit)
        grid = Grid() if axis is None else axis
        if not isinstance(grid, Grid) or any(one.axis != axis for one in statistics):
            raise NotCompilableError
        numbers: dict[Hashable, int] = {}
        keys = self._keys(grid.keys, numbers)
        usages, scales = [], [1.0]
        for column, statistic in enumerate(statistics, 1):
            usage, scale = self._usage(rule, statistic, column, grid, keys)
            usages.append(usage)
            scales.append(scale)
        rows = [_row(one, statistics, scales) for one in (limit._inequality, *limit._conditions)]
        weights, constants = [row for row, _ in rows], [constant for _, constant in rows]
        binds_without_items = constants[0] > ROUNDING and max(constants[1:], default=0) <= ROUNDING
        has_openers = grid.time is not None and not isinstance(grid.time, axes.Moments)
        if has_openers or (axis is not None and binds_without_items):
            usages += [self._occasion(rule, one, grid, keys) for one in grid.occasions(statistics)]
        minutes = 1 if grid.time is None else self.end - self.origin
        if max(1, len(numbers)) * minutes > _MOST_POINTS:
            raise NotCompilableError
        harmful, helpful = _effects(usages, weights, binds_without_items)
        is_timed = any(
            usage.kind != DUTY and (minutes > 1 or usage.bands != [(-_FOREVER, _FOREVER)])
            for usage in usages
        )
        is_even = not any(usage.by_minute for usage in usages)
        return LimitTables(
            usages=usages,
            weights=weights,
            constants=constants,
            keys=max(1, len(numbers)),
            origin=self.origin,
            minutes=minutes,
            is_ranked=isinstance(grid.time, RecentStarts),
            is_monotone=not helpful,
            is_timed=is_timed,
            is_cumulative=is_timed and is_even and isinstance(grid.time, axes.Moments),
            option_class=self._option_classes(usages),
            concerns=self._counted_by(usages),
            harms=self._counted_by(harmful),
            items=self._sizes,
        )

    def _occasion(
        self, rule: BoundRule, selection: Selection, grid: Grid, keys: list[list[int]]
    ) -> UsageTables:
        usage, _ = self._usage(rule, Statistic(selection, measures.Count()), 0, grid, keys)
        return usage._replace(reach=Reach(lasts=isinstance(grid.time, axes.Moments)))

    def _usage(
        self, rule: BoundRule, statistic: Statistic, column: int, grid: Grid, keys: list[list[int]]
    ) -> tuple[UsageTables, float]:
        """With the number by which its values were multiplied, to make them whole."""
        items, measure = statistic.selection, statistic.measure
        if not isinstance(items, PlanItems):
            raise NotCompilableError
        kind, by_minute = _KINDS[type(items._on_each)], isinstance(measure, measures.Duration)
        is_keyed_by_task = grid.keys is not None and not grid.keys.is_of_shift
        on_option = [
            rule.covers(option)
            and (items._shifts is None or bool(self._data.of_option(items._shifts, option)))
            for option in self._problem.options
        ]
        value: Callable[[Any], float] = _one
        if isinstance(measure, measures.Total):
            value = measure.value
        elif not (by_minute or isinstance(measure, measures.Count)):
            raise NotCompilableError
        values = self._values(items._on_each, value, on_option)
        scale = self._scale(values)
        usage = UsageTables(
            column=column,
            kind=kind,
            value=[round(one * scale) for one in values],
            by_minute=by_minute,
            on_option=on_option,
            doing=sum({self._bit(test) for test in items._doing}),
            keys=keys,
            is_keyed_by_task=is_keyed_by_task,
            bands=self._bands(items._bands),
            reach=_reach(grid.time, by_minute),
        )
        return usage, scale

    def _values(
        self, items: ShiftItems, value: Callable[[Any], float], on_option: Sequence[bool]
    ) -> list[float]:
        """By item. It is 0 for one that is not picked."""
        if isinstance(items, ShiftTasks):
            return self._data.by_task(value, 0, self._data.picked(items._pick))

        def of_breaks(shift: ShiftView) -> list[float]:
            assert isinstance(items, ShiftBreaks)
            return [value(one) if one.length >= items._shortest else 0 for one in shift.breaks]

        values: list[float] = []
        for option, counts in zip(self._problem.options, on_option, strict=True):
            if isinstance(items, ShiftDuty):
                values.append(self._data.of_option(value, option) if counts else 0)
            elif counts:
                values += self._data.of_option(of_breaks, option)
            else:
                values += [0] * len(option.shift_type.breaks)
        return values

    def _bit(self, test: ShiftTasks) -> int:
        if test not in self._tests:
            if len(self._tests) == _MOST_TESTS:
                raise NotCompilableError
            bit, picked = 1 << len(self._tests), self._data.picked(test._pick)
            self.doing = [bits | bit * x for bits, x in zip(self.doing, picked, strict=True)]
            self._tests.append(test)
        return 1 << self._tests.index(test)

    def _scale(self, values: Sequence[float]) -> float:
        """Fine enough that rounding the values cannot change a verdict."""
        if not all(isinstance(one, int | float) and math.isfinite(one) for one in values):
            raise NotCompilableError  # the plain evaluation says what is wrong, and where
        most_items = 100 * (len(self._problem.seats) + 100)
        largest = max(map(abs, values), default=0) * most_items
        for digits in range(13):
            scale: float = 10**digits
            if largest * scale > _LARGEST_SUM:
                raise NotCompilableError
            if all(math.isclose(round(v * scale) / scale, v, rel_tol=1e-15) for v in values):
                break
        return scale

    def _keys(self, keys: Keys | None, numbers: dict[Hashable, int]) -> list[list[int]]:
        """By option or by task. It adds to `numbers` those that are new."""
        if keys is None:
            return [[0]] * len(self._problem.options)
        data = self._data
        found: list[list[Hashable]] = (
            data.by_option(keys.of) if keys.is_of_shift else data.by_task(keys.of, [])
        )
        return [[numbers.setdefault(key, len(numbers)) for key in row] for row in found]

    def _bands(self, bands: Sequence[ClockBand]) -> list[tuple[int, int]]:
        """The stretches that lie in all of them."""
        calendar, common = self._problem.calendar, [(-_FOREVER, _FOREVER)]
        first, last = calendar.instant(self.origin).date(), calendar.instant(self.end).date()
        for band in bands:
            own = [(calendar.minute(a), calendar.minute(b)) for a, b in band.stretches(first, last)]
            cut = [(max(a, c), min(b, d)) for a, b in common for c, d in own]
            common = [(start, end) for start, end in cut if start < end]
        return common

    def _option_classes(self, usages: Sequence[UsageTables]) -> list[int]:
        of_tasks = [usage for usage in usages if usage.kind == TASK]
        by_option = [usage for usage in of_tasks if not usage.is_keyed_by_task]
        classes: dict[Hashable, int] = {}
        return [
            classes.setdefault(
                (*(u.on_option[at] for u in of_tasks), *(tuple(u.keys[at]) for u in by_option)),
                len(classes),
            )
            for at in range(len(self._problem.options))
        ]

    def _counted_by(self, usages: Sequence[UsageTables]) -> list[bool]:
        return [
            any(usage.value[item] for usage in usages if usage.kind == kind)
            for kind in (TASK, BREAK, DUTY)
            for item in range(self._sizes[kind])
        ]


def _one(item: object) -> float:
    return 1


def _reach(time: Axis | None, by_minute: bool) -> Reach:
    if isinstance(time, axes.Windows):
        return Reach(before=time.length - 1, lasts=by_minute, is_cut=by_minute)
    if isinstance(time, RecentStarts):
        return Reach(after=time.length)
    if time is None or isinstance(time, axes.Moments):
        return Reach(lasts=time is not None)
    raise NotCompilableError


def _row(
    inequality: Inequality, statistics: list[Statistic], scales: Sequence[float]
) -> tuple[list[float], float]:
    """The weight of each column in the excess, and its constant."""
    excess, weights = inequality.excess(), [0.0] * len(scales)
    for weight, statistic in excess._terms:
        column = statistics.index(statistic) + 1
        weights[column] += weight / scales[column]
    return weights, excess._constant + (2 * ROUNDING if inequality.is_strict else 0)


def _effects(
    usages: Sequence[UsageTables], weights: Sequence[Sequence[float]], binds_without_items: bool
) -> tuple[list[UsageTables], list[UsageTables]]:
    """The usages whose items can raise the excess, and those whose items can lower it."""
    harmful, helpful = [], []
    for usage in usages:
        pulls = [weights[0][usage.column], *(-row[usage.column] for row in weights[1:])]
        extremes = min(usage.value, default=0), max(usage.value, default=0)
        changes = [pull * value for pull in pulls for value in extremes]
        if max(changes) > 0 or (usage.column == 0 and binds_without_items):
            harmful.append(usage)
        if min(changes) < 0:
            helpful.append(usage)
    return harmful, helpful
