"""A linear relaxation of a scenario's site rules, for the bounds.

In go a problem and its rules. Out come a cost for each option, resources along a shift, and rows
over the numbers of shifts. Every lawful plan meets them, and costs at least what they charge. A
rule with its own `check`, and a limit that has no linear form, are left out.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

from cpshift.api.limits.expressions import ROUNDING, Limit
from cpshift.api.rulebook import BoundRule
from cpshift.columns.fixed_data import NotFixed, fixed_shift
from cpshift.columns.linear_limits import (
    CountRow,
    Resource,
    Shifts,
    charge,
    count_rows,
    option_charges,
    resource,
)
from cpshift.model.problem import Problem
from cpshift.runtime.budget import Budget
from cpshift.runtime.gap import common_step

_COARSE_STEP = 0.1  # of the dearest shift


class RuleRelaxation:
    """`cost` has each option's own cost with the rules' charges, and lacks those that are barred.

    If the budget ends early, the remaining limits are left out.
    """

    def __init__(self, problem: Problem, rules: Sequence[BoundRule], budget: Budget) -> None:
        self._problem = problem
        self.cost = {at: option.cost for at, option in enumerate(problem.options)}
        self.resources: list[Resource] = []
        self.rows: list[CountRow] = []
        self._has_all = all(rule.limits is not None for rule in rules)
        for rule in rules:
            if rule.limits and rule.rule.weight != 0 and problem.options:
                self._add_rule(rule, budget)

    @property
    def is_exact(self) -> bool:
        """Whether it charges each plan just what the search does, in the search's whole units."""
        units = self.cost_step * self._problem.scale
        is_whole = not self._charges or (units > 0 and math.isclose(units, round(units)))
        return self._has_all and is_whole and all(one.is_exact for one in self.resources)

    @cached_property
    def cost_step(self) -> float:
        """What it makes of a plan's total is a multiple of this. 0 if there is no such step."""
        step = self._problem.cost_step / self._problem.scale
        return common_step({step, *self._charges}) if step and self._charges else step

    @property
    def loses_a_coarse_step(self) -> bool:
        """Whether a bound without the weighted rules may be rounded up to a higher one."""
        problem = self._problem
        step = problem.cost_step / problem.scale
        dearest = max((option.cost for option in problem.options), default=0)
        return self.cost_step < step and step >= _COARSE_STEP * dearest

    def shift_cost(self, option: int, tasks: Sequence[int]) -> float:
        """Of one shift that does these tasks whole. Infinite if a hard rule forbids it."""
        return self.cost.get(option, math.inf) + sum(
            charge(one.offset[option] + sum(one.use[task] for task in tasks), one.price)
            for one in self.resources
            if option in one.offset
        )

    @cached_property
    def reach(self) -> dict[int, list[int]]:
        """For each option that is not barred, its tasks but for those that exceed a cap alone."""
        problem = self._problem
        reach = {option: problem.reach[option] for option in self.cost}
        for offset, use, price, _ in self.resources:
            if price == math.inf and min(use, default=0) >= 0:
                for option in offset.keys() & reach.keys():
                    reach[option] = [
                        task
                        for task in reach[option]
                        if use[task] + offset[option] <= ROUNDING
                        or problem.tasks[task].is_splittable
                    ]
        return reach

    def most_use(self, one: Resource, option: int) -> float:
        """No shift of the option uses more: a fractional knapsack, with its minutes as the room."""
        problem = self._problem
        room, total = float(problem.options[option].working_minutes), 0.0
        items = []
        for at in problem.reach[option]:
            if one.use[at] > 0:
                task = problem.tasks[at]
                # A task may share its first minutes with the one before, but no more than half.
                shared = task.length / 2 if task.is_splittable else problem.allowance(at)
                own = task.length - (shared if task.max_overlap else 0)
                items.append((one.use[at] / own, own * task.workers))
        for rate, minutes in sorted(items, reverse=True):
            total += rate * min(minutes, room)
            if (room := room - minutes) <= 0:
                break
        return total

    def _add_rule(self, rule: BoundRule, budget: Budget) -> None:
        options = enumerate(self._problem.options)
        shifts = {at: fixed_shift(self._problem, one) for at, one in options if rule.covers(one)}
        for limit in rule.limits or ():
            if budget.is_spent():
                self._has_all = False
                return
            try:
                self._add_limit(rule, limit, shifts)
            except (NotFixed, Exception):  # a fault in a rule's code is for its check to report
                self._has_all = False

    def _add_limit(self, rule: BoundRule, limit: Limit, shifts: Shifts) -> None:
        price = math.inf if rule.rule.weight is None else rule.rule.weight
        if not rule.is_about_shifts:
            self.rows += count_rows(rule, limit, shifts, price)
            return
        with suppress(NotFixed):
            for option, amount in option_charges(limit, shifts, price).items():
                if amount == math.inf:
                    self.cost.pop(option, None)
                elif option in self.cost:
                    self.cost[option] += amount
            return
        self.resources.append(resource(self._problem, limit, shifts, price))

    @cached_property
    def _charges(self) -> set[float]:
        """What it charges a plan is a sum of whole multiples of these."""
        return {abs(amount) for amount in self._each_charge() if amount}

    def _each_charge(self) -> Iterator[float]:
        problem = self._problem
        for option, cost in self.cost.items():
            if cost != problem.options[option].cost:
                yield cost
        for offset, use, price, _ in self.resources:
            if price < math.inf:
                yield from (price * amount for amount in offset.values())
                for task, amount in zip(problem.tasks, use, strict=True):
                    yield price * amount / (task.length if task.is_splittable else 1)
        for constant, weights, price in self.rows:
            if price < math.inf:
                yield from (price * amount for amount in (constant, *weights.values()))
