"""The base classes of site rules. See docs/rules.md."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from fnmatch import fnmatchcase
from types import UnionType
from typing import Annotated, Any, ClassVar, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, model_validator

from cpshift.api.views import PlanView, ShiftView, TaskView
from cpshift.model.fields import Day, Money, Name
from cpshift.model.scenario import Scenario
from cpshift.model.violation import Violation


def _alternatives(annotation: object) -> list[object]:
    if get_origin(annotation) in (Union, UnionType):
        return [one for part in get_args(annotation) for one in _alternatives(part)]
    return (
        _alternatives(get_args(annotation)[0])
        if get_origin(annotation) is Annotated
        else [annotation]
    )


class Rule(BaseModel):
    """What shift rules and plan rules share. Annotated fields are the rule's parameters."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        defer_build=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )

    name: ClassVar[str]
    # True if more tasks (or, for a plan rule, more shifts) can never cure a violation.
    monotone: ClassVar[bool] = False

    weight: Annotated[
        Money | None, Field(description="Makes the rule soft: the price of a unit of violation.")
    ] = None
    shift_types: Annotated[
        list[Name] | None, Field(description="Only shifts of these types are subject to it.")
    ] = None
    days: Annotated[
        list[Day] | None,
        Field(description="Only shifts that start on these days are subject to it."),
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _as_typed_in_a_cell(cls, data: object) -> object:
        """Takes `a, b` for a list, and `4:30` for minutes."""
        if not isinstance(data, dict):
            return data
        read = dict(data)
        for name, field in cls.model_fields.items():
            kinds = {get_origin(k) or k for k in _alternatives(field.annotation)} - {type(None)}
            if not isinstance(text := data.get(name), str):
                continue
            if kinds == {list}:
                read[name] = [item.strip() for item in re.split("[|,;]", text) if item.strip()]
            elif kinds == {int} and (clock := re.fullmatch(r"(\d{1,4}):([0-5]\d)(:00)?", text)):
                read[name] = 60 * int(clock[1]) + int(clock[2])
        return read

    def violation(
        self,
        message: str,
        amount: float = 1,
        *,
        task: TaskView | str | None = None,
        shift: ShiftView | str | None = None,
    ) -> Violation:
        """`amount` says how bad it is. A `task` or `shift` shows the search what to move."""
        return Violation(
            constraint=self.name,
            message=message,
            amount=amount,
            task=task._name() if isinstance(task, TaskView) else task,
            shift=shift.id if isinstance(shift, ShiftView) else shift,
        )

    def problems(self, scenario: Scenario) -> Iterable[str]:
        """What is wrong with the parameters for this scenario, each with its remedy."""
        return ()

    def post(self, blocks: Any) -> bool:
        """May give the search a faster form: compiled blocks, or a propagator on `blocks.board`.

        `blocks` is a `cpshift.planning.Blocks`. Returns True if that is the whole rule, so that the
        search need not call `check`.
        """
        return False


class ShiftRule(Rule):
    """A rule about one shift at a time."""

    def check(self, shift: ShiftView) -> Iterable[Violation]:
        """Yields each violation. It may depend only on the shift and on the parameters."""
        raise NotImplementedError


class PlanRule(Rule):
    """A rule about several shifts together."""

    def check(self, plan: PlanView) -> Iterable[Violation]:
        """Yields each violation among the shifts of one group."""
        raise NotImplementedError

    def concerns(self, shift: ShiftView) -> bool:
        """False leaves the shift out of `plan.shifts`; changing it then runs no check."""
        return True

    def groups(self, shift: ShiftView) -> Iterable[Hashable]:
        """The groups that the shift is checked in, such as its day. Only changed ones are re-run.

        Unless this is overridden there is one group, and it is checked even if it has no shifts.
        """
        return (None,)


class TaskMatch(BaseModel):
    """A rule's parameter that picks tasks: those that meet all that is given.

    Plain text is short for `{"id": text}`.
    """

    model_config = Rule.model_config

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
