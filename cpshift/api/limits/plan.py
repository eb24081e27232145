"""What the limits of a plan rule are about: the tasks, the breaks and the duties of all shifts."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from operator import attrgetter

from cpshift.api.limits import axes
from cpshift.api.limits.expressions import Quantity
from cpshift.api.limits.selections import Items, Measured
from cpshift.api.limits.shift import ShiftBreaks, ShiftDuty, ShiftItems, ShiftTasks
from cpshift.api.limits.spans import Span
from cpshift.api.matching import TaskPick, as_test
from cpshift.api.views import PlanView, ShiftView


class SymbolicPlan:
    """Stands for all the shifts that the rule binds."""

    def shifts(self, pick: Callable[[ShiftView], object] | None = None) -> PlanItems:
        """Those that a test of their type, day and hours picks."""
        return PlanItems(_on_each=ShiftDuty(), _shifts=pick)

    def tasks(self, pick: TaskPick = None) -> PlanItems:
        """Each seat, and each part of a split one, is an item."""
        return PlanItems(_on_each=ShiftTasks(_pick=as_test(pick)))

    def breaks(self, shortest: int = 0) -> PlanItems:
        """Those of at least so many minutes."""
        return PlanItems(_on_each=ShiftBreaks(_shortest=shortest))


class PlanMeasured(Measured):
    @property
    def at_each_moment(self) -> Quantity:
        """Of the items that are under way. An excess counts once for every minute that it lasts."""
        return self._over(axes.Moments())


@dataclass(frozen=True)
class PlanItems(Items[PlanMeasured]):
    """The items that `_on_each` finds on each of the shifts that `_shifts` picks."""

    _measured = PlanMeasured
    _on_each: ShiftItems = field(default_factory=ShiftDuty)
    _shifts: Callable[[ShiftView], object] | None = None

    def _whole_spans(self, subject: PlanView) -> list[Span]:
        picked = (one for one in subject.shifts if self._shifts is None or self._shifts(one))
        spans = [span for shift in picked for span in self._on_each._spans(shift)]
        return sorted(spans, key=attrgetter("start"))

    def _instant(self, subject: PlanView, minute: int) -> datetime:
        return self._on_each._instant(subject.shifts[0], minute)

    def _minute(self, subject: PlanView, local: datetime) -> int:
        return self._on_each._minute(subject.shifts[0], local)

    def _noun(self) -> str:
        if isinstance(self._on_each, ShiftDuty):
            return "shifts" if self._shifts is None else "such shifts"
        return self._on_each._noun()
