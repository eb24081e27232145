"""What the LPs of shift design share."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from cpshift.demand.grid import Pattern
from cpshift.demand.run import DesignRun
from cpshift.mip.lp import Lp
from cpshift.runtime.budget import Budget

Vector = NDArray[np.float64]
_MOST_PIECES = 40  # of a squared price, on each side of the demand


class Model:
    """An LP over numbers of shifts, which can be held to some of the grid's types.

    Its `value` leaves out the price of the types.
    """

    def __init__(self, run: DesignRun) -> None:
        self.run = run
        self.grid = grid = run.grid
        self.lp = lp = Lp()
        self.allowed = set(range(len(grid.types)))
        self._constant = 0.0
        self._of_type: list[list[int]] = [[] for _ in grid.types]  # variables
        self._variables: list[int] = []
        self._types: list[int] = []
        self._costs: list[float] = []
        self._limit_rows: list[tuple[int, int, float, float]] = []
        for at, limit in enumerate(grid.limits):
            priced = limit.max is not None or limit.max_share is not None
            excess = (
                {lp.add_variable(grid.curves.prices.shift_limit, whole=True): 1} if priced else {}
            )
            lack = (
                {lp.add_variable(run.draft.forbidden * 100): 1}
                if limit.min or limit.min_share
                else {}
            )
            # A row weighs each shift that the limit counts, and each one in its pool.
            for applies, least, counted, pooled, slack in [
                (limit.min, limit.min, 1, 0.0, lack),
                (limit.min_share, 0, 1, -limit.min_share, lack),
                (limit.max is not None, -(limit.max or 0), -1, 0.0, excess),
                (limit.max_share is not None, 0, -1, limit.max_share or 0, excess),
            ]:
                if applies:
                    self._limit_rows.append(
                        (lp.add_row(least, math.inf, slack), at, counted, pooled)
                    )
        self._weights = {
            kind: {
                row: counted * (at in kind.counted) + pooled
                for row, at, counted, pooled in self._limit_rows
                if at in kind.pooled
            }
            for kind in set(grid.memberships)
        }

    @property
    def value(self) -> float:
        return self.lp.value + self._constant

    def solve(self, budget: Budget) -> bool:
        """Whether the optimum was reached."""
        raise NotImplementedError

    def bound(self, budget: Budget) -> bool:
        """The same. With every type allowed, it also raises the run's bound."""
        raise NotImplementedError

    def make_whole(self, budget: Budget) -> None:
        """Offers the run a design with the allowed types."""
        raise NotImplementedError

    def offer_if_whole(self) -> bool:
        """Offers the run the LP's solution, if it happens to be in whole numbers."""
        counts = np.asarray(self.lp.values)[self.lp.whole]
        if is_whole := bool(np.abs(counts - counts.round()).max(initial=0) < 1e-6):
            self.run.offer(list(self._patterns()))
        return is_whole

    def _patterns(self) -> Iterator[Pattern]:
        raise NotImplementedError

    def promise(self) -> Vector:
        """By type, what one shift of it on every day would save at the present prices."""
        raise NotImplementedError

    def allow(self, types: Collection[int]) -> None:
        wanted = set(types)
        for changed, most in ((wanted - self.allowed, math.inf), (self.allowed - wanted, 0)):
            self.lp.bound_variables(
                [x for kind in sorted(changed) for x in self._of_type[kind]], most
            )
        self.allowed = wanted

    def usage(self) -> Vector:
        """The number of shifts, by type."""
        counts = np.asarray(self.lp.values)[self._variables]
        return np.bincount(self._types, counts, len(self.grid.types)).astype(float)

    def surcharge(self, by_type: Vector) -> None:
        """Adds to the cost of each shift, until the next call."""
        self.lp.set_costs(self._variables, (self._costs + by_type[self._types]).tolist())

    def _add_shift(self, variant: int, cost: float, rows: Mapping[int, float]) -> int:
        kind = self.grid.type[variant]
        most = math.inf if kind in self.allowed else 0
        weights = self._weights[self.grid.memberships[variant]] | dict(rows)
        variable = self.lp.add_variable(cost, most, weights, whole=True)
        self._of_type[kind].append(variable)
        self._variables.append(variable)
        self._types.append(kind)
        self._costs.append(cost)
        return variable

    def _add_deviation(self, demands: Sequence[int], rows: Mapping[int, float]) -> None:
        """Prices the staff of steps with these demands: each unit has these weights in the rows."""
        self._constant += sum(self.grid.curves.deviation(demand, 0) for demand in demands)
        for slope, width in self._pieces(demands):
            self.lp.add_variable(slope, width, rows)

    def _pieces(self, demands: Sequence[int]) -> Iterator[tuple[float, float]]:
        """Slopes with their widths. Far from the demand, a squared price is taken too low."""
        curves, design = self.grid.curves, self.grid.design
        low, top = 0, max(demands) + 1
        levels = sorted({0, *demands})
        if design.squared:
            top += _MOST_PIECES // 4 * bool(design.over)
            low = max(0, min(demands) - _MOST_PIECES)
            levels = list(range(low, top))
        costs = [sum(curves.deviation(d, level) for d in demands) for level in [*levels, top]]
        edges = [*levels, top]
        slopes = [
            (costs[at + 1] - costs[at]) / (edges[at + 1] - edges[at]) for at in range(len(levels))
        ]
        self._constant += costs[0] - low * slopes[0] - sum(curves.deviation(d, 0) for d in demands)
        edges[0] = 0
        for slope, alike in groupby(range(len(levels)), slopes.__getitem__):
            first, *rest = alike
            last = [first, *rest][-1] + 1
            yield slope, math.inf if last == len(levels) else edges[last] - edges[first]

    def _raise_bound(self, value: float) -> None:
        """A design has a type, unless it is the empty one."""
        if len(self.allowed) == len(self.grid.types):
            self.run.raise_bound(min(value + self.grid.design.shift_type_cost, self.run.empty_cost))
