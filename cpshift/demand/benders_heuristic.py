"""A Benders-based heuristic for the cardinality-constrained shift design problem.

In goes an implicit model with a cap on distinct shift types, and out comes a design for its run.
Benders' decomposition chooses among a few types more than are allowed. Its cuts then say which
other types promise most, and those join the choice for the next round.
"""

from __future__ import annotations

import math

import numpy as np

from cpshift.demand.implicit import ImplicitModel
from cpshift.demand.type_search import Types, TypeSearch
from cpshift.mip.lp import Lp, Vector
from cpshift.runtime.budget import Budget

_NEW_TYPES = 2  # a round
_STEPS_A_CUT = 20  # what a cut counts for in a budget of steps


def benders(model: ImplicitModel, budget: Budget) -> None:
    """Offers the run its best design. It ends early if no type promises anything."""
    search, grid, inner = TypeSearch(model), model.grid, budget.share(0.85)
    search.begin(inner)
    most = np.array([max(map(model.most_shifts, variants)) for variants in grid.variants_of_type])
    cuts: list[tuple[float, Vector]] = []
    most_cuts = math.inf if budget.steps is None else budget.steps / _STEPS_A_CUT

    def add_cut(types: Types) -> bool:
        """An optimality cut: the cost is at least this value, less each added type's weight."""
        search.price(types, inner)
        model.allow(types)
        if solved := len(cuts) < most_cuts and model.solve(inner):
            cuts.append((model.value, most * model.promise()))
            model.run.steps += 1
        return solved

    waiting: list[int] = []
    least = math.inf
    while not model.run.is_close_enough():
        if search.least < least:
            least = search.least
            if not add_cut(search.best):
                break
            weights = cuts[-1][1]
            waiting = [t for t in np.argsort(-weights, kind="stable").tolist() if weights[t] > 1e-6]
        if not waiting or inner.is_spent() or len(cuts) >= most_cuts:
            break
        choice, waiting = sorted(search.best | set(waiting[:_NEW_TYPES])), waiting[_NEW_TYPES:]
        first = len(cuts) - 1
        while (types := _choose(model, choice, cuts[first:], search.least, inner)) is not None:
            if not add_cut(types):
                break
    search.finish(budget)


def _choose(
    model: ImplicitModel,
    choice: list[int],
    cuts: list[tuple[float, Vector]],
    below: float,
    budget: Budget,
) -> Types | None:
    """The master problem. None if the cuts leave no choice that could cost less."""
    lp, grid = Lp(), model.grid
    uses = [lp.add_variable(grid.design.shift_type_cost, 1, whole=True) for _ in choice]
    cost = lp.add_variable(1)
    lp.add_row(0, grid.most_types, dict.fromkeys(uses, 1))
    for value, weights in cuts:
        # No cost is below 0, so a weight above the value says no more than the value does.
        savings = {x: min(weights[kind], value) for x, kind in zip(uses, choice, strict=True)}
        lp.add_row(value, math.inf, {cost: 1} | savings)
    if not lp.probe_mip(budget, below * (1 - 1e-4) - 1e-3):
        return None
    return frozenset(kind for kind, x in zip(choice, uses, strict=True) if lp.values[x] > 0.5)
