"""The functions behind the commands."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Unpack

from cpshift.api.manager import Offer, Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.api.scenarios import parse_scenario
from cpshift.check.design import checker_for
from cpshift.check.verdict import Verdict
from cpshift.kernel import COMPILED
from cpshift.model.curves import has_own_curves
from cpshift.model.errors import InputError
from cpshift.model.parsing import require_readable
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.runtime.options import Settings, settings_of
from cpshift.runtime.portfolio import open_portfolio
from cpshift.search.job import find_strategy
from cpshift.search.options import Options
from cpshift.search.rounds import Rounds


def solve(scenario: Scenario, **options: Unpack[Options]) -> Plan:
    """Finds a cheap plan, which has passed the checker."""
    return _search(scenario, None, options)


def improve(scenario: Scenario, plan: Plan, **options: Unpack[Options]) -> Plan:
    """Searches from a given plan. A valid one never gets worse; an invalid one is repaired."""
    return _search(scenario, plan, options)


def check_plan(scenario: Scenario, plan: Plan, *, plugins: Iterable[object] = ()) -> Verdict:
    """Judges a plan from scratch, whoever wrote it."""
    loaded = Plugins.of(plugins)
    scenario = parse_scenario(scenario, plugins=loaded)
    checker = checker_for(scenario, plan, loaded)
    require_readable(plan, scenario)
    return checker.judge(plan)


def list_plugins(plugins: Iterable[object] = ()) -> list[Offer]:
    """What the installed and the given plugins offer: `kind`, `name`, `plugin` and `summary`."""
    return Plugins.of(plugins).offers


def prepared(scenario: Scenario, start: Plan | None, options: Options) -> tuple[Scenario, Settings]:
    """Checks what a search of tasks is given."""
    settings = settings_of(options, Options)
    find_strategy(settings.strategy, settings.plugins)
    scenario = parse_scenario(scenario, plugins=settings.plugins)
    bind_rules(scenario, settings.plugins)
    if has_own_curves(scenario):
        raise InputError(["demand: only design covers curves; run cpshift design, or remove them"])
    if start is not None:
        require_readable(start, scenario)
    if not COMPILED:
        message = "cpshift is running uncompiled, many times slower; reinstall it with a C compiler"
        warnings.warn(message, RuntimeWarning, stacklevel=4)
    return scenario, settings


def _search(scenario: Scenario, start: Plan | None, options: Options) -> Plan:
    scenario, settings = prepared(scenario, start, options)
    with open_portfolio(settings) as portfolio:
        return Rounds(scenario, start, portfolio).search()
