"""Plans airport ground staff: the cheapest shifts that cover the work.

Read a scenario with `load_scenario`, and give it to `solve` for a plan of its tasks, to `design`
for shifts that fit its demand curves, or to `make_roster`. For a labour rule, subclass `ShiftRule`,
`PlanRule` or `RosterRule`.

The names here are public. So are those that `cpshift.testing`, `cpshift.features`, `cpshift.cp`,
`cpshift.kernel`, `cpshift.planning`, `cpshift.search`, `cpshift.columns`, `cpshift.demand` and
`cpshift.roster` export. All else is private.
"""

from __future__ import annotations

import time as _time
from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from cpshift.version import __version__ as __version__

_LOADED_AT = _time.monotonic()  # a command's time limit counts from here

if TYPE_CHECKING:
    from cpshift.api.hooks import hookimpl
    from cpshift.api.limits.expressions import Limit
    from cpshift.api.limits.line import SymbolicLine
    from cpshift.api.limits.plan import SymbolicPlan
    from cpshift.api.limits.shift import SymbolicShift
    from cpshift.api.lines import DutyView, LineView
    from cpshift.api.matching import TaskMatch
    from cpshift.api.readers import ScheduleReader
    from cpshift.api.roster_rules import RosterRule
    from cpshift.api.rules import PlanRule, ShiftRule
    from cpshift.api.scenarios import parse_scenario
    from cpshift.api.views import BreakView, Gap, PersonView, PlanView, ShiftView, TaskView, Trip
    from cpshift.check.roster import RosterVerdict
    from cpshift.check.verdict import Verdict
    from cpshift.delays.robust import make_robust
    from cpshift.delays.simulation import Simulation, simulate
    from cpshift.demand.designing import design
    from cpshift.flights.generation import Generation, make_tasks
    from cpshift.io.calendars import write_calendars
    from cpshift.io.files import (
        load_plan,
        load_roster,
        load_scenario,
        save_plan,
        save_roster,
        save_scenario,
    )
    from cpshift.io.schedules import load_flights
    from cpshift.io.variants import load_variant
    from cpshift.levelling.level import Levelling, level
    from cpshift.model.errors import (
        CpshiftError,
        InputError,
        InputWarning,
        NoPlanError,
        PluginError,
    )
    from cpshift.model.fields import Day, Minutes
    from cpshift.model.flight import Flight
    from cpshift.model.parsing import parse_plan
    from cpshift.model.period import DayShift, RosterDay
    from cpshift.model.plan import Plan
    from cpshift.model.roster import Roster
    from cpshift.model.scenario import Scenario
    from cpshift.model.violation import Violation
    from cpshift.questions.rule_prices import RulePrice, RulePrices, price_rules
    from cpshift.questions.variants import WhatIf, what_if
    from cpshift.replanning.pins import Pins
    from cpshift.replanning.replanner import Replanning, replan
    from cpshift.report.duty_sheets import write_duty_sheets
    from cpshift.report.page import write_report
    from cpshift.report.roster_page import write_roster_report
    from cpshift.roster.repair import improve_roster, replan_roster
    from cpshift.roster.rostering import check_roster, make_roster
    from cpshift.runtime.progress import Progress
    from cpshift.search.solver import check_plan, list_plugins
    from cpshift.staffing.solver import improve, solve


__all__ = [
    "BreakView",
    "CpshiftError",
    "Day",
    "DayShift",
    "DutyView",
    "Flight",
    "Gap",
    "Generation",
    "InputError",
    "InputWarning",
    "Levelling",
    "Limit",
    "LineView",
    "Minutes",
    "NoPlanError",
    "PersonView",
    "Pins",
    "Plan",
    "PlanRule",
    "PlanView",
    "PluginError",
    "Progress",
    "Replanning",
    "Roster",
    "RosterDay",
    "RosterRule",
    "RosterVerdict",
    "RulePrice",
    "RulePrices",
    "Scenario",
    "ScheduleReader",
    "ShiftRule",
    "ShiftView",
    "Simulation",
    "SymbolicLine",
    "SymbolicPlan",
    "SymbolicShift",
    "TaskMatch",
    "TaskView",
    "Trip",
    "Verdict",
    "Violation",
    "WhatIf",
    "check_plan",
    "check_roster",
    "design",
    "hookimpl",
    "improve",
    "improve_roster",
    "level",
    "list_plugins",
    "load_flights",
    "load_plan",
    "load_roster",
    "load_scenario",
    "load_variant",
    "make_robust",
    "make_roster",
    "make_tasks",
    "parse_plan",
    "parse_scenario",
    "price_rules",
    "replan",
    "replan_roster",
    "save_plan",
    "save_roster",
    "save_scenario",
    "simulate",
    "solve",
    "what_if",
    "write_calendars",
    "write_duty_sheets",
    "write_report",
    "write_roster_report",
]

# Modules load on first use, so that `cpshift --help` need not wait for the solver.
_HOMES = (
    "api.hooks",
    "model.errors",
    "model.fields",
    "model.plan",
    "model.scenario",
    "api.scenarios",
    "model.parsing",
    "api.readers",
    "api.matching",
    "api.rules",
    "api.views",
    "api.roster_rules",
    "api.lines",
    "model.period",
    "check.verdict",
    "io.files",
    "runtime.progress",
    "staffing.solver",
    "search.solver",
    "report.page",
    "demand.designing",
    "levelling.level",
    "roster.rostering",
    "roster.repair",
    "report.roster_page",
    "io.calendars",
    "report.duty_sheets",
    "flights.generation",
    "io.schedules",
    "delays.simulation",
    "delays.robust",
    "replanning.replanner",
    "io.variants",
    "questions.variants",
    "questions.rule_prices",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home in _HOMES if name in __all__ else ():
            module = _import_module(f"cpshift.{home}")
            if name in vars(module):
                globals()[name] = vars(module)[name]
                return globals()[name]
        raise AttributeError(f"module 'cpshift' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
