"""Refuses, with a remedy, the limits of a shift that would not mean what their author thinks."""

from __future__ import annotations

from cpshift.api.limits import axes, measures
from cpshift.api.limits.evaluation import axis_of, statistics_of
from cpshift.api.limits.expressions import Limit
from cpshift.api.limits.shift import ShiftItems


def require_meaning(limit: Limit) -> None:
    """Raises `ValueError`."""
    statistics, axis = statistics_of(limit), axis_of(limit)
    if not all(isinstance(one.selection, ShiftItems) for one in statistics):
        raise ValueError("a shift rule's limits must be about the shift that it is given")
    selections = {one.selection for one in statistics if one.axis}
    if isinstance(axis, axes.Each | axes.Running) and len(selections) > 1:
        raise ValueError("each and running compare measures of one selection; name it once")
    terms = [(weight, one) for weight, one in limit._inequality.excess()._terms if one.axis]
    is_minimum = bool(terms) and all(
        weight < 0 and isinstance(one.measure, measures.Count | measures.Duration)
        for weight, one in terms
    )
    if isinstance(axis, axes.Windows) and is_minimum and not limit._conditions:
        raise ValueError(
            "a window opens with an item, so a minimum in it misses the windows that have none;"
            " cap the opposite, as in shift.tasks().minutes.in_any(60) <= 50"
        )
