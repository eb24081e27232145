"""Feasibility repair: makes a plan lawful at any price.

It places the work that breaks a rule elsewhere if it can, and else leaves it uncovered.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from cpshift.planning.step_settings import StepSettings
from cpshift.search.run import Run

_MOST_ROUNDS_WITHOUT_GAIN = 3
_GRACE = 0.5  # seconds past the deadline, after which work is only dropped


def repair(run: Run) -> None:
    """Starts from the plan on the board, and ends at the best plan so far."""
    make_lawful(run, run.keep)
    run.return_to_best()


def secure(run: Run, after_construction: bool = False) -> None:
    """If no lawful plan is known, makes one the best. The search goes on from where it was.

    A construction's lawful beginning does not count as one, since it may lack most of the work.
    """
    objective = run.planner.board.objective
    is_lacking = run.best_rank[0] or (after_construction and not run.has_start)
    if is_lacking and objective.breach():
        weight = objective.breach_weight
        with run.aside():
            make_lawful(run, run.planner.keep)
        objective.weigh_breaches(weight)


def make_lawful(run: Run, keep: Callable[[], object]) -> None:
    """Calls `keep` after each step that it takes, and leaves breaches forbidden."""
    planner, board = run.planner, run.planner.board
    if planner.rules is None:
        return
    planner.forbid_breaches()
    is_overdue = board.agenda.is_overdue
    planner.abandon_steps_when(bool)  # never: a lawful plan is due in any case
    futile = 0
    while board.objective.breach() and futile < _MOST_ROUNDS_WITHOUT_GAIN:
        before = board.objective.breach(), board.placed.size()
        culprits = left = planner.rules.culprits() or [(-1, -1)]
        for culprit in culprits:
            if culprit in left and _remove(run, *culprit, futile):
                keep()
                left = planner.rules.culprits()
        gained = board.objective.breach() < before[0] or board.placed.size() < before[1]
        futile = 0 if gained else futile + 1
    planner.abandon_steps_when(is_overdue)


def _remove(run: Run, shift: int, piece: int, futile: int) -> bool:
    """Tries ever harsher steps. After a futile round, the harshest need not lessen the breach."""
    is_late = run.budget.is_spent(_GRACE)
    settings = StepSettings(
        cover_first=False, thorough=futile > 0 and not is_late, trusts_guesses=not futile
    )
    dropping = settings._replace(give_up=True)
    for one in dict.fromkeys([piece, -1]):
        if not is_late and _place_again(run, shift, one, -1, settings):
            return True
        if _place_again(run, shift, one, math.inf if futile else -1, dropping):
            return True
    return False


def _place_again(
    run: Run, shift: int, piece: int, allowance: float, settings: StepSettings
) -> bool:
    """The piece, or else the whole shift. True if the breach is less, or any allowance will do."""
    planner, objective = run.planner, run.planner.board.objective
    before = objective.breach()
    if piece >= 0:
        planner.neighbourhood.add(piece)
    elif shift >= 0:
        planner.neighbourhood.add_shift(shift)
    if not planner.step(planner.default_order, allowance, 0, 1000, settings):
        return False
    if objective.breach() >= before and allowance < math.inf:
        planner.undo()
        return False
    return True
