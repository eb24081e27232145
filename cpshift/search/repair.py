"""Feasibility repair: makes a plan lawful at any price, if the search has not done so in time."""

from __future__ import annotations

import math

from cpshift.planning.step_settings import StepSettings
from cpshift.search.run import Run

_MOST_ROUNDS_WITHOUT_GAIN = 3
_GRACE = 0.5  # seconds past the deadline, after which work is only dropped


def repair(run: Run) -> None:
    """Starts from the plan on the board, and ends at the best plan so far.

    It places each offending shift's work elsewhere if it can, and else leaves it uncovered.
    """
    planner, board = run.planner, run.planner.board
    if planner.rules is None:
        run.return_to_best()
        return
    planner.forbid_breaches()
    is_overdue = board.agenda.is_overdue
    planner.abandon_steps_when(bool)  # never: a lawful plan is due in any case
    futile = 0
    while board.objective.breach() and futile < _MOST_ROUNDS_WITHOUT_GAIN:
        before = board.objective.breach(), board.placed.size()
        settings = StepSettings(cover_first=False, thorough=futile > 0)
        for shift in planner.rules.offenders() or [-1]:
            if run.budget.is_spent(_GRACE) or not _place_again(run, shift, -1, settings):
                dropping = settings._replace(give_up=True)
                _place_again(run, shift, math.inf if futile else -1, dropping)
        gained = board.objective.breach() < before[0] or board.placed.size() < before[1]
        futile = 0 if gained else futile + 1
    planner.abandon_steps_when(is_overdue)
    run.return_to_best()


def _place_again(run: Run, shift: int, allowance: float, settings: StepSettings) -> bool:
    """True if that lessened the breach, or if any allowance will do."""
    planner, objective = run.planner, run.planner.board.objective
    before = objective.breach()
    if shift >= 0:
        planner.neighbourhood.add_shift(shift)
    if not planner.step(planner.default_order, allowance, 0, 1000, settings):
        return False
    if objective.breach() >= before and allowance < math.inf:
        planner.undo()
        return False
    run.keep()
    return True
