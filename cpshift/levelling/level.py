"""The function behind `cpshift level`: first the fewest tours, and then the flattest workload."""

from __future__ import annotations

import math
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Unpack

from cpshift.api.feature_set import features_of
from cpshift.api.manager import Plugins, is_built_in
from cpshift.api.scenarios import parse_scenario
from cpshift.check.checker import Checker
from cpshift.check.notes import is_given
from cpshift.levelling.bound import least_sum_of_squares
from cpshift.levelling.curves import with_curves
from cpshift.levelling.flattening import flatten
from cpshift.levelling.tours import as_tours, held_to, sum_of_squares
from cpshift.model.calendar import Calendar
from cpshift.model.capacity import beyond_any_horizon
from cpshift.model.complaints import describe
from cpshift.model.curves import has_own_curves
from cpshift.model.errors import InputError, InputWarning, NoPlanError, OutOfTimeError, out_of_time
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.model.setting import Setting
from cpshift.runtime.options import BasicOptions, Settings, settings_of
from cpshift.runtime.portfolio import open_portfolio
from cpshift.runtime.progress import Progress
from cpshift.search.solver import solve

_FOR_TOURS = 0.3  # of the budget
_RESERVE_FOR_EACH_TASK = 2e-4  # seconds
_NOT_FOR_TOURS = ("shift_limits", "qualifications", "team_size", "design", "staff", "roster")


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


class _LevelOptions(BasicOptions, total=False):
    on_result: Callable[[Levelling], object] | None


def level(
    scenario: Scenario,
    *,
    step: int = 15,
    by_qualification: bool = False,
    **options: Unpack[_LevelOptions],
) -> Levelling:
    """Finds the fewest tours, and then the flattest workload that needs no more of them."""
    settings = settings_of(options, _LevelOptions)
    scenario = parse_scenario(scenario, plugins=settings.plugins)
    _require_work(scenario, step)
    for what in _left_out(scenario, settings.plugins):
        message = f"{what} does not apply to tours; it stays in the scenario"
        warnings.warn(message, InputWarning, stacklevel=2)
    # Their costs are money, which has no place in a count of tours or a sum of squares.
    plugins = settings.plugins.without_features(_site_features(settings.plugins))
    settings = replace(settings, plugins=plugins)
    return _Leveller(scenario, step, by_qualification, settings).search()


def _require_work(scenario: Scenario, step: int) -> None:
    problems = []
    if not scenario.tasks:
        problems.append("tasks: there are none to level; add some")
    problems += describe(beyond_any_horizon(scenario), scenario)
    if not 1 <= step <= 60 or 60 % step or Calendar(scenario).horizon % step:
        problems.append(f"step: is {step}; give minutes that divide an hour, such as 5 or 15")
    if has_own_curves(scenario):
        problems.append("demand: its curves would be lost; level a scenario without them")
    if problems:
        raise InputError(problems)


def _left_out(scenario: Scenario, plugins: Plugins) -> Iterator[str]:
    """What is about paid shifts, which tours are not. A plain constraint does bind tours."""
    for key in _NOT_FOR_TOURS:
        if is_given(scenario, key):
            yield f"the key {key}"
    if any(kind.qualifications is not None for kind in scenario.shift_types):
        yield "a shift type's list of qualifications"
    if any(task.priority != 1 for task in scenario.tasks):
        yield "a task's priority"
    if scenario.travel_price:
        yield "the price of travel"
    for name in dict.fromkeys(use.rule for use in scenario.rules):
        yield f"rule {name}"
    site_features = _site_features(plugins)
    for feature in features_of(scenario, plugins).active:
        if feature.name in site_features:
            yield f"feature {feature.name}"


def _site_features(plugins: Plugins) -> list[str]:
    """Their names. One that replaces a built-in feature counts as that."""
    kinds = [*plugins.features, *plugins.disabled_features]
    built_in = {kind.name for kind in kinds if is_built_in(kind.__module__) and kind.is_modelled}
    return [kind.name for kind in plugins.features if kind.name not in built_in]


class _Leveller:
    def __init__(
        self, scenario: Scenario, step: int, by_qualification: bool, settings: Settings
    ) -> None:
        self._with_curves = partial(
            with_curves, scenario, step=step, by_qualification=by_qualification
        )
        self._settings, self._tours = settings, as_tours(scenario)
        self._setting = Setting(self._tours)
        self._lower_bound = least_sum_of_squares(self._setting)
        self._first = Plan(shifts=[])  # the plan with the fewest tours, once that is found

    def search(self) -> Levelling:
        self._first = self._fewest_tours()
        settings = self._settings
        if settings.stop():
            return self._result(self._first, self._first)
        settings = replace(settings, on_progress=settings.on_progress and self._show_flattening)
        with open_portfolio(settings) as portfolio:
            portfolio.assemble = lambda plans: self._checked(plans[0])
            reserve = _RESERVE_FOR_EACH_TASK * len(self._tours.tasks)
            best = portfolio.race(partial(flatten, self._tours, self._first), reserve)
        if best and best.solution and (found := self._checked(best.solution)):
            return found
        return self._result(self._first, self._first)

    def _fewest_tours(self) -> Plan:
        """If its share of the time is too short for a first plan, that may take all the rest."""
        settings = self._settings
        plan = self._tours_within(_FOR_TOURS, settings.steps)
        if plan is None and not settings.stop() and time.monotonic() < settings.deadline:
            plan = self._tours_within(1, steps=0)
        if plan is None:
            raise out_of_time("set of tours")
        if plan.unassigned:
            item = plan.unassigned[0]
            raise NoPlanError(f"found no tour for task {item.task}: {item.reason}")
        return plan

    def _tours_within(self, share: float, steps: int | None) -> Plan | None:
        """None if the time ran out before every task had been tried."""
        settings = self._settings
        seconds = share * max(0, settings.deadline - time.monotonic())
        try:
            plan = solve(
                self._tours,
                time_limit=None if seconds == math.inf else seconds,
                steps=steps and math.ceil(share * steps),
                seed=settings.seed,
                workers=settings.workers,
                cluster=settings.cluster,
                plugins=settings.plugins,
                stop=settings.stop,
                on_progress=settings.on_progress and self._show_tours,
                on_result=settings.on_result and self._save_tours,
            )
        except OutOfTimeError:
            return None
        return None if plan.stats and plan.stats.cut_short else plan

    def _checked(self, plan: Plan) -> Levelling | None:
        """None unless it is lawful, covers all with no more tours, and is at least as flat."""
        verdict = self._checker.judge(plan)
        if not verdict.valid or verdict.cost.total:
            return None
        found = self._result(self._first, plan)
        return found if found.after <= found.before else None

    @cached_property
    def _checker(self) -> Checker:
        return Checker(held_to(self._tours, self._first, penalty=1), self._settings.plugins)

    def _result(self, first: Plan, plan: Plan) -> Levelling:
        return Levelling(
            scenario=self._with_curves(plan),
            tours=Plan(shifts=plan.shifts),
            tour_scenario=self._tours,
            most_tours=max(Counter(shift.type for shift in plan.shifts).values()),
            before=sum_of_squares(self._setting, first),
            after=sum_of_squares(self._setting, plan),
            lower_bound=self._lower_bound,
        )

    def _save_tours(self, plan: Plan) -> None:
        if self._settings.on_result and not plan.unassigned:
            self._settings.on_result(self._result(plan, plan))

    def _show_tours(self, progress: Progress) -> None:
        """Its cost is the number of tours."""
        self._show(progress, fraction=_FOR_TOURS * progress.fraction)

    def _show_flattening(self, progress: Progress) -> None:
        """Its cost is the sum of squares. The clock has run since the start; the steps have not."""
        fraction = max(_FOR_TOURS, progress.fraction)
        if self._settings.steps is not None:
            fraction = _FOR_TOURS + (1 - _FOR_TOURS) * progress.fraction
        steps = progress.steps + (self._first.stats.steps if self._first.stats else 0)
        self._show(progress, fraction=fraction, steps=steps, lower_bound=self._lower_bound)

    def _show(self, progress: Progress, **changes: Any) -> None:
        if self._settings.on_progress:
            self._settings.on_progress(replace(progress, **changes))
