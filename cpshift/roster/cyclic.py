"""The search for cyclic rosters: an integer flow, kept small by reduced-cost fixing.

In goes a run, which gets rosters and a bound, or else the requirements that conflict. A small graph
is solved whole. Of a large one, ever more of the arcs with the least reduced costs are solved, and
the least reduced cost of the others bounds the rosters that were left out.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cpshift.mip.lp import WHOLE, Lp
from cpshift.roster.arcs import Arcs, arcs_of
from cpshift.roster.conflicts import of_cycles
from cpshift.roster.cover_lp import CoverLp
from cpshift.roster.flow import FlowModel, weekly_minutes
from cpshift.roster.local_search import RosterLocalSearch
from cpshift.roster.run import RosterRun, Tour
from cpshift.runtime.budget import Budget
from cpshift.runtime.gap import meets, proven

_FEW_ARCS = 3000  # so many go straight into the integer programme
_MOST_ARCS = 400_000
_NEAR_ENOUGH = 2e-4  # a gap at which a part of the arcs is left for a larger part


def search(run: RosterRun) -> None:
    arcs = [arcs_of(run.day_options, line_model) for line_model in run.line_models]
    if whole := _with_hours(run, arcs, _FEW_ARCS):
        _solve_arcs(run, whole, run.left().share(0.4 if run.builder.opaque else 0.95), math.inf)
    else:
        _by_parts(run, arcs)
    if run.best is not None:
        _improve(run, run.best, run.left().share(0.5 if run.builder.opaque else 1))
    if run.builder.opaque and whole:
        _lengthen(run, whole)


def _model(run: RosterRun, arcs: Sequence[Arcs]) -> FlowModel:
    return FlowModel(run.builder, run.line_models, arcs, budget=run.budget)


def _with_hours(run: RosterRun, arcs: Sequence[Arcs], most: float) -> list[Arcs] | None:
    """The arcs that keep each week's hours in their range, unless there would be too many."""
    found = []
    for owner, own in zip(run.owners, arcs, strict=True):
        span = weekly_minutes(owner)
        if (
            divided := own.within(run.day_options, span, most, run.budget) if span else own
        ) is None:
            return None
        found.append(divided)
    return found if sum(one.size for one in found) <= most else None


def _solve_arcs(run: RosterRun, arcs: Sequence[Arcs], budget: Budget, beyond: float) -> None:
    """By a dive and then as a MIP. `beyond` is the least that a roster with any other arc costs."""
    model, least = _model(run, arcs), -math.inf
    if model.lp.solve(budget):
        least = proven(model.bound(), run.cost_step)
        run.raise_bound(min(least, beyond))
        _offer(run, model.dive(budget.share(0.5), 0.1 * run.unit))
    # Where no other arc can give a cheaper roster, solving these exactly proves the optimum.
    gap = 0 if meets(run.best_cost(), proven(beyond, run.cost_step)) else _NEAR_ENOUGH
    if not meets(run.best_cost(), least, gap) and not budget.is_spent():
        tours, least = _model(run, arcs).solve_whole(budget, gap)
        if min(least, beyond) == math.inf:
            run.conflict = of_cycles(run)
        run.raise_bound(min(least, beyond))
        _offer(run, tours)


def _offer(run: RosterRun, tours: list[Tour] | None) -> None:
    if tours:
        RosterLocalSearch(run, tours).polish(run.left().share(0.02).within(2000))


def _by_parts(run: RosterRun, arcs: Sequence[Arcs]) -> None:
    """A first roster comes from a few shift types, and the bound from all.

    The first worker leaves the weekly hours out of the relaxation at first, since that is faster.
    """
    budget = run.left().share(0.6 if run.builder.opaque else 0.97)
    if run.worker or run.workers == 1:
        _with_types(run, arcs, _working_types(run), budget.share(0.7))
    is_divided = any(map(weekly_minutes, run.owners))
    whole = None
    if run.worker or not is_divided:
        whole = _with_hours(run, arcs, _MOST_ARCS)
    if whole is None and (model := _relaxed(run, arcs, budget, is_all=True)):
        used = np.concatenate(
            [a.move[flow > WHOLE] for a, flow in zip(arcs, model.flows(), strict=True)]
        )
        _branch_on_weeks(run, model, budget.share(0.2))
        _with_types(run, arcs, np.unique(run.day_options.type[used]).tolist(), budget.share(0.7))
        whole = None if budget.is_spent() else _with_hours(run, arcs, _MOST_ARCS)
    if whole and not run.conflict and (model := _relaxed(run, whole, budget, is_all=True)):
        _solve_growing_parts(run, whole, model, budget)


def _with_types(run: RosterRun, arcs: Sequence[Arcs], types: list[int], budget: Budget) -> None:
    """Looks for a roster with only these shift types, which proves no bound."""
    few = [one.only(np.isin(run.day_options.type[one.move], [-1, *types])) for one in arcs]
    whole = None if budget.is_spent() else _with_hours(run, few, _MOST_ARCS)
    if whole and (model := _relaxed(run, whole, budget, is_all=False)):
        value, part = model.value, next(_by_reduced_cost(run, whole, model))[0]
        _solve_arcs(run, part, budget.share(0.5), -math.inf)
        if not meets(run.best_cost(), value, _NEAR_ENOUGH):
            _offer(run, model.dive(budget.share(0.5), 0.1 * run.unit))


def _relaxed(
    run: RosterRun, arcs: Sequence[Arcs], budget: Budget, is_all: bool
) -> FlowModel | None:
    """The solved LP relaxation. Only if these are all the arcs does it prove anything."""
    if budget.is_spent():
        return None
    model = _model(run, arcs)
    if not model.lp.solve_afresh(budget):
        if is_all and model.lp.is_infeasible:
            run.conflict = of_cycles(run)
        return None
    if is_all:
        run.raise_bound(model.bound())
    return model


def _by_reduced_cost(
    run: RosterRun, arcs: Sequence[Arcs], model: FlowModel
) -> Iterator[tuple[list[Arcs], float]]:
    """Ever more of the relaxation's arcs, and the least that a roster with any other costs."""
    bound, reduced_costs = model.bound(), np.concatenate(model.reduced_costs())
    # The arcs in use come first, and ties are broken at random.
    order = reduced_costs.round(6).clip(0) - (np.concatenate(model.flows()) > WHOLE)
    order += 1e-7 * np.array([run.random.uniform() for _ in order])
    size, limit = _FEW_ARCS, 0.0
    while limit < math.inf:
        limit = np.sort(order)[size] if size < len(order) else math.inf
        marks = np.split(order < limit, np.cumsum([one.size for one in arcs]))
        beyond = bound + max(0, reduced_costs[order >= limit].min(initial=math.inf))
        yield [one.only(kept) for one, kept in zip(arcs, marks, strict=False)], beyond
        size *= 2


def _solve_growing_parts(
    run: RosterRun, arcs: Sequence[Arcs], model: FlowModel, budget: Budget
) -> None:
    for number, (part, beyond) in enumerate(_by_reduced_cost(run, arcs, model)):
        if budget.is_spent() or (budget.steps is not None and number > 2 and beyond < math.inf):
            return
        _solve_arcs(run, part, budget.share(0.4 if beyond < math.inf else 1), beyond)
        if not number and (run.worker or run.workers == 1):
            _branch_on_weeks(run, model, budget.share(0.5))


def _branch_on_weeks(run: RosterRun, model: FlowModel, budget: Budget) -> None:
    """The number of weeks is whole, so the cheaper side of the relaxation's is a bound."""
    weeks, sides = model.weeks, []
    if abs(weeks - round(weeks)) > 1e-4:
        for least, most in ((1, math.floor(weeks)), (math.ceil(weeks), math.inf)):
            model.limit_weeks(least, most)
            if model.lp.solve(budget):
                sides.append(model.bound())
            elif not model.lp.is_infeasible:
                return
        run.raise_bound(min(sides, default=math.inf))


def _working_types(run: RosterRun) -> list[int]:
    """Those that would cover the demand best if every shift stood alone, and cost double."""
    lp, day_options = Lp(), run.day_options
    moves = []
    with lp.building(run.budget):
        cover = CoverLp(run.builder, lp)
        for line_model in run.line_models:
            is_shift = (day_options.type >= 0) & (np.asarray(line_model.price) < math.inf)
            for move in np.flatnonzero(is_shift).tolist():
                count = cover.add_count(
                    *cover.key(line_model, move), line_model.price[move] + run.unit, {}
                )
                moves.append((int(day_options.type[move]), count.variable))
    if not lp.solve(run.left().share(0.2)):
        return []
    return sorted({kind for kind, x in moves if lp.values[x] > WHOLE})


def _improve(run: RosterRun, tours: list[Tour], budget: Budget) -> None:
    local_search = RosterLocalSearch(run, tours)
    local_search.anneal(budget.share(0.9), 1 if run.builder.opaque else 0.5)
    local_search.polish(budget)


def _lengthen(run: RosterRun, arcs: Sequence[Arcs]) -> None:
    """The model does not know the opaque rules, which may call for more weeks than it does."""
    weeks = sum(len(tour.path) for tour in run.best or []) // 7
    while run.best and run.left().steps != 0 and not run.is_over():
        weeks += 1 + weeks // 12
        model, before = _model(run, arcs), run.rank
        model.limit_weeks(weeks, math.inf)
        outcome = model.solve_whole(run.left().share(0.2))
        if not outcome.tours or outcome.least >= run.best_cost():
            break
        _improve(run, outcome.tours, run.left().share(0.4))
        if run.rank == before and not before[0]:
            break
    if run.best:
        _improve(run, run.best, run.left())
