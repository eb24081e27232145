"""Puts the plans of a scenario's parts together, as one plan that is ready to be written."""

from __future__ import annotations

import time
from collections.abc import Sequence
from functools import cached_property

from cpshift.check.checker import Checker
from cpshift.check.verdict import Verdict, no_plan
from cpshift.model.errors import out_of_time
from cpshift.model.plan import Plan, Stats
from cpshift.model.scenario import Scenario
from cpshift.runtime.budget import Budget
from cpshift.runtime.gap import stated_bound
from cpshift.runtime.portfolio import Portfolio
from cpshift.search.explaining import explained
from cpshift.search.job import CheckedPlan
from cpshift.search.parts import joined
from cpshift.search.subproblem import Subproblem

_TIME_TO_EXPLAIN = 1.2  # seconds past the deadline
_ROUNDING = 5e-9  # of a part's total, by the checker
_MOST_LATENESS = 0.3  # seconds by which a late search puts that off


class Assembly:
    """Holds the `parts`, which are the portfolio's incumbents."""

    def __init__(
        self, scenario: Scenario, start: Plan | None, portfolio: Portfolio[CheckedPlan]
    ) -> None:
        self._scenario, self._start, self._portfolio = scenario, start, portfolio
        self._settings = portfolio.settings
        self.use([Subproblem(scenario, start)], exact=True)
        portfolio.assemble = self._draft

    def use(self, parts: list[Subproblem], exact: bool) -> None:
        """If the division is not `exact`, the parts' bounds say nothing of the whole."""
        self.parts = parts
        self._portfolio.incumbents = parts
        self._portfolio.bounds_add_up = exact

    def unite(self) -> None:
        """From now on the scenario is one part, which starts from the parts' plans."""
        whole = self._whole(self._best())
        part = Subproblem(self._scenario, whole.plan)
        part.released = sum(old.released for old in self.parts)
        part.first_plan_at = max(old.first_plan_at for old in self.parts)
        if whole.verdict.valid:
            part.accept(whole.report())
        self.use([part], exact=True)

    @property
    def check_seconds(self) -> float:
        """How long the site rules take over the whole plan."""
        latest = (part.latest.solution for part in self.parts if part.latest)
        return sum(found.check_seconds for found in latest if found)

    def conclude(self, explain: bool) -> Plan:
        """The best plan. With `explain`, its uncovered work gets reasons while there is time."""
        settings, whole = self._settings, self._whole(self._best())
        if not whole.verdict.valid:
            raise no_plan(whole.verdict)
        is_empty = not any(one.task for shift in whole.plan.shifts for one in shift.activities)
        if whole.is_cut_short and is_empty and not settings.stop():
            raise out_of_time("plan")
        plan = self._written(whole)
        if explain and plan.unassigned and self.check_seconds and settings.on_result:
            settings.on_result(plan)  # a rule may take too long over the reasons
        ends = time.monotonic()
        if not settings.stop():
            ends = max(settings.deadline, min(ends, settings.deadline + _MOST_LATENESS))
        ends += _TIME_TO_EXPLAIN - 2 * self.check_seconds
        is_overdue = Budget(None, ends if explain and not whole.is_cut_short else 0).is_spent
        reasons = explained(plan.unassigned, plan, self._scenario, settings.plugins, is_overdue)
        return plan.model_copy(update={"unassigned": reasons})

    def _best(self) -> list[CheckedPlan]:
        found = []
        for part in self.parts:
            if part.best is None or part.best.solution is None:
                raise part.failure or out_of_time("plan")
            found.append(part.best.solution)
        return found

    def _draft(self, found: Sequence[CheckedPlan]) -> Plan | None:
        """One that is half built is not worth the file that it would replace."""
        whole = self._whole(found)
        return self._written(whole) if whole.verdict.valid and not whole.is_cut_short else None

    def _whole(self, found: Sequence[CheckedPlan]) -> CheckedPlan:
        """A given plan stays as it is, with its ids, unless the parts together beat it."""
        if len(found) == 1:
            return found[0]
        plan = joined([one.plan for one in found])
        judged = [*self._judged_start, (plan, self._checker.judge(plan))]
        plan, verdict = min(judged, key=lambda pair: (not pair[1].valid, pair[1].rank))
        return CheckedPlan(
            plan=plan,
            verdict=verdict,
            check_seconds=self.check_seconds,
            is_cut_short=any(one.is_cut_short for one in found) and bool(verdict.unassigned),
        )

    def _written(self, whole: CheckedPlan) -> Plan:
        bound = self._bound(whole.verdict.cost.total)
        first = max(part.first_plan_at for part in self.parts) - self._settings.began
        stats = self._portfolio.stats(
            released=sum(part.released for part in self.parts),
            first_plan_seconds=round(max(0, first), 3),
            cut_short=whole.is_cut_short,
        )
        return Plan(
            cost=whole.verdict.cost,
            lower_bound=bound,
            scenario_digest=None if bound is None else self._digest,
            shifts=whole.plan.shifts,
            unassigned=whole.verdict.unassigned,
            stats=Stats(**stats),
        )

    def _bound(self, total: float) -> float | None:
        """Each part's total is rounded on its own, so the gap is tested part by part."""
        if (bound := self._portfolio.lower_bound) is None:
            return None
        rounding = _ROUNDING * len(self.parts)
        is_proven = all(part.is_within(0) for part in self.parts) and abs(total - bound) <= rounding
        return total if is_proven else stated_bound(total, bound)

    @cached_property
    def _checker(self) -> Checker:
        return Checker(self._scenario, self._settings.plugins)

    @cached_property
    def _judged_start(self) -> list[tuple[Plan, Verdict]]:
        plans = [self._checker.restate(self._start)] if self._start else []
        return [(plan, self._checker.judge(plan)) for plan in plans]

    @cached_property
    def _digest(self) -> str:
        return self._scenario._digest()
