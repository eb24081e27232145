"""Turns the days of a line into what each adds to one statistic of a limit."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from cpshift.api.limits import measures
from cpshift.api.limits.expressions import Statistic
from cpshift.api.limits.line import LineItems, LineRests, LineWeekends, Piece, is_picked
from cpshift.api.limits.line_axes import MinuteWindows
from cpshift.api.limits.line_evaluation import Trigger
from cpshift.api.limits.line_measures import WorkingHours
from cpshift.api.lines import DayFacts
from cpshift.roster.limits.triggers import NoMachineError, Values, gains


class Gain(NamedTuple):
    """What one item adds to the triggers. Only windows of minutes look at its times."""

    values: Values
    label: Hashable = None  # with one, it adds only if the label is new, or a change
    start: int = 0
    minutes: int = 0  # with any, it adds `values` for each of them that is in the window


class Source:
    """For items that their own day shows. Its view of a day is their gains."""

    def __init__(self, statistic: Statistic, triggers: Sequence[Trigger]) -> None:
        assert isinstance(statistic.selection, LineItems)
        self._statistic, self._triggers, self._selection = statistic, triggers, statistic.selection

    def sees(self, day: DayFacts) -> Hashable:
        return tuple(map(self._gain, self._selection._pieces(day)))

    def step(self, memory: Any, view: Any) -> tuple[Hashable, tuple[Gain, ...]]:
        """What to remember, and the day's gains."""
        return None, view

    def possible(self, view: Any) -> tuple[Gain, ...]:
        """The most that `step` can give for this view."""
        return self.step(None, view)[1]

    def _gain(self, piece: Piece) -> Gain:
        measure, length = self._statistic.measure, piece.end - piece.start
        is_timed = isinstance(self._statistic.axis, MinuteWindows)
        amount: float = 1
        label, minutes = None, 0
        match measure:
            case measures.Duration() if is_timed:
                minutes = length
            case measures.Duration():
                amount = length
            case WorkingHours():
                amount = piece.item.working_minutes / 60
            case measures.Total():
                amount = measure.value(piece.item)
            case measures.DistinctLabels() | measures.LabelChanges():
                label = measure.label(piece.item)
                amount = label is not None
            case _ if not isinstance(measure, measures.Count):
                raise NoMachineError
        if amount < 0 and self._statistic.axis:
            raise NoMachineError
        values = gains(self._triggers, self._statistic, amount)
        return Gain(values, label, piece.start if is_timed else 0, minutes)


class WeekendSource(Source):
    """It remembers whether an earlier day has counted for the weekend."""

    def sees(self, day: DayFacts) -> Hashable:
        return super().sees(day), day.date.weekday() in day.period.weekend[:-1]

    def step(self, memory: Any, view: Any) -> tuple[Hashable, tuple[Gain, ...]]:
        found, goes_on = view
        return (goes_on and bool(found or memory)) or None, () if memory else found


class _Edges(NamedTuple):
    """A day's length, and the times at which its shift can close a rest and open one."""

    minutes: int
    closes: int | None = None
    opens: int | None = None
    interrupts: bool = False


class RestSource(Source):
    """Counts rests. It remembers when the open one began, as long as that can matter."""

    def __init__(self, statistic: Statistic, triggers: Sequence[Trigger]) -> None:
        super().__init__(statistic, triggers)
        assert isinstance(statistic.selection, LineRests)
        if not isinstance(statistic.measure, measures.Count):
            raise NoMachineError
        self._rests, self._one = statistic.selection, (Gain(gains(triggers, statistic)),)

    def sees(self, day: DayFacts) -> Hashable:
        rests, shift = self._rests, day.shift
        if shift is None:
            return _Edges(day.minutes)
        closes = shift._seen.start if is_picked(rests._before, shift) else None
        opens = shift._seen.end if is_picked(rests._after, shift) else None
        return _Edges(day.minutes, closes, opens, closes is not None or not rests._passes_others)

    def step(self, memory: int | None, view: _Edges) -> tuple[Hashable, tuple[Gain, ...]]:
        rests, began, found = self._rests, memory, tuple[Gain, ...]()
        if began is not None and view.closes is not None and rests._has_length(view.closes - began):
            found = self._one
        if view.opens is not None or view.interrupts:
            began = view.opens
        if began is None:
            return None, found
        began -= view.minutes
        if rests._longest is None:
            return max(began, -(rests._shortest or 0)), found
        return (None if -began > rests._longest else began), found

    def possible(self, view: _Edges) -> tuple[Gain, ...]:
        return () if view.closes is None else self._one


def source_of(statistic: Statistic, triggers: Sequence[Trigger]) -> Source:
    if isinstance(statistic.selection, LineRests):
        return RestSource(statistic, triggers)
    if isinstance(statistic.selection, LineWeekends):
        return WeekendSource(statistic, triggers)
    return Source(statistic, triggers)
