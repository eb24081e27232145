"""The base class of rules about rosters, and such a rule with its parameters."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field

from cpshift.api.limits.expressions import Limit
from cpshift.api.limits.line import SymbolicLine
from cpshift.api.limits.line_evaluation import line_excesses, types_named, with_sense
from cpshift.api.lines import DutyView, LineView
from cpshift.api.rules import Rule
from cpshift.model.errors import suggestion
from cpshift.model.fields import Name
from cpshift.model.period import Owner, RosterDay
from cpshift.model.scenario import Scenario
from cpshift.model.violation import Violation


@dataclass(frozen=True, kw_only=True, slots=True)
class RosterViolation(Violation):
    """`day` counts from 0 in the line of `owner`, a person or a cycle."""

    owner: str | None = None
    day: int | None = None


class RosterRule(Rule):
    """A rule about one person's shifts, or one cycle of a rotating roster.

    It has either `limits` or its own `check`. See docs/how-to/roster-rules.md.
    """

    staff: Annotated[
        list[Name] | None, Field(description="Only these people or contracts are subject to it.")
    ] = None

    if TYPE_CHECKING:  # only then, so that a rule with a `check` may have a parameter of this name

        def limits(self, line: SymbolicLine) -> Iterable[Limit]:
            """Yields comparisons of the line's measures, from which all else is derived."""

    def check(self, line: LineView) -> Iterable[Violation]:
        """Yields each violation. One that names a shift of the previous period does not count."""
        return self._check_line(line)

    def follow(self, memory: Any, day: RosterDay) -> tuple[Hashable, float]:
        """A faster form of `check`, day by day: what to remember, and the amount violated.

        The memory is None at first, and should take few values.
        """
        raise NotImplementedError

    def most_weekly_hours(self) -> float | None:
        """A faster form, for a `check` that is only a cap on the mean hours of a week."""
        return None

    def violation(  # type: ignore[override]
        self, message: str, amount: float = 1, *, shift: DutyView | None = None
    ) -> Violation:
        """`amount` says how bad it is."""
        day = shift.number if shift else None
        return RosterViolation(constraint=self.name, message=message, amount=amount, day=day)

    def problems(self, scenario: Scenario) -> Iterable[str]:
        """What is wrong with the parameters for this scenario, such as a misspelt shift type."""
        if type(self).check is not RosterRule.check:
            return []
        known = [one.id for one in scenario.shift_types]
        known += [one.type for one in scenario.previous_shifts]
        limits = map(with_sense, self._declared)
        named = dict.fromkeys(name for limit in limits for name in types_named(limit))
        unknown = [name for name in named if name not in known]
        return [f"{name!r} is not a shift type; {suggestion(name, known)}" for name in unknown]

    def _symbol(self) -> SymbolicLine:
        return SymbolicLine()

    def _check_line(self, line: LineView) -> Iterator[Violation]:
        for limit in self._declared:
            for message, amount, day in line_excesses(limit, line):
                yield RosterViolation(constraint=self.name, message=message, amount=amount, day=day)

    def _binds(self, owner: Owner) -> bool:
        names: Sequence[str | None] = self.staff or []
        return self.staff is None or owner.id in names or owner.contract in names
