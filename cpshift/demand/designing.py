"""The functions behind `cpshift design`."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import TypedDict, Unpack

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.check.design import DesignChecker
from cpshift.demand.designer import Designer
from cpshift.demand.draft import Draft
from cpshift.demand.grid import Grid, Pattern
from cpshift.demand.reasons import explained
from cpshift.demand.run import DesignRun
from cpshift.model.complaints import describe
from cpshift.model.curves import MOST_CURVES, unsupported
from cpshift.model.errors import InputError, InputWarning, suggestion
from cpshift.model.parsing import parse_scenario
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.search.budget import Budget
from cpshift.search.job import no_plan
from cpshift.search.race import Entry, News, Race
from cpshift.search.run import Progress
from cpshift.search.solver import DEFAULT_TIME_LIMIT, require_sane

_RESERVE = 0.2  # seconds to write and check the plan
_RESERVE_FOR_EACH_WORKER_STEP = 1.2e-5
_MOST_SWEPT = 20


class Options(TypedDict, total=False):
    """The keyword arguments of `design`. See docs/python.md."""

    time_limit: float | None
    steps: int | None
    seed: int
    workers: int
    strategy: str
    gap: float
    plugins: Iterable[object]
    on_progress: Callable[[Progress], object] | None
    stop: Callable[[], bool] | None


def design(scenario: Scenario, **options: Unpack[Options]) -> Plan:
    """Finds cheap shifts for the scenario's demand curves. The plan has passed the checker."""
    return _design(scenario, [], **options)[0]


def sweep(scenario: Scenario, **options: Unpack[Options]) -> Iterator[tuple[int, Plan]]:
    """A design for each cap on shift types, from 1 up to the scenario's own, or else 20.

    They share the time limit, and each starts from the one before, so none costs more.
    """
    most = scenario.design.max_shift_types or _MOST_SWEPT
    seconds = options.get("time_limit")
    if seconds is None and options.get("steps") is None:
        seconds = DEFAULT_TIME_LIMIT
    deadline, start = time.monotonic() + (seconds or 0), list[Pattern]()
    for cap in range(1, most + 1):
        if seconds is not None:
            left = max(0, deadline - time.monotonic())
            options["time_limit"] = left * cap / sum(range(cap, most + 1))
        capped = scenario.design.model_copy(update={"max_shift_types": cap})
        plan, start, grid = _design(
            scenario.model_copy(update={"design": capped}), start, **options
        )
        yield cap, plan
        if cap >= len(grid.types) or (options.get("stop") or bool)():
            return


def _design(
    scenario: Scenario,
    start: list[Pattern],
    *,
    time_limit: float | None = None,
    steps: int | None = None,
    seed: int = 0,
    workers: int = 1,
    strategy: str = "auto",
    gap: float = 0,
    plugins: Iterable[object] = (),
    on_progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
) -> tuple[Plan, list[Pattern], Grid]:
    began, given = time.monotonic(), list(plugins)
    require_sane(time_limit, steps, workers, gap)
    scenario, loaded = parse_scenario(scenario), Plugins(given)
    _require_designable(scenario, strategy, loaded)
    assert scenario.demand is not None
    if time_limit is None:
        time_limit = DEFAULT_TIME_LIMIT if steps is None else math.inf
    work = sum(map(sum, scenario.demand.curves.values()))
    deadline = began + time_limit - _RESERVE - _RESERVE_FOR_EACH_WORKER_STEP * work
    entry = Entry(seed, steps, deadline, gap, workers)
    race = Race[list[Pattern]](entry, began, on_progress, stop or bool)
    own_grid = cache(partial(_grid, scenario))
    theirs = partial(_work, partial(_grid, scenario), strategy, start)
    race.run(theirs, partial(_work, own_grid, strategy, start), given, loaded)
    grid, patterns = own_grid(loaded), race.best.result or []
    for note in grid.notes:
        warnings.warn(note, InputWarning, stacklevel=3)
    return _concluded(scenario, grid, patterns, race), patterns, grid


def _grid(scenario: Scenario, plugins: Plugins) -> Grid:
    return Grid(DesignChecker(scenario, bind_rules(scenario, plugins)))


def _work(
    grid: Callable[[Plugins], Grid],
    strategy: str,
    start: list[Pattern],
    entry: Entry,
    plugins: Plugins,
    budget: Budget,
    tell: Callable[[News[list[Pattern]]], None],
) -> None:
    def news(run: DesignRun, result: list[Pattern] | None = None) -> None:
        tell(News(entry.worker, run.rank, len(run.best), run.lower_bound, run.steps, result))

    run = DesignRun(grid(plugins), budget, entry.seed, entry.gap, news)
    run.worker, run.workers = entry.worker, entry.workers
    run.offer(start)
    plugins.provided("designers", Designer)[strategy]().search(run)
    news(run, run.best)


def _concluded(
    scenario: Scenario, grid: Grid, patterns: list[Pattern], race: Race[list[Pattern]]
) -> Plan:
    draft = Draft(grid)
    draft.replace(patterns)
    plan = grid.plan(draft.with_curves())
    if not (verdict := grid.checker.judge(plan)).valid:
        raise no_plan(verdict)
    bound = race.bound_for(verdict.cost.total)
    return Plan(
        cost=verdict.cost,
        lower_bound=bound,
        scenario_digest=None if bound is None else scenario._digest(),
        shifts=plan.shifts,
        unassigned=explained(grid, verdict.unassigned),
        unreachable=list(grid.unreachable()),
        stats=race.stats(),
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
