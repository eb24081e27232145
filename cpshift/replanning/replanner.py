"""The function behind `cpshift replan`: it runs the workers' jobs, and finishes their best plan."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Unpack

from cpshift.api.manager import is_built_in
from cpshift.check.checker import Checker
from cpshift.check.verdict import Verdict, no_plan
from cpshift.delays.hardening import TrueCostIncumbent
from cpshift.delays.robust import Robustness
from cpshift.model.errors import InputError, InputWarning, NoPlanError, out_of_time
from cpshift.model.flight import Flight
from cpshift.model.plan import Plan, Stats, Unassigned
from cpshift.model.scenario import Scenario
from cpshift.model.staffed import is_staffed
from cpshift.planning.reasons import NOT_WORTH_IT
from cpshift.questions.compare import Change, changes
from cpshift.questions.people_changes import PersonChange, changes_of_plans
from cpshift.replanning.job import NamedPlan, ReplanRequest, search_near_old_plan
from cpshift.replanning.people import note_doubts
from cpshift.replanning.pins import Commitments, Pins
from cpshift.replanning.retiming import retimed_as_before
from cpshift.runtime.budget import Budget
from cpshift.runtime.options import Settings
from cpshift.runtime.portfolio import Portfolio, open_portfolio
from cpshift.search.job import find_strategy, size_of
from cpshift.search.options import Options
from cpshift.search.solver import prepared
from cpshift.staffing.reasons import with_reasons
from cpshift.staffing.solver import warn_of_lost_people

_RESERVE = 0.15  # seconds
_RESERVE_FOR_EACH_SEAT = 3e-4
_TIME_TO_RETIME = 0.5  # seconds past the deadline
_TIME_TO_EXPLAIN = 1.0
_MOST_VIOLATIONS = 10  # in a message


@dataclass(frozen=True, kw_only=True)
class Replanning:
    """The new plan, and how it differs from the old one."""

    plan: Plan
    changes: list[Change]  # of tasks, between shifts that are matched by their ids
    added: list[str]  # the ids of shifts
    dropped: list[str]
    retyped: list[str]
    by_person: list[PersonChange] = field(default_factory=list)  # for a plan with people


def replan(
    scenario: Scenario,
    old: Plan,
    pins: Pins | None = None,
    *,
    change_cost: float | None = None,
    robust: bool = False,
    allowance: float = 0,
    flights: Sequence[Flight] | None = None,
    **options: Unpack[Options],
) -> Replanning:
    """A plan for the changed scenario that keeps the pins, and weighs cost against changes.

    If `robust`, half of the time goes on withstanding delays like those of the `flights`. The cost
    and the price of the changes may then together rise by `allowance` times the shifts' cost.
    """
    if change_cost is not None and not 0 <= change_cost <= 1e9:
        raise InputError([f"change cost: is {change_cost}; give an amount from 0 to 1e9"], "")
    scenario, settings = prepared(scenario, old, options)
    is_own_strategy = is_built_in(find_strategy(settings.strategy, settings.plugins).__module__)
    has_idle_delays = not robust and bool(allowance or flights is not None)
    for message in _idle_options(settings, is_own_strategy, has_idle_delays):
        warnings.warn(message, InputWarning, stacklevel=2)
    request = ReplanRequest(
        scenario=scenario,
        old=old,
        pins=pins or Pins(),
        change_cost=change_cost,
        robustness=Robustness.of(scenario, flights, allowance) if robust else None,
        strategy=None if is_own_strategy else settings.strategy,
        verify=settings.verify,
    )
    checker = Checker(scenario, settings.plugins)
    commitments = Commitments(checker.facts, checker.read(old), request.pins)
    warn_of_lost_people(scenario, old)
    if is_staffed(scenario, old):
        checker.with_staff = True
        note_doubts(checker, commitments)
    with open_portfolio(settings) as portfolio:
        plan = _Replanner(request, checker, commitments, portfolio).search()
    for message in commitments.overrun_breaks():
        warnings.warn(message, InputWarning, stacklevel=2)
    return _compared(checker.restate(old), plan)


def _idle_options(settings: Settings, is_own_strategy: bool, has_delays: bool) -> Iterator[str]:
    if settings.gap:
        yield f"gap {settings.gap} has no effect: replan proves no bound"
    if is_own_strategy and settings.strategy not in ("auto", "lns"):
        yield f"strategy {settings.strategy} has no effect: it knows no pins, so replan uses lns"
    if has_delays:
        yield "allowance and flights have no effect without robust=True"


class _Replanner:
    def __init__(
        self,
        request: ReplanRequest,
        checker: Checker,
        commitments: Commitments,
        portfolio: Portfolio[NamedPlan],
    ) -> None:
        self._request, self._checker, self._commitments = request, checker, commitments
        self._portfolio, self._settings = portfolio, portfolio.settings
        portfolio.incumbents = [TrueCostIncumbent()]
        portfolio.assemble = self._draft

    def search(self) -> Plan:
        request, settings, found = self._request, self._settings, self._race()
        plan = retimed_as_before(
            self._checker,
            found.plan,
            request.old,
            self._commitments.now,
            is_overdue=Budget(None, settings.deadline + _TIME_TO_RETIME).is_spent,
            keeps_order=request.robustness is not None,
        )
        verdict = self._checker.judge(plan)
        is_cut_short = found.is_cut_short and bool(verdict.unassigned)
        is_empty = not any(one.task for shift in plan.shifts for one in shift.activities)
        if is_cut_short and (not verdict.valid or (is_empty and not settings.stop())):
            raise out_of_time("plan")
        if not verdict.valid:
            faults = "\n".join(map(str, verdict.violations[:_MOST_VIOLATIONS]))
            raise self._blaming_pins(faults) or no_plan(verdict)
        seconds = 0 if is_cut_short else _TIME_TO_EXPLAIN
        is_overdue = Budget(None, time.monotonic() + seconds).is_spent
        reasons = with_reasons(verdict.unassigned, plan, self._checker, is_overdue)
        written = self._written(plan, verdict, is_cut_short)
        return written.model_copy(update={"unassigned": list(map(self._with_pins, reasons))})

    def _race(self) -> NamedPlan:
        reserve = _RESERVE + _RESERVE_FOR_EACH_SEAT * size_of(self._request.scenario)
        try:
            best = self._portfolio.race(partial(search_near_old_plan, self._request), reserve)
        except NoPlanError as error:
            raise self._blaming_pins(str(error)) or error from None
        if best is None or best.solution is None:
            raise out_of_time("plan")
        return best.solution

    def _draft(self, found: list[NamedPlan]) -> Plan | None:
        """One that is half built is not worth the file that it would replace."""
        plan, is_cut_short = found[0]
        verdict = self._checker.judge(plan)
        return self._written(plan, verdict, False) if verdict.valid and not is_cut_short else None

    def _written(self, plan: Plan, verdict: Verdict, is_cut_short: bool) -> Plan:
        # The search does not minimise the plan's own cost, so there is no history of that.
        stats = Stats(**self._portfolio.stats(history=[], cut_short=is_cut_short))
        return Plan(
            cost=verdict.cost, shifts=plan.shifts, unassigned=verdict.unassigned, stats=stats
        )

    def _blaming_pins(self, faults: str) -> NoPlanError | None:
        if not (pins := list(_listed(self._request.pins))):
            return None
        return NoPlanError(
            f"found no valid plan with these pins: {', '.join(pins)};"
            f" they may contradict this:\n{faults}"
        )

    def _with_pins(self, item: Unassigned) -> Unassigned:
        """The usual reasons know nothing of pins."""
        facts, commitments, reason = self._checker.facts, self._commitments, item.reason
        _, latest_start = facts.window(facts.tasks[item.task])
        if latest_start < commitments.now:
            reason = f"not placed: its start falls under {commitments.past}"
        elif commitments.staffed_only and reason == NOT_WORTH_IT:
            reason = "not placed: no room was found on the shifts that are staffed"
        return item.model_copy(update={"reason": reason})


def _listed(pins: Pins) -> Iterator[str]:
    yield from (f"shift {name}" for name in pins.shifts)
    yield from (f"task {name}" for name in pins.tasks)
    if pins.before:
        yield f"all before {pins.before:%Y-%m-%d %H:%M}"
    if pins.staffed_only:
        yield "the staffed shifts"
    yield from (f"{name} absent" for name in pins.absent)


def _compared(before: Plan, after: Plan) -> Replanning:
    old, new = ({s.id: (s.type, s.start, s.end) for s in plan.shifts} for plan in (before, after))
    return Replanning(
        plan=after,
        changes=list(changes(before, after, by_id=True)),
        added=[name for name in new if name not in old],
        dropped=[name for name in old if name not in new],
        retyped=[name for name in new if name in old and old[name] != new[name]],
        by_person=list(changes_of_plans(before, after)),
    )
