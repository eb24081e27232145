"""Puts the page together."""

from __future__ import annotations

import time
from collections.abc import Iterable
from datetime import timedelta
from os import PathLike

from cpshift.api.manager import Plugins
from cpshift.check.design import DesignChecker, checker_for
from cpshift.check.verdict import COST_PARTS, Verdict
from cpshift.delays.simulation import Simulation
from cpshift.demand import reasons
from cpshift.demand.grid import Grid
from cpshift.model.parsing import parse_scenario, require_readable
from cpshift.model.plan import Plan, Unassigned
from cpshift.model.scenario import Scenario
from cpshift.report.figures import cost_over_time, gauges, shift_mix
from cpshift.report.rendering import render
from cpshift.report.timeline import Timeline
from cpshift.runtime.budget import Budget
from cpshift.search.explaining import explained

_TIME_TO_EXPLAIN = 5  # seconds
_MOST_FRAGILE = 20  # hand-overs, in a small plan
_OF_DESIGNS = ("under", "over", "shift_types")


def write_report(
    scenario: Scenario,
    plan: Plan,
    path: str | PathLike[str],
    *,
    plugins: Iterable[object] = (),
    simulation: Simulation | None = None,
) -> None:
    """Writes one HTML file about a plan, valid or not. All its figures are the checker's."""
    scenario, loaded = parse_scenario(scenario), Plugins.of(plugins)
    require_readable(plan, scenario)
    checker = checker_for(scenario, plan, loaded)
    verdict, duties = checker.judge(plan), checker.read(plan)
    is_own = plan.scenario_digest is not None and plan.scenario_digest == scenario._digest()
    grid = Grid(checker) if isinstance(checker, DesignChecker) else None
    if grid is None:
        unassigned = _with_reasons(scenario, plan, verdict, loaded, is_own)
    else:
        unassigned = reasons.explained(grid, verdict.unassigned)
    bound = plan.lower_bound if is_own and verdict.valid else None
    if bound is not None and bound > verdict.cost.total:
        bound = None
    fragile = simulation.fragile[: max(_MOST_FRAGILE, len(plan.shifts) // 4)] if simulation else []
    render(
        "report.html",
        path,
        what="plan",
        scenario=scenario,
        last_day=scenario.first_day + timedelta(days=scenario.days - 1),
        verdict=verdict,
        bound=bound,
        parts=[
            (label, getattr(verdict.cost, part))
            for part, label in COST_PARTS.items()
            if grid or part not in _OF_DESIGNS
        ],
        unreachable=list(grid.unreachable()) if grid else [],
        unassigned=unassigned,
        gauges=list(gauges(checker.facts.scenario, duties)),
        mix=list(shift_mix(duties)),
        chart=cost_over_time(plan, verdict.cost.total, bound),
        data=Timeline(
            checker.facts, duties, verdict, unassigned, grid.curves if grid else None
        ).data(fragile),
        simulation=simulation,
        fragile=fragile,
    )


def _with_reasons(
    scenario: Scenario, plan: Plan, verdict: Verdict, plugins: Plugins, is_own: bool
) -> list[Unassigned]:
    """The plan's own reasons, if it is still as it was solved for this scenario."""
    stated = [item.model_copy(update={"reason": ""}) for item in plan.unassigned]
    if is_own and stated == verdict.unassigned and plan.cost == verdict.cost:
        return plan.unassigned
    is_overdue = Budget(None, time.monotonic() + _TIME_TO_EXPLAIN).is_spent
    return explained(verdict.unassigned, plan, scenario, plugins, is_overdue)
