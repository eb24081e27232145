"""The plain evaluation of a limit on one shift, plan or line. It is what the checker runs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from cpshift.api.limits.expressions import ROUNDING, Axis, Inequality, Limit, Quantity, Statistic
from cpshift.api.limits.spans import Slice, Span


class Excess(NamedTuple):
    """A limit's violation at one point of its axis."""

    message: str
    amount: float
    culprit: Span | None


def statistics_of(limit: Limit) -> list[Statistic]:
    """Each once, those of its conditions too."""
    sides = [
        side for one in (limit._inequality, *limit._conditions) for side in (one.value, one.bound)
    ]
    return list(dict.fromkeys(statistic for side in sides for _, statistic in side._terms))


def axis_of(limit: Limit) -> Axis | None:
    """Raises `ValueError` for a limit that cannot be evaluated."""
    if limit._inequality.is_strict:
        raise ValueError("a limit is <= or >=; < and > are only for the condition in when(...)")
    axes = {statistic.axis for statistic in statistics_of(limit)} - {None}
    if len(axes) > 1:
        raise ValueError("one limit takes its measures over different things; use the same for all")
    return next(iter(axes), None)


def excesses(limit: Limit, subject: Any) -> Iterator[Excess]:
    statistics, axis = statistics_of(limit), axis_of(limit)
    on_axis = [statistic for statistic in statistics if statistic.axis is not None]
    values = {
        one: one.measure.of(one.selection._spans(subject), one.selection, subject)
        for one in statistics
        if one.axis is None
    }
    inequality = limit._inequality
    for point in [Slice(())] if axis is None else axis.slices(on_axis, subject):
        for one, spans in zip(on_axis, point.spans, strict=True):
            values[one] = one.measure.of(spans, one.selection, subject)
        binds = all(_holds(condition, values) for condition in limit._conditions)
        if binds and (excess := _excess(inequality, values)) > ROUNDING:
            message = (limit._message or _default_message(inequality)).format(
                value=_figure(_value(inequality.value, values)),
                bound=_figure(_value(inequality.bound, values)),
                amount=_figure(excess),
                where=point.where(),
            )
            yield Excess(message, excess * point.weight, point.culprit)


def _value(quantity: Quantity, values: Mapping[Statistic, float]) -> float:
    return quantity._constant + sum(weight * values[one] for weight, one in quantity._terms)


def _excess(inequality: Inequality, values: Mapping[Statistic, float]) -> float:
    return inequality.sign * (_value(inequality.value, values) - _value(inequality.bound, values))


def _holds(inequality: Inequality, values: Mapping[Statistic, float]) -> bool:
    excess = _excess(inequality, values)
    return excess < -ROUNDING if inequality.is_strict else excess <= ROUNDING


def _default_message(inequality: Inequality) -> str:
    side = "above" if inequality.sign > 0 else "below"
    terms = inequality.value._terms or inequality.bound._terms
    names = dict.fromkeys(one.measure.describe(one.selection._noun()) for _, one in terms)
    return f"{' with '.join(names) or 'the value'}{{where}}: {{value}}, {side} {{bound}}"


def _figure(number: float) -> str:
    return f"{round(number, 6) + 0:.10g}"
