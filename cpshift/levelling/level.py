"""The function behind `cpshift level`."""

from __future__ import annotations

import math
import warnings
from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from typing import Unpack

import numpy as np

from cpshift.api.manager import Plugins
from cpshift.check.verdict import no_plan
from cpshift.levelling.tours import (
    as_tours,
    busy_times,
    held_to,
    least_sum_of_squares,
    sum_of_squares,
)
from cpshift.levelling.workload import Workload
from cpshift.model.calendar import Calendar
from cpshift.model.capacity import beyond_any_horizon
from cpshift.model.complaints import describe
from cpshift.model.curves import GENERAL, has_own_curves
from cpshift.model.errors import InputError, InputWarning, NoPlanError
from cpshift.model.parsing import parse_scenario
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.model.scenario import Demand, Scenario
from cpshift.model.setting import Setting
from cpshift.planning.loading import Loader
from cpshift.runtime.options import BasicOptions, settings_of
from cpshift.search import Budget, Lns, Run
from cpshift.search.solver import solve

_FOR_TOURS = 0.3  # of the budget
_PENALTY = 1e4  # far above what one tour can save, in the units of `Histogram`
_RESERVE_FOR_EACH_TASK = 2e-4  # seconds
_STEPS_A_SEAT = 1000  # for a few seats, more are of no use


@dataclass(frozen=True, kw_only=True)
class Levelling:
    """`scenario` has the new starts and the curves. The figures are sums of squared workload."""

    scenario: Scenario
    tours: Plan  # a plan for `tour_scenario`, each of whose shifts is a tour
    tour_scenario: Scenario
    most_tours: int  # in any spell of work
    before: int  # with the fewest tours that were found, and every task as early as it can be
    after: int
    lower_bound: int


def level(
    scenario: Scenario,
    *,
    step: int = 15,
    by_qualification: bool = False,
    **options: Unpack[BasicOptions],
) -> Levelling:
    """Finds the fewest tours, and then the flattest workload that needs no more of them."""
    settings, scenario = settings_of(options, BasicOptions), parse_scenario(scenario)
    _require_work(scenario, step)
    steps, seconds = settings.steps, settings.deadline - settings.began
    tours = as_tours(scenario)
    setting = Setting(tours)
    lower_bound = least_sum_of_squares(setting)
    options["time_limit"] = None if seconds == math.inf else _FOR_TOURS * seconds
    options["steps"] = steps and math.ceil(_FOR_TOURS * steps)
    options["plugins"] = settings.plugins
    first = solve(tours, **options)
    if first.unassigned:
        raise NoPlanError("the run ended before every task had a tour; give it more time")
    deadline = settings.deadline - _RESERVE_FOR_EACH_TASK * len(scenario.tasks)
    plan = _flattened(
        tours, first, Budget(steps, deadline, settings.stop), settings.seed, settings.plugins
    )
    before, after = (sum_of_squares(setting, one) for one in (first, plan))
    plan = plan if after <= before else Plan(shifts=first.shifts)
    types = [shift.type for shift in plan.shifts]
    return Levelling(
        scenario=_levelled(scenario, plan, step, by_qualification),
        tours=plan,
        tour_scenario=tours,
        most_tours=max(map(types.count, set(types))),
        before=before,
        after=min(before, after),
        lower_bound=lower_bound,
    )


def _require_work(scenario: Scenario, step: int) -> None:
    problems = [] if scenario.tasks else ["tasks: there are none to level; add some"]
    problems += describe(beyond_any_horizon(scenario), scenario)
    if not 1 <= step <= 60 or 60 % step or Calendar(scenario).horizon % step:
        problems.append(f"step: is {step}; give minutes that divide an hour, such as 5 or 15")
    if has_own_curves(scenario):
        problems.append("demand: its curves would be lost; level a scenario without them")
    if problems:
        raise InputError(problems)
    for name in dict.fromkeys(use.rule for use in scenario.rules):
        warnings.warn(
            f"rule {name} does not apply to tours; it stays in the scenario",
            InputWarning,
            stacklevel=3,
        )


def _flattened(tours: Scenario, first: Plan, budget: Budget, seed: int, plugins: Plugins) -> Plan:
    problem = Problem(held_to(tours, first, _PENALTY))
    run = Run(problem, plugins, [], budget, seed, more_constraints=[Workload])
    Loader(run.planner).load(run.checker.read(first))
    if run.planner.complete():
        run.keep()
        run.planner.abandon_steps_when(budget.is_spent)
        few = len(problem.seats) <= 16 and budget.steps is None
        Lns(run).anneal(budget.within(_STEPS_A_SEAT * len(problem.seats)) if few else budget)
    verdict = run.checker.judge(plan := run.planner.plan())
    if not verdict.valid:
        raise no_plan(verdict)
    return first if verdict.cost.total else plan


def _levelled(scenario: Scenario, plan: Plan, step: int, by_qualification: bool) -> Scenario:
    """A step needs as many workers as its busiest minute. The horizon grows to hold all work."""
    busy = list(busy_times(setting := Setting(scenario), plan))
    instants = {one.task.id: setting.instant(one.start) for one in busy}
    first_day = min(scenario.first_day, *(setting.instant(one.leave).date() for one in busy))
    last_day = max(setting.instant(one.start + one.task.length - 1).date() for one in busy)
    last_day = max(last_day, scenario.first_day + timedelta(days=scenario.days - 1))
    tasks = [
        t.model_copy(update={"start": instants[t.id], "latest_start": None}) for t in scenario.tasks
    ]
    update = {"first_day": first_day, "days": (last_day - first_day).days + 1, "tasks": tasks}
    levelled = scenario.model_copy(update=update)
    calendar = Calendar(levelled)
    shift = calendar.minute(setting.instant(0))
    loads: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(calendar.horizon, int))
    for task, leave, start in busy:
        name = "+".join(sorted(set(task.qualifications))) if by_qualification else ""
        loads[name or GENERAL][leave + shift : start + task.length + shift] += 1
    curves = {name: loads[name].reshape(-1, step).max(axis=1).tolist() for name in sorted(loads)}
    cyclic = scenario.demand is not None and scenario.demand.cyclic
    demand = Demand(step=step, cyclic=cyclic, curves=curves, includes_tasks=True)
    return levelled.model_copy(update={"demand": demand})
