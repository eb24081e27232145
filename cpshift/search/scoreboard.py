"""The best plan of the whole, from those of its parts: reported, saved, and at last returned."""

from __future__ import annotations

import math
import time
from functools import cached_property

from cpshift.check.checker import Checker
from cpshift.check.verdict import Verdict
from cpshift.model.errors import NoPlanError
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.runtime.budget import Budget
from cpshift.runtime.history import History
from cpshift.runtime.options import Settings
from cpshift.runtime.pacing import Pace
from cpshift.runtime.progress import Progress
from cpshift.search.explaining import explained
from cpshift.search.job import Outcome, no_plan
from cpshift.search.parts import joined
from cpshift.search.standing import Standing, bound_of

_TIME_TO_EXPLAIN = 1.2  # seconds past the deadline
_REPORT_EVERY = 0.1


class Scoreboard:
    """If it is not `exact`, the parts' bounds say nothing of the whole."""

    def __init__(self, scenario: Scenario, start: Plan | None, settings: Settings) -> None:
        self._scenario, self._start, self._settings = scenario, start, settings
        self.parts = [Standing(scenario, start)]
        self.exact = True
        self.steps = self.released = 0
        self.first_plan_at = self._next_report = 0.0
        self._history = History(settings.began)
        self._pace = Pace(settings.deadline, rests_first=False)
        self._offered = math.inf  # what the parts cost when they were last put together
        self._saved = math.inf

    def unite(self) -> None:
        """From now on the scenario is one part."""
        plan, verdict = self._whole([part.best for part in self.parts])
        whole = Standing(self._scenario, plan)
        if verdict.valid:
            seconds = self.check_seconds
            whole.note_outcome(Outcome(part=0, plan=plan, verdict=verdict, check_seconds=seconds))
        self.parts, self.exact = [whole], True

    @property
    def check_seconds(self) -> float:
        """How long the site rules take over the whole plan."""
        return sum(part.latest.check_seconds for part in self.parts if part.latest)

    def report(self, steps_under_way: int, workers: int) -> None:
        cost, now = math.fsum(part.cost for part in self.parts), time.monotonic()
        if cost == math.inf:
            return
        settings, valid = self._settings, all(part.valid for part in self.parts)
        self.first_plan_at = self.first_plan_at or (now if len(self.parts) > 1 else 0)
        if valid:
            self._history.note(cost)
        if settings.on_progress is not None and now >= self._next_report:
            self._next_report, steps = now + _REPORT_EVERY, self.steps + steps_under_way
            fraction = Budget(settings.steps, settings.deadline).progress(
                steps // workers, settings.began
            )
            progress = Progress(
                fraction=min(1.0, fraction),
                steps=steps,
                cost=cost,
                shifts=sum(part.shifts for part in self.parts),
                valid=valid,
                lower_bound=bound_of(self.parts) if self.exact else None,
            )
            settings.on_progress(progress)

    def save(self) -> None:
        """Now and then, if there is a better plan."""
        if self._settings.on_result is not None and not self._settings.stop():
            cost = sum(p.latest.verdict.cost.total if p.latest else math.inf for p in self.parts)
            if cost < self._offered and self._pace.attempt(self._save):
                self._offered = cost

    def _save(self) -> None:
        plan, verdict = self._whole([part.latest for part in self.parts])
        if verdict.valid and verdict.cost.total < self._saved and self._settings.on_result:
            self._saved = verdict.cost.total
            self._settings.on_result(self._written(plan, verdict))

    def conclude(self, explain: bool) -> Plan:
        settings, (plan, verdict) = self._settings, self._whole([part.best for part in self.parts])
        if not verdict.valid:
            raise no_plan(verdict)
        plan = self._written(plan, verdict)
        if explain and verdict.unassigned and self.check_seconds and settings.on_result:
            settings.on_result(plan)  # a rule may take too long over the reasons
        ends = time.monotonic()
        ends = (
            ends if settings.stop() else max(settings.deadline, min(ends, settings.deadline + 0.3))
        )
        ends += _TIME_TO_EXPLAIN - 2 * self.check_seconds
        is_overdue = Budget(None, ends if explain else 0).is_spent
        reasons = explained(verdict.unassigned, plan, self._scenario, settings.plugins, is_overdue)
        return plan.model_copy(update={"unassigned": reasons})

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

    def _whole(self, outcomes: list[Outcome | None]) -> tuple[Plan, Verdict]:
        found = [outcome for outcome in outcomes if outcome]
        if not found:
            raise NoPlanError("found no valid plan")
        if len(outcomes) == 1 and (found[0].is_settled or not self._start):
            return found[0].plan, found[0].verdict
        plan = joined([outcome.plan for outcome in found])
        judged = [*self._judged_start, (plan, self._checker.judge(plan))]
        return min(judged, key=lambda pair: (not pair[1].valid, pair[1].rank))

    def _written(self, plan: Plan, verdict: Verdict) -> Plan:
        bound = bound_of(self.parts) if self.exact else None
        if self.exact and all(part.is_proven for part in self.parts):
            bound = verdict.cost.total
        first = round(max(0, self.first_plan_at - self._settings.began), 3)
        return Plan(
            cost=verdict.cost,
            lower_bound=bound,
            scenario_digest=None if bound is None else self._digest,
            shifts=plan.shifts,
            unassigned=verdict.unassigned,
            stats=self._history.stats(self.steps, released=self.released, first_plan_seconds=first),
        )
