"""Column generation, for tasks beside the curves and for workers who cannot switch at will."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from cpshift.demand.grid import Pattern
from cpshift.demand.model import Model, Vector
from cpshift.demand.run import DesignRun
from cpshift.kernel import floats, floats_of
from cpshift.runtime.budget import Budget

_COLUMNS_A_ROUND = 100
_INERTIA = 0.7
_PROFIT = 1e-7  # the least for which a column is added, as a share of the LP's value
_SKIPPED = -1e31
_WHOLE = 1e-6
_MOST_SHIFTS = 1e5
_NEARLY = 0.85  # a dive rounds all such fractions up at once
_ROUNDS_IN_A_DIVE = 3
_FIRST_CAP = 1.05  # times the least cost of a step of work
_CAP_RISE = 1.5
_ROUNDS_A_CAP = 8
_NEAR = 0.25  # of the cheapest shift: with no more profit left, caps may rise


class ColumnModel(Model):
    """A row for each curve and step, and one for each task. A column is one worker's shift."""

    def __init__(self, run: DesignRun) -> None:
        super().__init__(run)
        grid, lp = self.grid, self.lp
        lp.prefer_primal()
        self._pricing = run.draft.pricing
        self._columns: dict[Pattern, int] = {}
        # A step has no row, and no price, if nobody is needed and nobody is too many.
        self._curve_rows = [
            [lp.add_row(0, 0, {}) if demand or grid.design.over else -1 for demand in curve]
            for curve in grid.curves.demand
        ]
        for rows, curve in zip(self._curve_rows, grid.curves.demand, strict=True):
            for row, demand in zip(rows, curve, strict=True):
                if row >= 0:
                    self._add_deviation([demand], {row: -1})
        self._task_rows = [lp.add_row(task.workers, task.workers, {}) for task in grid.tasks]
        for row, penalty in zip(self._task_rows, grid.penalties, strict=True):
            lp.add_variable(penalty, rows={row: 1})
        steps = [grid.row(step) for step in range(grid.first, grid.last)]
        self._priced = np.array(
            [[rows[t] if t >= 0 else -1 for t in steps] for rows in self._curve_rows]
        )
        self._profits = np.zeros(len(grid.variants))
        self._least_cost = min((variant.option.cost for variant in grid.variants), default=0)
        for pattern in run.draft.with_curves():
            self._add(pattern)

    def solve(self, budget: Budget, rounds: float = math.inf) -> bool:
        steady = None
        while self.lp.solve(budget):
            if (rounds := rounds - 1) < 0:
                return True
            duals = np.append(self.lp.duals, 0)
            steady = duals if steady is None else _INERTIA * steady + (1 - _INERTIA) * duals
            if not self._price(steady) and (steady is duals or not self._price(steady := duals)):
                return True
        return False

    def bound(self, budget: Budget) -> bool:
        """Prices are first capped near what work costs, and each cap rises while it binds.

        That saves most of the rounds in which they swing. With caps the LP is a relaxation, so what
        its prices prove counts even if time runs out.
        """
        grid, lp = self.grid, self.lp
        rate = _FIRST_CAP * grid.least_rate
        steps = {row: 1 for rows in self._curve_rows for row in rows if row >= 0}
        steps |= dict(zip(self._task_rows, map(len, grid.task_steps), strict=True))
        caps = {
            lp.add_variable(rate * n, rows={row: 1}): rate * n for row, n in steps.items() if rate
        }
        spare = [lp.add_variable(0, rows={row: -1}) for row in self._task_rows]
        while solved := self.solve(budget, _ROUNDS_A_CAP):
            is_optimal = self._prove()
            binding = [x for x in caps if lp.values[x] > _WHOLE]
            if is_optimal and not binding:
                break
            if is_optimal or self._profits.max(initial=0) <= _NEAR * self._least_cost:
                caps |= {x: caps[x] * _CAP_RISE for x in binding}
                lp.set_costs(binding, [caps[x] for x in binding])
        lp.bound_variables([*caps, *spare], 0)
        return solved

    def _prove(self) -> bool:
        """Returns whether no column is left that would lower the LP's value."""
        value = self.value
        is_optimal = not self._price(np.append(self.lp.duals, 0))
        if self._least_cost:  # with all prices scaled down by this, no shift makes a profit
            overpaid = (self._profits / np.asarray(self._pricing.cost)).max(initial=0)
            self._raise_bound(value / (1 + overpaid))
        elif self._profits.max(initial=0) <= _WHOLE:
            self._raise_bound(value - _WHOLE * _MOST_SHIFTS)
        return is_optimal

    def promise(self) -> Vector:
        allowed, self.allowed = self.allowed, set(range(len(self.grid.types)))
        self._price(np.append(self.lp.duals, 0), adds=False)
        self.allowed = allowed
        return np.bincount(
            self.grid.type, np.maximum(0, self._profits), len(self.grid.types)
        ).astype(float)

    def make_whole(self, budget: Budget) -> None:
        """By a dive. If time runs out, the run gets the shifts that were settled by then."""
        required: dict[Pattern, int] = {}
        counts: dict[Pattern, float] = {}
        while self.solve(budget, _ROUNDS_IN_A_DIVE):
            counts = {
                one: self.lp.values[x]
                for one, x in self._columns.items()
                if self.lp.values[x] > _WHOLE
            }
            fractions = {
                one: count % 1 for one, count in counts.items() if _WHOLE < count % 1 < 1 - _WHOLE
            }
            if not fractions:
                break
            required |= {
                one: int(count + _WHOLE) for one, count in counts.items() if count + _WHOLE >= 1
            }
            taken = Counter(task for one, count in required.items() for task in one.tasks * count)
            for rank, one in enumerate(sorted(fractions, key=fractions.__getitem__, reverse=True)):
                if rank and fractions[one] < _NEARLY:
                    break
                if all(taken[task] < self.grid.tasks[task].workers for task in one.tasks):
                    required[one] = math.ceil(counts[one])
                    taken.update(one.tasks)
            for one, count in required.items():
                self.lp.bound_variable(self._columns[one], count, math.inf)
        self.run.offer([one for one, count in counts.items() for _ in range(int(count + _WHOLE))])
        for one in required:
            self.lp.bound_variable(self._columns[one], 0, math.inf)

    def _patterns(self) -> Iterator[Pattern]:
        values = self.lp.values
        return (one for one, x in self._columns.items() for _ in range(round(values[x])))

    def _add(self, pattern: Pattern) -> None:
        grid, rows = self.grid, Counter(self._task_rows[task] for task in pattern.tasks)
        for curve, first, last in self._stretches(pattern):
            steps = (row for step in range(first, last) if (row := grid.row(step)) >= 0)
            rows.update(self._curve_rows[curve][row] for row in steps)
        del rows[-1]
        if pattern not in self._columns:
            cost = self.run.draft.vetting.cost(pattern)
            self._columns[pattern] = self._add_shift(pattern.variant, cost, rows)

    def _stretches(self, pattern: Pattern) -> tuple[tuple[int, int, int], ...]:
        able = self.grid.groups[self.grid.group[pattern.variant]]
        if self.grid.is_plain and len(able) == 1:
            return tuple((able[0], *span) for span in self.grid.free_spans(pattern))
        return pattern.stretches

    def _price(self, duals: Vector, adds: bool = True) -> bool:
        """Returns whether it has added a column. The draft's prices are as before afterwards."""
        grid, pricing, draft = self.grid, self._pricing, self.run.draft
        task_prices = np.asarray(pricing.task_price)
        before, task_prices[:] = task_prices.copy(), duals[self._task_rows]
        np.asarray(pricing.price)[:] = duals[self._priced].ravel()
        earned = {
            kind: sum(duals[r] * w for r, w in rows.items()) for kind, rows in self._weights.items()
        }
        pairs = zip(grid.memberships, grid.type, strict=True)
        extra = floats_of([earned[kind] if t in self.allowed else _SKIPPED for kind, t in pairs])
        pricing.profits(extra, found := floats(len(extra)))
        self._profits, count = np.asarray(found), len(self._columns)
        least = _PROFIT * (1 + abs(self.value)) / (1 + len(draft.patterns))
        for variant in self._varied(least) if adds else ():
            if (pattern := draft.best_pattern(variant, with_curves=True)) is not None:
                self._add(pattern)
        task_prices[:] = before
        return len(self._columns) > count

    def _varied(self, least: float) -> list[int]:
        """The most profitable variants, but only one of each group and start."""
        best: dict[tuple[int, int], int] = {}
        for variant in np.argsort(-self._profits, kind="stable").tolist():
            if self._profits[variant] <= least or len(best) >= _COLUMNS_A_ROUND:
                break
            best.setdefault((self.grid.group[variant], self._pricing.begin[variant]), variant)
        return list(best.values())
