"""The functions behind `cpshift design`."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple, Unpack

from cpshift.api.manager import Plugins
from cpshift.api.scenarios import parse_scenario
from cpshift.check.design import DesignChecker
from cpshift.check.verdict import no_plan
from cpshift.demand.designer import Designer
from cpshift.demand.draft import WorkingDesign
from cpshift.demand.grid import Grid, Pattern
from cpshift.demand.reasons import explained
from cpshift.demand.run import DesignRun
from cpshift.model.complaints import describe
from cpshift.model.curves import MOST_CURVES, unsupported
from cpshift.model.errors import InputError, InputWarning, NoPlanError, out_of_time, suggestion
from cpshift.model.plan import Plan, Stats
from cpshift.model.scenario import Scenario
from cpshift.runtime.budget import Budget, OutOfTime
from cpshift.runtime.gap import stated_bound
from cpshift.runtime.jobs import Context
from cpshift.runtime.options import StrategyOptions, settings_of
from cpshift.runtime.portfolio import Portfolio, open_portfolio

_RESERVE = 0.2  # seconds to write and check the plan
_RESERVE_FOR_EACH_WORKER_STEP = 1.2e-5
_MOST_SWEPT = 20


class _FoundDesign(NamedTuple):
    """A worker's solution."""

    patterns: list[Pattern]
    is_cut_short: bool


def design(scenario: Scenario, **options: Unpack[StrategyOptions]) -> Plan:
    """Finds cheap shifts for the scenario's demand curves. The plan has passed the checker."""
    return _design(scenario, [], options)[0]


def sweep(scenario: Scenario, **options: Unpack[StrategyOptions]) -> Iterator[tuple[int, Plan]]:
    """A design for each cap on shift types, from 1 up to the scenario's own, or else 20.

    They share the time limit, and each starts from the one before, so none costs more.
    """
    most = scenario.design.max_shift_types or _MOST_SWEPT
    settings, start = settings_of(options, StrategyOptions), list[Pattern]()
    options["plugins"] = settings.plugins
    on_result = options.pop("on_result", None)
    for cap in range(1, most + 1):
        if settings.deadline < math.inf:
            left = max(0, settings.deadline - time.monotonic())
            options["time_limit"] = left * cap / sum(range(cap, most + 1))
        capped = scenario.design.model_copy(update={"max_shift_types": cap})
        plan, start, grid = _design(scenario.model_copy(update={"design": capped}), start, options)
        if on_result:
            on_result(plan)
        yield cap, plan
        if cap >= len(grid.types) or settings.stop():
            return


def _design(
    scenario: Scenario, start: list[Pattern], options: StrategyOptions
) -> tuple[Plan, list[Pattern], Grid]:
    settings = settings_of(options, StrategyOptions)
    scenario = parse_scenario(scenario, plugins=settings.plugins)
    strategy, plugins = settings.strategy, settings.plugins
    _require_designable(scenario, strategy, plugins)
    assert scenario.demand is not None
    work = sum(map(sum, scenario.demand.curves.values()))
    grids: list[Grid] = []  # this process's, once it is built

    def own_grid(plugins: Plugins, budget: Budget | None = None) -> Grid:
        grids[:] = grids or [_grid(scenario, plugins, budget)]
        return grids[0]

    with open_portfolio(settings) as portfolio:

        def checked(found: list[_FoundDesign]) -> Plan | None:
            with suppress(NoPlanError):
                return _concluded(scenario, grids[0], found[0], portfolio) if grids else None
            return None

        portfolio.assemble = checked
        best = portfolio.race(
            partial(_search, partial(_grid, scenario), strategy, start),
            reserve=_RESERVE + _RESERVE_FOR_EACH_WORKER_STEP * work,
            own=partial(_search, own_grid, strategy, start),
        )
    found: _FoundDesign | None = best.solution if best else None
    if found is None or (found.is_cut_short and not found.patterns and not settings.stop()):
        raise out_of_time("design")
    grid = own_grid(plugins)
    for note in [*grid.checker.notes, *grid.notes]:
        warnings.warn(note, InputWarning, stacklevel=3)
    return _concluded(scenario, grid, found, portfolio), found.patterns, grid


def _grid(scenario: Scenario, plugins: Plugins, budget: Budget | None) -> Grid:
    return Grid(DesignChecker(scenario, plugins), budget)


def _search(
    grid: Callable[[Plugins, Budget], Grid], strategy: str, start: list[Pattern], context: Context
) -> None:
    run = DesignRun(grid(context.plugins, context.budget), context.budget, context.job.seed)
    run.attach(context)
    run.offer(start)
    run.send_drafts(lambda: _FoundDesign(run.best, False) if run.best else None)
    run.report_on_every_look_at_the_clock()
    with suppress(OutOfTime):
        context.plugins.provided("designers", Designer)[strategy]().search(run)
    run.finish(_FoundDesign(run.best, run.is_cut_short), is_final=run.is_close_enough())


def _concluded(
    scenario: Scenario, grid: Grid, found: _FoundDesign, portfolio: Portfolio[_FoundDesign]
) -> Plan:
    draft = WorkingDesign(grid)
    draft.replace(found.patterns)
    plan = grid.plan(draft.with_curves())
    if not (verdict := grid.checker.judge(plan)).valid:
        raise no_plan(verdict)
    bound = stated_bound(verdict.cost.total, portfolio.lower_bound)
    return Plan(
        cost=verdict.cost,
        lower_bound=bound,
        scenario_digest=None if bound is None else scenario._digest(),
        shifts=plan.shifts,
        unassigned=explained(grid, verdict.unassigned, Budget(None, portfolio.settings.deadline)),
        unreachable=list(grid.unreachable()),
        stats=Stats(**portfolio.stats(cut_short=found.is_cut_short)),
    )


def _require_designable(scenario: Scenario, strategy: str, plugins: Plugins) -> None:
    designers = plugins.provided("designers", Designer)
    if scenario.demand is None:
        raise InputError(["demand: is missing; add curves, or make them with cpshift level"])
    problems = describe(unsupported(scenario), scenario)
    if len(scenario.demand.curves) > MOST_CURVES:
        problems.append(f"demand.curves: there are over {MOST_CURVES}; join some")
    if strategy not in designers:
        problems.append(f"strategy: {strategy!r} is unknown; {suggestion(strategy, designers)}")
    if problems:
        raise InputError(problems)
