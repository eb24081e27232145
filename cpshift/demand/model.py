"""The base of the linear programmes of shift design: numbers of shifts, their limits and types.

A subclass adds the shifts and the rows for the curves. In goes a design run, which is given bounds
and designs. Building one raises `OutOfTime` once the run's budget is spent.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping

import numpy as np

from cpshift.coverage.rows import DeviationPrices
from cpshift.demand.grid import Pattern
from cpshift.demand.run import DesignRun
from cpshift.mip.limits import ShiftLimitRows
from cpshift.mip.lp import WHOLE, Lp, Vector
from cpshift.runtime.budget import Budget


class DesignModel:
    """An LP over numbers of shifts, which can be held to some of the grid's types.

    Its `value` leaves out the price of the types.
    """

    def __init__(self, run: DesignRun) -> None:
        run.budget.require_time()
        self.run = run
        self.grid = grid = run.grid
        self.lp = lp = Lp()
        self.allowed = set(range(len(grid.types)))
        self._prices = DeviationPrices(lp, grid.design.squared)
        self._of_type: list[list[int]] = [[] for _ in grid.types]  # variables
        self._variables: list[int] = []
        self._types: list[int] = []
        self._costs: list[float] = []
        penalty, shortfall = grid.curves.prices.shift_limit, 100 * run.draft.forbidden
        limits = ShiftLimitRows(lp, grid.limits, penalty, shortfall)
        self._weights = {kind: limits.weights(kind) for kind in set(grid.memberships)}

    @property
    def value(self) -> float:
        return self.lp.value + self._constant

    @property
    def _constant(self) -> float:
        return self._prices.constant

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
        if is_whole := bool(np.abs(counts - counts.round()).max(initial=0) < WHOLE):
            self.run.offer(list(self._patterns()))
        return is_whole

    def _patterns(self) -> Iterator[Pattern]:
        """The shifts of the LP's solution, which is in whole numbers."""
        raise NotImplementedError

    def promise(self) -> Vector:
        """By type, what one shift of it on every day would save at the present duals."""
        raise NotImplementedError

    def allow(self, types: Collection[int]) -> None:
        """Holds the LP to shifts of these types."""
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
        """Returns a new variable for shifts of the variant, with these weights in the rows."""
        kind = self.grid.type[variant]
        most = math.inf if kind in self.allowed else 0
        weights = self._weights[self.grid.memberships[variant]] | dict(rows)
        variable = self.lp.add_variable(cost, most, weights, whole=True)
        self._of_type[kind].append(variable)
        self._variables.append(variable)
        self._types.append(kind)
        self._costs.append(cost)
        return variable

    def _raise_bound(self, value: float) -> None:
        """From a value of the LP. A design also pays for a type, unless it is the empty one."""
        if len(self.allowed) == len(self.grid.types):
            self.run.raise_bound(min(value + self.grid.design.shift_type_cost, self.run.empty_cost))
