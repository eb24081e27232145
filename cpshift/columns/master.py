"""The LP over shifts for one part, with as many columns as it needs to be solved."""

from __future__ import annotations

import math
from typing import NamedTuple

from cpshift.columns.certificate import LimitPrices, certified, limit_rows, rounded_up
from cpshift.columns.lp import Lp
from cpshift.columns.parts import Part
from cpshift.columns.pricing import Pricing
from cpshift.planning.board import Board
from cpshift.search.budget import Budget

_PROFIT = 1e-6  # the least, relative to its cost, for which a column is added
_COLUMNS_A_ROUND = 40
_TRIES = 4  # columns that a dive may try to round up, before it gives ground
_WHOLE = 1e-6


class Column(NamedTuple):
    option: int
    rows: tuple[int, ...]


class Master:
    """One row for each task, to be covered at least as often as it has seats.

    Covering solves many times faster than partitioning, and is a relaxation of it.
    """

    def __init__(self, board: Board, part: Part) -> None:
        self._problem = problem = board.problem
        self.part = part
        self.tasks = [problem.tasks[task] for task in part.tasks]
        self.pricing = Pricing(
            board, [problem.seat_index[t.id, 1] for t in self.tasks], part.options
        )
        self.bound = 0.0  # proven, for the part
        self._lp = lp = Lp()
        self._columns: dict[Column, int] = {}
        self._penalties = [problem.prices.unassigned_minute * task.length for task in self.tasks]
        for task, penalty in zip(self.tasks, self._penalties, strict=True):
            lp.add_variable(penalty, rows={lp.add_row(task.workers, math.inf, {}): 1})
        self._limits = limit_rows(problem)
        excess = {
            x.limit: lp.add_variable(problem.prices.shift_limit) for x in self._limits if x.priced
        }
        for limit in self._limits:
            lp.add_row(limit.least, math.inf, {excess[limit.limit]: 1} if limit.priced else {})
        if self._limits:  # empty shifts meet any minimum, so the LP always has a solution
            for option in part.options:
                self.add(Column(option, ()))

    def add(self, column: Column) -> None:
        if column not in self._columns:
            rows = dict.fromkeys(column.rows, 1.0)
            for row, limit in enumerate(self._limits, len(self.tasks)):
                rows[row] = limit.weights.get(column.option, 0)
            cost = self._problem.options[column.option].cost
            self._columns[column] = self._lp.add_variable(cost, rows=rows)

    def solve(self, budget: Budget, enough: float = 0) -> dict[Column, float] | None:
        """The columns that the LP uses, and how often; None if the budget ended first.

        It stops pricing once its value is down to `enough`, or can be told from the bound no more.
        """
        while not budget.stop() and self._lp.solve(budget.deadline):
            profitable = self._price() if self._lp.value > enough + _WHOLE else []
            if not profitable or self._lp.value <= rounded_up(self._problem, self.bound) + _WHOLE:
                used = ((column, self._lp.values[x]) for column, x in self._columns.items())
                return {column: count for column, count in used if count > _WHOLE}
            for column in profitable:
                self.add(column)
        return None

    def dive(self, budget: Budget, below: float) -> list[Column] | None:
        """Rounds counts up, one at a time, until all are whole. None if it cannot stay `below`."""
        required: dict[Column, int] = {}
        target = rounded_up(self._problem, self.bound)
        used = self.solve(budget, target)
        while used is not None and self._lp.value < below:
            target = max(target, self._lp.value)
            fractions = {c: n % 1 for c, n in used.items() if _WHOLE < n % 1 < 1 - _WHOLE}
            if not fractions:
                break
            fractional = sorted(fractions, key=fractions.__getitem__, reverse=True)
            used = self._round_up_one(budget, fractional[:_TRIES], used, required, target)
        found = used is not None and self._lp.value < below
        for column in required:
            self._lp.require(self._columns[column], 0)
        return (
            [c for c, count in used.items() for _ in range(round(count))]
            if used and found
            else None
        )

    def _round_up_one(
        self,
        budget: Budget,
        candidates: list[Column],
        used: dict[Column, float],
        required: dict[Column, int],
        target: float,
    ) -> dict[Column, float] | None:
        """Takes the first candidate that keeps the LP at the target, or else the least harmful."""
        values: dict[Column, float] = {}
        for column in candidates:
            self._lp.require(self._columns[column], math.ceil(used[column]))
            solved = self.solve(budget, target) is not None
            values[column] = self._lp.value if solved else math.inf
            if not solved or values[column] <= target + _WHOLE:
                break
            self._lp.require(self._columns[column], required.get(column, 0))
        if math.inf in values.values():
            required.update(dict.fromkeys(values, 0))
            return None
        best = min(values, key=values.__getitem__)
        required[best] = math.ceil(used[best])
        self._lp.require(self._columns[best], required[best])
        return self.solve(budget, max(target, values[best]))

    def _price(self) -> list[Column]:
        """Any prices prove some bound, so each round may raise it, also in a dive."""
        problem, pricing, worth = self._problem, self.pricing, 0.0
        for row, task in enumerate(self.tasks):
            pricing.price[row] = price = min(max(self._lp.duals[row], 0.0), self._penalties[row])
            worth += price * task.workers
        limits = LimitPrices(problem, self._limits, self._lp.duals[len(self.tasks) :])
        earnings, profits = {}, {}
        for option in self.part.options:
            earnings[option], cost = pricing.best(option), problem.options[option].cost
            profit = earnings[option] + limits.earned.get(option, 0) - cost
            if (
                profit > _PROFIT * cost
                and (column := Column(option, pricing.path())) not in self._columns
            ):
                profits[column] = profit
        self.bound = max(self.bound, certified(problem, worth, earnings, limits))
        return sorted(profits, key=profits.__getitem__, reverse=True)[:_COLUMNS_A_ROUND]
