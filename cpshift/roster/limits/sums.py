"""Finite-state machines for limits on sums: sliding sums, stretches, and totals of the period.

A machine remembers each slice of the limit's axis that is open, with the values of its triggers so
far. Three things keep those memories few. A slice that cannot be violated any more is forgotten. A
condition that is sure to hold stops counting. And a cap is charged as soon as it is passed, so its
sum never rises above the bound.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from operator import add
from typing import Any, NamedTuple

from cpshift.api.limits.evaluation import axis_of, statistics_of
from cpshift.api.limits.expressions import Limit
from cpshift.api.limits.line import SUNDAY, LineShifts, LineWeekends
from cpshift.api.limits.line_axes import WEEK, DayWindows, MinuteWindows, Sense
from cpshift.api.limits.line_evaluation import sense_of, triggers_of
from cpshift.api.limits.measures import DistinctLabels
from cpshift.api.lines import DayFacts
from cpshift.roster.limits.sources import Gain, source_of
from cpshift.roster.limits.triggers import NoMachineError, Values, amount_of, constants

_SHORTEST_DAY = 23 * 60
DayGains = Sequence[Sequence[Gain]]  # by statistic


class _View(NamedTuple):
    """A machine's view of a day. A field that the machine does not need is always the same."""

    of_sources: tuple[Any, ...]
    is_past: bool
    waives: bool  # whether it is an absence, and the limit is a floor
    place: int  # what the axis needs: the weekday, the day's length, or whether it is the last


class _Slice(NamedTuple):
    left: float  # days or minutes until it closes
    values: Values
    labels: tuple[Any, ...]  # by statistic: those that were seen, or the last one


class SumMachine:
    """A subclass opens and closes the slices. `survey` must be called before `step`."""

    def __init__(self, limit: Limit) -> None:
        triggers, self._statistics = triggers_of(limit), statistics_of(limit)
        self._axis, sense = axis_of(limit), sense_of(limit)
        self._is_cap, self._is_floor = sense is Sense.CAP, sense is Sense.FLOOR
        self._sources = [source_of(statistic, triggers) for statistic in self._statistics]
        self._empty = _Slice(math.inf, constants(triggers), (None,) * len(self._sources))
        # By trigger: the most and the least that a day adds.
        self._most, self._least = [0] * len(triggers), [0] * len(triggers)

    def sees(self, day: DayFacts) -> Hashable:
        views = tuple([source.sees(day) for source in self._sources])
        is_past = day.date < day.period.dates[0] and not day.period.cyclic
        return _View(views, is_past, day.is_absent and self._is_floor, self._place(day))

    def survey(self, views: Iterable[_View]) -> None:
        """Finds what a day can add, from all the views that there are."""
        for view in set(views):
            pairs = zip(self._sources, view.of_sources, strict=True)
            possible = [gain for source, own in pairs for gain in source.possible(own)]
            for at in range(len(self._most)):
                added = [gain.values[at] * (gain.minutes or 1) for gain in possible]
                self._most[at] = max(self._most[at], sum(one for one in added if one > 0))
                self._least[at] = min(self._least[at], sum(one for one in added if one < 0))
        if self._is_cap and min(self._least) < 0:
            raise NoMachineError  # a total with negative parts can come back below its cap

    def step(self, memory: Any, view: _View) -> tuple[Hashable, float]:
        of_sources, slices = memory or ((None,) * len(self._sources), None)
        steps = [
            source.step(own, seen)
            for source, own, seen in zip(self._sources, of_sources, view.of_sources, strict=True)
        ]
        slices, amount = self._advance(slices, [found for _, found in steps], view)
        return (tuple([own for own, _ in steps]), slices), amount

    def _place(self, day: DayFacts) -> int:
        return 0

    def _advance(self, slices: Any, day: DayGains, view: _View) -> tuple[Hashable, float]:
        """What to remember of the open slices, which is None at first, and the day's amount."""
        raise NotImplementedError

    def _add(self, one: _Slice, day: DayGains, view: _View) -> tuple[_Slice, float]:
        """The slice with the day's gains, and what a cap charges for them."""
        if not any(day):
            return one, 0
        values, labels, amount = one.values, list(one.labels), 0.0
        for at, found in enumerate(day):
            for gain in found:
                if gain.label is None or self._notes_news(labels, at, gain.label):
                    values = tuple(map(add, values, gain.values))
        if self._is_cap and not view.is_past and (amount := amount_of(values)):
            values = (0, *values[1:])
        if len(values) > 1:
            conditions = zip(values[1:], self._least[1:], strict=True)
            values = (values[0], *[v if least else min(v, 1) for v, least in conditions])
        return _Slice(one.left, values, tuple(labels)), amount

    def _notes_news(self, labels: list[Any], at: int, label: Hashable) -> bool:
        """Notes the label for this statistic. Returns whether that adds to the statistic."""
        known = labels[at]
        if isinstance(self._statistics[at].measure, DistinctLabels):
            labels[at] = (known or frozenset()) | {label}
            return bool(labels[at] != known)
        labels[at] = label
        return known is not None and known != label

    def _is_live(self, one: _Slice, days: float) -> bool:
        """Whether it can still be violated, if so many more days can add to it."""
        for value, most in zip(one.values, self._most, strict=True):
            if value + (most and most * days) <= 0:
                return False
        return True


class DayWindowMachine(SumMachine):
    def __init__(self, limit: Limit) -> None:
        super().__init__(limit)
        assert isinstance(self._axis, DayWindows)
        self._days, self._stride = self._axis.days, self._axis.stride
        # Then a week adds no more than one day can.
        self._is_of_weekends = self._stride == WEEK and [
            type(one.selection) for one in self._statistics
        ] == [LineWeekends]

    def _place(self, day: DayFacts) -> int:
        return day.date.weekday() % self._stride

    def _advance(self, slices: Any, day: DayGains, view: _View) -> tuple[Hashable, float]:
        if view.waives:
            return (), 0
        windows, left = list(slices or ()), self._days - view.place
        opens = any(day) if self._is_cap else not view.place
        if opens and not (windows and windows[-1].left == left):
            windows.append(self._empty._replace(left=left))
        kept, amount = [], 0.0
        for window in windows:
            (_, values, labels), charged = self._add(window, day, view)
            window, amount = _Slice(window.left - 1, values, labels), amount + charged
            if not window.left:
                amount += 0 if self._is_cap else amount_of(values)
            elif self._is_live(window, self._chances(window.left, view)):
                kept.append(window)
        return tuple(kept), amount

    def _chances(self, left: float, view: _View) -> float:
        return left // WEEK + (view.place != SUNDAY) if self._is_of_weekends else left


class MinuteWindowMachine(SumMachine):
    """Only for caps on shifts: they never overlap, so none reaches into a later one's window."""

    def __init__(self, limit: Limit) -> None:
        super().__init__(limit)
        assert isinstance(self._axis, MinuteWindows)
        if not self._is_cap or any(type(s.selection) is not LineShifts for s in self._statistics):
            raise NoMachineError
        self._length = self._axis.length

    def _place(self, day: DayFacts) -> int:
        return day.minutes

    def _advance(self, slices: Any, day: DayGains, view: _View) -> tuple[Hashable, float]:
        starts = sorted({gain.start for found in day for gain in found})
        windows = [*(slices or ()), *(self._empty._replace(left=s + self._length) for s in starts)]
        kept, amount = [], 0.0
        for window in windows:
            inside = [self._inside(found, int(window.left)) for found in day]
            (left, values, labels), charged = self._add(window, inside, view)
            window, amount = _Slice(left - view.place, values, labels), amount + charged
            if window.left > 0 and self._is_live(window, window.left // _SHORTEST_DAY + 1):
                kept.append(window)
        return tuple(kept), amount

    def _inside(self, found: Sequence[Gain], end: int) -> list[Gain]:
        start, inside = end - self._length, []
        for gain in found:
            if (minutes := min(end, gain.start + gain.minutes) - max(start, gain.start)) > 0:
                inside.append(Gain(tuple(value * minutes for value in gain.values)))
            elif not gain.minutes and start <= gain.start < end:
                inside.append(gain)
        return inside


class RunMachine(SumMachine):
    """It remembers the open run, None for one that is not judged, and `()` between runs."""

    def _advance(self, slices: Any, day: DayGains, view: _View) -> tuple[Hashable, float]:
        if view.waives:
            return None, 0
        if not any(day):
            return (), amount_of(slices.values) if slices and not self._is_cap else 0
        if slices is None and not self._is_cap:
            return None, 0
        run, amount = self._add(slices or self._empty, day, view)
        return (run if self._is_cap or self._is_live(run, math.inf) else None), amount


class PeriodMachine(SumMachine):
    """Not for a cycle, which has no last day. It remembers an empty tuple once nothing can fail."""

    def _place(self, day: DayFacts) -> int:
        return day.date == day.period.dates[-1]

    def _advance(self, slices: Any, day: DayGains, view: _View) -> tuple[Hashable, float]:
        if view.is_past or slices == ():
            return slices, 0
        total, amount = self._add(slices or self._empty, day, view)
        if view.place:
            return (), amount if self._is_cap else amount_of(total.values)
        return (total if self._is_live(total, math.inf) else ()), amount


class ItemMachine(SumMachine):
    """For a limit on each item by itself."""

    def _advance(self, slices: Any, day: DayGains, view: _View) -> tuple[Hashable, float]:
        amount = 0.0
        for of_item in zip(*day, strict=True):
            item, charged = self._add(self._empty, [[gain] for gain in of_item], view)
            amount += charged if self._is_cap else amount_of(item.values)
        return None, amount
