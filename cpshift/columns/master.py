"""The LP over shifts, with as many columns as it needs to be solved."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from cpshift.columns.certificate import LimitPrices, certified, rounded_up
from cpshift.columns.limits import Limits
from cpshift.columns.mixes import Mixes
from cpshift.columns.pricing import Pricing
from cpshift.mip.lp import Lp
from cpshift.model.fields import on_day
from cpshift.model.scenario import QualificationLimit
from cpshift.planning.board import Board
from cpshift.runtime.budget import Budget

DEPOT, ANY = -1, -2
WHOLE = 1e-6  # how far a count may be from a whole number
_PROFIT = 1e-6  # the least, relative to its cost, for which a column is added
_COLUMNS_A_ROUND = 60
_INERTIA = 0.8
_BEAMS = (3, 2**40)  # the cheap search first, and the exact one only if that finds nothing


class Flow(NamedTuple):
    """The shifts of an option that go directly from one task to another."""

    option: int  # or `ANY`
    first: int  # or `DEPOT`
    second: int  # or `DEPOT`, or `ANY`


class Excess(NamedTuple):
    """The shifts that are paid for above a limit."""

    limit: int


Quantity = Flow | Excess
Ranges = Mapping[Quantity, tuple[float, float]]


class Column(NamedTuple):
    option: int
    tasks: tuple[int, ...]

    def flows(self) -> Iterator[Flow]:
        for first, second in pairwise((DEPOT, *self.tasks, DEPOT)):
            for option, then in product((ANY, self.option), (ANY, second)):
                yield Flow(option, first, then)


class Master:
    """One row for each task, to be covered at least as often as it has seats.

    Covering solves many times faster than partitioning, and is a relaxation of it. `bound` is
    proven for all plans within the `Ranges` that were last set.
    """

    def __init__(self, board: Board) -> None:
        self._problem = problem = board.problem
        self._mixes = Mixes(problem)
        self._pricing = Pricing(board, self._mixes)
        self.bound = 0.0
        self.lp = lp = Lp()
        self.columns: dict[Column, int] = {}
        self._admits: Callable[[Column], bool] | None = None
        self._penalties = [problem.prices.unassigned_minute * task.length for task in problem.tasks]
        for task, penalty in zip(problem.tasks, self._penalties, strict=True):
            lp.add_variable(penalty, rows={lp.add_row(task.workers, math.inf, {}): 1})
        self._limits = Limits(problem, lp)
        self._rows: dict[Quantity, int] = {}
        self._ranges: Ranges = {}
        limited = bool(self._limits.on_shifts)
        self._options = [at for at, tasks in enumerate(problem.reach) if tasks or limited]
        for option in self._options if limited else ():
            self.add(Column(option, ()))  # empty shifts meet any minimum

    def add(self, column: Column) -> None:
        if column in self.columns:
            return
        rows = self._limits.weights(*column) | Counter(column.tasks)
        for flow in column.flows() if self._rows else ():
            if flow in self._rows:
                rows[self._rows[flow]] = rows.get(self._rows[flow], 0) + 1
        most = math.inf if self._admits is None or self._admits(column) else 0
        cost = self._problem.options[column.option].cost
        self.columns[column] = self.lp.add_variable(cost, most, rows)

    def use_only(self, admits: Callable[[Column], bool], budget: Budget) -> None:
        """Bars the other columns for good. Prices still prove bounds, but weaker ones."""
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
        return {Excess(limit): self.lp.values[x] for limit, x in self._limits.excess.items()}

    def solve(
        self, budget: Budget, enough: float = 0, hopeless: float = math.inf
    ) -> dict[Column, float] | None:
        """The columns that the LP uses, and how often; None if the budget ended first.

        It stops pricing once its value is down to `enough` or can be told from the bound no more,
        and once the bound is up to `hopeless`.
        """
        steady = None
        while self.lp.solve(budget):
            profitable: list[Column] | None = []
            if self.lp.value > enough + WHOLE:
                # The LP's prices swing widely, and a running mean of them finds better columns.
                duals = np.array(self.lp.duals)
                steady = duals if steady is None else _INERTIA * steady + (1 - _INERTIA) * duals
                profitable = self._price(budget, steady.tolist())
                if profitable == [] and steady is not duals:
                    profitable = self._price(budget, (steady := duals).tolist())
            if profitable is None:
                break
            proven = rounded_up(self._problem, self.bound)
            if not profitable or self.lp.value <= proven + WHOLE or proven >= hopeless:
                used = ((column, self.lp.values[x]) for column, x in self.columns.items())
                return {column: count for column, count in used if count > WHOLE}
            for column in profitable:
                self.add(column)
        return None

    def _users(self, quantity: Quantity) -> dict[int, float]:
        if isinstance(quantity, Excess):
            return {self._limits.excess[quantity.limit]: 1}
        return {
            variable: sum(flow == quantity for flow in column.flows())
            for column, variable in self.columns.items()
            if quantity.option in (ANY, column.option) and quantity.first in (DEPOT, *column.tasks)
        }

    def _price(self, budget: Budget, duals: list[float]) -> list[Column] | None:
        """Any prices prove some bound, so each exact round may raise it, also in a dive."""
        problem, pricing = self._problem, self._pricing
        worth, confined = self._price_ranges(duals)
        for row, task in enumerate(problem.tasks):
            pricing.price[row] = price = min(max(duals[row], 0.0), self._penalties[row])
            worth += price * task.workers
        held = [
            (limit, min(max(duals[row], 0.0), problem.prices.qualification_limit))
            for limit, row in self._limits.holder_rows
        ]
        worth -= sum(limit.max * price for limit, price in held)
        taken = {q.limit: price for q, price in confined.items() if isinstance(q, Excess)}
        prices = [duals[row] for row in self._limits.shift_rows]
        limits = LimitPrices(problem, self._limits.on_shifts, prices, taken)
        flows = [(q, price) for q, price in confined.items() if isinstance(q, Flow) and price]
        earnings: dict[int, float] = {}
        profits: dict[Column, float] = {}
        for beam in _BEAMS:
            for option in [option for option in self._options if option not in earnings]:
                if budget.is_spent():
                    return None
                self._charge_for_holding(option, held)
                pricing.set_bonuses([(*q[1:], p) for q, p in flows if q.option in (ANY, option)])
                earned, cost = pricing.best(option, beam), problem.options[option].cost
                earnings |= {option: earned} if pricing.is_exact else {}
                if (profit := earned + limits.earned.get(option, 0) - cost) > _PROFIT * cost:
                    column = Column(option, pricing.path())
                    profits |= {} if column in self.columns else {column: profit}
            if profits:
                break
        if len(earnings) == len(self._options):
            self.bound = max(self.bound, certified(problem, worth, earnings, limits))
        return sorted(profits, key=profits.__getitem__, reverse=True)[:_COLUMNS_A_ROUND]

    def _price_ranges(self, duals: list[float]) -> tuple[float, dict[Quantity, float]]:
        worth, prices = 0.0, {}
        for quantity, (least, most) in self._ranges.items():
            price = duals[self._rows[quantity]]
            if isinstance(quantity, Excess):
                price = min(price, self._problem.prices.shift_limit)
            if math.isfinite(side := least if price > 0 else most):
                prices[quantity] = price
                worth += price * side
        return worth, prices

    def _charge_for_holding(
        self, option: int, held: list[tuple[QualificationLimit, float]]
    ) -> None:
        mixes, day = self._mixes, self._problem.options[option].day
        for name, bit in mixes.bit.items() if held else ():
            mixes.price[bit] = sum(
                price for x, price in held if x.qualification == name and on_day(x.days, day)
            )
