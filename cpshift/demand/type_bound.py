"""A lower bound that knows the cap on shift types, and their price, by optimal segmentation.

The LP hardly notices a cap, since it can use a little of every type. But the number of workers
present changes only where a type starts or ends, and those times are the same on every day. So k
types cut the day into at most 2k + 1 segments, in each of which every day has a constant staff.
Dynamic programming finds the cheapest such cuts (Bellman, 1961), whatever shifts could make them.

In goes a design run, whose bound is raised.
"""

from __future__ import annotations

import numpy as np

from cpshift.demand.grid import Grid
from cpshift.demand.run import DesignRun
from cpshift.mip.lp import Vector
from cpshift.model.fields import DAY
from cpshift.runtime.budget import Budget

_SHARE = 0.2  # of the budget, at most
_MOST_PRICES = 5_000_000  # in the table of steps and staffs
_ROUNDING = 1e-12  # what floating point can lose of a sum without negative terms, as a share


def bound_types(run: DesignRun, budget: Budget) -> None:
    """It proves nothing if its share of the budget ends first, or its table would be too large."""
    grid, budget = run.grid, budget.share(_SHARE)
    demand = np.sum(grid.curves.demand, axis=0)
    if not grid.counts_types or len(demand) * (demand.max() + 1) > _MOST_PRICES:
        return
    period = min(len(demand), max(1, DAY // grid.curves.step))
    prices = _step_prices(grid, demand, period)
    segments = np.full((period + 1, period + 1), np.inf)  # by first step, and last + 1
    for first in range(period):
        if budget.is_spent():
            return
        segments[first, first + 1 :] = prices[first:].cumsum(axis=0).min(axis=2).sum(axis=1)

    cuts_a_type = _most_cuts_of_a_type(grid, period)
    least, up_to = run.empty_cost, segments[0]  # the least cost up to each step, with these cuts
    for types in range(1, min(grid.most_types, period) + 1):
        for _ in range(cuts_a_type):
            up_to = np.minimum(up_to, (up_to[:, None] + segments).min(axis=0))
        least = min(least, up_to[period] + types * grid.design.shift_type_cost)
    run.raise_bound(least * (1 - _ROUNDING))


def _step_prices(grid: Grid, demand: np.ndarray, period: int) -> Vector:
    """By step of the day, day and number of workers present: the least that they can cost.

    All curves count as one, and every worker has the lowest wage. Too many workers cost nothing
    more if some could be away: on a break, at a task, or with no curve to serve.
    """
    curves, staff = grid.curves, np.arange(demand.max() + 1)
    has_breaks = any(variant.starts for variant in grid.variants)
    over = 0 if has_breaks or grid.tasks or not all(grid.groups) else grid.design.over
    gaps = demand[:, None] - staff
    deviations = np.abs(gaps).astype(float)
    if grid.design.squared:  # a gap costs least if it is spread evenly over the curves
        each, rest = np.divmod(deviations, len(curves.names))
        deviations = len(curves.names) * each**2 + rest * (2 * each + 1)
    prices = np.where(gaps > 0, curves.under, over) * deviations + grid.least_rate * staff
    whole_days = np.pad(prices, ((0, -len(demand) % period), (0, 0)))
    return whole_days.reshape(-1, period, len(staff)).swapaxes(0, 1).copy()


def _most_cuts_of_a_type(grid: Grid, period: int) -> int:
    """Two, unless its shifts differ in preparation or wrap-up, or the clocks change."""
    cuts: list[set[int]] = [set() for _ in grid.types]
    for kind, steps in zip(grid.type, grid.active, strict=True):
        rows = (grid.curves.row(edge) for edge in (steps.start, steps.stop))
        cuts[kind].update(row % period for row in rows if row > 0)
    return max(map(len, cuts), default=0)
