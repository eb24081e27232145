"""The measures that only a roster's line has."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from cpshift.api.limits.expressions import Measure, Selection
from cpshift.api.limits.spans import Span
from cpshift.api.lines import DutyFacts


class Rest(NamedTuple):
    """The time between two shifts, with the whole days between the days on which they start."""

    earlier: DutyFacts
    later: DutyFacts
    days: int


@dataclass(frozen=True)
class WorkingHours(Measure):
    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        return sum(int(span.item.working_minutes) for span in spans) / 60

    def describe(self, noun: str) -> str:
        return f"hours of {noun}"


@dataclass(frozen=True)
class HoursAtRate(Measure):
    """Of days: what so many hours a week come to, in whole minutes and for at least a week."""

    weekly_hours: float

    @property
    def weekly_minutes(self) -> int:
        return int(60 * self.weekly_hours + 1e-6)

    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        return self.weekly_minutes * max(7, len(spans)) // 7 / 60

    def describe(self, noun: str) -> str:
        return f"hours at {self.weekly_hours:g} a week"


@dataclass(frozen=True)
class DaysBetween(Measure):
    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        return sum(int(span.item.days) for span in spans)

    def describe(self, noun: str) -> str:
        return f"days of {noun}"


@dataclass(frozen=True)
class StartChange(Measure):
    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        return sum(int(span.item.later.clock - span.item.earlier.clock) for span in spans)

    def describe(self, noun: str) -> str:
        return f"minutes by which the start moves over {noun}"
