"""A broken constraint or rule."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True, slots=True)
class Violation:
    """`constraint` is the name of what is broken. `shift` and `task` are ids, where they apply."""

    constraint: str
    message: str
    shift: str | None = None
    task: str | None = None
    amount: float = 1

    def __str__(self) -> str:
        subjects = [("shift", self.shift), ("task", self.task)]
        where = ", ".join(f"{kind} {name}" for kind, name in subjects if name is not None)
        return f"{where}: {self.message}" if where else self.message
