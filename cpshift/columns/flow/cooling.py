"""Finds good duals of the flow relaxation, by entropic smoothing at falling temperatures.

In goes a problem, and out come bounds. Each stage maximises the smooth dual from where the last
one ended, and over only the arcs that had flow there. None of that needs to be exact, since each
bound is proven afresh over the whole network.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from cpshift.api.rulebook import BoundRule
from cpshift.columns.flow.network import Network, TooLarge
from cpshift.columns.flow.pools import divisions, keeps_tasks_apart
from cpshift.columns.flow.relaxation import FlowRelaxation
from cpshift.columns.flow.smoothing import SmoothDual
from cpshift.columns.rule_relaxation import RuleRelaxation
from cpshift.kernel import COMPILED
from cpshift.mip.ascent import ascend
from cpshift.mip.highs import seconds_left
from cpshift.mip.lp import Vector
from cpshift.model.fields import DAY
from cpshift.model.problem import Problem
from cpshift.runtime.budget import Budget, OutOfTime
from cpshift.runtime.gap import proven

# Temperatures are in minutes of a shift's cost.
_HOTTEST, _COLDEST = 3.0, 0.02
_PROVING = 1.6  # hotter duals prove too little to be worth a proof
_COOLING = 0.7
_SHORTFALL = 0.03  # of the rows, at which a stage ends
_MOST_EVALUATIONS, _MOST_AT_FIRST = 150, 300  # in a stage
_MISLEADING = 0.2  # a shortfall over the whole network
_LEAST_FLOW = 1e-4  # on an arc that the next stage keeps
_STRIDES = (0.9, 0.7, 0.5, 0.25, 0)  # of the way that the last two stages point
# Effort is counted in arcs that an evaluation goes over.
_ARCS_A_SECOND = 1e8 if COMPILED else 1e6
_ARCS_A_STEP = 10_000
_OVERHEAD = 20_000  # of an evaluation
_PASSES = 300  # over the whole network, for each day, before a bound is worth having
_MOST_ARCS = 20_000_000  # each takes 16 bytes


def flow_bounds(
    problem: Problem, budget: Budget, rules: Sequence[BoundRule] = ()
) -> Iterator[float]:
    """No plan costs less than any of them. There are none if the budget is too small.

    Nor are there any without travel or qualifications that keep tasks apart, since the workload
    curve then knows as much. Of the `rules`, it knows what they charge or bar by the shift option.
    """
    effort = seconds_left(budget) * _ARCS_A_SECOND
    if budget.steps is not None:  # so that a counted run is repeatable
        effort = budget.steps * _ARCS_A_STEP
    starts = problem.earliest_start
    days = max(1, (max(starts, default=0) - min(starts, default=0)) / DAY)
    most_arcs = int(min(_MOST_ARCS, effort / (_PASSES * days) - _OVERHEAD))
    if most_arcs <= 0 or not problem.tasks:
        return
    linear, has_travel = RuleRelaxation(problem, rules, budget), any(map(any, problem.travel))
    with suppress(OutOfTime):
        for pools in divisions(problem, linear.cost):
            if not has_travel and not keeps_tasks_apart(problem, pools):
                return
            try:
                relaxation = FlowRelaxation(problem, linear.cost, pools, most_arcs, budget)
            except TooLarge:
                continue
            cooling = _Cooling(problem, relaxation, budget)
            for duals in cooling.stages():
                yield proven(relaxation.bound(duals, budget), linear.cost_step)
            return


class _Cooling:
    def __init__(self, problem: Problem, relaxation: FlowRelaxation, budget: Budget) -> None:
        self._relaxation, self._budget = relaxation, budget
        self._effort = math.inf if budget.steps is None else budget.steps * _ARCS_A_STEP
        self._unit = relaxation.rate + problem.scenario.travel_price / 2
        self._kept = [np.ones(len(network.tail), bool) for network in relaxation.routes]
        required = sum(limit.min for limit in problem.scenario.shift_limits)
        self._most_flow = 10 * (len(problem.seats) + required)

    def stages(self) -> Iterator[Vector]:
        """The duals that are worth a proof."""
        if not self._unit:
            return
        heat, routes = _HOTTEST, self._relaxation.routes
        duals = self._relaxation.first_duals(heat * self._unit)
        earlier, is_due = None, False
        while heat > _COLDEST and self._effort > 0:
            smooth = self._smooth(routes, heat)
            start = duals if earlier is None else _extrapolated(smooth, earlier, duals)
            earlier = None if heat == _HOTTEST else duals
            duals, is_settled = self._maximised(smooth, start, heat, routes)
            if heat < _PROVING and (is_due := not is_due):  # a proof takes as long as a stage
                yield duals
            routes = self._with_flow(duals, heat, is_settled)
            heat *= _COOLING
        if not is_due:
            yield duals

    def _smooth(self, routes: Sequence[Network], heat: float) -> SmoothDual:
        networks = [*routes, self._relaxation.purchases]
        return SmoothDual(self._relaxation.rows, networks, heat * self._unit, self._most_flow)

    def _maximised(
        self, smooth: SmoothDual, duals: Vector, heat: float, routes: Sequence[Network]
    ) -> tuple[Vector, bool]:
        """The duals at the stage's end, and whether their flows nearly meet the rows."""
        most = _MOST_AT_FIRST if heat == _HOTTEST else _MOST_EVALUATIONS
        shortfall = math.inf
        for count, (found, slope) in enumerate(ascend(smooth, duals, heat * self._unit)):
            self._budget.require_time()
            self._effort -= _OVERHEAD + sum(len(network.tail) for network in routes)
            duals, shortfall = found, smooth.shortfall(slope)
            if shortfall < _SHORTFALL or count >= most or self._effort <= 0:
                break
        return duals, shortfall < 3 * _SHORTFALL

    def _with_flow(self, duals: Vector, heat: float, is_settled: bool) -> list[Network]:
        """Flows far from meeting the rows may miss what matters, so no arc then leaves."""
        whole = self._relaxation.routes
        smooth = self._smooth(whole, heat)
        shortfall = smooth.shortfall(smooth(duals))
        self._effort -= sum(len(network.tail) for network in whole)
        for network, kept in zip(whole, self._kept, strict=True):
            if is_settled and shortfall < _MISLEADING:
                kept[:] = False
            kept |= network.paths.arc_flows() > _LEAST_FLOW
        return [network.only(kept) for network, kept in zip(whole, self._kept, strict=True)]


def _extrapolated(smooth: SmoothDual, earlier: Vector, last: Vector) -> Vector:
    """The best duals move nearly in a line as the temperature falls, but too far is disastrous."""
    best, most = last, -math.inf
    for stride in _STRIDES:
        duals = last + stride * _COOLING * (last - earlier)
        if (value := smooth(duals).value) <= most:
            break
        best, most = duals, value
    return best
