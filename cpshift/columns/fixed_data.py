"""Stand-ins for a rule's views, which show only what is known before any search.

A bound must hold for every plan. So it may use what a rule's own functions say of a shift option
or of a task, but only if they did not look at anything that a plan decides. These stand-ins raise
`NotFixed` at the first such look.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, NoReturn

from cpshift.api.views import ShiftView
from cpshift.model.calendar import Option
from cpshift.model.problem import Problem

_OF_AN_OPTION = ("type", "day", "start", "end", "length", "_seen_option", "_get_setting")
_OF_A_TASK = (
    *("id", "location", "end_location", "qualifications", "attributes"),
    *("workers", "priority", "whole_length"),
)


class NotFixed(BaseException):
    """The answer depends on the plan. A rule's own `except Exception` does not hide this."""


class _StandIn:
    """It has the view's attributes of these `names`, and the `given` ones."""

    def __init__(self, view: object, names: Collection[str], **given: object) -> None:
        self._view, self._names = view, names
        self.view = self  # a selection may look for a view inside a wrapper, and finds no more
        vars(self).update(given)

    def __getattr__(self, name: str) -> Any:
        if name not in self._names:
            raise NotFixed
        return getattr(self._view, name)


def _unknown() -> NoReturn:
    raise NotFixed


def fixed_shift(problem: Problem, option: Option) -> Any:
    """Any shift of this option: its type, its hours and the lengths of its breaks."""
    breaks = tuple(
        _StandIn(None, (), length=rule.length, _seen_minute=_unknown)
        for rule in option.shift_type.breaks
    )
    return _StandIn(ShiftView(problem.setting, "", option, None), _OF_AN_OPTION, breaks=breaks)


def fixed_task(problem: Problem, at: int) -> Any:
    """Any seat or part of this task. It has a length and times only if no plan can change them."""
    task, start = problem.tasks[at], problem.earliest_start[at]
    names = list(_OF_A_TASK)
    if not task.is_splittable:
        names.append("length")
        if start == problem.latest_start[at]:
            names += ["start", "end"]
    shift = ShiftView(problem.setting, "", problem.options[0], None)
    shift._add(task, start, task.length, False)
    return _StandIn(shift.tasks[0], names)


def shift_busy_between(problem: Problem, start: int, end: int) -> Any:
    """A shift with one task, of which only these minutes are known."""
    task = _StandIn(None, (), length=end - start, _seen_minute=lambda: start)
    return _StandIn(None, (), tasks=(task,), _get_setting=lambda: problem.setting)
