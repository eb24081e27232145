"""Runs a rule's own functions before the search: once for each task, or once for each option.

The views note what each function reads. One that reads what the search decides, such as a start,
cannot be tabulated, and its rule is then evaluated plainly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

from cpshift.api import views
from cpshift.api.views import ShiftView, TaskView
from cpshift.model.calendar import Option, earliest_breaks
from cpshift.model.problem import Problem

T = TypeVar("T")
_OF_A_TASK = views.READ_ROUTE | views.READ_LENGTH
_OF_AN_OPTION = views.READ_OPTION | views.READ_BREAKS | views.READ_LENGTH


class NotCompilableError(Exception):
    """A part of a limit has no compiled form."""


class FixedData:
    """If it `is_trusting`, functions may read anything, and their errors are passed on."""

    def __init__(self, problem: Problem, is_trusting: bool) -> None:
        self._problem = problem
        self._is_trusting = is_trusting

    def by_task(
        self, function: Callable[[TaskView], T], default: T, picked: Sequence[bool] | None = None
    ) -> list[T]:
        """Tasks that are not `picked` get the default."""
        found = []
        for number, task in enumerate(self._problem.tasks):
            if picked is not None and not picked[number]:
                found.append(default)
                continue
            first, last = self._problem.earliest_start[number], self._problem.latest_start[number]
            shift = ShiftView(self._problem.setting, "", self._nominal, None)
            shift._add(task, first, task.length, first < last or task.min_split is not None)
            fixed = _OF_A_TASK if task.min_split is None else views.READ_ROUTE
            found.append(self._run(lambda one: function(one.tasks[0]), shift, fixed))
        return found

    def picked(self, test: Callable[[TaskView], object] | None) -> list[bool]:
        if test is None:
            return [True] * len(self._problem.tasks)
        return self.by_task(lambda task: bool(test(task)), False)

    def by_option(self, function: Callable[[ShiftView], T]) -> list[T]:
        return [self.of_option(function, option) for option in self._problem.options]

    def of_option(self, function: Callable[[ShiftView], T], option: Option) -> T:
        shift = ShiftView(self._problem.setting, "", option, None)
        offsets = earliest_breaks(option.shift_type)
        for offset, rule in zip(offsets, option.shift_type.breaks, strict=True):
            shift._add(None, option.start + offset, rule.length, True)
        return self._run(function, shift, _OF_AN_OPTION)

    def _run(self, function: Callable[[ShiftView], T], shift: ShiftView, fixed: int) -> T:
        if self._is_trusting:
            return function(shift)
        try:
            found = function(shift)
        except Exception as error:  # plain evaluation reports it, if it happens on a real shift
            raise NotCompilableError from error
        if shift._all_read() & ~fixed:
            raise NotCompilableError
        return found

    @cached_property
    def _nominal(self) -> Option:
        scenario = self._problem.scenario
        return Option(scenario.shift_types[0], scenario.first_day, 0, 0, 0)
