"""Makes a plan lawful at any price, if the search has not cured every broken rule in time."""

from __future__ import annotations

import math

from cpshift.search.run import Run

_MOST_ROUNDS_WITHOUT_GAIN = 3
_GRACE = 0.5  # seconds past the deadline, after which work is only dropped


def legalise(run: Run) -> None:
    """Starts from the plan on the board, and ends at the best plan so far.

    It places each offending shift's work elsewhere if it can, and else leaves it uncovered.
    """
    planner, board = run.planner, run.planner.board
    if planner.rules is None:
        run.return_to_best()
        return
    planner.forbid_breaches()
    agenda = board.agenda
    agenda.lenient = agenda.cover_first = False
    agenda.skip = 0
    is_overdue, agenda.is_overdue = agenda.is_overdue, bool  # a lawful plan is due in any case
    futile = 0
    while board.objective.breach() and futile < _MOST_ROUNDS_WITHOUT_GAIN:
        before = board.objective.breach(), board.placed.size()
        agenda.thorough = futile > 0
        for shift in planner.rules.offenders() or [-1]:
            if run.budget.is_spent(_GRACE) or not _place_again(run, shift, -1):
                agenda.give_up = True
                _place_again(run, shift, math.inf if futile else -1)
                agenda.give_up = False
        gained = board.objective.breach() < before[0] or board.placed.size() < before[1]
        futile = 0 if gained else futile + 1
    agenda.thorough, agenda.is_overdue = False, is_overdue
    run.return_to_best()


def _place_again(run: Run, shift: int, allowance: float) -> bool:
    """True if that lessened the breach, or if any allowance will do."""
    planner, objective = run.planner, run.planner.board.objective
    before = objective.breach()
    if shift >= 0:
        planner.neighbourhood.add_shift(shift)
    if not planner.step(planner.default_order, allowance, 0, 1000):
        return False
    if objective.breach() >= before and allowance < math.inf:
        planner.undo()
        return False
    run.keep()
    return True
