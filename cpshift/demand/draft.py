"""The current solution of a design search, with incremental cost and undo.

Every method adds and removes its shifts here, so all are priced alike. In go patterns; out come
their exact cost, and the best further shift of a variant at the present prices.
"""

from __future__ import annotations

import math
from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from cpshift.coverage.staffing import CurveStaffing
from cpshift.demand.counts import ShiftCounts
from cpshift.demand.grid import Grid, Pattern
from cpshift.demand.pricing import VariantPricing
from cpshift.demand.rule_filter import RuleFilter
from cpshift.kernel.arrays import floats_of
from cpshift.model.curves import Stretch, stretches_of
from cpshift.runtime.budget import Budget

TAKEN = -1e20  # the price of a task whose seats are all filled
_MOST_REFUSALS = 3


class WorkingDesign:
    """`patterns` are in order of time. `cost` leaves plan rules out, and a minimum may be unmet.

    Changes are tentative until `keep`.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.rules = self.vetting = RuleFilter(grid)  # `vetting` is its name in release 0.1.0
        self._pricing: VariantPricing | None = None
        self._task_prices = floats_of(grid.penalties)
        # A worker who cannot switch at will is counted for each stretch on that one curve.
        single_curves = [[curve] for curve in range(len(grid.curves.names))]
        self._staffing = CurveStaffing(
            grid.coverage(grid.groups if grid.is_plain else single_curves)
        )
        self._trail = self._staffing.trail
        self.forbidden = _above_any_shift(grid)
        self.counts = ShiftCounts(grid, self._trail, self.forbidden)
        self.patterns: list[Pattern] = []
        self._missing = [task.workers for task in grid.tasks]  # seats
        self.cost = self._kept_cost = self._cost_afresh()
        self._changes: list[tuple[Pattern, int]] = []

    @property
    def pricing(self) -> VariantPricing:
        return self.load_pricing(None)

    def load_pricing(self, budget: Budget | None) -> VariantPricing:
        """It is built on first use, which can take seconds, and raises `OutOfTime` if need be."""
        if self._pricing is None:
            self._pricing = VariantPricing(self.grid, self._task_prices, budget)
        return self._pricing

    def set_prices(self, first: int, last: int) -> None:
        """Gives the pricing what one more worker would save, in these of its steps."""
        self.pricing.set_marginal_prices(self._staffing, first, last)

    @contextmanager
    def at_prices(self, by_step: ArrayLike, by_task: ArrayLike) -> Iterator[None]:
        """Within it, the pricing has these prices for each curve's steps, and for the tasks."""
        pricing, task_prices = self.pricing, np.asarray(self._task_prices)
        own, task_prices[:] = task_prices.copy(), by_task
        pricing.cap = math.inf  # a search that was cut short may have left one, which hides gains
        np.asarray(pricing.price)[:] = np.ravel(by_step)
        try:
            yield
        finally:
            task_prices[:] = own

    def stretches(self, pattern: Pattern) -> tuple[Stretch, ...]:
        """Of a pattern with its curves. On a plain grid, one with a single curve lists none."""
        able = self.grid.groups[self.grid.group[pattern.variant]]
        if self.grid.is_plain and len(able) == 1:
            return tuple((able[0], *span) for span in self.grid.free_spans(pattern))
        return pattern.stretches

    def change(self, pattern: Pattern, sign: int) -> None:
        """Adds the shift, or with -1 takes it out."""
        grid, variant = self.grid, pattern.variant
        rise = sign * self.rules.cost(pattern) + self.counts.rise(variant, sign)
        self.counts.change(variant, sign)
        if grid.is_plain:
            for first, last in grid.free_spans(pattern):
                rise += self._staffing.change(grid.group[variant], first, last, sign)
        else:
            for curve, first, last in pattern.stretches:
                rise += self._staffing.change(curve, first, last, sign)
        self.cost += rise - sign * sum(grid.penalties[task] for task in pattern.tasks)
        self._changes.append((pattern, sign))
        self._record(pattern, sign)

    def keep(self) -> None:
        """Makes the changes so far final."""
        self._trail.checkpoint()
        self._changes.clear()
        self._kept_cost = self.cost

    def undo(self) -> None:
        """Takes back the changes since `keep`."""
        self._trail.undo(0)
        while self._changes:
            pattern, sign = self._changes.pop()
            self._record(pattern, -sign)
        self.cost = self._kept_cost

    def replace(self, patterns: Sequence[Pattern]) -> None:
        """Makes these the design, and keeps it."""
        for pattern in list(self.patterns):
            self.change(pattern, -1)
        for pattern in patterns:
            self.change(pattern, 1)
        # The way led through the empty design, whose huge penalties round small amounts away.
        self.cost = self._cost_afresh()
        self.keep()

    def best_pattern(self, variant: int, with_curves: bool = False) -> Pattern | None:
        """The variant's best shift at the present prices; None if the rules refuse it.

        After a refusal, it tries again without the cheaper half of the tasks.
        """
        prices, dropped = self._task_prices, {}
        try:
            for _ in range(_MOST_REFUSALS + 1):
                breaks, tasks, served = self.pricing.found(variant)
                pattern = Pattern(variant, breaks, tasks, stretches_of(served))
                if self.rules.cost(pattern) < math.inf:
                    return self._on_best_curves(pattern) if with_curves else pattern
                for task in sorted(tasks, key=prices.__getitem__)[: (len(tasks) + 1) // 2]:
                    dropped[task], prices[task] = prices[task], TAKEN
            return None
        finally:
            for task, price in dropped.items():
                prices[task] = price

    def with_curves(self) -> list[Pattern]:
        """The patterns, each with its curves. A worker stays on one for as long as that will do."""
        grid = self.grid
        if not grid.is_plain or all(len(group) <= 1 for group in grid.groups):
            return list(self.patterns)
        served: list[list[tuple[int, int]]] = [[] for _ in self.patterns]
        present = sorted(
            (grid.curves.row(step), grid.group[pattern.variant], at, step)
            for at, pattern in enumerate(self.patterns)
            for span in grid.free_spans(pattern)
            for step in range(*span)
            if len(grid.groups[grid.group[pattern.variant]]) > 1
        )
        for (_, group), entries in groupby(present, lambda entry: entry[:2]):
            for at, step, curve in self._dealt(group, [entry[2:] for entry in entries], served):
                served[at].append((step, curve))
        return [
            pattern._replace(stretches=stretches_of(sorted(steps)))
            for pattern, steps in zip(self.patterns, served, strict=True)
        ]

    def _cost_afresh(self) -> float:
        seats = zip(self.grid.penalties, self._missing, strict=True)
        parts = [self.counts.cost(), self._staffing.cost(), *map(self.rules.cost, self.patterns)]
        return math.fsum(parts + [penalty * missing for penalty, missing in seats])

    def _on_best_curves(self, pattern: Pattern) -> Pattern:
        """A worker who switches freely gets, in each step, the curve that pays most."""
        grid, group = self.grid, self.grid.group[pattern.variant]
        if not grid.is_plain or len(grid.groups[group]) <= 1:
            return pattern
        steps = (step for span in grid.free_spans(pattern) for step in range(*span))
        served = [(step, self.pricing.best_curve(group, step - grid.first)) for step in steps]
        return pattern._replace(stretches=stretches_of(served))

    def _dealt(
        self, group: int, workers: list[tuple[int, int]], served: list[list[tuple[int, int]]]
    ) -> Iterator[tuple[int, int, int]]:
        """Deals a group's places in one step out to its `workers`, each a pattern and a step."""
        able, others = self.grid.groups[group], []
        places = {curve: self._staffing.workers(group, curve, workers[0][1]) for curve in able}
        for at, step in workers:
            if served[at] and places[curve := served[at][-1][1]] > 0:
                places[curve] -= 1
                yield at, step, curve
            else:
                others.append((at, step))
        for at, step in others:
            curve = max(places, key=places.__getitem__)  # beyond the horizon, any will do
            places[curve] -= 1
            yield at, step, curve

    def _record(self, pattern: Pattern, sign: int) -> None:
        """Enters the change in `patterns`, and in the prices of its tasks."""
        if sign > 0:
            insort(self.patterns, pattern)
        else:
            del self.patterns[bisect_left(self.patterns, pattern)]
        for task in pattern.tasks:
            self._missing[task] -= sign
            is_open = self._missing[task] > 0
            self._task_prices[task] = self.grid.penalties[task] if is_open else TAKEN


def _above_any_shift(grid: Grid) -> float:
    """A price that is far more than any one shift can cost or save."""
    curves = grid.curves
    longest = max(map(len, grid.spans), default=1)
    dearest = max((variant.cost for variant in grid.variants), default=0)
    step = curves.deviation(0, max(map(max, curves.demand)) + 1) + curves.under
    most = dearest + grid.design.shift_type_cost + longest * step
    if any(limit.min or limit.min_share or limit.hard for limit in grid.limits):
        most += curves.prices.shift_limit
    if any(limit.hard for limit in grid.limits):
        most += longest * max(grid.penalties, default=0)
    return 1 + 10 * most
