"""The restricted master of column generation for task plans (Herbers, 2005, chapters 6 and 7).

In go a board, the linear relaxation of its rules, and the ranges of a node of branch-and-price. Out
come fractional numbers of shifts, and a proven bound.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from cpshift.api.limits.expressions import ROUNDING
from cpshift.columns.limits import PlanLimitRows
from cpshift.columns.mixes import Mixes
from cpshift.columns.pricing import PathPricing
from cpshift.columns.resources import Resources
from cpshift.columns.rule_relaxation import RuleRelaxation
from cpshift.mip.generation import MOST_COLUMNS, generate_columns, pricing_bound
from cpshift.mip.lp import WHOLE, Lp, Vector
from cpshift.model.fields import on_day
from cpshift.planning.board import Board
from cpshift.runtime.budget import Budget
from cpshift.runtime.gap import proven

DEPOT, ANY = -1, -2
_LEAST_GAIN = 1e-9  # a column's reduced cost must be below 0 by this share of its cost
_COLUMNS_A_ROUND = 60
_SMOOTHING = 0.8
_BEAMS = (3, 2**40)  # the cheap search first, and the exact one only if that finds nothing
_WIDEST_BEAM = 500  # with resources, whose labels seldom dominate each other
_FORBIDDEN = 1000  # the LP may break a hard rule at this many times the cost of the dearest shift


class Flow(NamedTuple):
    """The shifts of an option that go directly from one task to another."""

    option: int  # or `ANY`
    first: int  # or `DEPOT`
    second: int  # or `DEPOT`, or `ANY`


class LimitExcess(NamedTuple):
    """The shifts that are paid for above a limit."""

    limit: int


Quantity = Flow | LimitExcess  # what a branch can put in a range
Ranges = Mapping[Quantity, tuple[float, float]]


class Column(NamedTuple):
    """One worker's shift."""

    option: int
    tasks: tuple[int, ...]

    def flows(self) -> Iterator[Flow]:
        for first, second in pairwise((DEPOT, *self.tasks, DEPOT)):
            for option, then in product((ANY, self.option), (ANY, second)):
                yield Flow(option, first, then)


class RestrictedMaster:
    """One row for each task, to be covered at least as often as it has seats.

    Covering solves many times faster than partitioning, and is a relaxation of it. `bound` is
    proven for all plans within the `Ranges` that were last set, and rounded up to a multiple of
    `cost_step`.
    """

    def __init__(self, board: Board, rules: RuleRelaxation) -> None:
        self._problem = problem = board.problem
        self._mixes = Mixes(problem)
        self._rules, self._resources = rules, Resources(rules)
        self._pricing = PathPricing(board, self._mixes, self._resources)
        # A price in place of a ban keeps the LP feasible, and only lowers its value.
        self._forbidden = _FORBIDDEN * max(1, *rules.cost.values(), problem.prices.shift_limit)
        self.bound = 0.0
        self.cost_step = rules.cost_step
        self.lp = lp = Lp()
        self.columns: dict[Column, int] = {}
        self._admits: Callable[[Column], bool] | None = None
        for at, task in enumerate(problem.tasks):
            row = lp.add_row(task.workers, math.inf, {})
            lp.add_variable(problem.minute_price(at) * task.length, rows={row: 1})
        self._limits = PlanLimitRows(problem, lp)
        self._on_rules: dict[int, dict[int, float]] = defaultdict(dict)  # by option, and by row
        for constant, weights, price in rules.rows:
            excess = lp.add_variable(self._forbidden if price == math.inf else price)
            row = lp.add_row(constant - ROUNDING, math.inf, {excess: 1})
            for option, weight in weights.items():
                self._on_rules[option][row] = -weight
        self._rows: dict[Quantity, int] = {}
        self._ranges: Ranges = {}
        limited = bool(self._limits.on_shifts.rows or rules.rows)
        self._options = [at for at in rules.cost if problem.reach[at] or limited]
        # Only a limit on numbers of shifts can make an empty shift worth having.
        self._most_shifts = MOST_COLUMNS if limited else len(problem.seats)
        if limited:
            for option in self._options:
                self.add(Column(option, ()))  # empty shifts meet any minimum

    def add(self, column: Column) -> None:
        if column in self.columns:
            return
        rows = self._weights(*column) | Counter(column.tasks)
        if self._rows:
            rows |= Counter(self._rows[flow] for flow in column.flows() if flow in self._rows)
        most = math.inf if self._admits is None or self._admits(column) else 0
        problem, cost = self._problem, self._rules.shift_cost(*column)
        if cost == math.inf:
            cost = self._forbidden + sum(
                problem.minute_price(task) * problem.tasks[task].length for task in column.tasks
            )
        cost += problem.travel_cost(column.tasks)
        self.columns[column] = self.lp.add_variable(cost, most, rows)

    def use_only(self, admits: Callable[[Column], bool], budget: Budget) -> None:
        """Bars the other columns for good. The duals still prove bounds, but weaker ones."""
        self._admits = admits
        for column, variable in self.columns.items():
            if not budget.is_spent() and not admits(column):
                self.lp.bound_variable(variable, 0, 0)

    def confine(self, ranges: Ranges, bound: float, penalty: float) -> None:
        """`bound` is already proven for these ranges. The LP may leave them at the penalty."""
        for quantity in self._ranges.keys() - ranges.keys():
            self.lp.bound_row(self._rows[quantity], -math.inf, math.inf)
        for quantity, (least, most) in ranges.items():
            if quantity not in self._rows:
                self._rows[quantity] = row = self.lp.add_row(least, most, self._users(quantity))
                self.lp.add_variable(penalty, rows={row: 1})
                self.lp.add_variable(penalty, rows={row: -1})
            self.lp.bound_row(self._rows[quantity], least, most)
        self._ranges, self.bound = ranges, bound

    def excesses(self) -> dict[Quantity, float]:
        excess = self._limits.on_shifts.excess
        return {LimitExcess(limit): self.lp.values[variable] for limit, variable in excess.items()}

    def used(self) -> dict[Column, float]:
        """The columns in the LP's solution, with their counts."""
        values = self.lp.values
        return {column: values[x] for column, x in self.columns.items() if values[x] > WHOLE}

    def solve(self, budget: Budget, enough: float = 0, cutoff: float = math.inf) -> bool:
        """Whether it ended in time.

        Pricing stops once the value is down to `enough` or the bound, or the bound is up to
        `cutoff`.
        """
        return generate_columns(
            self.lp,
            lambda duals: self._price(duals, budget),
            self.add,
            budget,
            smoothing=_SMOOTHING,
            is_done=lambda: (
                self.lp.value <= max(enough, self.bound) + WHOLE or self.bound >= cutoff
            ),
        )

    def _weights(self, option: int, tasks: tuple[int, ...] = ()) -> dict[int, float]:
        """Of one shift, in the rows of the limits and of the plan rules."""
        return self._limits.weights(option, tasks) | self._on_rules[option]

    def _users(self, quantity: Quantity) -> dict[int, float]:
        if isinstance(quantity, LimitExcess):
            return {self._limits.on_shifts.excess[quantity.limit]: 1}
        return {
            variable: sum(flow == quantity for flow in column.flows())
            for column, variable in self.columns.items()
            if quantity.option in (ANY, column.option) and quantity.first in (DEPOT, *column.tasks)
        }

    def _price(self, duals: Vector, budget: Budget) -> list[Column]:
        """Any duals prove some bound, so each exact round may raise it, also in a dive."""
        problem, pricing = self._problem, self._pricing
        np.asarray(pricing.dual)[:] = duals[: len(problem.tasks)]
        dual = duals.tolist()
        on_flows = [
            (flow, dual[self._rows[flow]])
            for flow in self._ranges
            if isinstance(flow, Flow) and dual[self._rows[flow]]
        ]
        exact: dict[int, tuple[float, float]] = {}  # by option: its cost, and least reduced cost
        found: dict[Column, float] = {}
        for beam in _BEAMS:
            for option in [option for option in self._options if option not in exact]:
                if budget.is_spent():
                    return []
                self._charge_for_holding(option, dual)
                pricing.set_bonuses(
                    [(f.first, f.second, y) for f, y in on_flows if f.option in (ANY, option)]
                )
                cost, weights = self._rules.cost[option], self._weights(option)
                when_empty = cost - sum(dual[row] * weight for row, weight in weights.items())
                value, most = self._best_path(option, beam, when_empty, budget)
                reduced_cost = when_empty - value
                if most < math.inf:
                    exact[option] = cost, when_empty - most
                if reduced_cost < -_LEAST_GAIN * cost:
                    column = Column(option, pricing.path())
                    if column not in self.columns:
                        found[column] = reduced_cost
            if found:
                break
        if len(exact) == len(self._options):
            value = self.lp.lagrangian_bound(duals, without=list(self.columns.values()))
            bound = pricing_bound(value, exact.values(), self._most_shifts)
            self.bound = max(self.bound, proven(bound, self.cost_step))
        return sorted(found, key=found.__getitem__)[:_COLUMNS_A_ROUND]

    def _best_path(
        self, option: int, beam: int, to_beat: float, budget: Budget
    ) -> tuple[float, float]:
        """The value of the path that pricing is left with, and the most that any path can have.

        Resources multiply the labels. So the exact search first goes without them, which settles
        the matter if its path is charged nothing, or is not worth more than `to_beat` even so.
        """
        pricing, resources, most = self._pricing, self._resources, math.inf
        resources.track(option)
        if resources.count and beam == _BEAMS[-1]:
            resources.track(None)
            value = pricing.best(option, beam, budget.is_spent)
            most = value if pricing.is_exact else math.inf
            is_free = self._rules.shift_cost(option, pricing.path()) == self._rules.cost[option]
            if value <= to_beat or is_free:
                return value, most
            resources.track(option)
            beam = _WIDEST_BEAM
        value = pricing.best(option, beam, budget.is_spent)
        return value, value if pricing.is_exact else most

    def _charge_for_holding(self, option: int, dual: list[float]) -> None:
        """Gives pricing the duals of the qualification limits that count this option's shifts."""
        if not (limits := self._limits.on_qualifications):
            return
        mixes, day = self._mixes, self._problem.options[option].day
        for name, bit in mixes.bit.items():
            mixes.dual[bit] = sum(
                dual[row]
                for limit, row in limits
                if limit.qualification == name and on_day(limit.days, day)
            )
