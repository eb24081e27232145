"""The plain evaluation of a limit on one line of a roster. It is what the checker runs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from cpshift.api.limits import measures
from cpshift.api.limits.evaluation import axis_of, excesses, statistics_of
from cpshift.api.limits.expressions import ROUNDING, Inequality, Limit, Quantity, Statistic
from cpshift.api.limits.line import LineItems, OfTypes
from cpshift.api.limits.line_axes import DayRuns, DaySpan, LineAxis, MinuteWindows, Sense
from cpshift.api.limits.line_measures import DaysBetween, WorkingHours
from cpshift.api.lines import LineView

# The measures that another item never lowers. A total is taken to add nothing negative.
_GROWING = (
    measures.Count,
    measures.Duration,
    measures.Total,
    measures.DistinctLabels,
    measures.LabelChanges,
    measures.Extent,
    WorkingHours,
    DaysBetween,
)


class LineExcess(NamedTuple):
    """`day` is the culprit's number in the line, which is negative in the previous period."""

    message: str
    amount: float
    day: int | None


class Trigger(NamedTuple):
    """A weighted sum of statistics. A limit is violated where all its triggers are above 0."""

    weights: dict[Statistic, float]
    constant: float
    fires_at_zero: bool


def triggers_of(limit: Limit) -> list[Trigger]:
    """The first is the limit's excess, and the others are its conditions."""
    sums = [(limit._inequality.excess(), False)]
    sums += [(-condition.excess(), not condition.is_strict) for condition in limit._conditions]
    triggers = []
    for quantity, fires_at_zero in sums:
        weights: dict[Statistic, float] = {}
        for weight, statistic in quantity._terms:
            weights[statistic] = weights.get(statistic, 0) + weight
        triggers.append(Trigger(weights, quantity._constant, fires_at_zero))
    return triggers


def sense_of(limit: Limit) -> Sense:
    triggers, axis = triggers_of(limit), axis_of(limit)
    if not all(isinstance(s.measure, _GROWING) for s in statistics_of(limit) if s.axis == axis):
        return Sense.MIXED
    weights = [[w for one, w in t.weights.items() if one.axis == axis] for t in triggers]
    if max(weights[0], default=0) < 0:
        return Sense.FLOOR
    is_whole_used = any(one.axis != axis for one in statistics_of(limit))
    needs_an_item = is_whole_used or any(
        one.constant <= (-ROUNDING if one.fires_at_zero else ROUNDING) for one in triggers
    )
    only_grows = all(weight >= 0 for own in weights for weight in own)
    return Sense.CAP if only_grows and needs_an_item else Sense.MIXED


def line_excesses(limit: Limit, line: LineView) -> Iterator[LineExcess]:
    limit = with_sense(limit)
    axis = axis_of(limit)
    if isinstance(axis, DayRuns):
        on_axis = [one for one in statistics_of(limit) if one.axis]
        if axis.is_endless(on_axis, line):
            limit = _for_ever(limit)
    for message, amount, culprit in excesses(limit, line):
        day = culprit.day if isinstance(culprit, DaySpan) else None
        if day is not None and line.cyclic:
            day %= len(line.days)
        yield LineExcess(message, amount, day)


def types_named(limit: Limit) -> Iterator[str]:
    """The shift types that its picks name."""
    for statistic in statistics_of(limit):
        assert isinstance(statistic.selection, LineItems)
        for value in vars(statistic.selection).values():
            if isinstance(value, OfTypes):
                yield from value.names


@lru_cache(256)
def with_sense(limit: Limit) -> Limit:
    """The same limit, with an axis that knows which slices to judge. May raise `ValueError`."""
    axis = axis_of(limit)
    if not isinstance(axis, LineAxis):
        return limit
    axis = replace(axis, sense=sense_of(limit))
    if isinstance(axis, MinuteWindows) and axis.sense is not Sense.CAP:
        raise ValueError(
            "on a line, in_any(minutes) takes only a most, such as of minutes on duty;"
            " for a least, use in_any_days or each_week"
        )

    def moved(side: Quantity) -> Quantity:
        terms = tuple((weight, replace(s, axis=s.axis and axis)) for weight, s in side._terms)
        return Quantity(terms, side._constant)

    main, *conditions = (
        one._replace(value=moved(one.value), bound=moved(one.bound))
        for one in (limit._inequality, *limit._conditions)
    )
    return replace(limit, _inequality=main, _conditions=tuple(conditions))


def _for_ever(limit: Limit) -> Limit:
    """A run without end passes any cap, so all that one lap of it adds is an excess."""

    def of_a_lap(trigger: Trigger) -> Inequality:
        terms = tuple((weight, one) for one, weight in trigger.weights.items() if one.axis)
        return Inequality(Quantity(terms), Quantity(), 1, is_strict=False)

    main, *conditions = triggers_of(limit)
    pending = [
        of_a_lap(one)._replace(sign=-1, is_strict=True)
        for one in conditions
        if one.constant <= (-ROUNDING if one.fires_at_zero else ROUNDING)
    ]
    if not all(isinstance(one.measure, measures.DistinctLabels) for one in main.weights):
        return Limit(of_a_lap(main), tuple(pending), "a run goes right round the cycle")
    return limit  # another lap brings no other value
