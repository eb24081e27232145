"""Whether more tasks can cure the violation of a shift's limit, as derived from its tree.

Each statistic has a *trend*: what one more task does to it while all other times stay. A limit is
monotone if its excess can only rise, and its conditions can only go on holding.
"""

from __future__ import annotations

from collections.abc import Mapping

from cpshift.api.limits import axes, measures, shift
from cpshift.api.limits.evaluation import statistics_of
from cpshift.api.limits.expressions import Inequality, Limit, Statistic

Trend = int | None  # 1: never falls; -1: never rises; 0: stays; None: may do either

_OF_THE_ITEM = (
    measures.Total,
    measures.DistinctLabels,
    measures.DistinctOfSeveral,
    measures.LabelChanges,
)


def is_monotone(
    limit: Limit, known: Mapping[Statistic, Trend] | None = None, *, as_a_rule: bool = False
) -> bool:
    """`known` has the trends that only a scenario's data can show, such as that of a total.

    `as_a_rule` overlooks the rare cures: a task that shortens a trip, or that parts a succession.
    """
    trends = {
        one: known[one] if known and one in known else _trend(one, as_a_rule)
        for one in statistics_of(limit)
    }
    return _moves_only(limit._inequality, 1, trends) and all(
        _moves_only(condition, -1, trends) for condition in limit._conditions
    )


def _moves_only(inequality: Inequality, way: int, trends: Mapping[Statistic, Trend]) -> bool:
    return all(
        (trend := trends[one]) is not None and weight * trend * way >= 0
        for weight, one in inequality.excess()._terms
    )


def _trend(statistic: Statistic, as_a_rule: bool) -> Trend:
    selection, measure = statistic.selection, statistic.measure
    if isinstance(selection, shift.ShiftDuty | shift.ShiftBreaks):
        return None if isinstance(measure, _OF_THE_ITEM) else 0  # a function may read the tasks
    if isinstance(selection, shift.ShiftTasks):
        return _trend_of_tasks(statistic, as_a_rule)
    if not isinstance(selection, shift.ShiftItems) or selection._bands:
        return None
    is_sure = isinstance(selection, shift.ShiftGaps) and not selection._is_direct
    return _trend_between(statistic) if is_sure or as_a_rule else None


def _trend_of_tasks(statistic: Statistic, as_a_rule: bool) -> Trend:
    measure, axis = statistic.measure, statistic.axis
    if isinstance(axis, shift.Runs) and (axis.until or not (axis.pause is None or as_a_rule)):
        return None
    if isinstance(axis, axes.Each) and isinstance(measure, (measures.Count, *_OF_THE_ITEM)):
        return 0
    if isinstance(measure, measures.Total):
        return None
    return -1 if isinstance(measure, measures.FirstStart) else 1


def _trend_between(statistic: Statistic) -> Trend:
    """Of what lies between activities, which a task cuts short."""
    selection, measure, axis = statistic.selection, statistic.measure, statistic.axis
    if isinstance(selection, shift.ShiftTrips):
        return 1 if axis is None and isinstance(measure, measures.Duration) else None
    if isinstance(selection, shift.ShiftWaits) and selection._shortest:
        return None
    if isinstance(axis, axes.Each):
        if isinstance(measure, measures.Duration):
            return -1
        return (
            0 if isinstance(measure, (measures.Count, measures.Total, measures.TravelDue)) else None
        )
    is_count = axis is None and isinstance(measure, measures.Count)
    return 1 if is_count and isinstance(selection, shift.ShiftGaps) else None
