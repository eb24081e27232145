"""Random plans that are legal, rules aside: any option that fits, and any times."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache, partial

from cpshift.api.manager import Plugins
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.planning import Constraint
from cpshift.planning.constraint import all_constraints
from cpshift.planning.planner import Planner
from cpshift.planning.step_settings import StepSettings


@cache
def installed_plugins() -> Plugins:
    return Plugins()


def installed_constraints(scenario: Scenario) -> Sequence[type[Constraint]]:
    return all_constraints(scenario, installed_plugins())


def random_plan(scenario: Scenario, seed: int) -> Plan:
    planner = Planner(Problem(scenario), installed_constraints(scenario), seed)
    board, random = planner.board, planner.board.random
    careless = StepSettings(skip=0.15)
    for seat in sorted(range(board.pieces.seats), key=lambda _: random.uniform()):
        if random.chance(0.9):
            planner.neighbourhood.add(seat)
            if planner.step(planner.default_order, math.inf, 0, 100, careless):
                planner.keep()

    def attempt(change: Callable[[], object]) -> None:
        planner.release(planner.default_order)
        if change() is not False and planner.complete():
            planner.keep()
        planner.undo()

    def any_of(lo: int, hi: int) -> int:
        return (lo, hi, lo + random.below(hi - lo + 1))[min(2, random.below(5))]

    for lead in sorted({board.lead[s] for s in range(board.shifts) if board.day[s] >= 0}):
        options = board.options.to_list(lead)
        attempt(partial(board.options.fix, lead, options[random.below(len(options))]))
    for piece in board.placed.to_list():
        attempt(
            partial(board.starts.fix, piece, any_of(board.starts.lo[piece], board.starts.hi[piece]))
        )
    for lead in sorted({board.lead[s] for s in range(board.shifts) if board.day[s] >= 0}):
        catalogue, option = board.catalogue, board.cheapest(lead)
        for number in range(catalogue.breaks(option)):
            rule = catalogue.first_break[option] + number
            minute = any_of(catalogue.break_earliest[rule], catalogue.break_latest[rule])
            if not board.is_pinned(lead, number):
                attempt(partial(board.pin_break, lead, number, minute))
    return planner.plan()
