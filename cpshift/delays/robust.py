"""The function behind `--robust`."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Unpack

from cpshift.api.manager import Plugins
from cpshift.delays.hardening import hardened
from cpshift.delays.odds import Odds
from cpshift.delays.records import Statistics, Ties
from cpshift.delays.simulation import valid_checker
from cpshift.model.errors import InputError
from cpshift.model.flight import Flight
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.runtime.budget import Budget
from cpshift.runtime.portfolio import Entry, News, Race
from cpshift.search.explaining import explained
from cpshift.search.job import rules_of_part, size_of
from cpshift.search.options import Options
from cpshift.search.parts import divide, is_separable, joined, share_of
from cpshift.search.solver import prepared

_RESERVE = 0.15  # seconds
_RESERVE_FOR_EACH_SEAT = 1e-4
_Results = dict[int, tuple[float, Plan]]  # by part: the expected minutes, and the plan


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
    race = Race[_Results](settings, _RESERVE + _RESERVE_FOR_EACH_SEAT * size_of(scenario))
    task = partial(
        _work, parts, ties, Statistics(flights), allowance, (before.cost.total, before.shifts)
    )
    race.run(task, task)
    found = [[results[at] for results in race.results if at in results] for at in range(len(parts))]
    best = [
        min(own, key=lambda pair: pair[0])[1] if own else part[1]
        for own, part in zip(found, parts, strict=True)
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
        stats=race.stats().model_copy(update={"history": []}),
    )


def _work(
    parts: Sequence[tuple[Scenario, Plan]],
    ties: Ties,
    statistics: Statistics,
    allowance: float,
    shown: tuple[float, int],
    entry: Entry,
    plugins: Plugins,
    budget: Budget,
    send: Callable[[News[_Results]], None],
) -> None:
    """Its parts share its time by their size. Workers that are left over search the same again."""
    own = list(range(entry.worker % len(parts), len(parts), entry.workers))
    results: _Results = {}
    sizes, steps = [size_of(parts[at][0]) for at in own], 0
    for done, at in enumerate(own):
        send(News(entry.worker, (0, shown[0] or 1e-3), shown[1], steps=steps))
        scenario, plan = parts[at]
        rules = rules_of_part(scenario, plugins)
        share, problem = (
            budget.less(steps).share(sizes[done] / sum(sizes[done:])),
            Problem(scenario),
        )
        if budget.is_spent():
            break
        odds = Odds(problem, ties, statistics)
        minutes, taken, plan = hardened(
            problem, plan, odds, allowance, rules, plugins, share, entry.seed
        )
        results[at], steps = (minutes, plan), steps + taken
    send(News(entry.worker, (0, shown[0] or 1e-3), shown[1], steps=steps, result=results))
