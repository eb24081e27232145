"""Reads what a rule passes to the vocabulary, so that no slip leaves a limit without effect."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import TYPE_CHECKING, Any, NoReturn

from pydantic import TypeAdapter, ValidationError

from cpshift.model.errors import suggestion
from cpshift.model.fields import Day

OWN_FIELDS = ("id", "location", "length", "workers")  # of a task, which need no attribute
_DAY: TypeAdapter[str] = TypeAdapter(Day)


@dataclass(frozen=True)
class TaskAttribute:
    """Gives a task's attribute, or else its field of that name, or else the default."""

    name: str
    default: float | None = None

    def __call__(self, task: Any) -> Any:
        if not hasattr(task, "attributes"):
            raise TypeError(
                f"only tasks have attributes; give a function in place of {self.name!r}"
            )
        if self.name in OWN_FIELDS and self.name not in task.attributes:
            return getattr(task, self.name)
        return task.attributes.get(self.name, self.default)


def attributes_named(part: object) -> Iterator[str]:
    """The attributes of tasks that some limits, or any part of one, read by name."""
    if isinstance(part, TaskAttribute):
        yield part.name
    elif isinstance(part, tuple):
        for item in part:
            yield from attributes_named(item)
    elif is_dataclass(part) and type(part).__module__.startswith(f"{__package__}."):
        yield from attributes_named(tuple(getattr(part, field.name) for field in fields(part)))


def days_named(days: str | Sequence[str] | None) -> tuple[str, ...] | None:
    """Weekdays and dates, spelt as a scenario spells them."""
    if days is None:
        return None
    try:
        return tuple(map(_DAY.validate_python, [days] if isinstance(days, str) else days))
    except ValidationError as error:
        day = error.errors()[0]["input"]
        raise ValueError(f"{day!r} is no day; give one such as 'sat' or '2013-07-08'") from None


class Vocabulary:
    """Says what there is, when a rule asks for something that there is not."""

    def _refuse(self, name: str) -> NoReturn:
        known = [one for one in dir(type(self)) if not one.startswith("_")]
        raise AttributeError(f"in limits there is no {name!r} here; {suggestion(name, known)}")

    if not TYPE_CHECKING:  # a type checker would take any name for valid
        __getattr__ = _refuse
