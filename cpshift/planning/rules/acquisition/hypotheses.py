"""The limits that a check might amount to: common shapes, filled in with the rule's own numbers."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from operator import attrgetter
from types import CodeType
from typing import Any

from cpshift.api.limits.expressions import Limit, Quantity
from cpshift.api.limits.plan import SymbolicPlan
from cpshift.api.limits.shift import SymbolicShift
from cpshift.api.rules import Rule
from cpshift.api.views import ShiftView, TaskView
from cpshift.model.fields import DAY
from cpshift.model.scenario import Task

Pick = Callable[[TaskView], bool] | None  # None picks every task
_SHIFT, _PLAN = SymbolicShift(), SymbolicPlan()
_MOST_NUMBERS = 10
_MOST_ATTRIBUTES = 6


class Hypotheses:
    def __init__(self, rule: Rule, tasks: Sequence[Task]) -> None:
        own = rule.model_dump(exclude={"weight", "shift_types", "days"})
        found = [*_numbers_in(own), *_constants_of(rule)]
        self._numbers = list(dict.fromkeys(n for n in found if n > 0))[:_MOST_NUMBERS]
        whole = [int(n) for n in self._numbers if n % 1 == 0]
        hours = [round(60 * n) for n in self._numbers if n <= 24]
        self._lengths = [n for n in dict.fromkeys(whole + hours) if 1 < n <= DAY]
        # "Fewer than n" is "at most n - 1".
        self.counts = list(dict.fromkeys([*whole, *[n - 1 for n in whole], 1]))
        values = [item for task in tasks for item in task.attributes.items()]
        texts = {name for name, value in values if isinstance(value, str)}
        self._attributes = list(dict(values))[:_MOST_ATTRIBUTES]
        self._amounts = [name for name in self._attributes if name not in texts]

    def about_a_shift(self, pick: Pick) -> Iterator[Limit]:
        tasks = _SHIFT.tasks(pick)
        for window in self._lengths:
            yield _SHIFT.gaps(pick).minutes.each >= window
            yield _SHIFT.gaps(pick, pick).minutes.each >= window
            minutes = [n for n in self._lengths if n < window]
            yield from _caps(tasks.minutes.in_any(window), minutes)
            yield from _caps(tasks.count.in_any(window), self.counts)
            for name in self._amounts:
                yield from _caps(tasks.total(name).in_any(window), self._numbers)
        for pause in (None, *self._lengths):
            longer = [n for n in self._lengths if n > (pause or 0)]
            yield from _caps(tasks.extent.per_run(pause), longer)
            yield from _caps(tasks.minutes.per_run(pause), longer)
            yield from _caps(tasks.count.per_run(pause), self.counts)

    def about_a_plan(self, pick: Pick) -> Iterator[Limit]:
        working = _PLAN.tasks(pick).count.at_each_moment
        yield from _caps(working, self.counts)
        labels: list[str | Callable[[TaskView], Hashable]] = [attrgetter("location")]
        for label in labels + list(self._attributes):
            yield from _caps(working.per_label(label), self.counts)
        for name in self._amounts:
            yield from _caps(_PLAN.tasks(pick).total(name).at_each_moment, self._numbers)
        for window in self._lengths:
            yield from _caps(_PLAN.tasks(pick).count.in_any(window), self.counts)
            yield from _caps(_PLAN.breaks().count.in_any(window), self.counts)
        for shortest in (0, *self._lengths):
            resting = _PLAN.breaks(shortest).count.at_each_moment
            yield from _caps(resting, self.counts)
            for share in self._shares():
                limit = resting <= share * _PLAN.shifts().count.at_each_moment
                yield from (limit, limit.when(resting > 1))

    def about_classes(self, pick: Pick, label: Callable[[TaskView], Hashable]) -> Iterator[Limit]:
        return _caps(_PLAN.tasks(pick).count.at_each_moment.per_label(label), self.counts)

    def about_the_shifts(self, pick: Callable[[ShiftView], bool] | None) -> Iterator[Limit]:
        shifts = _PLAN.shifts(pick)
        yield from _caps(shifts.count.at_each_moment, self.counts)
        yield from _caps(shifts.count.per_day, self.counts)
        for key in (("start",), ("end",), ("day", "type")):
            yield from _caps(shifts.count.per(attrgetter(*key)), self.counts)
        for window in self._lengths:
            yield from _caps(shifts.count.in_any(window), self.counts)

    def _shares(self) -> Iterator[float]:
        """A share may be given as a fraction, in percent, or as "one in n"."""
        for number in self._numbers:
            if number < 1:
                yield number
            elif 1 < number < 100:
                yield from (number / 100, 1 / number)


def _caps(quantity: Quantity, bounds: Iterable[float]) -> Iterator[Limit]:
    return (quantity <= bound for bound in bounds)


def _numbers_in(value: object) -> Iterator[float]:
    if isinstance(value, timedelta):
        yield value / timedelta(minutes=1)
    elif isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e9:
        yield value
    elif isinstance(value, CodeType):
        yield from _numbers_in(value.co_consts)
    elif isinstance(value, Mapping):
        yield from _numbers_in(list(value.values())[:_MOST_NUMBERS])
    elif isinstance(value, list | tuple):
        for item in value[: 10 * _MOST_NUMBERS]:
            yield from _numbers_in(item)


def _constants_of(rule: Rule) -> Iterator[float]:
    """Those that are written in its check, and those of its class or module that it names."""
    check: Any = type(rule).check  # type: ignore[attr-defined]
    codes = [check.__code__] if hasattr(check, "__code__") else []
    for code in codes:
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        for name in code.co_names:
            named = vars(type(rule)).get(name, check.__globals__.get(name))
            if isinstance(named, int | float | timedelta):
                yield from _numbers_in(named)
    yield from _numbers_in(codes[:1])
