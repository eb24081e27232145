"""A plan: shifts with their tasks and breaks. See docs/formats.md."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from cpshift.model.fields import Amount, Date, Instant, Name, Whole


class _Record(BaseModel):
    # Other programs write plans too, and may add keys of their own.
    model_config = ConfigDict(
        extra="ignore", frozen=True, coerce_numbers_to_str=True, populate_by_name=True
    )


class Activity(_Record):
    """A task, a part of one, or a break. Breaks are numbered from 1 within their shift."""

    task: Name | None = None
    seat: Whole | None = None
    break_: Whole | None = Field(default=None, alias="break")
    start: Instant
    length: Whole = Field(ge=1, le=10**6)

    @model_validator(mode="after")
    def _task_or_break(self) -> Self:
        if (self.task is None) == (self.break_ is None):
            raise ValueError("give either 'task' with a task's id, or 'break' with its number")
        return self

    @property
    def seat_number(self) -> int:
        return 1 if self.seat is None else self.seat


class Shift(_Record):
    id: Name
    type: Name
    day: Date
    start: Instant | None = None
    end: Instant | None = None
    team: Name | None = None
    activities: list[Activity] = []


class Unassigned(_Record):
    task: str
    seat: int = 1
    length: int
    reason: str = ""


class Cost(_Record):
    """The total, and the parts that add up to it."""

    total: Amount = 0
    shifts: Amount = 0
    unassigned: Amount = 0
    shift_limits: Amount = 0
    qualification_limits: Amount = 0
    rules: Amount = 0


class Stats(_Record):
    steps: int = 0
    seconds: float = 0
    compiled: bool = False
    released: int = 0  # tasks released, over all steps
    first_plan_seconds: float = 0


class Plan(_Record):
    format: Literal[1] = 1
    cost: Cost | None = None
    lower_bound: Amount | None = None
    shifts: list[Shift]
    unassigned: list[Unassigned] = []
    stats: Stats | None = None
