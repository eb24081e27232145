"""The function behind `--robust`: from a valid plan, one that withstands delays better.

Each independent part of the scenario is hardened by a job of its own; see `hardening`.
"""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Unpack

from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.check.verdict import Verdict
from cpshift.delays.hardening import RobustRun, TrueCostIncumbent
from cpshift.delays.odds import Odds
from cpshift.delays.records import DelayRecord, ServedFlights
from cpshift.delays.simulation import valid_checker
from cpshift.model.errors import InputError, InputWarning, NoPlanError
from cpshift.model.flight import Flight
from cpshift.model.plan import Plan, Stats
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.model.staffed import is_staffed
from cpshift.runtime.budget import Budget
from cpshift.runtime.incumbent import WorkerReport
from cpshift.runtime.jobs import Batch, Context
from cpshift.runtime.options import Settings
from cpshift.runtime.portfolio import Portfolio, open_portfolio
from cpshift.search.job import rules_of_part, size_of
from cpshift.search.options import Options
from cpshift.search.parts import can_divide, divide, joined, share_of
from cpshift.search.run import Run
from cpshift.search.solver import prepared
from cpshift.staffing.choice import problem_of
from cpshift.staffing.reasons import with_reasons
from cpshift.staffing.solver import improve, warn_of_lost_people

_RESERVE = 0.15  # seconds
_RESERVE_FOR_EACH_SEAT = 1e-4
_TIME_TO_EXPLAIN = 1.0
_FOR_REPAIR = 0.5  # of the time, if the given plan breaks a constraint
_ROUNDING = 1e-6  # of a total


@dataclass(frozen=True)
class Robustness:
    """The delays to expect, and the share of the shifts' cost that may be spent against them."""

    served: ServedFlights
    record: DelayRecord
    allowance: float

    @classmethod
    def of(
        cls, scenario: Scenario, flights: Sequence[Flight] | None, allowance: float
    ) -> Robustness:
        """Raises `InputError` for a bad allowance, or if nothing could be delayed."""
        if not 0 <= allowance <= 1:
            remedy = "give a share up to 1, such as 0.02 for 2%"
            raise InputError([f"allowance: is {allowance}; {remedy}"], "")
        return cls(ServedFlights(scenario), DelayRecord(flights), allowance)

    def harden(self, run: RobustRun, budget: Budget, cost: float) -> None:
        run.harden(Odds(run.problem, self.served, self.record), self.allowance, budget, cost)


class _Part(NamedTuple):
    """An independent part of the scenario, with its share of the given plan."""

    scenario: Scenario
    plan: Plan
    cost: float


def make_robust(
    scenario: Scenario,
    plan: Plan,
    flights: Sequence[Flight] | None = None,
    *,
    allowance: float = 0,
    **options: Unpack[Options],
) -> Plan:
    """From a valid plan, one that expects less knock-on from delays like those of the flights.

    It costs at most `allowance` times the shifts' cost more, and has passed the checker. A plan
    that breaks a constraint plugin is first repaired, and the allowance counts from that.
    """
    scenario, settings = prepared(scenario, plan, options)
    checker = valid_checker(scenario, plan, settings.plugins)
    checker.with_staff = is_staffed(scenario, plan)
    warn_of_lost_people(scenario, plan)
    robustness = Robustness.of(scenario, flights, allowance)
    if obeys_plain_constraints(scenario, plan, settings.plugins):
        _warn_of_idle_options(settings)
    else:
        plan = _repaired(scenario, plan, settings, options)
        if plan.stats and plan.stats.cut_short:
            return plan
    hardened = _hardened(checker, plan, robustness, settings)
    is_overdue = Budget(None, time.monotonic() + _TIME_TO_EXPLAIN).is_spent
    reasons = with_reasons(hardened.unassigned, hardened, checker, is_overdue)
    return hardened.model_copy(update={"unassigned": reasons})


def obeys_plain_constraints(scenario: Scenario, plan: Plan, plugins: Plugins) -> bool:
    """A constraint that brings no check can only judge a plan that is put on a board."""
    if not plugins.plain_constraints:
        return True
    return Run(Problem(scenario), plugins, [], Budget(None), seed=0).load(plan)


def _warn_of_idle_options(settings: Settings) -> None:
    idle = {"gap": settings.gap != 0, "strategy": settings.strategy not in ("auto", "lns")}
    for name, is_given in idle.items():
        if is_given:
            message = (
                f"{name} {getattr(settings, name)} has no effect while a plan is made robust:"
                " that is done by LNS, which proves no bound"
            )
            warnings.warn(message, InputWarning, stacklevel=3)


def _repaired(scenario: Scenario, plan: Plan, settings: Settings, options: Options) -> Plan:
    names = " or ".join(settings.plugins.plain_constraints)
    message = f"the plan breaks constraint {names}; it is repaired first, which may cost more"
    warnings.warn(message, InputWarning, stacklevel=3)
    options = options | {"plugins": settings.plugins}
    if settings.deadline < math.inf:
        options["time_limit"] = _FOR_REPAIR * max(0, settings.deadline - time.monotonic())
    return improve(scenario, plan, **options)


def _hardened(checker: Checker, given: Plan, robustness: Robustness, settings: Settings) -> Plan:
    """Where a part's job finds nothing in time, the given plan stays."""
    scenario = checker.facts.scenario
    start, before = checker.restate(given), checker.judge(given)
    paid = before.cost.shifts + (getattr(before.cost, "wages", 0) if checker.with_staff else 0)
    most = before.cost.total + robustness.allowance * paid + _ROUNDING
    parts = _parts(scenario, start, before.cost.total, settings.plugins)
    has_bound = given.scenario_digest == scenario._digest()

    def written(plan: Plan, verdict: Verdict) -> Plan:
        return Plan(
            cost=verdict.cost,
            lower_bound=given.lower_bound if has_bound else None,
            scenario_digest=given.scenario_digest if has_bound else None,
            shifts=plan.shifts,
            unassigned=verdict.unassigned,
            stats=Stats(**portfolio.stats(history=[])),  # the cost does not fall over time
        )

    def assemble(plans: list[Plan]) -> Plan | None:
        verdict = checker.judge(plan := joined(plans))
        return written(plan, verdict) if verdict.valid and verdict.cost.total <= most else None

    with open_portfolio(settings) as portfolio:
        portfolio.incumbents = [_incumbent_of(part) for part in parts]
        portfolio.assemble = assemble
        portfolio.run_round(_batches(portfolio, parts, robustness))
    if portfolio.error is not None:
        raise portfolio.error
    for part, incumbent in zip(parts, portfolio.incumbents, strict=True):
        if incumbent.failure is not None and part.plan.shifts:
            what = "the plan"
            if len(parts) > 1:
                what = f"the part of the plan with shift {part.plan.shifts[0].id}"
            message = f"{what} is not made robust: {incumbent.failure}; run cpshift improve first"
            warnings.warn(message, InputWarning, stacklevel=3)
    best = [one.best.solution for one in portfolio.incumbents if one.best and one.best.solution]
    return assemble(best) or written(start, before)


def _parts(scenario: Scenario, plan: Plan, cost: float, plugins: Plugins) -> list[_Part]:
    whole = [_Part(scenario, plan, cost)]
    if is_staffed(scenario, plan) or not can_divide(scenario, plugins):
        return whole
    division = divide(Problem(scenario), plugins)
    if not division.exact or len(division.parts) == 1:
        return whole
    parts = []
    for part in division.parts:
        checker, share = Checker(part, plugins, rules_of_part(part, plugins)), share_of(plan, part)
        parts.append(_Part(part, share, checker.judge(share).cost.total))
    return parts


def _incumbent_of(part: _Part) -> TrueCostIncumbent[Plan]:
    incumbent = TrueCostIncumbent[Plan]()
    rank = (0, part.cost, part.cost)
    incumbent.accept(WorkerReport(rank=rank, shifts=len(part.plan.shifts), solution=part.plan))
    return incumbent


def _batches(portfolio: Portfolio[Plan], parts: list[_Part], robustness: Robustness) -> list[Batch]:
    """The parts are dealt out. Workers that are left over search one again, from another seed."""
    settings, sizes = portfolio.settings, [size_of(part.scenario) for part in parts]
    deadline = settings.deadline - _RESERVE - _RESERVE_FOR_EACH_SEAT * sum(sizes)
    batches: list[Batch] = []
    for worker in range(portfolio.workers):
        dealt = range(worker % len(parts), len(parts), portfolio.workers)
        total, batch = sum(sizes[at] for at in dealt), []
        for at in dealt:
            steps = settings.steps and int(settings.steps * sizes[at] / total)
            job = portfolio.job(part=at, size=sizes[at], steps=steps, deadline=deadline)
            solver = partial(_harden_part, parts[at], robustness, settings.verify)
            batch.append((solver, replace(job, is_optional=True)))
        batches.append(batch)
    return batches


def _harden_part(part: _Part, robustness: Robustness, verify: bool, context: Context) -> None:
    plugins, budget, job = context.plugins, context.budget, context.job
    rules = rules_of_part(part.scenario, plugins)
    problem = problem_of(part.scenario, part.plan, plugins)
    run = RobustRun(problem, plugins, rules, budget, job.seed, verify=verify)
    run.attach(context)
    run.leave_time_for_rules(budget.deadline)
    run.planner.abandon_steps_when(budget.is_spent)
    if not (run.load(part.plan) and run.planner.complete()):
        budget.require_time()
        raise NoPlanError("the search cannot take over its shifts as they are")

    def draft() -> Plan | None:
        with run.at_best() as is_there:
            return run.planner.plan() if is_there else None

    run.send_drafts(draft, at_once=False)
    robustness.harden(run, budget, part.cost)
    run.finish(run.planner.plan())
