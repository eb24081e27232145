"""The plain evaluation of a limit on one shift, plan or line. It is what the checker runs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from cpshift.api.limits.expressions import (
    ROUNDING,
    Axis,
    Figure,
    Inequality,
    Limit,
    Quantity,
    Statistic,
)
from cpshift.api.limits.spans import Slice, Span
from cpshift.api.views import TaskView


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


class _Sum:
    """A quantity whose statistics are numbered, so that evaluating it hashes nothing."""

    def __init__(self, quantity: Quantity, statistics: list[Statistic]) -> None:
        self._constant = quantity._constant
        self._terms = [(weight, statistics.index(one)) for weight, one in quantity._terms]

    def of(self, values: Sequence[float]) -> float:
        total = self._constant
        for weight, number in self._terms:
            total += weight * values[number]
        return total


class _Evaluation:
    """What is worked out once for a limit."""

    def __init__(self, limit: Limit) -> None:
        self._limit, self._axis = limit, axis_of(limit)
        statistics = statistics_of(limit)
        self._whole = [one for one in statistics if one.axis is None]
        self._on_axis = [one for one in statistics if one.axis is not None]
        order, inequality = self._whole + self._on_axis, limit._inequality
        self._value, self._bound = _Sum(inequality.value, order), _Sum(inequality.bound, order)
        self._conditions = [(_Sum(one.excess(), order), one.is_strict) for one in limit._conditions]
        self._message = limit._message or _default_message(inequality)

    def excesses(self, subject: Any) -> Iterator[Excess]:
        whole = [
            one.measure.of(one.selection._spans(subject), one.selection, subject)
            for one in self._whole
        ]
        points = [Slice(())] if self._axis is None else self._axis.slices(self._on_axis, subject)
        for point in points:
            values = whole + [
                one.measure.of(spans, one.selection, subject)
                for one, spans in zip(self._on_axis, point.spans, strict=True)
            ]
            value, bound = self._value.of(values), self._bound.of(values)
            excess = self._limit._inequality.sign * (value - bound)
            if excess > ROUNDING and self._binds(values):
                message = self._say(value, bound, excess, point)
                yield Excess(message, excess * point.weight, point.culprit)

    def _binds(self, values: Sequence[float]) -> bool:
        return all(
            excess.of(values) < -ROUNDING if is_strict else excess.of(values) <= ROUNDING
            for excess, is_strict in self._conditions
        )

    def _say(self, value: float, bound: float, excess: float, point: Slice) -> str:
        item = point.culprit.item if point.culprit else None
        fields = {
            "value": Figure(value),
            "bound": Figure(bound),
            "amount": Figure(excess),
            "where": point.where() if "{where" in self._message else "",
            "item": item._name() if isinstance(item, TaskView) else "",
        }
        return self._message.format_map(fields | dict(self._limit._words))


_evaluation_of = lru_cache(1024)(_Evaluation)


def excesses(limit: Limit, subject: Any) -> Iterator[Excess]:
    return _evaluation_of(limit).excesses(subject)


def _default_message(inequality: Inequality) -> str:
    side = "above" if inequality.sign > 0 else "below"
    terms = inequality.value._terms or inequality.bound._terms
    names = dict.fromkeys(one.measure.describe(one.selection._noun()) for _, one in terms)
    subject = " with ".join(names).replace("{", "{{").replace("}", "}}") or "the value"
    return f"{subject}{{where}}: {{value}}, {side} {{bound}}"
