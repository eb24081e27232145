"""What the checker says of a plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cpshift.model.errors import NoPlanError
from cpshift.model.plan import Cost, Unassigned
from cpshift.model.violation import Violation

COST_PARTS = {
    "shifts": "shifts",
    "unassigned": "uncovered work",
    "shift_limits": "shift limits",
    "qualification_limits": "qualification limits",
    "rules": "weighted rules",
    "under": "understaffing",
    "over": "overstaffing",
    "shift_types": "distinct shift types",
}


class CostPart(NamedTuple):
    """One part of a plan's cost. A penalty steers the search, but nobody pays it."""

    label: str
    amount: float
    is_penalty: bool


class Staffing(NamedTuple):
    """Of one curve, step by step."""

    curve: str
    demand: list[int]
    staffed: list[int]

    @property
    def under(self) -> int:
        return sum(d - s for d, s in zip(self.demand, self.staffed, strict=True) if d > s)

    @property
    def over(self) -> int:
        return self.under + sum(self.staffed) - sum(self.demand)


@dataclass(frozen=True, kw_only=True)
class Verdict:
    violations: list[Violation]  # any of these makes the plan illegal
    priced: list[Violation]  # legal, but charged for in `cost`
    cost: Cost
    unassigned: list[Unassigned]
    shifts: int
    utilisation: float  # minutes on tasks, as a share of shift minutes without breaks
    qualification_mix: float  # 1 is best
    overlap: int  # minutes
    split_parts: int
    # For a design:
    staffing: Sequence[Staffing] = ()
    shift_types: int = 0  # distinct pairs of a start time and a length
    notes: Sequence[str] = ()  # on what was not applied, or not judged
    added_costs: Sequence[CostPart] = ()  # the parts that a site's features add; see `cost_parts`

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def cost_parts(self) -> list[CostPart]:
        """Every part of the total, also those that are 0. The shifts' own cost comes first."""
        released = [
            CostPart(label, getattr(self.cost, name), is_penalty=name != "shifts")
            for name, label in COST_PARTS.items()
        ]
        return [*released, *self.added_costs]

    @property
    def rank(self) -> tuple[float, ...]:
        """Of two valid plans, the one with the lower rank is better."""
        return self.cost.total, round(self.qualification_mix, 9), self.overlap, self.split_parts


def no_plan(verdict: Verdict) -> NoPlanError:
    """For a search whose best plan is not valid."""
    faults = "\n".join(str(violation) for violation in verdict.violations[:10])
    return NoPlanError(f"found no valid plan; the best has these violations:\n{faults}")
