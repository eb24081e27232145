"""The part of a linear programme that prices staff against the demand.

A convex price becomes one bounded variable for each of its linear pieces. Staff is written as its
changes from step to step, so a shift has two entries however long it is.

In go a `CoverageProblem` and an LP. Out come the weights that a variable for some shifts needs.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from cpshift.coverage.problem import CoverageProblem
from cpshift.mip.lp import Lp

Weights = dict[int, float]  # of one variable, by row
# A squared price is exact for so many workers too few, and too many. Beyond that it goes on in a
# straight line, which is too low, so the LP stays a relaxation.
_MOST_UNDER, _MOST_OVER = 40, 10


class _CostSegments(NamedTuple):
    """A convex price, seen from the staff at which it is least."""

    staff: int
    cost: float
    fewer: list[tuple[float, float]]  # for each piece: what a worker fewer costs, and its width
    more: list[tuple[float, float]]  # the same for a worker more; the last has no end


class DeviationPrices:
    """Adds the prices of too few and too many workers to rows that are equal to 0.

    The rows' right-hand sides become the demand, and no variable gets a negative cost. So the LP's
    value is a real cost, and not the difference of two huge penalties. `constant` is to be added.
    """

    def __init__(self, lp: Lp, squared: bool = False) -> None:
        self._lp, self._is_squared = lp, squared
        self._sides = defaultdict[int, float](float)
        self.constant = 0.0

    def add(
        self,
        demands: Sequence[int],
        under: float,
        over: float | None,
        weights: Mapping[int, float],
    ) -> None:
        """Prices one number of workers, each with these weights, against each of the demands.

        An infinite price forbids. Without `over`, there can be no more workers than are of use.
        """
        pieces = _pieces(tuple(demands), under, over or 0, self._is_squared)
        self.constant += pieces.cost
        self.add_fixed(pieces.staff, weights)
        opposite = {row: -weight for row, weight in weights.items()}
        for price, width in pieces.fewer:
            if price < math.inf:
                self._lp.add_variable(price, width, opposite)
        for price, width in pieces.more:
            if over is not None and price < math.inf:
                self._lp.add_variable(price, width, weights)

    def add_fixed(self, value: float, weights: Mapping[int, float]) -> None:
        """As a variable with these weights would, if it were fixed at this value."""
        if value:
            for row, weight in weights.items():
                self._sides[row] -= value * weight
                self._lp.bound_row(row, self._sides[row], self._sides[row])


class StaffingRows:
    """For each group a row at each of `times`, which holds the change of its staff there.

    `times` are the steps at which staff can change, from 0 on; by default, all. Between two of them
    each curve keeps its price, and also its demand if any group has several curves.
    """

    def __init__(
        self, lp: Lp, problem: CoverageProblem, times: Sequence[int] | None = None
    ) -> None:
        self._lp, self._problem = lp, problem
        self._steps = len(problem.demand[0])
        self._times = range(self._steps) if times is None else times
        self.prices = DeviationPrices(lp, problem.squared)
        self._rows = {
            group: [lp.add_row(0, 0, {}) for _ in self._times]
            for group, curves in enumerate(problem.groups)
            if curves
        }
        self._groups_of = [
            tuple(group for group, curves in enumerate(problem.groups) if curves >> curve & 1)
            for curve in range(len(problem.demand))
        ]
        for first, last in pairwise([*self._times, self._steps]):
            self._price(range(first, last))

    def weights(self, group: int, steps: range, workers: float) -> Weights:
        """Of a variable that adds so many of the group in these steps. Other rows read as 0."""
        weights, total = defaultdict[int, float](float), self._steps
        if group not in self._rows:
            return weights
        rows, is_cyclic = self._rows[group], self._problem.cyclic
        for lap in range(steps.start // total, steps.stop // total + 1) if is_cyclic else [0]:
            first, last = max(0, steps.start - lap * total), steps.stop - lap * total
            if first < min(last, total):
                weights[rows[bisect_left(self._times, first)]] += workers
                if last < total:
                    weights[rows[bisect_left(self._times, last)]] -= workers
        return weights

    def _price(self, steps: range) -> None:
        """Deals each group's staff in these steps out to its curves."""
        lp, over = self._lp, self._problem.over
        draws = {group: self.weights(group, steps, -1) for group in self._rows}
        if not over:  # one variable for a group's idle workers, and none on each of its curves
            for weights in draws.values():
                lp.add_variable(0, rows=weights)
        for groups, under, demands in self._pools(steps):
            if not (over or any(demands)):
                continue
            if len(groups) == 1:
                staff = draws[groups[0]]
            else:
                row = lp.add_row(0, 0, {})
                for group in groups:
                    lp.add_variable(0, rows=draws[group] | {row: 1})
                staff = {row: -1}
            self.prices.add(demands, under, over or None, staff)

    def _pools(self, steps: range) -> list[tuple[tuple[int, ...], float, Sequence[int]]]:
        """Each curve's groups, price and demands. At a linear price, curves alike count as one."""
        problem = self._problem
        pools: dict[object, tuple[tuple[int, ...], float, Sequence[int]]] = {}
        for curve, groups in enumerate(self._groups_of):
            under = problem.under[curve][steps.start]
            demands = problem.demand[curve][steps.start : steps.stop]
            key = curve if problem.squared else (groups, under)
            if key in pools:
                demands = [a + b for a, b in zip(pools[key][2], demands, strict=True)]
            pools[key] = groups, under, demands
        return list(pools.values())


@lru_cache(4096)
def _pieces(demands: tuple[int, ...], under: float, over: float, is_squared: bool) -> _CostSegments:
    """Of the price of one number of workers against all of these demands."""

    def slope(staff: int) -> float:
        """What one worker more than `staff` adds."""
        return math.fsum(
            (-under if staff < demand else over)
            * (abs(2 * (staff - demand) + 1) if is_squared else 1)
            for demand in demands
        )

    corners = sorted({0, *demands})
    if is_squared:
        last = max(demands) + (_MOST_OVER if over else 0)
        corners = list(range(max(0, min(demands) - _MOST_UNDER), last + 1))
    widths = defaultdict[float, float](float)  # by slope, in rising order
    for corner, (start, end) in zip(corners, pairwise([0, *corners[1:], math.inf]), strict=True):
        widths[slope(corner)] += end - start
    fewer = [(-price, width) for price, width in widths.items() if price < 0]
    staff = round(sum(width for _, width in fewer))
    cost = math.fsum(
        (under if staff < demand else over) * abs(staff - demand) ** (2 if is_squared else 1)
        for demand in demands
        if demand != staff
    )
    return _CostSegments(staff, cost, fewer, [piece for piece in widths.items() if piece[0] >= 0])
