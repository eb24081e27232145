"""Linear forms of the limits that rules declare.

In goes one limit. Out comes a form that never counts more excess than the limit does:

- a charge for each option, if the limit depends on the option alone;
- a `Resource`, if it is a sum along a shift;
- `CountRow`s, if it is a sum over the plan's shifts that depends on their options alone.

Each function raises `NotFixed` for a limit that does not have its form.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from cpshift.api.limits.axes import Moments
from cpshift.api.limits.evaluation import axis_of, excesses, statistics_of
from cpshift.api.limits.expressions import ROUNDING, Inequality, Limit, Quantity, Statistic
from cpshift.api.limits.measures import Count, Duration, Total
from cpshift.api.limits.plan import PlanItems
from cpshift.api.limits.selections import ClockBand
from cpshift.api.limits.shift import ShiftTasks
from cpshift.api.rulebook import BoundRule
from cpshift.api.views import PlanView
from cpshift.columns.fixed_data import NotFixed, fixed_task, shift_busy_between
from cpshift.model.problem import Problem

Shifts = Mapping[int, Any]  # a `fixed_shift` for each option that a rule binds
_ADDITIVE = (Count, Duration, Total)
_MOST_WEIGHTS = 200_000  # in the rows of one limit


class Resource(NamedTuple):
    """A shift's excess is at least its option's offset, plus the use of each seat that it does.

    A part of a seat has its share of the use. A cap has uses above 0, and a minimum below.
    """

    offset: dict[int, float]  # of each option that the limit binds
    use: list[float]  # by task
    price: float  # of a unit of excess; infinite if the rule is hard
    is_exact: bool  # whether the excess is just that


class CountRow(NamedTuple):
    """An excess of the whole plan: the constant, plus the weight of each shift's option."""

    constant: float
    weights: dict[int, float]
    price: float  # of a unit of excess; infinite if the rule is hard


def charge(amount: float, price: float) -> float:
    """For an excess, which may be none or negative."""
    return amount * price if amount > ROUNDING else 0


def option_charges(limit: Limit, shifts: Shifts, price: float) -> dict[int, float]:
    """An infinite one bars the option."""
    return {
        option: math.fsum(charge(excess.amount, price) for excess in excesses(limit, shift))
        for option, shift in shifts.items()
    }


def resource(problem: Problem, limit: Limit, shifts: Shifts, price: float) -> Resource:
    """Its conditions, and whatever in it is not a sum over tasks, must depend on the option."""
    if any(statistic.axis is not None for statistic in statistics_of(limit)):
        raise NotFixed
    excess = limit._inequality.excess()
    of_tasks = [term for term in excess._terms if _is_sum_over_tasks(term[1])]
    rest = Quantity(tuple(term for term in excess._terms if term not in of_tasks), excess._constant)
    offset = {
        option: _value(rest, shift)
        for option, shift in shifts.items()
        if all(_holds(condition, shift) for condition in limit._conditions)
    }
    use, is_exact = [], True
    for task in range(len(problem.tasks)):
        seen = fixed_task(problem, task)
        ranges = [[w * end for end in _range(problem, task, seen, one)] for w, one in of_tasks]
        use.append(math.fsum(map(min, ranges)))
        is_exact &= all(least == most for least, most in ranges)
    _require_finite([*offset.values(), *use])
    return Resource(offset, use, price, is_exact)


def count_rows(rule: BoundRule, limit: Limit, shifts: Shifts, price: float) -> list[CountRow]:
    """One for each of the rule's groups and each key, or for each stretch of time in each."""
    excess, statistics, axis = limit._inequality.excess(), statistics_of(limit), axis_of(limit)
    time, keys = getattr(axis, "time", axis), getattr(axis, "keys", None)
    at_moments = time == Moments()
    is_sum = all(
        isinstance(one.selection, PlanItems) and type(one.measure) in _ADDITIVE and one.axis == axis
        for one in statistics
    )
    if limit._conditions or not is_sum or not (time is None or at_moments):
        raise NotFixed
    always_checked = rule.standing_groups() if axis is None else []
    # Others are not checked where there is no shift, but their rows would hold there too.
    if excess._constant > 0 and not always_checked:
        raise NotFixed
    groups: dict[Hashable, list[_Share]] = {(group, None): [] for group in always_checked}
    for option, shift in shifts.items():
        for group in rule.groups(shift):
            for key, share in _shares(excess, keys, option, PlanView((shift,), group)):
                groups.setdefault((group, key), []).append(share)
    _require_finite(share.weight for shares in groups.values() for share in shares)
    rows = []
    for shares in groups.values():
        for minutes, members in _by_stretch(shares) if at_moments else [(1, shares)]:
            weights: dict[int, float] = defaultdict(float)
            for share in members:
                weights[share.option] += share.weight
            if max(excess._constant, *weights.values(), 0) > 0:
                rows.append(CountRow(excess._constant, dict(weights), price * minutes))
    return rows


class _Share(NamedTuple):
    """What one shift of an option adds to a plan's excess, and when."""

    option: int
    weight: float
    start: int
    end: int


def _shares(
    excess: Quantity, keys: Any, option: int, plan: PlanView
) -> Iterable[tuple[Hashable, _Share]]:
    """Of a plan of one shift, each with the key that it counts for."""
    for weight, statistic in excess._terms:
        spans = statistic.selection._spans(plan)
        filed = {None: spans} if keys is None else keys.file(spans, plan)
        for key, found in filed.items():
            for span in found:
                value = statistic.measure.of([span], statistic.selection, plan)
                yield key, _Share(option, weight * value, span.start, span.end)


def _by_stretch(shares: list[_Share]) -> list[tuple[int, list[_Share]]]:
    """The length of each stretch in which nothing starts or ends, and what is under way in it."""
    edges = sorted({minute for share in shares for minute in (share.start, share.end)})
    covered = [range(bisect_left(edges, s.start), bisect_left(edges, s.end)) for s in shares]
    if sum(map(len, covered)) > _MOST_WEIGHTS:
        raise NotFixed
    under_way: dict[int, list[_Share]] = defaultdict(list)
    for share, stretches in zip(shares, covered, strict=True):
        for at in stretches:
            under_way[at].append(share)
    return [(edges[at + 1] - edges[at], members) for at, members in under_way.items()]


def _is_sum_over_tasks(statistic: Statistic) -> bool:
    """Whether each task counts on its own, whichever shift does it and whatever else that does."""
    selection = statistic.selection
    return (
        isinstance(selection, ShiftTasks)
        and replace(selection, _pick=None, _bands=()) == ShiftTasks()
        and all(type(band) is ClockBand for band in selection._bands)
        and type(statistic.measure) in _ADDITIVE
    )


def _range(problem: Problem, at: int, seen: Any, statistic: Statistic) -> tuple[float, float]:
    """The least and the most that one seat of the task adds to a sum over tasks."""
    selection, measure, task = statistic.selection, statistic.measure, problem.tasks[at]
    assert isinstance(selection, ShiftTasks)
    if selection._pick is not None and not selection._pick(seen):
        return 0, 0
    # Bands of the clock cut the time in which the task can be under way into pieces.
    opens, closes = problem.earliest_start[at], problem.latest_start[at] + task.length
    pieces = replace(selection, _pick=None)._spans(shift_busy_between(problem, opens, closes))
    inside = sum(piece.length for piece in pieces)
    outside = closes - opens - inside
    if isinstance(measure, Duration):
        if task.is_splittable and inside and outside:  # a part may lie wholly on either side
            return 0, task.length
        return max(0, task.length - outside), min(task.length, inside)
    value = measure.value(seen) if isinstance(measure, Total) else 1
    if task.is_splittable:  # each part counts
        fewest = 0 if outside else 1
        most = len(pieces) * task.length / min(task.min_split or task.length, task.length)
    else:
        most = len(pieces)
        fewest = most if closes - opens == task.length else int(task.length > outside)
    return fewest * value, most * value


def _value(quantity: Quantity, shift: Any) -> float:
    return quantity._constant + sum(
        weight * one.measure.of(one.selection._spans(shift), one.selection, shift)
        for weight, one in quantity._terms
    )


def _holds(condition: Inequality, shift: Any) -> bool:
    excess = _value(condition.excess(), shift)
    return excess < -ROUNDING if condition.is_strict else excess <= ROUNDING


def _require_finite(numbers: Iterable[float]) -> None:
    if not all(map(math.isfinite, numbers)):
        raise NotFixed
