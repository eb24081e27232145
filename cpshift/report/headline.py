"""What every summary and every page leads with: is the work covered, and what does it cost?"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from cpshift.check.roster import RosterVerdict
from cpshift.check.verdict import CostPart, Staffing, Verdict
from cpshift.model.plan import Plan, Unassigned
from cpshift.report.numbers import plural, shortfall, shown_bound

CUT_SHORT = (
    "The run ended before the first plan was complete, so uncovered work may only be work that"
    " the search had not reached. Allow more time with --time-limit, and let it finish."
)


@dataclass(frozen=True)
class Headline:
    """Of one plan or roster. The figures are the checker's, but for the bound."""

    what: str  # "plan" or "roster"
    uncovered: str  # how much work is left undone, in words; empty if none is
    total: float
    parts: Sequence[CostPart]
    bound: float | None  # proven, and at most the total

    @classmethod
    def of(cls, verdict: Verdict | RosterVerdict, bound: float | None = None) -> Headline:
        """A bound says nothing of an invalid result, and one above the total is not its own."""
        total = verdict.cost.total
        if bound is not None and (bound > total or not verdict.valid):
            bound = None
        if isinstance(verdict, Verdict):
            uncovered = [uncovered_tasks(verdict.unassigned), _unmet_curves(verdict.staffing)]
            what = "plan"
        else:
            uncovered, what = [_unmet_demand(verdict), _gaps_in_plan(verdict)], "roster"
        return cls(what, "; ".join(filter(None, uncovered)), total, verdict.cost_parts, bound)

    @property
    def money_parts(self) -> list[CostPart]:
        return [part for part in self.parts if not part.is_penalty]

    @property
    def penalty_parts(self) -> list[CostPart]:
        return [part for part in self.parts if part.is_penalty]

    @property
    def money(self) -> float:
        """What is really paid."""
        return math.fsum(part.amount for part in self.money_parts)

    @property
    def penalties(self) -> float:
        return math.fsum(part.amount for part in self.penalty_parts)

    @property
    def is_optimal(self) -> bool:
        return self.bound == self.total

    @property
    def shown_bound(self) -> float | None:
        return None if self.bound is None else shown_bound(self.bound, self.total)

    @property
    def gap(self) -> str:
        """As a share of the total, for a result that has a bound and is not optimal."""
        assert self.bound is not None
        return shortfall(1 - self.bound / self.total)

    @property
    def optimality(self) -> str:
        """What it means that the bound is the total. Only money alone is plainly "optimal"."""
        if self.uncovered:
            return f"no {self.what} has a lower total, but work is uncovered"
        return "optimal with its penalties counted" if self.penalties else "optimal"


def is_cut_short(result: object) -> bool:
    """Whether it is a first plan that the time limit or a signal ended part of the way."""
    return isinstance(result, Plan) and result.stats is not None and result.stats.cut_short


def uncovered_tasks(unassigned: Sequence[Unassigned]) -> str:
    if not unassigned:
        return ""
    minutes = sum(item.length for item in unassigned)
    return f"{plural(minutes, 'minute')} in {plural(len(unassigned), 'seat')}"


def _unmet_curves(staffing: Sequence[Staffing]) -> str:
    return _of_demand(sum(one.under for one in staffing), staffing)


def _unmet_demand(verdict: RosterVerdict) -> str:
    if verdict.unmet:
        return _of_demand(verdict.unmet, verdict.staffing)
    return "some of the demand" if verdict.missing else ""


def _of_demand(unmet: int, staffing: Sequence[Staffing]) -> str:
    demand = sum(sum(one.demand) for one in staffing)
    return f"{shortfall(unmet / max(unmet, demand))} of the demand" if unmet else ""


def _gaps_in_plan(verdict: RosterVerdict) -> str:
    gaps = len(verdict.plan_gaps)
    return f"{plural(gaps, 'gap')} in the plan" if gaps else ""
