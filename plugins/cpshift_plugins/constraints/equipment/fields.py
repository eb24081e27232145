"""The keys that equipment adds to a scenario and to its tasks."""

from __future__ import annotations

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, Field

from cpshift import Scenario
from cpshift.features import Task


def _no_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("give a number")
    return value


_Name = Annotated[str, Field(min_length=1)]
_Count = Annotated[int, Field(ge=0, le=1_000_000), BeforeValidator(_no_flag)]


class Equipment(BaseModel):
    id: _Name = Field(description="A name that no other equipment has, such as tug.")
    count: _Count = Field(description="How many there are.")


class Stock(BaseModel):
    equipment: list[Equipment] = Field(
        default_factory=list,
        description="What tasks share. No more than the count is held at once.",
    )


class Needs(BaseModel):
    equipment: dict[_Name, _Count] = Field(
        default_factory=dict, description="What it holds from its start to its end, like tug=1."
    )


def stock_of(scenario: Scenario) -> list[Equipment]:
    """A scenario that was made without this plugin's fields has none."""
    return getattr(scenario, "equipment", [])


def needs_of(task: Task) -> dict[str, int]:
    """The units that it holds, by the id of the equipment."""
    return getattr(task, "equipment", {})
