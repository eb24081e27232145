"""A scenario: the work, the shifts on offer, and the limits. See docs/reference/formats.md."""

from __future__ import annotations

import hashlib
import json
from datetime import datetime
from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from cpshift.model.fields import (
    MOST_DAYS,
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
    Priority,
    Record,
    Share,
    ShiftLength,
    Whole,
)
from cpshift.model.pay import Premium, PublicHolidays
from cpshift.model.staff import Absence, AgreedShift, Person, PreviousShift, Rostering, Wish
from cpshift.model.standards import Standard


class Task(Record):
    id: Name
    """A name that no other task has."""
    start: Instant
    """When it starts, or the earliest that it may."""
    length: Length
    """Minutes."""
    latest_start: Instant | None = None
    """It may start as late as this."""
    location: Name | None = None
    """A place in the travel table. Default: the depot."""
    qualifications: list[Name] = []
    """What the worker must be qualified for."""
    workers: HeadCount = 1
    """How many work on it at once. Default 1."""
    crew: Name | None = None
    """Tasks with the same label go on different shifts, and move together."""
    subcrew: Name | None = None
    """Tasks with the same label go to one team."""
    min_split: Length | None = None
    """It may be handed between shifts, in parts of at least so many minutes."""
    max_overlap: Minutes = 0
    """By how many minutes it may overlap the task before or after it."""
    attributes: dict[str, int | float | str] = {}
    """Numbers or text, for rules to read."""
    contains_break: bool = False
    """For shift design: it may stand in for each break that could lie inside it."""
    priority: Priority = 1
    """Multiplies the price of its uncovered minutes. Above 0; default 1."""
    end_location: Name | None = None
    """Where it leaves the worker, as towing does. Default: its location."""

    @property
    def is_splittable(self) -> bool:
        return self.min_split is not None and self.min_split < self.length

    @property
    def last_start(self) -> datetime:
        return self.latest_start or self.start

    @property
    def last_location(self) -> str | None:
        """Where the worker is when it ends. None is the depot."""
        return self.end_location or self.location


class Break(Record):
    earliest: Minutes
    """The break's earliest start, in minutes from the shift's start."""
    latest: Minutes
    """Its latest start, in minutes from the shift's start."""
    length: Length
    """Minutes."""
    gap_before: Minutes = 0
    """The least minutes since the break before it ended."""
    unpaid: bool = False
    """Whether it earns no cost per hour and no premium. A long one makes a split shift."""


class ShiftType(Record):
    id: Name
    """A name that no other shift type has."""
    start: Clock
    """The time of day."""
    length: ShiftLength | None = None
    """Minutes, breaks included. Give this or the end."""
    end: ClosingClock | None = None
    """The time of day; on the next day, if it is not later than the start."""
    cost: Money | None = None
    """Of one shift."""
    days: list[Day] | None = None
    """Weekdays or dates on which it is offered. Default: all."""
    qualifications: list[Name] | None = None
    """All that it may hold. Default: any."""
    breaks: list[Break] = []
    latest_start: Clock | None = None
    """Makes it a family, with every start up to this."""
    max_length: ShiftLength | None = None
    """Makes it a family, with every length up to this."""
    step: ShiftLength = 15
    """The minutes between a family's starts, and between its lengths. Default 15."""
    latest_end: ClosingClock | None = None
    """No shift of the family ends after this time of day."""
    cost_per_hour: Money | None = None
    """Added to the cost."""

    @property
    def is_family(self) -> bool:
        return self.latest_start is not None or self.max_length is not None


class Travel(Record):
    depot: Name
    """The place where every shift starts and ends."""
    locations: list[Name]
    minutes: list[list[Minutes]]
    """From the place of each row to the place of each column."""
    cost_per_minute: Money = 0
    """The price of a minute that a worker travels. Default 0."""


class QualificationLimit(Record):
    qualification: Name
    max: Count
    days: list[Day] | None = None


class Preference(Record):
    qualifications: Annotated[list[Name], Field(min_length=1)]
    preference: Annotated[Share, Field(ge=1e-6)]


class Qualifications(Record):
    max_per_shift: HeadCount | None = None
    """The most qualifications that one shift may hold."""
    incompatible: list[Annotated[list[Name], Field(min_length=1)]] = []
    """Lists that no shift may hold in full."""
    limits: list[QualificationLimit] = []
    preferences: list[Preference] = []


class ShiftLimit(Record):
    id: Name
    """A name that no other limit has."""
    shift_types: list[Name] | None = None
    """The types that it counts. Default: all."""
    days: list[Day] | None = None
    """The days that it counts over, all together. Default: all."""
    min: Count = 0
    """At least so many shifts, even if they stay empty."""
    max: Count | None = None
    """Each shift above this costs a penalty."""
    min_share: Share = 0
    """At least this share of all shifts on those days, such as 0.4."""
    max_share: Share | None = None
    """Each shift above this share costs a penalty."""
    hard: bool = False
    """Whether no plan may exceed max and max_share, at any price."""


class Penalties(Record):
    unassigned_minute: Money | None = None
    """The price of a worker-minute left uncovered. Default: 25 dearest shifts."""
    shift_limit: Money | None = None
    """The price of a shift above a limit. Default: 10 dearest shifts."""
    qualification_limit: Money | None = None
    """The same, above a qualification's limit."""


class RuleUse(Record):
    """A site rule by name. Its other keys are the rule's parameters."""

    model_config = ConfigDict(extra="allow")

    rule: Name


class Demand(Record):
    step: Annotated[Whole, Field(ge=1, le=24 * 60)]
    """The minutes that each value of a curve lasts."""
    cyclic: bool = False
    """Whether the last day's shifts go on into the first day."""
    curves: Annotated[dict[Name, list[Count]], Field(min_length=1)]
    """The workers needed in each step, from the first day's midnight to the last day's end."""
    includes_tasks: bool = False
    """Whether the curves were made from the tasks, which shift design then passes over."""


class Group(Record):
    id: Name
    """A name that no other group has."""
    shift_types: Annotated[list[Name], Field(min_length=1)]
    """The types that its workers work."""
    curves: list[Name] | None = None
    """Those that its workers can serve. Default: all that their qualifications allow."""
    preparation: Minutes = 0
    """Minutes at the start of a shift that serve no demand."""
    wrap_up: Minutes = 0
    """The same at its end."""


class Design(Record):
    under: Money | None = None
    """The price of one worker too few for one step. Default: that of uncovered work."""
    over: Money = 0
    """The price of one worker too many for one step."""
    squared: bool = False
    """Whether the workers too few or too many are squared in each step, which spreads them."""
    max_shift_types: HeadCount | None = None
    """The most distinct pairs of a start time and a length."""
    shift_type_cost: Money = 0
    """The price of each such pair."""
    max_shifts_per_day: Count | None = None
    """A limit on each day's head count."""
    switching: Literal["free", "after_break_or_task"] = "free"
    """When a worker may go from one curve to another: free, or after_break_or_task."""
    groups: list[Group] = []


class Scenario(Record):
    format: Literal[1] = 1
    """The version of the file format."""
    name: str = ""
    """The title of the report."""
    first_day: Date
    """The first day to plan."""
    days: Annotated[Whole, Field(ge=1, le=MOST_DAYS)] = 1
    """How many days to plan."""
    timezone: Name | None = None
    """An IANA name, such as Europe/Berlin. It matters where the clocks change."""
    travel: Travel | None = None
    team_size: HeadCount = 1
    """Above 1, tasks with several workers go to teams of this many."""
    tasks: list[Task] = []
    shift_types: Annotated[list[ShiftType], Field(min_length=1)]
    qualifications: Qualifications = Qualifications()
    shift_limits: list[ShiftLimit] = []
    penalties: Penalties = Penalties()
    rules: list[RuleUse] = []
    demand: Demand | None = None
    design: Design = Design()
    standards: list[Standard] = []
    roster: Rostering = Rostering()
    staff: list[Person] = []
    absences: list[Absence] = []
    wishes: list[Wish] = []
    previous_shifts: list[PreviousShift] = []
    agreed_shifts: list[AgreedShift] = []
    premiums: list[Premium] = []
    public_holidays: PublicHolidays = PublicHolidays()

    @property
    def travel_price(self) -> float:
        """Of one minute."""
        return self.travel.cost_per_minute if self.travel else 0

    def _digest(self) -> str:
        """The same for the same scenario, whatever its name and its kind of file."""
        text = self.model_dump_json(exclude={"name"}, exclude_defaults=True)
        data = json.loads(text, parse_int=float)
        return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]
