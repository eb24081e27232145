"""The functions behind the commands."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Iterable
from typing import TypedDict, Unpack

from cpshift.api.manager import Offer, Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.check.design import checker_for
from cpshift.check.verdict import Verdict
from cpshift.kernel import COMPILED
from cpshift.model.errors import InputError, suggestion
from cpshift.model.parsing import parse_scenario, require_readable
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.search.campaign import Campaign
from cpshift.search.job import Job, find_strategy
from cpshift.search.run import Progress

DEFAULT_TIME_LIMIT = 30.0
_MOST_WORKERS = 256


class Options(TypedDict, total=False):
    """The keyword arguments of `solve` and `improve`. See docs/python.md."""

    time_limit: float | None
    steps: int | None
    seed: int
    workers: int
    strategy: str
    gap: float
    plugins: Iterable[object]
    verify: bool
    on_progress: Callable[[Progress], object] | None
    stop: Callable[[], bool] | None


def solve(scenario: Scenario, **options: Unpack[Options]) -> Plan:
    """Finds a cheap plan, which has passed the checker."""
    return _search(scenario, None, options)


def improve(scenario: Scenario, plan: Plan, **options: Unpack[Options]) -> Plan:
    """Searches from a given plan. A valid one never gets worse; an invalid one is repaired."""
    return _search(scenario, plan, options)


def check_plan(scenario: Scenario, plan: Plan, *, plugins: Iterable[object] = ()) -> Verdict:
    """Judges a plan from scratch, whoever wrote it."""
    scenario = parse_scenario(scenario)
    rules = bind_rules(scenario, Plugins(plugins))
    require_readable(plan, scenario)
    return checker_for(scenario, plan, rules).judge(plan)


def list_plugins(plugins: Iterable[object] = ()) -> list[Offer]:
    """What the installed and the given plugins offer: `kind`, `name`, `plugin` and `summary`."""
    return Plugins(plugins).offers


def prepared(
    scenario: Scenario, start: Plan | None, options: Options, began: float
) -> tuple[Scenario, list[object], Plugins, float]:
    """Checks what a search of tasks is given.

    Returns the scenario, the plugins as given and as loaded, and the deadline.
    """
    if unknown := options.keys() - Options.__optional_keys__:
        name = min(unknown)
        raise TypeError(f"{name!r} is not an option; {suggestion(name, Options.__annotations__)}")
    time_limit, steps = options.get("time_limit"), options.get("steps")
    require_sane(time_limit, steps, options.get("workers", 1), options.get("gap", 0))
    loaded = Plugins(given := list(options.get("plugins", ())))
    find_strategy(options.get("strategy", "auto"), loaded)
    scenario = parse_scenario(scenario)
    bind_rules(scenario, loaded)
    if scenario.demand is not None and not scenario.demand.includes_tasks:
        raise InputError(["demand: only design covers curves; run cpshift design, or remove them"])
    if start is not None:
        require_readable(start, scenario)
    if not COMPILED:
        message = "cpshift is running uncompiled, many times slower; reinstall it with a C compiler"
        warnings.warn(message, RuntimeWarning, stacklevel=4)
    if time_limit is None:
        time_limit = DEFAULT_TIME_LIMIT if steps is None else math.inf
    return scenario, given, loaded, began + time_limit


def _search(scenario: Scenario, start: Plan | None, options: Options) -> Plan:
    began = time.monotonic()
    scenario, given, loaded, deadline = prepared(scenario, start, options, began)
    job = Job(
        scenario=scenario,
        start=start,
        strategy=options.get("strategy", "auto"),
        seed=options.get("seed", 0),
        steps=options.get("steps"),
        deadline=deadline,
        verify=options.get("verify", False),
        gap=options.get("gap", 0),
    )
    stop, on_progress = options.get("stop") or bool, options.get("on_progress")
    with Campaign(job, loaded, began, stop, on_progress) as campaign:
        campaign.hire(options.get("workers", 1) - 1, given)
        return campaign.conduct()


def require_sane(time_limit: float | None, steps: int | None, workers: int, gap: float) -> None:
    problems = []
    if time_limit is not None and not 0 <= time_limit < math.inf:
        problems.append(f"time limit: is {time_limit}; give a number of seconds, 0 or more")
    if steps is not None and steps < 0:
        problems.append(f"steps: is {steps}; give 0 or more")
    if not 1 <= workers <= _MOST_WORKERS:
        problems.append(f"workers: is {workers}; give from 1 to {_MOST_WORKERS}")
    if not 0 <= gap < 1:
        problems.append(f"gap: is {gap}; give a share below 1, such as 0.01 for 1%")
    if problems:
        raise InputError(problems)
