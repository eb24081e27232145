"""The alternating direction method of multipliers, as a heuristic for demand in whole shifts.

Each need has a multiplier, which rises while the need is short and falls while it has too many. In
a *sweep*, each person in turn takes the line that is cheapest at the multipliers, plus a quadratic
penalty on what the others leave open. So every step is a roster, and no LP is solved. As the
penalty grows, the prices become the true ones. In goes a run with a roster. Out come better
rosters, lines to start column generation with, and a Lagrangian bound.
"""

from __future__ import annotations

import math
import time
from array import array
from collections.abc import Iterator, Sequence

import numpy as np

from cpshift.mip.lp import Vector
from cpshift.roster.automata import Indexes
from cpshift.roster.local_search import RosterLocalSearch
from cpshift.roster.pricing import LinePricing
from cpshift.roster.run import RosterRun, Tour
from cpshift.runtime.budget import Budget

# The penalty is in units of what it usually matters who works a shift, and grows by a factor.
_MILDEST, _GROWTH = 0.4, 4
# A scarce shift's penalty is larger, by this share of what it is worth above its cost. So its
# multiplier rises geometrically, and reaches even a huge price for missing shifts.
_SCARCITY = 0.1
_STEP = 0.5  # of a multiplier in one sweep, for each missing shift, as a share of the penalty
# A multiplier's steps grow while its need errs only on one side, and shrink when it changes sides.
_FASTER, _SLOWER, _FASTEST = 1.5, 0.3, 10
_NOISE = 0.1  # of that unit, to break ties
_LONGEST, _WINDOW = 56, 21  # days: a line that is longer is planned anew in two windows
_BEAM = 12  # labels of a day
_KEPT_LINES = 12  # of each person
_SETTLED = 0.25, 0.75  # the stretch of a search over which the multipliers are averaged
_ROUNDING = 1e-12  # what floating point can lose of a sum, as a share of its terms


class Admm:
    """It knows neither opaque rules nor fair shares. A *row* is a need, or the last, a day off."""

    def __init__(self, run: RosterRun, pricing: LinePricing) -> None:
        self._run, self._pricing, day_options = run, pricing, run.day_options
        self._days, self._first = run.builder.moves.days, day_options.first
        self._demand = np.array([*day_options.demand[0], 0], float)
        self._under = np.array([*day_options.prices[0], 0], float)
        self._over = np.array([day_options.surplus] * day_options.rows + [0], float)
        self._row = np.array(  # by move
            [duty.rows.start if duty else day_options.rows for duty in day_options.duties]
        )
        self._generator = np.random.default_rng(run.random.below(1 << 30))
        self._lines: list[dict[tuple[int, ...], None]] = [{} for _ in run.line_models]
        prices = np.array([np.asarray(line_model.price) for line_model in run.line_models])
        cheapest = prices.min(axis=0)
        extras = prices[:, cheapest < math.inf] - cheapest[cheapest < math.inf]
        extras = extras[(extras > 0) & (extras < math.inf)]
        self._unit = float(extras.mean()) if len(extras) else 0.1 * run.unit
        # A need is first thought to be worth what its cheapest worker costs.
        worth = np.full(len(self._demand), math.inf)
        np.minimum.at(worth, self._row, cheapest)
        self._plenty = self._within_prices(np.where(self._demand, worth, 0))
        self._mean = self._multipliers = self._plenty
        self._pace, self._side = np.ones(len(worth)), np.zeros(len(worth))

    def search(self, budget: Budget) -> None:
        """From the run's best roster. Each sweep is a step."""
        run, began, steps, averaged = self._run, time.monotonic(), 0, 0
        assert run.best is not None
        self._load(run.best)
        while (progress := budget.progress(steps, began)) < 1:
            scale = self._unit + _SCARCITY * np.maximum(0, self._multipliers - self._plenty)
            self._sweep(scale * _MILDEST * _GROWTH**progress, budget)
            if _SETTLED[0] <= progress < _SETTLED[1]:
                averaged += 1
                self._mean = self._mean + (self._multipliers - self._mean) / averaged
            steps, run.steps = steps + 1, run.steps + 1
        if not run.is_priced_by_lines:
            RosterLocalSearch(run, self._tours())  # which judges it, and offers it

    def lines(self) -> Iterator[tuple[int, tuple[int, ...]]]:
        """The last few that each person had."""
        for person, paths in enumerate(self._lines):
            for path in paths:
                yield person, path

    def bound(self, budget: Budget) -> float:
        """What the mean multipliers prove, if each person can be priced in time."""
        multipliers = self._within_prices(self._mean)
        terms = (multipliers * self._demand).tolist()
        for line_model in self._run.line_models:
            if budget.is_spent():
                return -math.inf
            prices = array("d", (np.asarray(line_model.price) - multipliers[self._row]).tobytes())
            terms.append(self._pricing.find(line_model, prices, room=6 * _BEAM).least)
        return math.fsum(terms) - _ROUNDING * math.fsum(map(abs, terms))

    def _load(self, tours: Sequence[Tour]) -> None:
        self._paths = np.array([tour.path for tour in tours])
        self._own = np.array([self._cost_of(person, path) for person, path, _ in tours])
        self._missing = self._demand - self._staffed(self._paths.ravel())
        self._best, self._best_cost = self._paths.copy(), self._cost()

    def _sweep(self, penalty: Vector, budget: Budget) -> None:
        people = len(self._paths)
        freed = 1 if self._days <= _LONGEST else 2 * _WINDOW / self._days
        step = _STEP * self._pace * freed * penalty / people
        for person in self._generator.permutation(people).tolist():
            if budget.is_spent():
                return
            self._replan(person, penalty)
            self._multipliers = self._within_prices(self._multipliers + step * self._missing)
        side = np.sign(self._missing)
        factor = np.select([side * self._side > 0, side * self._side < 0], [_FASTER, _SLOWER], 1)
        self._pace = np.clip(self._pace * factor**freed, 1, _FASTEST)
        self._side = np.where(side, side, self._side)

    def _replan(self, person: int, penalty: Vector) -> None:
        line_model, path = self._run.line_models[person], self._paths[person]
        own, open_needs = np.asarray(line_model.price), self._missing + self._staffed(path)
        savings = self._within_prices(self._multipliers + penalty * (open_needs - 0.5))
        prices = own - savings[self._row] + _NOISE * self._unit * self._generator.random(len(own))
        if self._days > _LONGEST:
            prices = self._in_windows(prices, path)
        present = self._own[person] + (prices[path] - own[path]).sum()
        below = present - 1e-6 * self._unit
        found = self._pricing.find(line_model, array("d", prices.tobytes()), below, _BEAM, False)
        if found.path is None:
            return
        self._paths[person], self._own[person] = found.path, self._cost_of(person, found.path)
        self._missing = open_needs - self._staffed(self._paths[person])
        lines = self._lines[person]
        lines[tuple(found.path)] = None
        if len(lines) > _KEPT_LINES:
            del lines[next(iter(lines))]
        if (cost := self._cost()) < self._best_cost:
            self._best, self._best_cost = self._paths.copy(), cost
            if self._run.is_priced_by_lines:
                self._run.offer((0, cost), self._tours)

    def _in_windows(self, prices: Vector, path: Indexes) -> Vector:
        """Bars all changes outside two windows. Hours and weekends can pass between those."""
        kept = np.full(len(prices), math.inf)
        kept[path] = prices[path]
        for _ in range(2):
            day = self._run.random.below(self._days + _WINDOW - 1) - _WINDOW + 1
            moves = slice(self._first[max(0, day)], self._first[min(self._days, day + _WINDOW)])
            kept[moves] = prices[moves]
        return kept

    def _staffed(self, moves: Indexes) -> Indexes:
        """By row: how many of the moves are in it."""
        return np.bincount(self._row[moves], minlength=len(self._demand))

    def _within_prices(self, worth: Vector) -> Vector:
        """A worker saves at most the price of a missing shift, and costs at most a surplus."""
        clipped: Vector = np.minimum(np.maximum(worth, -self._over), self._under)
        return clipped

    def _cost_of(self, person: int, path: list[int]) -> float:
        line_model = self._run.line_models[person]
        return line_model.walk(line_model.start, path, 0)[1] + line_model.excess_of(path)

    def _cost(self) -> float:
        deviations = np.maximum(self._missing * self._under, -self._missing * self._over)
        return float(self._own.sum() + deviations.sum())

    def _tours(self) -> list[Tour]:
        return [Tour(at, path, [0] * self._days) for at, path in enumerate(self._best.tolist())]
