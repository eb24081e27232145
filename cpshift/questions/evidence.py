"""What several searches of one scenario have shown: its best result, its bound and their spread."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

from cpshift.api.manager import Plugins
from cpshift.check.design import checker_for
from cpshift.check.roster import RosterChecker, RosterVerdict
from cpshift.check.verdict import COST_PARTS, Verdict
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario
from cpshift.questions.trials import ENDED, Result
from cpshift.roster.rostering import roster_checker
from cpshift.runtime.gap import meets

_FOR_UNCOVERED_WORK = (COST_PARTS["unassigned"], COST_PARTS["under"])
_CUT_SHORT = "the run ended before its first plan was complete; allow more time"


class Evidence:
    """`plan` is the one that its rosters staff, if any. Every figure is the checker's."""

    def __init__(self, scenario: Scenario, plan: Plan | None, plugins: Plugins) -> None:
        self.scenario, self._plan, self._plugins = scenario, plan, plugins
        self.best: Result | None = None
        self.verdict: Verdict | RosterVerdict | None = None  # on the best
        self.totals: list[float] = []  # of its own searches that were complete
        self.steps = 0  # the most that one of those made
        self.bound = 0.0  # proven
        self.reason = ENDED  # why it has no result of its own
        self.is_impossible = False  # proven

    @property
    def total(self) -> float:
        return self.verdict.cost.total if self.verdict else math.inf

    @property
    def money(self) -> float:
        return self._sum_of_parts(lambda label, is_penalty: not is_penalty)

    @property
    def penalties(self) -> float:
        """But for those on uncovered work."""
        return self._sum_of_parts(
            lambda label, is_penalty: is_penalty and label not in _FOR_UNCOVERED_WORK
        )

    @property
    def uncovered(self) -> int:
        """In `uncovered_unit`s."""
        assert self.verdict is not None
        step = self.scenario.demand.step if self.scenario.demand else 1
        if isinstance(self.verdict, RosterVerdict):
            return self.verdict.unmet * (step if self.uncovered_unit == "minute" else 1)
        short = sum(curve.under for curve in self.verdict.staffing)
        return step * short + sum(seat.length for seat in self.verdict.unassigned)

    @property
    def uncovered_unit(self) -> str:
        """One worker's minute, or for a roster of counts or of a plan, a shift."""
        is_in_shifts = isinstance(self.best, Roster) and self.best.demand != "curves"
        return "shift" if is_in_shifts else "minute"

    @property
    def is_optimal(self) -> bool:
        return self.verdict is not None and meets(self.total, self.bound)

    @property
    def spread(self) -> float | None:
        """By how much the worst search missed the best result. None if it takes more to know."""
        if self.is_optimal:
            return 0
        return max(self.totals) - self.total if len(self.totals) > 1 else None

    def add(self, found: Result) -> bool:
        """The result of one of its own searches. Returns whether that says anything of costs."""
        if isinstance(found, Roster) and not found.lines:
            self.is_impossible |= found.status == "infeasible"
            self.reason = "; ".join(found.reasons) or "no roster was found"
            return False
        self.bound = max(self.bound, found.lower_bound or 0)
        if found.stats and found.stats.cut_short:
            self.reason = _CUT_SHORT
            return False
        assert found.cost is not None
        self.totals.append(found.cost.total)
        self.steps = max(self.steps, found.stats.steps if found.stats else 0)
        if found.cost.total < self.total:
            self.offer(found)
        return True

    def offer(self, found: Result) -> bool:
        """Takes any result that is valid here, and the cheapest yet. Returns whether it did."""
        verdict: Verdict | RosterVerdict
        if isinstance(found, Roster):
            verdict = self._roster_checker.judge(found)
        else:
            verdict = checker_for(self.scenario, found, self._plugins).judge(found)
        if not verdict.valid or verdict.cost.total >= self.total:
            return False
        # Its bound is not kept, since that may be of another scenario.
        own: dict[str, object] = {
            "cost": verdict.cost,
            "lower_bound": None,
            "scenario_digest": None,
        }
        if isinstance(found, Roster):
            own["status"] = "feasible"
        self.best, self.verdict = found.model_copy(update=own), verdict
        return True

    @cached_property
    def _roster_checker(self) -> RosterChecker:
        return roster_checker(self.scenario, self._plan, self._plugins)

    def _sum_of_parts(self, counts: Callable[[str, bool], bool]) -> float:
        assert self.verdict is not None
        parts = self.verdict.cost_parts
        return math.fsum(one.amount for one in parts if counts(one.label, one.is_penalty))
