"""A design in the making, to which shifts are added and from which they are taken."""

from __future__ import annotations

import math
from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from itertools import groupby

from cpshift.demand.counts import Counts
from cpshift.demand.cover import Cover
from cpshift.demand.grid import Grid, Pattern, stretches_of
from cpshift.demand.pricing import Pricing
from cpshift.demand.vetting import Vetting
from cpshift.kernel import Trail

_TAKEN = -1e20  # the price of a task whose seats are all filled
_MOST_REFUSALS = 3


class Draft:
    """`patterns` are in order of time. `cost` leaves plan rules out, and a minimum may be unmet."""

    def __init__(self, grid: Grid) -> None:
        self.grid, curves = grid, grid.curves
        self.vetting = Vetting(grid)
        self.pricing = Pricing(grid)
        self._trail = Trail()
        self.cover = Cover(grid, self._trail)
        peak = max(map(max, curves.demand))
        longest = max(map(len, grid.spans), default=1)
        dearest = max((variant.cost for variant in grid.variants), default=0)
        step = curves.deviation(0, peak + 1) + curves.under
        self.forbidden = 1 + 10 * (dearest + grid.design.shift_type_cost + longest * step)
        self.forbidden += (
            10 * curves.prices.shift_limit * any(x.min or x.min_share for x in grid.limits)
        )
        self.counts = Counts(grid, self._trail, self.forbidden)
        self.patterns: list[Pattern] = []
        self._missing = [task.workers for task in grid.tasks]
        for task, penalty in enumerate(grid.penalties):
            self.pricing.task_price[task] = penalty
        self.cost = self._kept_cost = math.fsum(
            [
                self.counts.cost(),
                *(curves.deviation(d, 0) for curve in curves.demand for d in curve),
            ]
            + [
                penalty * count
                for penalty, count in zip(grid.penalties, self._missing, strict=True)
            ]
        )
        self._changes: list[tuple[Pattern, int]] = []

    def change(self, pattern: Pattern, sign: int) -> None:
        """Adds the shift, or with -1 takes it out."""
        grid, variant = self.grid, pattern.variant
        rise = sign * self.vetting.cost(pattern) + self.counts.rise(variant, sign)
        self.counts.change(variant, sign)
        if grid.is_plain:
            for first, last in grid.free_spans(pattern):
                rise += self.cover.share(grid.group[variant], first, last, sign)
        for curve, first, last in () if grid.is_plain else pattern.stretches:
            rise += self.cover.serve(curve, first, last, sign)
        self.cost += rise - sign * sum(grid.penalties[task] for task in pattern.tasks)
        self._changes.append((pattern, sign))
        self._list(pattern, sign)

    def keep(self) -> None:
        self._trail.checkpoint()
        self._changes.clear()
        self._kept_cost = self.cost

    def undo(self) -> None:
        self._trail.undo(0)
        while self._changes:
            pattern, sign = self._changes.pop()
            self._list(pattern, -sign)
        self.cost = self._kept_cost

    def replace(self, patterns: Sequence[Pattern]) -> None:
        for pattern in list(self.patterns):
            self.change(pattern, -1)
        for pattern in patterns:
            self.change(pattern, 1)
        self.keep()

    def best_pattern(self, variant: int, with_curves: bool = False) -> Pattern | None:
        """At the pricing's present prices. If the rules refuse it, it does without some tasks."""
        prices, dropped = self.pricing.task_price, {}
        try:
            for _ in range(_MOST_REFUSALS + 1):
                breaks, tasks, served = self.pricing.found(variant)
                pattern = Pattern(variant, breaks, tasks, stretches_of(served))
                if self.vetting.cost(pattern) < math.inf:
                    return self._on_best_curves(pattern) if with_curves else pattern
                for task in sorted(tasks, key=prices.__getitem__)[: (len(tasks) + 1) // 2]:
                    dropped[task], prices[task] = prices[task], _TAKEN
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
            (grid.row(step), grid.group[pattern.variant], at, step)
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

    def _on_best_curves(self, pattern: Pattern) -> Pattern:
        grid, group = self.grid, self.grid.group[pattern.variant]
        if not grid.is_plain or len(grid.groups[group]) <= 1:
            return pattern
        steps = (step for span in grid.free_spans(pattern) for step in range(*span))
        served = [(step, self.pricing.best_curve(group, step - grid.first)) for step in steps]
        return pattern._replace(stretches=stretches_of(served))

    def _dealt(
        self, group: int, workers: list[tuple[int, int]], served: list[list[tuple[int, int]]]
    ) -> Iterator[tuple[int, int, int]]:
        able, others = self.grid.groups[group], []
        places = {curve: self.cover.workers(workers[0][1], group, curve) for curve in able}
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

    def _list(self, pattern: Pattern, sign: int) -> None:
        if sign > 0:
            insort(self.patterns, pattern)
        else:
            del self.patterns[bisect_left(self.patterns, pattern)]
        for task in pattern.tasks:
            self._missing[task] -= sign
            is_open = self._missing[task] > 0
            self.pricing.task_price[task] = self.grid.penalties[task] if is_open else _TAKEN
