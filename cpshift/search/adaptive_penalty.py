"""An adaptive penalty, which lets the search pass through plans that break a hard rule.

A rule that more tasks can cure, such as a minimum of work, is broken by every new shift. So a
breach has a price, which rises while the plan has one and falls while it has none. If no good
lawful plan has come of that in time, the plan is repaired, and breaches are forbidden.
"""

from __future__ import annotations

from cpshift.search.repair import repair, secure
from cpshift.search.run import Run

_RISE = 1.05
_FALL = 1.02
FIRST_WEIGHT = 2e-3  # in typical shift costs; the least breach then costs two shifts
_LEAST_WEIGHT = 1e-5
_PATIENCE = 0.6  # the progress by which a good lawful plan is due
_GOOD = 3  # typical shift costs above the current plan
_AIM = 0.3  # the share of steps that start from an offending shift


class AdaptivePenalty:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._board = run.planner.board
        self._forbidden = self._is_secured = False
        self._culprits: list[tuple[int, int]] = []
        self._board.objective.weigh_breaches(FIRST_WEIGHT * self._board.typical_cost)

    def review(self, progress: float) -> None:
        """Called every few steps."""
        run, board, objective = self._run, self._board, self._board.objective
        if run.planner.rules is None or self._forbidden:
            return
        if not objective.breach():
            self._culprits = []
            objective.weigh_breaches(
                max(objective.breach_weight / _FALL, _LEAST_WEIGHT * board.typical_cost)
            )
            return
        if not self._is_secured:
            self._is_secured = True
            secure(run)
        breach, cost = run.best_rank[:2]
        if progress > _PATIENCE and (
            breach or cost > objective.cost() + _GOOD * board.typical_cost
        ):
            self._forbidden, self._culprits = True, []
            repair(run)
            return
        self._culprits = run.planner.rules.culprits()
        objective.weigh_breaches(min(objective.breach_weight * _RISE, run.planner.worst_cost))

    def aim(self) -> None:
        """Now and then moves the step's seed to a shift that breaks a rule."""
        random, neighbourhood = self._board.random, self._run.planner.neighbourhood
        if self._culprits and random.chance(_AIM):
            shift, piece = self._culprits[random.below(len(self._culprits))]
            neighbourhood.loosen(shift)
            if piece >= 0 and self._board.routes.owner[piece] >= 0:
                neighbourhood.start_from(piece)
            elif pieces := self._board.routes.members(shift):
                neighbourhood.start_from(pieces[random.below(len(pieces))])
