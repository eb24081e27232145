"""What the limits of a shift rule are about: one shift's tasks, its breaks and its time on duty."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from cpshift.api.limits.expressions import Quantity
from cpshift.api.limits.selections import Items, Measured
from cpshift.api.limits.spans import Span
from cpshift.api.matching import TaskPick, as_test
from cpshift.api.views import ActivityView, ShiftView, TaskView


class SymbolicShift:
    """Stands for every shift that the rule binds."""

    def tasks(self, pick: TaskPick = None) -> ShiftTasks:
        """Those that a `TaskMatch`, an id with `*` in it, or a test of their fixed data picks."""
        return ShiftTasks(_pick=as_test(pick))

    def breaks(self, shortest: int = 0) -> ShiftBreaks:
        """Those of at least so many minutes."""
        return ShiftBreaks(_shortest=shortest)

    def duty(self) -> ShiftDuty:
        """The shift itself, from its start to its end."""
        return ShiftDuty()

    @property
    def length(self) -> Quantity:
        return self.duty().minutes


@dataclass(frozen=True)
class ShiftItems(Items[Measured]):
    """Minutes are those of the whole plan, so that plan rules can use the same spans."""

    def _origin(self, subject: ShiftView) -> tuple[int, int]:
        option = subject._seen_option()
        return option.start, option.end

    def _instant(self, subject: ShiftView, minute: int) -> datetime:
        return subject._get_setting().instant(minute)

    def _minute(self, subject: ShiftView, local: datetime) -> int:
        return subject._get_setting().calendar.minute(local)


@dataclass(frozen=True)
class ShiftTasks(ShiftItems):
    _pick: Callable[[TaskView], object] | None = None

    def _whole_spans(self, subject: ShiftView) -> list[Span]:
        picked = (task for task in subject.tasks if self._pick is None or self._pick(task))
        return [_span_of(task, subject) for task in picked]

    def _noun(self) -> str:
        return "tasks" if self._pick is None else "such tasks"


@dataclass(frozen=True)
class ShiftBreaks(ShiftItems):
    _shortest: int = 0

    def _whole_spans(self, subject: ShiftView) -> list[Span]:
        return [_span_of(one, subject) for one in subject.breaks if one.length >= self._shortest]

    def _noun(self) -> str:
        return f"breaks of {self._shortest} minutes or more" if self._shortest else "breaks"


@dataclass(frozen=True)
class ShiftDuty(ShiftItems):
    def _whole_spans(self, subject: ShiftView) -> list[Span]:
        start, end = self._origin(subject)
        return [Span(subject, subject, end - start, partial(int, start))]

    def _noun(self) -> str:
        return "duty"


def _span_of(activity: ActivityView, shift: ShiftView) -> Span:
    return Span(activity, shift, activity.length, activity._seen_minute)
