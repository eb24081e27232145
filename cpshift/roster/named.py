"""The searches that improve a roster for named staff. Each starts from the run's best.

`generate_columns` solves the LP over whole lines, dives, and goes on by large neighbourhood search.
For many whole shifts, sweeps of `Admm` come before the LP or take its place. `anneal` copes with
any size, and can go through the period on a rolling horizon first.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

from cpshift.roster.admm import Admm
from cpshift.roster.local_search import RosterLocalSearch
from cpshift.roster.pricing import LinePricing
from cpshift.roster.relaxation import count_shifts
from cpshift.roster.run import RosterRun, Tour
from cpshift.roster.tours import Path, TourMaster
from cpshift.runtime.budget import Budget

_MOST_ROWS = 2500  # for column generation on curves
# Of people times days. Below the first, the LP needs no help. Above the second it is too slow.
_FEWEST_CELLS, _MOST_CELLS = 1500, 6000
_FIRST_SWEEPS, _MOST_SWEEPS = 400, 20_000
_LEAST_GAIN = 1e-6  # a smaller difference between two costs is rounding
_WINDOW, _FROZEN = 7, 4  # days of the rolling horizon: those that are planned, and those then fixed


def suits_columns(run: RosterRun) -> bool:
    """Whether the roster is for named staff, and for whole shifts or curves with few shifts."""
    if run.is_cyclic or run.builder.needs.curves is None:
        return not run.is_cyclic
    steps, moves = run.day_options.rows, len(run.day_options.duties)
    return steps + len(run.builder.groups) * (steps + moves) <= _MOST_ROWS


def anneal(run: RosterRun, budget: Budget, rolling: bool = False) -> None:
    """From the best roster. With `rolling`, a part of the budget first goes week by week."""
    if run.best is None:
        return
    local_search, began = RosterLocalSearch(run, run.best), run.steps
    if rolling and not run.is_cyclic:
        _roll(run, local_search, budget.share(0.15))
    local_search.anneal(budget.less(run.steps - began).share(0.9))
    local_search.polish(budget.less(run.steps - began).share(0.9))


def _roll(run: RosterRun, local_search: RosterLocalSearch, budget: Budget) -> None:
    """Anneals window by window. The days after one keep shifts, so all can meet their totals."""
    days, steps = run.builder.moves.days, run.steps
    firsts = range(0, max(1, days - _WINDOW + _FROZEN), _FROZEN)
    for done, first in enumerate(firsts):
        share = budget.less(run.steps - steps).share(1 / (len(firsts) - done))
        local_search.anneal(share, days=range(first, min(days, first + _WINDOW)))


def generate_columns(run: RosterRun, keeps_best: bool = False) -> None:
    """Spends what is left of a run that has a first roster.

    Where the LP does not know the whole cost, annealing goes on from the dive's roster, unless it
    `keeps_best`.
    """
    assert run.best is not None
    pricing = LinePricing(run.builder.moves, run.budget)
    is_whole_cost = run.is_priced_by_lines  # if not, half of the time is left for annealing
    cells = len(run.line_models) * run.builder.moves.days
    share = 0.97 if is_whole_cost else 0.5
    if run.builder.needs.curves or cells < _FEWEST_CELLS:
        # For good first columns.
        RosterLocalSearch(run, run.best).anneal(run.left().share(0.05).within(3000))
        budget = run.left().share(share)
        tours = _solve_master(run, pricing, budget) or run.best
    else:
        budget = run.left().share(share)
        _sweep(run, pricing, budget, cells <= _MOST_CELLS)
        tours = run.best
    if is_whole_cost and cells <= _MOST_CELLS:
        _redive(run, pricing, budget)
    is_near = is_whole_cost or keeps_best
    local_search = RosterLocalSearch(run, run.best if is_near else tours)
    local_search.anneal(run.left().share(0.7), 0.3 if is_near else 1)
    local_search.polish(run.left().share(0.9))


def _solve_master(
    run: RosterRun, pricing: LinePricing, budget: Budget, lines: Iterable[tuple[int, Path]] = ()
) -> list[Tour] | None:
    """Raises the bound by the LP, begun with these lines too. Returns its dive's roster, if any."""
    assert run.best is not None
    master = TourMaster(run, pricing)
    for person, path in [*((at, tuple(path)) for at, path, _ in run.best), *lines]:
        master.add(person, path)
    is_solved = master.generate(budget.share(0.6), tolerance=0.01 * run.unit)
    run.raise_bound(master.least)
    if is_solved and (tours := master.dive(budget, math.inf, _WINDOW)):
        RosterLocalSearch(run, tours).polish(budget.within(100))
        return tours
    return None


def _sweep(run: RosterRun, pricing: LinePricing, budget: Budget, suits_lp: bool) -> None:
    """The first worker sees to the bound and the dive, while the others go on sweeping."""
    admm, began = Admm(run, pricing), run.steps

    def left(share: float) -> Budget:
        return budget.less(run.steps - began).share(share)

    if run.worker == 0 and suits_lp:
        admm.search(left(0.2).within(_FIRST_SWEEPS))
        run.raise_bound(admm.bound(left(0.1)))
        _solve_master(run, pricing, left(0.7), admm.lines())
        if run.workers == 1:
            admm.search(left(0.6).within(_MOST_SWEEPS))
    elif run.worker == 0:
        count_shifts(run, left(0.1))
        admm.search(left(0.9).within(_MOST_SWEEPS))
        run.raise_bound(admm.bound(left(1)))
    else:
        admm.search(left(0.8 if suits_lp else 1).within(_MOST_SWEEPS))


def _redive(run: RosterRun, pricing: LinePricing, budget: Budget) -> None:
    """Large neighbourhood search: frees some people over some days, and dives for those.

    The `share` of all cells that is freed grows while the LP sees no gain in them, and shrinks
    while it sees one that the dive misses.
    """
    random, people, days = run.random, len(run.line_models), run.builder.moves.days
    share, began = 0.25, run.steps
    assert run.best is not None
    tours, cost = run.best, run.rank[1]
    while not budget.is_spent() and budget.less(run.steps - began).steps != 0:
        if run.rank[1] < cost - _LEAST_GAIN:
            tours, cost = run.best, run.rank[1]
        of_days = share ** random.below(2) if random.chance(0.7) else math.sqrt(share)
        length = min(days, max(2, round(of_days * days)))
        first = min(max(0, random.below(days + length) - length), days - length)
        count = max(2, round(share / of_days * people))
        freed = set(sorted(range(people), key=lambda _: random.uniform())[:count])
        master = TourMaster(run, pricing)
        for person, path, _ in tours:
            master.add(person, tuple(path))
            master.fix(person, path[:first] + path[first + length :] if person in freed else path)
        below = cost + _LEAST_GAIN
        is_open = master.generate(budget, below, 0.1 * run.unit)
        is_promising = is_open and master.least < cost - max(0.999 * run.cost_step, _LEAST_GAIN)
        found = master.dive(budget, below, days) if is_open else None
        if found and master.value <= below:
            tours, cost = found, master.value
            RosterLocalSearch(run, tours).polish(budget.within(20))
        if not is_promising:
            share = min(0.9, share * 1.05)
        elif not found:
            share = max(0.05, share * 0.95)
