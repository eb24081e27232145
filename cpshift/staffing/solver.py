"""The functions behind `solve` and `improve`: with people, or else as the search of tasks does."""

from __future__ import annotations

import math
import time
import warnings
from typing import Unpack

from cpshift.api.manager import Plugins
from cpshift.api.scenarios import parse_scenario
from cpshift.check.checker import Checker
from cpshift.model.errors import InputError, InputWarning
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.model.staffed import is_staffed
from cpshift.runtime.budget import Budget
from cpshift.runtime.options import settings_of
from cpshift.runtime.portfolio import open_portfolio
from cpshift.search import solver
from cpshift.search.options import Options
from cpshift.staffing.reasons import with_reasons

_TIME_TO_EXPLAIN = 1.0  # seconds past the deadline
_FOR_THE_WARNING, _MOST_FOR_THE_WARNING = 0.1, 3.0  # a share of the time limit, and seconds


def solve(scenario: Scenario, *, with_staff: bool = False, **options: Unpack[Options]) -> Plan:
    """Finds a cheap plan, which has passed the checker. `with_staff`, each shift has a person."""
    scenario = _parsed(scenario, options)
    return _with_people(scenario, None, options) if with_staff else _plain(scenario, None, options)


def improve(
    scenario: Scenario, plan: Plan, *, with_staff: bool = False, **options: Unpack[Options]
) -> Plan:
    """Searches from a given plan. A valid one never gets worse; an invalid one is repaired.

    A plan with people stays one. `with_staff`, any other gets people, whatever that costs.
    """
    scenario = _parsed(scenario, options)
    if with_staff or is_staffed(scenario, plan):
        return _with_people(scenario, plan, options)
    warn_of_lost_people(scenario, plan)
    return _plain(scenario, plan, options)


def require_staff(scenario: Scenario, source: str | None = None) -> None:
    if not scenario.staff:
        raise InputError(["staff: is missing; list the people, or leave out --with-staff"], source)


def warn_of_lost_people(scenario: Scenario, plan: Plan) -> None:
    if plan.has_people and not is_staffed(scenario, plan):
        message = "person: may be lost from the plan, because the scenario lists no staff"
        warnings.warn(message, InputWarning, stacklevel=3)


def _parsed(scenario: object, options: Options) -> Scenario:
    """A caller may give a scenario's plain data."""
    if isinstance(scenario, Scenario):
        return scenario
    options["plugins"] = Plugins.of(options.get("plugins") or ())
    return parse_scenario(scenario, plugins=options["plugins"])


def _with_people(scenario: Scenario, start: Plan | None, options: Options) -> Plan:
    scenario, settings = solver.prepared(scenario, start, options)
    require_staff(scenario)
    from cpshift.staffing.rounds import StaffedRounds  # slow to load, so the clock runs already

    with open_portfolio(settings) as portfolio:
        plan = StaffedRounds(scenario, start, portfolio).search()
    if not plan.unassigned or (plan.stats and plan.stats.cut_short):
        return plan
    if settings.on_result:
        settings.on_result(plan)  # a rule may take too long over the reasons
    checker = Checker(scenario, settings.plugins)
    checker.with_staff = True
    checker.judge(plan)  # which shows the rules that read the person
    ends = time.monotonic() if settings.stop() else max(settings.deadline, time.monotonic())
    is_overdue = Budget(None, ends + _TIME_TO_EXPLAIN).is_spent
    reasons = with_reasons(plan.unassigned, plan, checker, is_overdue)
    return plan.model_copy(update={"unassigned": reasons})


def _plain(scenario: Scenario, start: Plan | None, options: Options) -> Plan:
    """If the scenario lists staff, a little time goes on whether they can work the plan."""

    def search(options: Options) -> Plan:
        if start is None:
            return solver.solve(scenario, **options)
        return solver.improve(scenario, start, **options)

    if not scenario.staff:
        return search(options)
    settings = settings_of(options, Options)
    options = options | {"plugins": settings.plugins}
    seconds = None
    if (limit := settings.deadline - settings.began) < math.inf:
        seconds = min(_FOR_THE_WARNING * limit, _MOST_FOR_THE_WARNING)
        options["time_limit"] = limit - seconds
    plan = search(options)
    if plan.shifts and not settings.stop() and not (plan.stats and plan.stats.cut_short):
        from cpshift.staffing.workability import doubt

        if settings.on_result:
            settings.on_result(plan)
        scenario = solver.prepared(scenario, None, options)[0]
        if message := doubt(scenario, plan, settings.plugins, seconds, settings.stop):
            warnings.warn(message, InputWarning, stacklevel=3)
    return plan
