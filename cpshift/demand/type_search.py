"""Simulated annealing over sets of shift types, for designs in which those are capped or priced.

A type is a time of day and a length. Each set is valued by the LP that may use only its types, and
the acceptance plugin decides whether the search moves there. In goes a model; its run is offered a
design with the best set.
"""

from __future__ import annotations

import math
from collections.abc import Collection

import numpy as np

from cpshift.demand.model import DesignModel
from cpshift.mip.lp import Vector
from cpshift.model.fields import DAY
from cpshift.runtime.annealing import Allowance, acceptance_of, anneal
from cpshift.runtime.budget import Budget

Types = frozenset[int]
_USED = 1e-6
_REWEIGHINGS = 8
_SCALE = 1 / 3  # an allowance is multiplied by this share of the cost
_MOST_GAPS = 100  # but by no more than that share of so many times its distance from the bound
_COOLING = 0.18, 1
_NEAREST = 14
_FOR_WHOLE_NUMBERS = 0.15  # of the budget
_STEPS_A_TRY = 20  # what one LP counts for in a budget of steps


class TypeSearch:
    """`best` is the set with the lowest LP value, the price of its types included."""

    def __init__(self, model: DesignModel) -> None:
        self.model = model
        self._run, self._grid, self._random = model.run, model.grid, model.run.random
        self._number = {clock: at for at, clock in enumerate(self._grid.types)}
        self._starts, lengths = np.array(self._grid.types).reshape(-1, 2).T
        self._lengths, self._ends = lengths, self._starts + lengths
        self._values: dict[Types, tuple[float, Types]] = {}
        self.best: Types = frozenset(self._grid.type[one.variant] for one in self._run.promising)
        self.least = math.inf

    def search(self, budget: Budget) -> None:
        """Anneals, and then offers the run a design with the best types."""
        inner, run = budget.share(1 - _FOR_WHOLE_NUMBERS), self._run
        self.begin(inner)
        current, value = self.best, self.least

        def move(allowance: Allowance, progress: float) -> int:
            nonlocal current, value
            tried_value, tried = self.price(self._neighbour(current, inner), inner)
            # A penalty that no design avoids is part of the bound too, and must not add heat.
            scale = _SCALE * min(value, _MOST_GAPS * (value - (run.lower_bound or 0)))
            if len(tried) <= self._grid.most_types and tried_value <= value + scale * allowance():
                current, value = tried, tried_value
            run.steps += 1
            return _STEPS_A_TRY

        acceptance = acceptance_of(self._grid.checker.plugins, self._random)
        anneal(move, acceptance, inner.until(self._is_done), _COOLING)
        self.finish(budget)

    def begin(self, budget: Budget) -> None:
        """Values two first sets: the types of the run's design, and a sparse choice from all."""
        self.price(self.best, budget)
        self.price(self._sparse(range(len(self._grid.types)), budget), budget)

    def finish(self, budget: Budget) -> None:
        """Offers the run a design in whole shifts of the best types."""
        self.model.allow(self.best)
        self.model.make_whole(budget)

    def price(self, types: Types, budget: Budget) -> tuple[float, Types]:
        """The value, and the types that are really used. Infinite if the budget ended first."""
        if types not in self._values:
            self.model.allow(types)
            if not self.model.solve(budget):
                return math.inf, types
            used = frozenset(np.flatnonzero(self.model.usage() > _USED).tolist())
            value = self.model.value + self._grid.design.shift_type_cost * len(used)
            self._values[types] = value, used
            if value < self.least - 1e-9 and len(used) <= self._grid.most_types:
                self.best, self.least = used, value
                self.model.offer_if_whole()
        return self._values[types]

    def _is_done(self) -> bool:
        return self._run.is_close_enough() or self.least <= (self._run.lower_bound or 0)

    def _sparse(self, types: Collection[int], budget: Budget) -> Types:
        """Few of these that do nearly as well, by iteratively reweighted L1 minimisation.

        In each round, the less a type was used, the dearer its shifts are made.
        """
        model, grid, price = self.model, self._grid, self._grid.design.shift_type_cost
        model.allow(types)
        if not model.solve(budget):
            return self.best
        if len(types) > grid.most_types:
            price = max(price, 0.02 * min(self.least, self._run.empty_cost) / grid.most_types)
        usage, noise = model.usage(), np.array([0.5 + self._random.uniform() for _ in grid.types])
        for done in range(_REWEIGHINGS):
            model.surcharge(price * noise / (usage + 1 + usage.sum() / 50 * 0.5**done))
            if model.solve(budget):
                usage = model.usage()
        model.surcharge(np.zeros(len(grid.types)))
        return self._cut_down(usage, budget)

    def _cut_down(self, usage: Vector, budget: Budget) -> Types:
        """Drops the least used types, a few at a time, until the cap is kept."""
        while (excess := int((usage > _USED).sum()) - self._grid.most_types) > 0:
            used = sorted(
                np.flatnonzero(usage > _USED).tolist(), key=lambda t: usage[t] * self._lengths[t]
            )
            self.model.allow(used[1 + excess // 4 :])
            if not self.model.solve(budget):
                return frozenset(used[excess:])
            usage = self.model.usage()
        return frozenset(np.flatnonzero(usage > _USED).tolist())

    def _neighbour(self, types: Types, budget: Budget) -> Types:
        """A random set that differs a little."""
        draw, listed = self._random.uniform(), sorted(types)
        if not listed or draw < 0.15:
            return self._with_promising(types, budget)
        one = listed[self._random.below(len(listed))]
        if draw < 0.45:
            return types - {one} | {self._near(one)}
        if draw < 0.75:
            return self._with_edge_moved(types, one)
        if draw < 0.85:
            return self._with_ends_swapped(types, one, listed[self._random.below(len(listed))])
        if draw < 0.95 or not self._grid.design.shift_type_cost:
            is_full = len(types) == self._grid.most_types
            return types - {one} | {self._any()} if is_full else types - {one}
        return self._sparse(types | self._joining(types), budget)

    def _any(self) -> int:
        return self._random.below(len(self._starts))

    def _near(self, kind: int) -> int:
        """One of the types whose start and end are nearest to those of this one."""
        distances = abs(self._starts - self._starts[kind]) + abs(self._ends - self._ends[kind])
        order = np.argsort(distances, kind="stable")
        return int(order[min(len(order) - 1, 1 + self._random.below(_NEAREST))])

    def _type_between(self, start: int, end: int, otherwise: int) -> int:
        return self._number.get((int(start) % DAY, int(end - start)), otherwise)

    def _with_edge_moved(self, types: Types, one: int) -> Types:
        """Shifts often hand over at one time, which then moves for all of them."""
        edges = self._starts if self._random.chance(0.5) else self._ends
        edge, change = edges[one] % DAY, edges[self._near(one)] - edges[one]

        def moved(minute: int) -> int:
            return int(minute + change if minute % DAY == edge else minute)

        return frozenset(
            self._type_between(moved(self._starts[t]), moved(self._ends[t]), t) for t in types
        )

    def _with_ends_swapped(self, types: Types, a: int, b: int) -> Types:
        starts, ends = self._starts, self._ends
        swapped = {
            self._type_between(starts[a], ends[b], a),
            self._type_between(starts[b], ends[a], b),
        }
        return types - {a, b} | swapped

    def _joining(self, types: Types) -> Types:
        """Those that start or end where one of these does."""
        edges = np.concatenate((self._starts[list(types)], self._ends[list(types)])) % DAY
        joins = np.isin(self._starts, edges) | np.isin(self._ends % DAY, edges)
        return frozenset(np.flatnonzero(joins).tolist())

    def _with_promising(self, types: Types, budget: Budget) -> Types:
        """Adds one that the LP's reduced costs favour, in place of another if there is no room."""
        self.model.allow(types)
        if not self.model.solve(budget):
            return types
        order = np.argsort(-self.model.promise(), kind="stable")
        added = int(order[int(len(order) * self._random.uniform() ** 4 / 3)])
        if len(types) < self._grid.most_types:
            return types | {added}
        self.model.allow(types | {added})
        return self._cut_down(self.model.usage(), budget) if self.model.solve(budget) else types
