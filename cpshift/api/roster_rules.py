"""The base class of rules about rosters, and such a rule with its parameters."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from cpshift.api.lines import DutyView, LineView
from cpshift.api.rules import Rule
from cpshift.model.fields import Name
from cpshift.model.period import Owner, RosterDay
from cpshift.model.violation import Violation


@dataclass(frozen=True, kw_only=True, slots=True)
class RosterViolation(Violation):
    """`day` counts from 0 in the line of `owner`, a person or a cycle."""

    owner: str | None = None
    day: int | None = None


class RosterRule(Rule):
    """A rule about one person's shifts, or one cycle of a rotating roster."""

    staff: Annotated[
        list[Name] | None, Field(description="Only these people or contracts are subject to it.")
    ] = None

    def check(self, line: LineView) -> Iterable[Violation]:
        """Yields each violation. One that names a shift of the previous period does not count."""
        raise NotImplementedError

    def follow(self, memory: Any, day: RosterDay) -> tuple[Hashable, float]:
        """A faster form, which reads a line day by day: what to remember, and the amount violated.

        The memory is None at first, and should take few values.
        """
        raise NotImplementedError

    def most_weekly_hours(self) -> float | None:
        """A faster form, for a rule that is only a cap on the mean hours of a week."""
        return None

    def violation(  # type: ignore[override]
        self, message: str, amount: float = 1, *, shift: DutyView | None = None
    ) -> Violation:
        """`amount` says how bad it is."""
        day = shift.number if shift else None
        return RosterViolation(constraint=self.name, message=message, amount=amount, day=day)

    def _binds(self, owner: Owner) -> bool:
        names: Sequence[str | None] = self.staff or []
        return self.staff is None or owner.id in names or owner.contract in names
