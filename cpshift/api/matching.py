"""How a rule picks tasks: by a parameter that a scenario gives, or by a function of its own."""

from __future__ import annotations

import re
from collections.abc import Callable
from fnmatch import fnmatchcase
from typing import TypeAlias

from pydantic import BaseModel, ConfigDict, model_validator

from cpshift.api.views import TaskView
from cpshift.model.fields import Name

PARAMETERS = ConfigDict(
    extra="forbid",
    frozen=True,
    defer_build=True,
    allow_inf_nan=False,
    coerce_numbers_to_str=True,
    use_attribute_docstrings=True,
)


class TaskMatch(BaseModel):
    """A rule's parameter that picks tasks: those that meet all that is given.

    Plain text is short for `{"id": text}`.
    """

    model_config = PARAMETERS

    id: Name | None = None
    """With * for any text, as in *-load."""
    location: Name | None = None
    """With * for any text."""
    qualification: Name | None = None
    attribute: Name | None = None
    """The task has this attribute, and it meets `equals` or `at_least` if given."""
    equals: int | float | str | None = None
    at_least: float | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: object) -> object:
        return {"id": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _names_its_attribute(self) -> TaskMatch:
        if self.attribute is None and (self.equals is not None or self.at_least is not None):
            raise ValueError("say with 'attribute' what 'equals' or 'at_least' is about")
        return self

    def __call__(self, task: TaskView) -> bool:
        return (
            (self.id is None or is_like(task.id, self.id))
            and (self.location is None or is_like(task.location or "", self.location))
            and (self.qualification is None or self.qualification in task.qualifications)
            and (self.attribute is None or self._accepts(task.attributes.get(self.attribute)))
        )

    def _accepts(self, value: float | str | None) -> bool:
        if value is None or (self.equals is not None and value != self.equals):
            return False
        return self.at_least is None or (not isinstance(value, str) and value >= self.at_least)


def is_like(text: str, pattern: str) -> bool:
    if "*" not in pattern:
        return text == pattern
    return fnmatchcase(text, re.sub(r"([?[])", r"[\1]", pattern))


TaskPick: TypeAlias = Callable[[TaskView], object] | str | None


def as_test(pick: TaskPick) -> Callable[[TaskView], object] | None:
    """None picks every task."""
    if isinstance(pick, str):
        return TaskMatch(id=pick)
    if pick is not None and not callable(pick):
        raise TypeError(f"{pick!r} picks no tasks; give a TaskMatch, an id, or a function")
    return pick
