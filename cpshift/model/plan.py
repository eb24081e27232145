"""A plan: shifts with their tasks and breaks. See docs/reference/formats.md."""

from __future__ import annotations

from difflib import get_close_matches
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from cpshift.model.fields import Amount, Date, Instant, Name, Whole


class OpenRecord(BaseModel):
    # Other programs write plans too, and may add keys of their own.
    model_config = ConfigDict(
        extra="ignore",
        frozen=True,
        coerce_numbers_to_str=True,
        populate_by_name=True,
        allow_inf_nan=False,
    )


class _SpellChecked(OpenRecord):
    @model_validator(mode="before")
    @classmethod
    def _no_misspelt_key(cls, data: object) -> object:
        """A key that is nearly a missing one is a slip, and to pass over it would lose data."""
        if isinstance(data, dict) and (unknown := data.keys() - _KEYS):
            # Files from before there was a `person` may have keys of their own that are near it.
            missing = [key for key in cls.model_fields if key not in data and key != "person"]
            for key in sorted(map(str, unknown)):
                for nearest in get_close_matches(key.lower(), missing, n=1, cutoff=0.8):
                    raise ValueError(
                        f"{key!r} is an unknown key; did you mean {nearest.strip('_')!r}?"
                    )
        return data


class Activity(_SpellChecked):
    """A task, a part of one, a stretch on a demand curve, or a break, numbered from 1."""

    task: Name | None = None
    seat: Whole | None = None
    break_: Whole | None = Field(default=None, alias="break")
    curve: Name | None = None
    start: Instant
    length: Whole = Field(ge=1, le=10**6)

    @model_validator(mode="after")
    def _task_or_break(self) -> Self:
        if [self.task, self.break_, self.curve].count(None) != 2:
            raise ValueError(
                "give either 'task' with a task's id, or 'break' with its number, or 'curve'"
            )
        return self

    @property
    def seat_number(self) -> int:
        return 1 if self.seat is None else self.seat


class Shift(_SpellChecked):
    id: Name
    type: Name
    day: Date
    start: Instant | None = None
    end: Instant | None = None
    team: Name | None = None
    person: Name | None = None  # an id from the scenario's `staff`
    activities: list[Activity] = []


_KEYS = {"break", *Activity.model_fields, *Shift.model_fields}


class Unassigned(OpenRecord):
    task: str
    seat: int = 1
    length: int
    reason: str = ""


class Shortfall(OpenRecord):
    """A stretch of a curve's demand that no shift can reach. `workers` is its peak."""

    curve: str
    start: Instant
    length: int
    workers: int


class Cost(OpenRecord):
    """The total, and the parts that add up to it. A feature's part is under its own name."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Amount] = Field(init=False)

    total: Amount = 0
    shifts: Amount = 0
    unassigned: Amount = 0
    shift_limits: Amount = 0
    qualification_limits: Amount = 0
    rules: Amount = 0
    under: Amount = 0
    over: Amount = 0
    shift_types: Amount = 0

    @model_validator(mode="before")
    @classmethod
    def _without_foreign_keys(cls, data: object) -> object:
        """What another program has added here is no part of the cost, unless it is a number."""
        if not isinstance(data, dict):
            return data
        return {
            key: value
            for key, value in data.items()
            if key in cls.model_fields or (type(value) in (int, float) and not hasattr(cls, key))
        }


class RuleTime(OpenRecord):
    """What a search spent in one rule's own Python code, over all workers."""

    rule: str
    seconds: float = 0
    share: float = 0  # of all workers' time
    declared: bool = False  # whether it has `limits`, and no `check` of its own


class Stats(OpenRecord):
    steps: int = 0
    seconds: float = 0
    compiled: bool = False
    released: int = 0  # tasks released, over all steps
    first_plan_seconds: float = 0
    cut_short: bool = False  # the run ended before all the work had been tried once
    history: list[tuple[float, Amount]] = []  # seconds, and the best cost by then
    rule_times: list[RuleTime] = []


class Plan(OpenRecord):
    format: Literal[1] = 1
    cost: Cost | None = None
    lower_bound: Amount | None = None
    scenario_digest: str | None = None  # of the scenario that the bound is proven for
    shifts: list[Shift]
    unassigned: list[Unassigned] = []
    unreachable: list[Shortfall] = []
    stats: Stats | None = None

    @property
    def has_people(self) -> bool:
        """Whether it says who works its shifts. If one shift has a person, all should."""
        return any(shift.person is not None for shift in self.shifts)
