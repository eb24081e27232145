"""The search for named staff."""

from __future__ import annotations

import math

from cpshift.kernel.arrays import floats
from cpshift.roster.conflicts import of_person
from cpshift.roster.cover import Cover
from cpshift.roster.finder import Finder
from cpshift.roster.improver import Improver, staffing_of
from cpshift.roster.relaxation import count_shifts
from cpshift.roster.run import RosterRun, Tour
from cpshift.roster.tours import TourMaster
from cpshift.runtime.budget import Budget

_MOST_ROWS = 2500  # for column generation
_WINDOW, _FROZEN = 7, 4  # days of the rolling horizon: those that are planned, and those then fixed


def search(run: RosterRun) -> None:
    finder = Finder(run.shop.moves)
    if (tours := _first_roster(run, finder)) is None:
        return
    improver = Improver(run, tours)
    menu, has_curves = run.menu, run.shop.needs.curves is not None
    rows = menu.rows + has_curves * len(run.shop.groups) * (menu.rows + len(menu.duties))
    if rows <= _MOST_ROWS:
        _by_columns(run, finder, improver)
    else:
        if run.worker == 0:
            count_shifts(run, run.left().share(0.4))
        _roll(run, improver, run.left().share(0.15))
        improver.anneal(run.left().share(0.9))
        improver.polish(run.left().share(0.9))
    if run.best is not None and not run.rank[0]:
        Improver(run, run.best).even_out()


def _first_roster(run: RosterRun, finder: Finder) -> list[Tour] | None:
    """Each person in turn takes the best of what is left; those with few skills first.

    This may overrun the deadline, but ends when asked to.
    """
    moves, tours = run.shop.moves, {}
    cover = Cover(moves, staffing_of(run, math.inf), len(run.tracks) * moves.days, run.random)
    scale, prices = min(1, 3 * run.unit / max(run.shortage, 1e-9)), floats(moves.count)
    skills = [
        len(owner.terms.skills or run.menu.demand) + run.random.uniform() for owner in run.owners
    ]
    for person in sorted(range(len(skills)), key=skills.__getitem__):
        if run.budget.stop():
            return None
        track = run.tracks[person]
        for day in range(moves.days):
            cover.price(track, day, scale, 0.01 * run.unit, prices)
        found = finder.find(track, prices, room=300)
        found = found if found.path else finder.find(track, prices)
        if found.path is None:
            run.conflict += of_person(run, person) if found.least == math.inf else []
            continue
        cells = range(person * moves.days, (person + 1) * moves.days)
        for cell, move in zip(cells, found.path, strict=True):
            cover.put(track, cell, move, -1)
        tours[person] = Tour(person, found.path, [cover.timing[cell] for cell in cells])
    return [tours[at] for at in range(len(tours))] if len(tours) == len(run.tracks) else None


def _roll(run: RosterRun, improver: Improver, budget: Budget) -> None:
    """The days after a window keep shifts that let everybody meet their totals."""
    days, steps = run.shop.moves.days, run.steps
    firsts = range(0, max(1, days - _WINDOW + _FROZEN), _FROZEN)
    for done, first in enumerate(firsts):
        share = budget.less(run.steps - steps).share(1 / (len(firsts) - done))
        improver.anneal(share, days=range(first, min(days, first + _WINDOW)))


def _by_columns(run: RosterRun, finder: Finder, improver: Improver) -> None:
    roster = run.shop.needs.scenario.roster
    is_all = not (run.shop.opaque or roster.unfair_night_cost or roster.unfair_weekend_cost)
    improver.anneal(run.left().share(0.05).within(3000))
    assert run.best is not None
    budget, tours = run.left().share(0.97 if is_all else 0.5), run.best
    master = TourMaster(run, finder)
    for person, path, _ in tours:
        master.add(person, tuple(path))
    is_solved = master.generate(budget.share(0.6), tolerance=0.01 * run.unit)
    run.raise_bound(master.least)
    if is_solved and (found := master.dive(budget, math.inf, _WINDOW)):
        tours = found
        Improver(run, tours).polish(budget.within(100))
    if is_all:
        _redive(run, finder, budget)
    improver = Improver(run, run.best if is_all else tours)
    improver.anneal(run.left().share(0.7), 0.3 if is_all else 1)
    improver.polish(run.left().share(0.9))


def _redive(run: RosterRun, finder: Finder, budget: Budget) -> None:
    """Large neighbourhood search: some people over all days, or all over some days."""
    random, people, days = run.random, len(run.tracks), run.shop.moves.days
    share, began = 0.25, run.steps
    assert run.best is not None
    tours, cost = run.best, run.rank[1]
    while not budget.is_spent() and budget.less(run.steps - began).steps != 0:
        if run.rank[1] < cost - 1e-6:
            tours, cost = run.best, run.rank[1]
        of_days = share ** random.below(2) if random.chance(0.7) else math.sqrt(share)
        length = min(days, max(2, round(of_days * days)))
        first = min(max(0, random.below(days + length) - length), days - length)
        count = max(2, round(share / of_days * people))
        freed = set(sorted(range(people), key=lambda _: random.uniform())[:count])
        master = TourMaster(run, finder)
        for person, path, _ in tours:
            master.add(person, tuple(path))
            master.fix(person, path[:first] + path[first + length :] if person in freed else path)
        below = cost + 1e-6
        is_open = master.generate(budget, below, 0.1 * run.unit)
        is_promising = is_open and master.least < cost - max(run.cost_step, 1e-6 * cost) + 1e-3
        found = master.dive(budget, below, days) if is_open else None
        if found and master.value <= below:
            tours, cost = found, master.value
            Improver(run, tours).polish(budget.within(20))
        share = max(
            0.05,
            min(
                0.9, share * (0.95 if is_promising and not found else 1.0 if is_promising else 1.05)
            ),
        )
