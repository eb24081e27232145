"""A scenario: the work to cover, the shifts on offer, and the limits. See docs/formats.md."""

from __future__ import annotations

from datetime import datetime
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from cpshift.model.fields import (
    Clock,
    ClosingClock,
    Count,
    Date,
    Day,
    HeadCount,
    Instant,
    Length,
    Minutes,
    Money,
    Name,
    Share,
    ShiftLength,
    Whole,
)


class _Record(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )


class Task(_Record):
    id: Name
    start: Instant
    length: Length
    latest_start: Instant | None = None
    location: Name | None = None
    qualifications: list[Name] = []
    workers: HeadCount = 1
    crew: Name | None = None
    subcrew: Name | None = None
    min_split: Length | None = None
    max_overlap: Minutes = 0
    attributes: dict[str, int | float | str] = {}

    @property
    def is_splittable(self) -> bool:
        return self.min_split is not None and self.min_split < self.length

    @property
    def last_start(self) -> datetime:
        return self.latest_start or self.start


class Break(_Record):
    earliest: Minutes
    latest: Minutes
    length: Length
    gap_before: Minutes = 0


class ShiftType(_Record):
    id: Name
    start: Clock
    length: ShiftLength | None = None
    end: ClosingClock | None = None
    cost: Money | None = None
    days: list[Day] | None = None
    qualifications: list[Name] | None = None
    breaks: list[Break] = []
    latest_start: Clock | None = None
    max_length: ShiftLength | None = None
    step: ShiftLength = 15
    latest_end: ClosingClock | None = None
    cost_per_hour: Money | None = None

    @property
    def is_family(self) -> bool:
        return self.latest_start is not None or self.max_length is not None


class Travel(_Record):
    depot: Name
    locations: list[Name]
    minutes: list[list[Minutes]]


class QualificationLimit(_Record):
    qualification: Name
    max: Count
    days: list[Day] | None = None


class Preference(_Record):
    qualifications: Annotated[list[Name], Field(min_length=1)]
    preference: Annotated[Share, Field(ge=1e-6)]


class Qualifications(_Record):
    max_per_shift: HeadCount | None = None
    incompatible: list[Annotated[list[Name], Field(min_length=1)]] = []
    limits: list[QualificationLimit] = []
    preferences: list[Preference] = []


class ShiftLimit(_Record):
    id: Name
    shift_types: list[Name] | None = None
    days: list[Day] | None = None
    min: Count = 0
    max: Count | None = None
    min_share: Share = 0
    max_share: Share | None = None


class Penalties(_Record):
    unassigned_minute: Money | None = None
    shift_limit: Money | None = None
    qualification_limit: Money | None = None


class RuleUse(_Record):
    """A site rule by name. Its other keys are the rule's parameters."""

    model_config = ConfigDict(extra="allow")

    rule: Name


class Scenario(_Record):
    format: Literal[1] = 1
    name: str = ""
    first_day: Date
    days: Annotated[Whole, Field(ge=1, le=3660)] = 1
    timezone: Name | None = None
    travel: Travel | None = None
    team_size: HeadCount = 1
    tasks: list[Task] = []
    shift_types: Annotated[list[ShiftType], Field(min_length=1)]
    qualifications: Qualifications = Qualifications()
    shift_limits: list[ShiftLimit] = []
    penalties: Penalties = Penalties()
    rules: list[RuleUse] = []
