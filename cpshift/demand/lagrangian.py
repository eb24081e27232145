"""Lagrangian relaxation of shift design, which needs only pricing and so copes with any size.

The demand, the tasks and the shift limits get multipliers. Those are found by the conditional
gradient method on the augmented Lagrangian (Yurtsever, Fercoq and Cevher, 2019). It keeps a
fractional design, and each round mixes in the most profitable chain of shifts. The multipliers rise
where that design has too few workers, and fall where it has too many.

In goes a design run. Out come a bound, and the shifts that the fractional design uses most.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from contextlib import AbstractContextManager
from typing import NamedTuple

import numpy as np

from cpshift.demand.draft import TAKEN
from cpshift.demand.grid import Grid, Pattern
from cpshift.demand.run import DesignRun
from cpshift.kernel.arrays import Floats, floats
from cpshift.mip.generation import MOST_COLUMNS, pricing_bound
from cpshift.mip.limits import limit_rows
from cpshift.mip.lp import Vector
from cpshift.runtime.budget import Budget

# A worker too few raises a multiplier by a share of its size. That share falls with the rounds.
_FIRST_PENALTY, _LAST_PENALTY, _HALVED_AFTER = 0.2, 0.02, 100
_FOLLOW = 0.1  # the share of that rise that lasts
_MIX, _FIRST_ROUND = 2, 20  # a round's chain weighs _MIX / (_FIRST_ROUND + rounds)
_LAYERS = 1.2  # copies of a chain, for each shift that the incumbent has at its peak
_FEWEST_LAYERS = 3
_ROUNDS_A_PROOF = 20
_STEPS_A_ROUND = 5  # what one counts for in a budget of steps
_ROUNDING = 1e-12  # what floating point can lose of a sum, as a share of its terms


def most_useful_shifts(grid: Grid) -> float:
    """Some optimal design has no more. Only a limit can call for a shift that meets no demand."""
    work: int = sum(map(sum, grid.curves.demand)) + sum(task.workers for task in grid.tasks)
    return MOST_COLUMNS if grid.limits else work


class Rows(NamedTuple):
    """A number for each relaxed row."""

    curves: Vector  # by curve and step
    tasks: Vector
    limits: Vector


class Lagrangian:
    """`weights` counts how often each shift was in a chain. Its owner may let those fade.

    `shifts` is the size of the fractional design, without the shifts that are fixed.
    """

    def __init__(self, run: DesignRun) -> None:
        self._run, self._grid = run, run.grid
        grid, curves = run.grid, run.grid.curves
        self._pricing = run.draft.load_pricing(run.budget)
        limits = limit_rows(grid.limits)
        self._needs = Rows(
            np.array(curves.demand, float),
            np.array([task.workers for task in grid.tasks], float),
            np.array([row.least for row in limits], float),
        )
        kinds = {kind: at for at, kind in enumerate(dict.fromkeys(grid.memberships))}
        self._kind = np.array([kinds[kind] for kind in grid.memberships], int)  # by variant
        self._on_limits = np.array([[row.weight(kind) for row in limits] for kind in kinds], float)
        # The two maximums of a limit share one excess, and so its penalty.
        maximums = Counter(row.limit for row in limits if row.is_maximum)
        self._highest = [
            curves.prices.shift_limit / maximums[row.limit] if row.is_maximum else math.inf
            for row in limits
        ]
        self._caps = [at for at, row in enumerate(limits) if row.is_maximum and not row.share]
        self._row_of_step = np.array([curves.row(step) for step in range(grid.first, grid.last)])
        self._rate = grid.least_rate + grid.design.over or curves.under / 10 or 1
        self._task_lengths = np.array([len(steps) for steps in grid.task_steps], float)
        self._multipliers = Rows(
            self._within_prices(np.full_like(self._needs.curves, grid.least_rate), 1e-9),
            np.minimum(grid.least_rate * self._task_lengths, grid.penalties),
            np.zeros(len(limits)),
        )
        self._supply = Rows(*map(np.zeros_like, self._needs))  # of the fractional design
        self._layers = _LAYERS * self._most_at_once()
        self._shift_worth = self._rate * max(map(len, grid.active), default=1)
        self._limit_sizes = [abs(row.least) or 1 + len(run.promising) for row in limits]
        self._rounds = 0
        self.fixed: list[Pattern] = []
        self.shifts = 0.0
        self.weights = defaultdict[Pattern, float](float)

    def ascend(self, budget: Budget, rounds: int) -> None:
        """Improves the multipliers. Until a shift is fixed, that raises the run's bound."""
        if budget.steps is not None:
            rounds = min(rounds, budget.steps // _STEPS_A_ROUND)
        for done in range(rounds):
            if budget.is_spent():
                return
            if not self.fixed and not done % _ROUNDS_A_PROOF:
                self._prove()
            self._round()

    def fits(self, pattern: Pattern) -> bool:
        """Whether the fixed shifts leave seats for its tasks, and room below each maximum."""
        lacking = self._needs.limits - self._on_limits[self._kind[pattern.variant]]
        has_seats = all(self._needs.tasks[task] > 0 for task in pattern.tasks)
        return has_seats and all(lacking[row] <= 0 for row in self._caps)

    def fix(self, pattern: Pattern) -> None:
        """Moves one shift from the fractional design into the whole one."""
        self.fixed.append(pattern)
        self.shifts -= 1
        for rows in (self._needs, self._supply):
            self._add(pattern, -1, rows)

    def _round(self) -> None:
        trial = self._trial()
        pairs = zip(self._multipliers, trial, strict=True)
        self._multipliers = Rows(*(old + _FOLLOW * (new - old) for old, new in pairs))
        self._rounds += 1
        # A smaller design needs fewer layers, and so can be renewed faster.
        left = max(1, self.shifts) / (max(1, self.shifts) + len(self.fixed))
        share = _MIX / (_FIRST_ROUND + self._rounds * left)
        copies = share * max(_FEWEST_LAYERS, self._layers * left)
        self.shifts *= 1 - share
        for supply in self._supply:
            supply *= 1 - share
        with self._at_prices(trial):
            for variant in self._pricing.best_chain(self._profits(trial)):
                if pattern := self._run.draft.best_pattern(variant, with_curves=True):
                    self._add(pattern, copies, self._supply)
                    self.shifts += copies
                    self.weights[pattern] += 1

    def _trial(self) -> Rows:
        """The multipliers, moved by what the fractional design lacks."""
        now, rate = self._multipliers, self._rate
        lack = Rows(*(need - have for need, have in zip(self._needs, self._supply, strict=True)))
        penalty = max(_LAST_PENALTY, _FIRST_PENALTY / (1 + self._rounds / _HALVED_AFTER))
        on_curves = penalty * (abs(now.curves) + rate)
        on_tasks = penalty * (abs(now.tasks) / self._task_lengths + rate)
        on_limits = penalty * (now.limits + self._shift_worth) / self._limit_sizes
        return Rows(
            self._within_prices(now.curves + on_curves * lack.curves, on_curves),
            np.minimum(now.tasks + on_tasks * lack.tasks, self._grid.penalties),
            np.clip(now.limits + on_limits * lack.limits, 0, self._highest),
        )

    def _within_prices(self, wanted: Vector, penalty: Vector | float) -> Vector:
        """The proximal step: a multiplier gives way where it is cheaper to miss the demand.

        With squares, the k-th worker missed costs 2k - 1 times the price. So the multiplier waits
        at each such level, while one more worker is missed, which takes `penalty` off it.
        """
        demand, design = self._needs.curves, self._grid.design
        under, over = self._grid.curves.under, design.over
        if not design.squared:
            return np.where(demand > 0, np.clip(wanted, -over, under), -over)
        price, size = np.where(wanted > 0, under, over), abs(wanted)
        missed = np.floor((size + price) / (2 * price + penalty))
        moved = np.sign(wanted) * np.minimum(size - penalty * missed, price * (2 * missed + 1))
        highest = np.where(demand > 0, under, over) * (2 * demand - 1)  # what a first worker saves
        return np.asarray(np.minimum(moved, highest))

    def _add(self, pattern: Pattern, copies: float, to: Rows) -> None:
        for curve, first, last in self._run.draft.stretches(pattern):
            rows = self._row_of_step[first - self._grid.first : last - self._grid.first]
            to.curves[curve, rows[rows >= 0]] += copies
        to.tasks[list(pattern.tasks)] += copies
        to.limits[:] += copies * self._on_limits[self._kind[pattern.variant]]

    def _prove(self) -> None:
        """Any multipliers prove a bound, once it is corrected for shifts that have a profit."""
        grid, now = self._grid, self._multipliers
        with self._at_prices(now):
            profits = np.asarray(self._profits(now))
        terms = [self._deviations(now.curves)]
        terms += [one * need for one, need in zip(now, self._needs, strict=True)]
        value = sum(one.sum() - _ROUNDING * abs(one).sum() for one in terms)
        gaining = profits > 0
        priced = zip(np.asarray(self._pricing.cost)[gaining], -profits[gaining], strict=True)
        self._run.raise_bound(pricing_bound(value, priced, most_useful_shifts(grid)))

    def _deviations(self, multipliers: Vector) -> Vector:
        """The least that missing the demand costs, less the multiplier for each worker missed.

        At a linear price that is 0, since no multiplier is beyond the price.
        """
        design = self._grid.design
        if not design.squared:
            return np.zeros(0)
        price, size = (
            np.where(multipliers > 0, self._grid.curves.under, design.over),
            abs(multipliers),
        )
        missed = np.divide(size, 2 * price, out=np.zeros_like(size), where=price > 0).round()
        return np.asarray(price * missed**2 - size * missed)

    def _at_prices(self, multipliers: Rows) -> AbstractContextManager[None]:
        """Steps beyond the horizon are worth nothing."""
        by_step = np.where(self._row_of_step >= 0, multipliers.curves[:, self._row_of_step], 0)
        by_task = np.where(self._needs.tasks > 0, multipliers.tasks, TAKEN)
        return self._run.draft.at_prices(by_step, by_task)

    def _profits(self, multipliers: Rows) -> Floats:
        extra = floats(len(self._kind))
        np.asarray(extra)[:] = (self._on_limits @ multipliers.limits)[self._kind]
        self._pricing.profits(extra, profits := floats(len(extra)))
        return profits

    def _most_at_once(self) -> int:
        present = np.zeros(self._pricing.width + 1)
        for pattern in self._run.promising:
            present[self._pricing.begin[pattern.variant] : self._pricing.end[pattern.variant]] += 1
        return max(1, int(present.max()))
