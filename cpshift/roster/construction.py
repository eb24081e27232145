"""A first roster for named staff, by greedy construction or from an old roster.

Each person in turn, those with few skills first, takes the cheapest lawful line for the demand that
is still open. People bind each other only through the demand, which has a price. So there is a
roster if and only if each person has a lawful line.
"""

from __future__ import annotations

import math

import numpy as np

from cpshift.kernel.arrays import Floats, floats, floats_of
from cpshift.roster.baseline import Baseline
from cpshift.roster.conflicts import of_person
from cpshift.roster.cover import RosterCover
from cpshift.roster.deadlines import GRACE
from cpshift.roster.local_search import RosterLocalSearch, staffing_of
from cpshift.roster.pricing import LinePricing
from cpshift.roster.run import RosterRun, Tour
from cpshift.runtime.budget import Budget

_LITTLE_ROOM = 400  # labels of a day, in the first and quickest attempt at a line
_ROUNDS_A_DAY = 10  # of the period, in one attempt at repairing a line
_POLISHING_STEPS_A_CELL = 3
_FEWEST_ATTEMPTS = 5  # under a limit on the steps, which allows one more for every 100


def construct(run: RosterRun) -> bool:
    """Offers the run a first roster for named staff. False if there is none, or it is cyclic.

    It may overrun the deadline by about a second, and then raises `OutOfTime`.
    """
    if run.is_cyclic:
        return False
    moves, tours = run.builder.moves, {}
    budget = Budget(run.budget.steps, run.budget.deadline + GRACE, run.budget.stop)
    pricing = LinePricing(moves, budget)
    cover = RosterCover(
        moves, staffing_of(run, math.inf), len(run.line_models) * moves.days, run.random
    )
    # A missing shift counts for only three shifts, so that costs and wishes still have a say.
    scale, prices = min(1, 3 * run.unit / max(run.shortage, 1e-9)), floats(moves.count)
    skills = [
        len(owner.terms.skills or run.day_options.demand) + run.random.uniform()
        for owner in run.owners
    ]
    for person in sorted(range(len(skills)), key=skills.__getitem__):
        if run.conflict and budget.is_spent():
            break
        budget.require_time()
        line_model = run.line_models[person]
        for day in range(moves.days):
            cover.price(line_model, day, scale, 0.01 * run.unit, prices)
        if (path := _lawful_line(run, pricing, person, prices, budget)) is None:
            continue  # to name everybody who has no line
        cells = range(person * moves.days, (person + 1) * moves.days)
        for cell, move in zip(cells, path, strict=True):
            cover.put(line_model, cell, move, -1)
        tours[person] = Tour(person, path, [cover.timing[cell] for cell in cells])
    if len(tours) < len(run.line_models):
        return False
    RosterLocalSearch(run, [tours[person] for person in range(len(tours))])  # which offers it
    return True


def start_near(run: RosterRun, baseline: Baseline) -> None:
    """Offers the run the lawful lines that are nearest to the old ones, and then closes gaps."""
    budget = Budget(run.budget.steps, run.budget.deadline + GRACE, run.budget.stop)
    pricing, tours = LinePricing(run.builder.moves, budget), []
    for person, (owner, line_model) in enumerate(zip(run.owners, run.line_models, strict=True)):
        budget.require_time()
        # Of two changes, a day off is the smaller: a new shift may well be one too many.
        distances = baseline.changes(owner) * (1 + 0.01 * (run.day_options.type >= 0))
        distances[np.asarray(line_model.price) == math.inf] = math.inf
        prices = floats_of(distances.tolist())
        if (path := _lawful_line(run, pricing, person, prices, budget)) is not None:
            tours.append(Tour(person, path, baseline.timings(owner, path)))
    if len(tours) == len(run.owners):
        steps = _POLISHING_STEPS_A_CELL * len(tours) * run.builder.moves.days
        RosterLocalSearch(run, tours).polish(run.left().share(0.3).within(steps))


def _lawful_line(
    run: RosterRun, pricing: LinePricing, person: int, prices: Floats, budget: Budget
) -> list[int] | None:
    """Tries the quick methods first. Without a line, it tells the run of a conflict or obstacle."""
    line_model, rounds = run.line_models[person], _ROUNDS_A_DAY * run.builder.moves.days
    is_exact = run.builder.baseline is not None  # a repair should begin with the fewest changes

    def attempt() -> list[int] | None:
        return pricing.find_lawful(line_model, prices, rounds, run.random)

    found = pricing.find(line_model, prices, room=_LITTLE_ROOM, proves=is_exact)
    if found.path is None and found.least < math.inf:
        if path := attempt():
            return path
        found = pricing.find(line_model, prices, proves=is_exact)
    if found.path:
        return found.path
    if found.least == math.inf:
        run.conflict += of_person(run.builder, person, run.budget)
        return None
    if budget.is_spent() or run.conflict:
        return None
    attempts = 0
    while not budget.is_spent() and (
        budget.steps is None or attempts < _FEWEST_ATTEMPTS + budget.steps // 100
    ):
        if path := attempt():
            return path
        attempts += 1
    owner = run.owners[person]
    terms = "; ".join(run.builder.labels(owner))
    run.obstacles.append(f"{owner.id}: no line was found, and none is ruled out, for: {terms}")
    return None
