"""A plan as a page: its headline figures, a Gantt chart, and tables of costs and faults."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from datetime import timedelta
from os import PathLike
from pathlib import Path

from cpshift.api.manager import Plugins
from cpshift.api.scenarios import parse_scenario
from cpshift.check.design import DesignChecker, checker_for
from cpshift.check.verdict import Verdict
from cpshift.delays.simulation import Simulation
from cpshift.demand import reasons
from cpshift.demand.grid import Grid
from cpshift.io.agendas import Agendas
from cpshift.model.parsing import require_readable
from cpshift.model.plan import Plan, Unassigned
from cpshift.model.scenario import Scenario
from cpshift.report.figures import cost_over_time, shift_mix
from cpshift.report.headline import CUT_SHORT, Headline, is_cut_short
from cpshift.report.rendering import render
from cpshift.report.timeline import GanttData
from cpshift.runtime.budget import Budget
from cpshift.search.explaining import explained

_TIME_TO_EXPLAIN = 5  # seconds
_MOST_FRAGILE = 20  # hand-overs, in a small plan


def write_report(
    scenario: Scenario,
    plan: Plan,
    path: str | PathLike[str],
    *,
    plugins: Iterable[object] = (),
    simulation: Simulation | None = None,
) -> None:
    """Writes one HTML file about a plan, valid or not. All its figures are the checker's."""
    write_plan_page(scenario, plan, Path(path), Plugins.of(plugins), simulation)


def write_plan_page(
    scenario: Scenario,
    plan: Plan,
    path: Path,
    plugins: Plugins,
    simulation: Simulation | None = None,
    notes: Sequence[str] = (),
) -> None:
    """`notes` say what the search did not apply, beyond what the checker knows."""
    scenario = parse_scenario(scenario, plugins=plugins)
    require_readable(plan, scenario)
    checker = checker_for(scenario, plan, plugins)
    verdict, duties = checker.judge(plan), checker.read(plan)
    is_own = plan.scenario_digest is not None and plan.scenario_digest == scenario._digest()
    headline = Headline.of(verdict, plan.lower_bound if is_own else None)
    grid = Grid(checker) if isinstance(checker, DesignChecker) else None
    if grid is None:
        unassigned = _with_reasons(scenario, plan, verdict, plugins, is_own)
    else:
        unassigned = reasons.explained(grid, verdict.unassigned)
    fragile = simulation.fragile[: max(_MOST_FRAGILE, len(plan.shifts) // 4)] if simulation else []
    agendas = Agendas.of_plan(scenario, plan) if plan.has_people and scenario.staff else None
    curves = grid.curves if grid else None
    timeline = GanttData(checker.facts, duties, verdict, unassigned, curves, agendas)
    render(
        "report.html",
        path,
        scenario=scenario,
        last_day=scenario.first_day + timedelta(days=scenario.days - 1),
        verdict=verdict,
        headline=headline,
        cut_short=CUT_SHORT if headline.uncovered and is_cut_short(plan) else "",
        notes=list(dict.fromkeys([*verdict.notes, *notes])),
        unreachable=list(grid.unreachable()) if grid else [],
        unassigned=unassigned,
        gauges=checker.gauges(duties),
        mix=list(shift_mix(duties)),
        chart=cost_over_time(plan, headline.total, headline.shown_bound),
        data=timeline.data(fragile),
        kinds=timeline.kinds.legend,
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
