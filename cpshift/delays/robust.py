"""The function behind `--robust`."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Unpack

from cpshift.delays.hardening import hardened
from cpshift.delays.odds import Odds
from cpshift.delays.records import Statistics, Ties
from cpshift.delays.simulation import valid_checker
from cpshift.model.errors import InputError
from cpshift.model.flight import Flight
from cpshift.model.plan import Plan, Stats
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.runtime.budget import Budget
from cpshift.runtime.incumbent import Incumbent, Report
from cpshift.runtime.jobs import Context
from cpshift.runtime.portfolio import open_portfolio
from cpshift.search.explaining import explained
from cpshift.search.job import rules_of_part, size_of
from cpshift.search.options import Options
from cpshift.search.parts import divide, is_separable, joined, share_of
from cpshift.search.solver import prepared

_RESERVE = 0.15  # seconds
_RESERVE_FOR_EACH_SEAT = 1e-4


def require_allowance(allowance: float) -> None:
    if not 0 <= allowance <= 1:
        raise InputError(
            [f"allowance: is {allowance}; give a share up to 1, such as 0.02 for 2%"], ""
        )


def make_robust(
    scenario: Scenario,
    plan: Plan,
    flights: Sequence[Flight] | None = None,
    *,
    allowance: float = 0,
    **options: Unpack[Options],
) -> Plan:
    """From a valid plan, one that expects less knock-on from delays like those of the flights.

    It costs at most `allowance` times the shifts' cost more, and has passed the checker.
    """
    require_allowance(allowance)
    scenario, settings = prepared(scenario, plan, options)
    plugins = settings.plugins
    checker, ties = valid_checker(scenario, plan, plugins), Ties(scenario)
    start, before = checker.restate(plan), checker.judge(plan)
    division = divide(Problem(scenario)) if is_separable(scenario, plugins) else None
    parts = [(scenario, start)]
    if division and division.exact and len(division.parts) > 1:
        parts = [(part, share_of(start, part)) for part in division.parts]
    with open_portfolio(settings) as portfolio:
        portfolio.incumbents = [Incumbent() for _ in parts]
        deadline = settings.deadline - _RESERVE - _RESERVE_FOR_EACH_SEAT * size_of(scenario)
        harden, batches = partial(_search, ties, Statistics(flights), allowance), []
        for worker in range(portfolio.workers):  # those that are left over search the same again
            own = range(worker % len(parts), len(parts), portfolio.workers)
            sizes = {at: size_of(parts[at][0]) for at in own}
            batch = []
            for at, size in sizes.items():
                steps = settings.steps and int(settings.steps * size / sum(sizes.values()))
                job = portfolio.job(part=at, size=size, steps=steps, deadline=deadline)
                batch.append((partial(harden, *parts[at]), replace(job, is_optional=True)))
            batches.append(batch)
        portfolio.run_round(batches)
    if portfolio.error is not None:
        raise portfolio.error
    best = [
        found.best.solution[1] if found.best and found.best.solution else part[1]
        for found, part in zip(portfolio.incumbents, parts, strict=True)
    ]
    verdict = checker.judge(robust := joined(best))
    if (
        not verdict.valid
        or verdict.cost.total > before.cost.total + allowance * before.cost.shifts + 1e-6
    ):
        robust, verdict = start, before
    is_own = plan.scenario_digest == scenario._digest()
    is_overdue = Budget(None, time.monotonic() + 1).is_spent
    return Plan(
        cost=verdict.cost,
        lower_bound=plan.lower_bound if is_own else None,
        scenario_digest=plan.scenario_digest if is_own else None,
        shifts=robust.shifts,
        unassigned=explained(verdict.unassigned, robust, scenario, plugins, is_overdue),
        stats=Stats(**portfolio.stats(history=[])),
    )


def _search(
    ties: Ties,
    statistics: Statistics,
    allowance: float,
    scenario: Scenario,
    plan: Plan,
    context: Context,
) -> None:
    """Its solution is the expected minutes and the plan."""
    problem, plugins = Problem(scenario), context.plugins
    odds, rules = Odds(problem, ties, statistics), rules_of_part(scenario, plugins)
    minutes, steps, plan = hardened(
        problem, plan, odds, allowance, rules, plugins, context.budget, context.job.seed
    )
    context.send(Report(rank=(0, minutes), steps=steps, solution=(minutes, plan), is_last=True))
