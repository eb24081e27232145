"""Lagrangian multipliers for the site rules, in the bound from the workload curve.

In go the rules' linear relaxation and the curve's LP. Out come what the multipliers add to the cost
of each option and to the worth of each task.

A resource has a multiplier for each option, up to the price of its excess. The option's shifts pay
it on their offset, which for a cap is a credit for their room. A task pays it on its use, at the
option where that comes cheapest. To keep the LP small, tasks that begin in the same period and use
a resource in the same direction form a class, which pays the rate of the cheapest option of any.
"""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

from cpshift.api.limits.expressions import ROUNDING
from cpshift.columns.linear_limits import Resource
from cpshift.columns.rule_relaxation import RuleRelaxation
from cpshift.mip.lp import Lp, Vector
from cpshift.model.problem import Problem

Weights = dict[int, float]  # by the LP's variable for a multiplier or a rate
_SHORTEST_PERIOD = 60  # minutes
_MOST_ROWS = 3000  # that link a class to an option, for all resources; else the periods grow


class _TaskClass(NamedTuple):
    period: int
    sign: int  # of the use


class RuleMultipliers:
    """Adds its variables to the LP. `of_option` and `of_task` are the weights on them."""

    def __init__(self, problem: Problem, rules: RuleRelaxation, lp: Lp) -> None:
        self._problem, self._rules, self._lp = problem, rules, lp
        self.of_option: dict[int, Weights] = {option: {} for option in rules.cost}
        self.of_task: list[Weights] = [{} for _ in problem.tasks]
        self.variables: list[int] = []  # of the multipliers, from which the rates follow
        self._constants: Weights = {}
        self._rates: dict[int, tuple[int, list[int]]] = {}  # a class's sign, and its multipliers
        for constant, weights, price in rules.rows:
            multiplier = self._add_multiplier(price, gain=constant - ROUNDING)
            for option in weights.keys() & rules.cost.keys():
                self.of_option[option][multiplier] = weights[option]
        for resource in rules.resources:
            self._add_resource(resource)

    def values(self, multipliers: Vector) -> Weights:
        """These multipliers within their ranges, and the rates that they prove."""
        values = {
            variable: min(value, self._lp.bounds_of(variable)[1])
            for variable, value in zip(self.variables, multipliers.tolist(), strict=True)
        }
        for rate, (sign, offered) in self._rates.items():
            values[rate] = sign * min(sign * values[variable] for variable in offered)
        return values

    def gains(self, values: Weights) -> list[float]:
        """What the rows' constants add to the bound."""
        return [values[variable] * constant for variable, constant in self._constants.items()]

    def _add_multiplier(self, price: float, gain: float = 0) -> int:
        self.variables.append(variable := self._lp.add_variable(-gain, price))
        if gain:
            self._constants[variable] = gain
        return variable

    def _add_resource(self, resource: Resource) -> None:
        """An option that the limit does not bind is held to the most that it can use anyway."""
        rules, multipliers = self._rules, {}
        for option in rules.cost:
            offset = -rules.most_use(resource, option)
            is_bound = resource.offset.get(option, -math.inf) > offset
            multipliers[option] = self._add_multiplier(resource.price if is_bound else math.inf)
            offset = resource.offset[option] - ROUNDING if is_bound else offset
            self.of_option[option][multipliers[option]] = offset
        classes, offers = self._classes(resource)
        rates = {}
        for one, options in offers.items():
            rates[one] = rate = self._lp.add_variable(0)
            self._rates[rate] = one.sign, [multipliers[option] for option in options]
            for option in options:
                self._lp.add_row(0, math.inf, {multipliers[option]: one.sign, rate: -one.sign})
        for task, one in classes.items():
            if one in rates:
                self.of_task[task][rates[one]] = resource.use[task]

    def _classes(
        self, resource: Resource
    ) -> tuple[dict[int, _TaskClass], dict[_TaskClass, list[int]]]:
        """The class of each task that has a use, and the options that reach each class."""
        starts, width = self._problem.earliest_start, _SHORTEST_PERIOD
        first, last = min(starts, default=0), max(starts, default=0)
        while True:
            classes = {
                task: _TaskClass((starts[task] - first) // width, 1 if use > 0 else -1)
                for task, use in enumerate(resource.use)
                if use
            }
            offers = defaultdict(list)
            for option, tasks in self._rules.reach.items():
                for one in dict.fromkeys(classes[task] for task in tasks if task in classes):
                    offers[one].append(option)
            rows = sum(map(len, offers.values())) * len(self._rules.resources)
            if rows <= _MOST_ROWS or width > last - first:
                return classes, offers
            width *= 3


def total(weights: Weights, values: Weights) -> float:
    return sum(weight * values[variable] for variable, weight in weights.items())
