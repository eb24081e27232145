"""Column generation for designs with tasks, or with workers who cannot switch curves at will.

In goes a design run. Out come a bound, stabilised by a box on the duals, and a design from a dive.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from cpshift.demand.draft import TAKEN
from cpshift.demand.grid import Grid, Pattern
from cpshift.demand.lagrangian import most_useful_shifts
from cpshift.demand.model import DesignModel
from cpshift.demand.run import DesignRun
from cpshift.demand.type_bound import bound_types
from cpshift.kernel import floats, floats_of
from cpshift.mip.diving import Rounding, dive, is_fractional
from cpshift.mip.generation import generate_columns, pricing_bound
from cpshift.mip.lp import WHOLE, Vector
from cpshift.runtime.budget import Budget, OutOfTime

_MOST_ROWS = 6_000
_COLUMNS_A_ROUND = 100
_SMOOTHING = 0.7
_LEAST_GAIN = 1e-7  # a column's reduced cost must be below 0 by this share of the cheapest shift
_SKIPPED = -1e31  # tells pricing to leave a variant out
_NEARLY = 0.85  # a dive rounds all such fractions up at once
_ROUNDS_IN_A_DIVE = 3
_FIRST_CAP = 1.05  # on a dual, times the least cost of a step of work
_CAP_RISE = 1.5
_ROUNDS_A_CAP = 8
_NEAR = 0.25  # of the cheapest shift: with no reduced cost further below 0, caps may rise


class ColumnModel(DesignModel):
    """A row for each curve and step, and one for each task. A column is one worker's shift."""

    @staticmethod
    def fits(grid: Grid) -> bool:
        """Whether it has few enough rows to be solved within a minute or so."""
        return grid.curves.steps * len(grid.curves.names) + len(grid.tasks) <= _MOST_ROWS

    def __init__(self, run: DesignRun, kept: Sequence[Pattern] = ()) -> None:
        """The `kept` shifts, with their curves, are fixed. What they cover in full has no row."""
        super().__init__(run)
        grid = self.grid
        self.lp.prefer_primal()
        self._pricing = run.draft.pricing
        self._columns: dict[Pattern, int] = {}
        self._reduced_costs = np.zeros(len(grid.variants))  # the least of each variant
        self._least_cost = min((variant.option.cost for variant in grid.variants), default=0)
        self._kept = Counter(kept)
        self._add_rows()
        for pattern in [*kept, *run.draft.with_curves()]:
            self._add(pattern)
        for pattern, count in self._kept.items():
            self.lp.bound_variable(self._columns[pattern], *self._at_least(pattern, count))

    def solve(self, budget: Budget, rounds: float = math.inf) -> bool:
        return generate_columns(
            self.lp,
            lambda duals: self._price(duals, budget),
            self._add,
            budget,
            smoothing=_SMOOTHING,
            rounds=rounds,
        )

    def bound(self, budget: Budget) -> bool:
        """The duals are first capped near what work costs, and each cap rises while it binds.

        That saves most of the rounds in which they swing. With caps the LP is a relaxation, so what
        its duals prove counts even if time runs out.
        """
        grid, lp = self.grid, self.lp
        bound_types(self.run, budget)
        steps = {row: 1 for rows in self._curve_rows for row in rows if row >= 0}
        steps |= dict(zip(self._task_rows, map(len, grid.task_steps), strict=True))
        steps.pop(-1, None)
        caps: dict[int, float] = {}  # a variable that fills a row at some cost caps its dual
        if rate := _FIRST_CAP * grid.least_rate:
            caps = {lp.add_variable(rate * n, rows={row: 1}): rate * n for row, n in steps.items()}
        spare = [lp.add_variable(0, rows={row: -1}) for row in self._task_rows if row >= 0]
        while solved := self.solve(budget, _ROUNDS_A_CAP):
            is_optimal = self._prove(budget)
            binding = [x for x in caps if lp.values[x] > WHOLE]
            if is_optimal and not binding:
                break
            if is_optimal or self._reduced_costs.min(initial=0) >= -_NEAR * self._least_cost:
                caps |= {x: caps[x] * _CAP_RISE for x in binding}
                lp.set_costs(binding, [caps[x] for x in binding])
        lp.bound_variables([*caps, *spare], 0)
        return solved

    def promise(self) -> Vector:
        allowed, self.allowed = self.allowed, set(range(len(self.grid.types)))
        self._price(self.lp.signed(self.lp.duals), None)
        self.allowed = allowed
        gains = np.maximum(0, -self._reduced_costs)
        return np.bincount(self.grid.type, gains, len(self.grid.types)).astype(float)

    def make_whole(self, budget: Budget) -> None:
        """By a dive. If time runs out, the run gets the shifts that were settled by then."""
        counts: dict[Pattern, float] = {}

        def solve(_: float = 0) -> bool:
            nonlocal counts
            if solved := self.solve(budget, _ROUNDS_IN_A_DIVE):
                values = self.lp.values
                counts = {one: values[x] for one, x in self._columns.items() if values[x] > WHOLE}
            return solved

        with suppress(OutOfTime):
            if solve():
                dive(self.lp, lambda: self._roundings(counts), solve)
        self.run.offer([one for one, count in counts.items() for _ in range(int(count + WHOLE))])

    def _roundings(self, counts: dict[Pattern, float]) -> list[Rounding]:
        """Just one: it keeps all whole shifts, and rounds up the largest fractions."""
        fractions = {one: count % 1 for one, count in counts.items() if is_fractional(count)}
        if not fractions:
            return []
        required = {one: int(count + WHOLE) for one, count in counts.items()}
        taken = Counter(task for one, count in required.items() for task in one.tasks * count)
        for rank, one in enumerate(sorted(fractions, key=fractions.__getitem__, reverse=True)):
            if rank and fractions[one] < _NEARLY:
                break
            if all(taken[task] < self.grid.tasks[task].workers for task in one.tasks):
                required[one] += 1
                taken.update(one.tasks)
        return [{self._columns[one]: self._at_least(one, n) for one, n in required.items() if n}]

    def _at_least(self, pattern: Pattern, count: int) -> tuple[float, float]:
        """Bounds for its column. No row stops it from doing a task too often if that has none."""
        is_free = all(self._task_rows[task] >= 0 for task in pattern.tasks)
        return count, math.inf if is_free else self._kept[pattern]

    def _add_rows(self) -> None:
        grid, lp = self.grid, self.lp
        lacking, seats = np.array(grid.curves.demand), [task.workers for task in grid.tasks]
        for pattern in self._kept.elements():
            for cell in self._served(pattern):
                lacking[cell] -= 1
            for task in pattern.tasks:
                seats[task] -= 1
        # A step has no row (-1), and no dual, if nobody is lacking and nobody is too many.
        self._curve_rows = [
            [lp.add_row(0, 0, {}) if lack > 0 or grid.design.over else -1 for lack in curve]
            for curve in lacking.tolist()
        ]
        for rows, curve in zip(self._curve_rows, grid.curves.demand, strict=True):
            for row, demand in zip(rows, curve, strict=True):
                if row >= 0:
                    self.run.budget.require_time()
                    self._prices.add([demand], grid.curves.under, grid.design.over, {row: -1})
        self._task_rows = [
            lp.add_row(task.workers, task.workers, {}) if free else -1
            for task, free in zip(grid.tasks, seats, strict=True)
        ]
        for row, penalty in zip(self._task_rows, grid.penalties, strict=True):
            if row >= 0:
                lp.add_variable(penalty, rows={row: 1})
        steps = [grid.curves.row(step) for step in range(grid.first, grid.last)]
        self._row_of_step = np.array(
            [[rows[t] if t >= 0 else -1 for t in steps] for rows in self._curve_rows]
        )

    def _prove(self, budget: Budget) -> bool:
        """One round of pricing, for a bound. Returns whether it found no column to add."""
        grid, duals = self.grid, self.lp.signed(self.lp.duals)
        columns = self._price(duals, budget)
        value = self.lp.lagrangian_bound(duals, list(self._columns.values())) + self._constant
        priced = zip(self._pricing.cost, self._reduced_costs.tolist(), strict=True)
        if not self._kept:
            self._raise_bound(pricing_bound(value, priced, most_useful_shifts(grid)))
        for pattern in columns:
            self._add(pattern)
        return not columns

    def _patterns(self) -> Iterator[Pattern]:
        values = self.lp.values
        return (one for one, x in self._columns.items() for _ in range(round(values[x])))

    def _add(self, pattern: Pattern) -> None:
        if pattern in self._columns:
            return
        rows = Counter(self._task_rows[task] for task in pattern.tasks)
        rows.update(self._curve_rows[curve][row] for curve, row in self._served(pattern))
        del rows[-1]
        cost = self.run.draft.rules.cost(pattern)
        self._columns[pattern] = self._add_shift(pattern.variant, cost, rows)
        if any(self._task_rows[task] < 0 for task in pattern.tasks):
            self.lp.bound_variable(self._columns[pattern], 0, 0)

    def _served(self, pattern: Pattern) -> Iterator[tuple[int, int]]:
        """Each curve and step of the demand in which it counts."""
        row_of = self.grid.curves.row
        for curve, first, last in self.run.draft.stretches(pattern):
            yield from ((curve, row) for row in map(row_of, range(first, last)) if row >= 0)

    def _price(self, duals: Vector, budget: Budget | None) -> list[Pattern]:
        """Sets the reduced costs, and returns new columns if it has a budget to look for them."""
        grid, pricing = self.grid, self._pricing
        duals = np.append(duals, 0)  # for row -1
        on_limits = {
            kind: sum(duals[r] * w for r, w in rows.items()) for kind, rows in self._weights.items()
        }
        pairs = zip(grid.memberships, grid.type, strict=True)
        extra = floats_of([on_limits[kind] if t in self.allowed else _SKIPPED for kind, t in pairs])
        by_task = np.where(np.array(self._task_rows) < 0, TAKEN, duals[self._task_rows])
        with self.run.draft.at_prices(duals[self._row_of_step], by_task):
            pricing.profits(extra, profits := floats(len(extra)))
            self._reduced_costs = -np.asarray(profits)
            return [] if budget is None else self._new_columns(budget)

    def _new_columns(self, budget: Budget) -> list[Pattern]:
        """Of the variants with the least reduced costs, but only one of each group and start."""
        best: dict[tuple[int, int], int] = {}
        below = -_LEAST_GAIN * (self._least_cost or 1)
        for variant in np.argsort(self._reduced_costs, kind="stable").tolist():
            if self._reduced_costs[variant] >= below or len(best) >= _COLUMNS_A_ROUND:
                break
            best.setdefault((self.grid.group[variant], self._pricing.begin[variant]), variant)
        columns = []
        for variant in best.values():
            if budget.is_spent():
                break
            pattern = self.run.draft.best_pattern(variant, with_curves=True)
            if pattern is not None and pattern not in self._columns:
                columns.append(pattern)
        return columns
