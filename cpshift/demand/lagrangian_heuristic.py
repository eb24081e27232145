"""A Lagrangian heuristic for designs of many shifts, whose LP is too slow to dive in.

It fixes the shifts that the relaxation uses most, a few at a time, and lets the multipliers adjust
in between. Column generation designs the last few shifts. It then designs other groups of shifts
anew, as a large neighbourhood search.

In goes a design run, which is given a bound and designs.
"""

from __future__ import annotations

from itertools import takewhile

from cpshift.demand.annealing import Annealer
from cpshift.demand.generation import ColumnModel
from cpshift.demand.grid import Grid, Pattern
from cpshift.demand.lagrangian import Lagrangian
from cpshift.demand.run import DesignRun
from cpshift.demand.type_bound import bound_types
from cpshift.runtime.budget import Budget

_FOR_THE_BOUND, _FOR_FIXING = 0.3, 0.6  # each of the budget that is left by then
_MOST_ROUNDS, _MOST_ROUNDS_A_SHIFT = 8000, 60
_FADING = 0.5  # what is left of the shifts' weights after each fixing
_FORGOTTEN = 0.2  # a weight
_LIGHT = 0.5  # a shift with less than this share of the highest weight is not fixed
_FREE_SHIFTS = 25  # that column generation designs at a time
_STEPS_A_NEIGHBOURHOOD = 500  # what one counts for in a budget of steps


def relax_and_fix(run: DesignRun, budget: Budget, *, only_bound: bool = False) -> None:
    """Call it after the construction. Where types are capped or priced, it only finds bounds."""
    grid, relaxation = run.grid, Lagrangian(run)
    budget = budget.until(run.is_close_enough)
    bound_types(run, budget)
    relaxation.ascend(budget if only_bound else budget.share(_FOR_THE_BOUND), _MOST_ROUNDS)
    if only_bound or grid.counts_types:
        return
    if not ColumnModel.fits(grid):
        _fix_shifts(grid, relaxation, 1, budget)
        _offer_filled(run, relaxation.fixed)
        return
    _fix_shifts(grid, relaxation, _FREE_SHIFTS, budget.share(_FOR_FIXING))
    _offer_filled(run, relaxation.fixed)
    _complete(run, relaxation.fixed, budget)
    while not budget.is_spent() and budget.steps != 0 and run.promising:
        _redesign_some(run, budget)
        budget = budget.less(_STEPS_A_NEIGHBOURHOOD)


def _fix_shifts(grid: Grid, relaxation: Lagrangian, spared: int, budget: Budget) -> None:
    """Until the fractional design has only so many shifts left."""
    weights = relaxation.weights
    while relaxation.shifts > spared and not budget.is_spent():
        if not (chain := _fix_a_chain(grid, relaxation)):
            return
        for pattern in list(weights):
            weights[pattern] *= _FADING
            if weights[pattern] < _FORGOTTEN:
                del weights[pattern]
        part = budget.share(chain / (chain + max(0, relaxation.shifts - spared)))
        relaxation.ascend(part, _MOST_ROUNDS_A_SHIFT * chain)
        budget = budget.less(part.steps or 0)


def _fix_a_chain(grid: Grid, relaxation: Lagrangian) -> int:
    """Fixes much-used shifts that do not overlap, and so hardly interact. Returns how many."""
    weights, before, taken = relaxation.weights, len(relaxation.fixed), set[int]()
    ranked = sorted(filter(relaxation.fits, weights), key=weights.__getitem__, reverse=True)
    least = _LIGHT * weights[ranked[0]] if ranked else 0
    for pattern in takewhile(lambda pattern: weights[pattern] >= least, ranked):
        if taken.isdisjoint(steps := grid.spans[pattern.variant]) and relaxation.fits(pattern):
            relaxation.fix(pattern)
            taken.update(steps)
            del weights[pattern]
    return len(relaxation.fixed) - before


def _offer_filled(run: DesignRun, patterns: list[Pattern]) -> None:
    """The construction adds to these shifts, since a few gaps can cost more than all else gains."""
    run.offer(patterns)
    if not run.budget.is_spent():
        was_cut_short = run.is_cut_short
        Annealer(run).construct()
        run.is_cut_short = was_cut_short  # that is said only of the first design


def _complete(run: DesignRun, kept: list[Pattern], budget: Budget) -> None:
    model = ColumnModel(run, kept)
    if model.bound(budget):
        model.make_whole(budget)


def _redesign_some(run: DesignRun, budget: Budget) -> None:
    """Frees some of the best design's shifts, mostly from around one moment."""
    spans, random = run.grid.spans, run.random
    run.draft.replace(run.promising)
    patterns = run.draft.with_curves()
    around = spans[patterns[random.below(len(patterns))].variant]

    def distance(pattern: Pattern) -> float:
        span = spans[pattern.variant]
        apart = abs(span.start + span.stop - around.start - around.stop) / 2
        return apart + len(around) * random.uniform()

    _complete(run, sorted(patterns, key=distance)[_FREE_SHIFTS:], budget)
    run.steps += 1
