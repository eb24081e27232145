"""What the limits of a plan rule are about: the tasks, the breaks and the duties of all shifts.

See docs/how-to/plan-rules.md.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from operator import attrgetter
from typing import Any, TypeAlias

from cpshift.api.limits import axes
from cpshift.api.limits.evaluation import axis_of, statistics_of
from cpshift.api.limits.expressions import Axis, Limit, Measure, Quantity, Selection, Statistic
from cpshift.api.limits.measures import Duration
from cpshift.api.limits.parameters import TaskAttribute, Vocabulary
from cpshift.api.limits.plan_axes import Grid, Keys, OneKey, Pairs, PlanSelection, RecentStarts
from cpshift.api.limits.selections import Items, Measured
from cpshift.api.limits.shift import ShiftBreaks, ShiftDuty, ShiftItems, ShiftTasks
from cpshift.api.limits.spans import Span
from cpshift.api.matching import TaskPick, as_test
from cpshift.api.views import PlanView, ShiftView, TaskView

ShiftTest: TypeAlias = Callable[[ShiftView], object]
TaskLabel: TypeAlias = str | Callable[[TaskView], Hashable]

BY_TASK = Keys(attrgetter("id"), is_of_shift=False, wording="for {}")
_BY_DAY = Keys(attrgetter("day"), is_of_shift=True, wording="on {}")


class SymbolicPlan(Vocabulary):
    """Stands for all the shifts that the rule binds."""

    def shifts(self, pick: ShiftTest | None = None) -> PlanShifts:
        """Those that a test of their type, day and hours picks."""
        if pick is not None and not callable(pick):
            raise TypeError(f"{pick!r} picks no shifts; give a function of a shift")
        return PlanShifts(_shifts=pick)

    def tasks(self, pick: TaskPick = None) -> PlanTasks:
        """Each seat, and each part of a split one, is an item."""
        return self.shifts().tasks(pick)

    def breaks(self, shortest: int = 0) -> PlanItems:
        """Those of at least so many minutes."""
        return self.shifts().breaks(shortest)

    def minutes_between(
        self, first: TaskPick, then: TaskPick, same: TaskLabel | None = None
    ) -> Quantity:
        """From the end of each `first` task to the start of each other `then` task, on any shifts.

        With `same`, an attribute or a function, only tasks that agree in it are paired.
        """
        later = self.tasks(then)
        keys = Keys(_one_for_all, False, "") if same is None else _by_label(same)
        return Quantity(((1, Statistic(later, Duration(), Pairs(self.tasks(first), later, keys))),))

    def never(self, condition: Limit) -> Limit:
        """Forbids a comparison to hold. Wherever it does, the amount is 1, however far it goes."""
        return (Quantity((), 1) <= 0).when(condition).saying("is not allowed{where}")


class Keyable(Quantity):
    """A measure of the plan that can still be taken for each day, task or other key apart."""

    @property
    def per_day(self) -> Quantity:
        """For each day on which a shift starts. An item belongs to the day of its shift."""
        return self._by(_BY_DAY)

    @property
    def per_task(self) -> Quantity:
        """For the seats of each task, if any of them is covered."""
        return self._by(BY_TASK)

    def per_label(self, label: TaskLabel) -> Quantity:
        """For each value of a task attribute, or of a function of a task. None is no value."""
        return self._by(_by_label(label))

    def per(self, key: Callable[[ShiftView], Any], wording: str = "for {}") -> Quantity:
        """For each key that a function gives a shift: one, None, or a list of several.

        `wording` puts the key into a message.
        """
        if not callable(key):
            raise TypeError(f"per takes a function of a shift; for {key!r} of tasks use per_label")
        return self._by(Keys(key, is_of_shift=True, wording=wording))

    def _by(self, keys: Keys) -> Quantity:
        ((weight, statistic),) = self._terms
        if not keys.is_of_shift and not isinstance(statistic.selection, PlanTasks):
            raise TypeError("per_task and per_label are for measures of tasks; start from tasks()")
        time = statistic.axis.time if isinstance(statistic.axis, Grid) else None
        return Quantity(((weight, replace(statistic, axis=Grid(time, keys))),))


class PlanMeasured(Measured, Keyable):
    @property
    def at_each_moment(self) -> Keyable:
        """Of the items that are under way. An excess counts once for every minute that it lasts."""
        return self._in_time(axes.Moments())

    def in_any(self, minutes: int) -> Keyable:
        """In every window of so many minutes that opens with an item, on whichever shift."""
        ((_, windowed),) = super().in_any(minutes)._terms
        return self._in_time(windowed.axis)

    def _in_time(self, axis: Axis | None) -> Keyable:
        return Keyable(self._over(Grid(axis))._terms)


@dataclass(frozen=True)
class PlanItems(Items[PlanMeasured], PlanSelection):
    """The items that `_on_each` finds on each shift that `_shifts` picks.

    Such a shift also has a task for each test in `_doing`.
    """

    _measured = PlanMeasured
    _on_each: ShiftItems = field(default_factory=ShiftDuty)
    _shifts: ShiftTest | None = None
    _doing: tuple[ShiftTasks, ...] = ()

    def starting_within(self, minutes: int) -> Keyable:
        """For each item: how many have started in so many minutes up to it, itself included."""
        if minutes < 0:
            raise ValueError(f"starting_within is given {minutes} minutes; give 0 or more")
        return self.count._in_time(RecentStarts(minutes, self))

    def _whole_spans(self, subject: PlanView) -> list[Span]:
        picked = filter(self._picks, subject.shifts)
        spans = [span for shift in picked for span in self._on_each._spans(shift)]
        return sorted(spans, key=attrgetter("start"))

    def _picks(self, shift: ShiftView) -> bool:
        if self._shifts is not None and not self._shifts(shift):
            return False
        return all(tasks._spans(shift) for tasks in self._doing)

    def _on_any_shift(self) -> PlanItems:
        return replace(self, _shifts=None, _doing=())

    def _all_shifts(self) -> PlanItems:
        return PlanShifts()

    def _tasks_of(self, shift: ShiftView) -> list[TaskView]:
        return [span.item for span in self._on_each._spans(shift)]

    def _origin(self, subject: PlanView) -> tuple[int, int]:
        """From the first shift's start to the last one's end."""
        hours = [self._on_each._origin(shift) for shift in subject.shifts] or [(0, 0)]
        return min(start for start, _ in hours), max(end for _, end in hours)

    def _instant(self, subject: PlanView, minute: int) -> datetime:
        return self._on_each._instant(subject.shifts[0], minute)

    def _minute(self, subject: PlanView, local: datetime) -> int:
        return self._on_each._minute(subject.shifts[0], local)

    def _noun(self) -> str:
        is_picked = self._shifts is not None or bool(self._doing)
        if isinstance(self._on_each, ShiftDuty):
            return "such shifts" if is_picked else "shifts"
        return self._on_each._noun() + (" on such shifts" if is_picked else "")


@dataclass(frozen=True)
class PlanTasks(PlanItems):
    @property
    def seats_missing(self) -> Quantity:
        """For each task that is covered at all: its seats that are not. A part counts as such."""
        return self._measure(SeatsMissing()).per_task


@dataclass(frozen=True)
class PlanShifts(PlanItems):
    """As items, shifts last from their start to their end."""

    def doing(self, pick: TaskPick = None) -> PlanShifts:
        """Only those that have such a task."""
        return replace(self, _doing=(*self._doing, ShiftTasks(_pick=as_test(pick))))

    def tasks(self, pick: TaskPick = None) -> PlanTasks:
        """Those on these shifts."""
        return PlanTasks(_on_each=ShiftTasks(_pick=as_test(pick)), **self._filters())

    def breaks(self, shortest: int = 0) -> PlanItems:
        """Those of these shifts."""
        return PlanItems(_on_each=ShiftBreaks(_shortest=shortest), **self._filters())

    def _filters(self) -> dict[str, Any]:
        return {"_bands": self._bands, "_shifts": self._shifts, "_doing": self._doing}


@dataclass(frozen=True)
class SeatsMissing(Measure):
    """Of the spans of one task."""

    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        if not spans:
            return 0
        task: TaskView = spans[0].item
        return task.workers - sum(span.length for span in spans) / task.whole_length

    def describe(self, noun: str) -> str:
        return "uncovered seats"


def _by_label(label: TaskLabel) -> Keys:
    if isinstance(label, str):
        return Keys(TaskAttribute(label), is_of_shift=False, wording=f"for {label} {{}}")
    return Keys(label, is_of_shift=False, wording="for {}")


def _one_for_all(task: TaskView) -> str:
    return "all"


def derived_groups(limits: Sequence[Limit]) -> Callable[[ShiftView], list[OneKey]] | None:
    """The groups in which a shift must be checked again, if all the limits go by the same keys."""
    keyed: list[tuple[Grid | Pairs, list[Statistic]]] = []
    for limit in limits:
        axis, statistics = axis_of(limit), statistics_of(limit)
        if not isinstance(axis, Grid | Pairs) or any(one.axis is None for one in statistics):
            return None
        keyed.append((axis, statistics))
    if not keyed or any(axis.keys is None or axis.keys != keyed[0][0].keys for axis, _ in keyed):
        return None

    def groups(shift: ShiftView) -> list[OneKey]:
        keys = (key for axis, statistics in keyed for key in axis.groups(statistics, shift))
        return [OneKey(key) for key in dict.fromkeys(keys)]

    return groups
