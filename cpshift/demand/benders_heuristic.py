"""A Benders-based heuristic for the cardinality-constrained shift design problem.

Benders' decomposition chooses among the present types and one more. The subproblem is the LP that
may use only some types, and its duals give an optimality cut. The cuts at the present types, from
alternative optimal duals, say which other type promises most.

In goes an implicit model with capped or priced types, and out comes a design for its run.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from cpshift.demand.first_types import first_types
from cpshift.demand.implicit import ImplicitModel
from cpshift.demand.type_search import Types, TypeSearch
from cpshift.mip.lp import WHOLE, Vector
from cpshift.runtime.budget import Budget, OutOfTime

_FIRST_SETS = 10
_ALTERNATIVE_DUALS = 3
_MASTER_ROUNDS = 2  # for each entering type; more hardly ever find a better choice
_AFTER_A_FAILURE = 0.3  # a type's promise is multiplied by this each time that it does not help
_PATIENCE = 40  # entering types that fail in a row, before a worse choice is taken
_DETOUR = 0.03  # the share by which the search may stray above the best value
_FOR_WHOLE_NUMBERS = 0.05  # of the budget
_STEPS_A_CUT = 20  # what a subproblem counts for in a budget of steps


class _Cut(NamedTuple):
    """With any types, the LP costs at least `value` less the `savings` of those types."""

    value: float
    savings: Vector  # by type
    usage: Vector  # the subproblem's shifts, by type

    @property
    def types(self) -> Types:
        return frozenset(np.flatnonzero(self.usage > WHOLE).tolist())


class _Choice(NamedTuple):
    """Types, and what the LP costs with them, their own price included."""

    cost: float
    types: Types


def benders(model: ImplicitModel, budget: Budget) -> None:
    """Offers the run its best design. It ends early if no type promises anything."""
    inner = budget.share(1 - _FOR_WHOLE_NUMBERS).until(model.run.is_close_enough)
    first = TypeSearch(model)
    first.begin(inner)
    search = _Decomposition(model, _Choice(first.least, first.best), inner)
    with suppress(OutOfTime):
        search.improve()
    model.allow(search.best.types)
    model.make_whole(budget)


class _Decomposition:
    """`best` is the cheapest choice so far that keeps the cap."""

    def __init__(self, model: ImplicitModel, first: _Choice, budget: Budget) -> None:
        self.best = first
        self._model, self._grid, self._budget = model, model.grid, budget
        self._cuts_left = math.inf if budget.steps is None else budget.steps / _STEPS_A_CUT
        self._most = np.array([model.most_shifts(at) for at in range(len(self._grid.variants))])
        self._type = np.array(self._grid.type, int)
        starts, lengths = np.array(self._grid.types).reshape(-1, 2).T
        self._edges = np.column_stack((starts, starts + lengths))
        self._failures = np.zeros(len(starts))  # by type
        self._visited: set[Types] = set()

    def improve(self) -> None:
        """Moves from choice to choice. It raises `OutOfTime` once the budget is spent."""
        if self._grid.most_types < len(self._grid.types):
            for _ in range(_FIRST_SETS):
                self._solve(first_types(self._grid, self._model.run.random))
        current: _Choice | None = self.best
        while current is not None and self.best.cost > (self._model.run.lower_bound or 0):
            self._visited.add(current.types)
            current = self._next(current)

    def _next(self, current: _Choice) -> _Choice | None:
        """The first better choice, or else the least bad that is new. None if there is no such."""
        tried: list[_Choice] = []
        for count, entering in enumerate(self._promising(current.types), 1):
            for choice in self._choices(current, entering):
                if choice.types not in self._visited:
                    if choice.cost < current.cost - WHOLE:
                        return choice
                    tried.append(choice)
            self._failures[entering] += 1
            if count >= _PATIENCE and tried and min(tried).cost <= self.best.cost * (1 + _DETOUR):
                break
        return min(tried, default=None)

    def _promising(self, types: Types) -> list[int]:
        """The other types that the cuts at these expect to save something, the best first."""
        self._solve(types)
        gains = self._model.gains()
        for _ in range(_ALTERNATIVE_DUALS):
            if (other := self._model.alternative_gains(gains > WHOLE, self._budget)) is not None:
                gains = np.minimum(gains, other)  # each day goes by its tightest cut
        savings = self._savings(gains)
        savings[list(types)] = 0
        order = np.argsort(-savings * _AFTER_A_FAILURE**self._failures, kind="stable")
        return [kind for kind in order.tolist() if savings[kind] > WHOLE]

    def _choices(self, current: _Choice, entering: int) -> Iterator[_Choice]:
        """Benders' decomposition over these types and one more.

        The master problem only has to drop one type, so it is solved by enumeration. It passes
        over each choice that the cuts prove to be no better.
        """
        cuts = [whole := self._solve(current.types | {entering})]
        if len(whole.types) <= self._grid.most_types:
            yield self._choice(whole)
        rounds = 0
        for leaving in self._by_likely_loss(whole):
            types = whole.types - {leaving}
            least = max(cut.value - cut.savings[list(types)].sum() for cut in cuts)
            if leaving != entering and least + self._price(types) < current.cost - WHOLE:
                cuts.append(self._solve(types))
                yield self._choice(cuts[-1])
                if (rounds := rounds + 1) == _MASTER_ROUNDS:
                    return

    def _by_likely_loss(self, cut: _Cut) -> list[int]:
        """The cut's types. One is missed least if it has few shifts, and another is much alike."""
        types = np.array(sorted(cut.types), int)
        edges = self._edges[types]
        distances = abs(edges[:, None] - edges).sum(axis=2)
        nearest = distances.min(axis=1, where=distances > 0, initial=distances.max(initial=0))
        return list(types[np.argsort(cut.usage[types] ** 2 * nearest, kind="stable")].tolist())

    def _solve(self, types: Types) -> _Cut:
        """The subproblem of all days at once."""
        model = self._model
        model.allow(types)
        self._cuts_left -= 1
        if self._cuts_left < 0:
            raise OutOfTime
        if not model.solve(self._budget):
            raise OutOfTime
        model.run.steps += 1
        cut = _Cut(model.value, self._savings(model.gains()), model.usage())
        choice = self._choice(cut)
        if len(choice.types) <= self._grid.most_types and choice.cost < self.best.cost - WHOLE:
            self.best = choice
            model.offer_if_whole()
        return cut

    def _savings(self, gains: Vector) -> Vector:
        """By type, the most that its shifts could save."""
        return np.bincount(self._type, self._most * gains, len(self._grid.types)).astype(float)

    def _choice(self, cut: _Cut) -> _Choice:
        return _Choice(cut.value + self._price(cut.types), cut.types)

    def _price(self, types: Types) -> float:
        return self._grid.design.shift_type_cost * len(types)
