"""Fleet minimisation with an ejection pool: remove one shift, and reinsert its tasks.

Annealing cannot save a shift where costs are flat, since no single step saves anything. Here the
cost is capped just below the best plan's, and the pool is the board's waiting seats. Each weighs
more the longer it waits, until it ejects one that is easier to place. A plan in which none waits
is a new best.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

from cpshift.planning.step_settings import StepSettings
from cpshift.search.run import Run

# In typical shift costs.
_FIRST_URGENCY = 0.2  # besides what the seat's minutes cost on a good shift
_GROWTH = 3e-4  # with every step, for a plan of `_FEW_SEATS`
_FEW_SEATS = 200  # in a larger plan each waiting seat is tried less often, so it gains less
_PATIENCE = 150  # steps for each seat, before another shift is tried
_AIM = 0.5  # the share of steps that surely start from a waiting seat


class FleetMinimisation:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._planner = run.planner
        self._board = board = run.planner.board
        seats = max(_FEW_SEATS, board.pieces.seats // board.problem.scenario.team_size)
        self._growth = math.ceil(_GROWTH * board.typical_cost * _FEW_SEATS / seats)
        self.patience = _PATIENCE * seats

    def is_possible(self) -> bool:
        """The best plan must be lawful, have no seat waiting, and have a shift that costs money."""
        board = self._board
        return not board.waiting.size() and not board.objective.breach() and board.wages.total() > 0

    @contextmanager
    def attempt(self) -> Iterator[bool]:
        """Starts from the best plan, and ends at it. Gives whether a shift could be taken out."""
        board, objective = self._board, self._board.objective
        ceiling = objective.cost() - board.uncovered.total() - 1
        for seat in range(board.pieces.seats):
            share = _FIRST_URGENCY + board.pieces.length[seat] / board.typical_minutes
            board.urgency[seat] = int(min(share, 2) * board.typical_cost)
        try:
            emptied = self._empty(self._weak_lead())
            objective.set_ceiling(ceiling, board.uncovered)
            yield emptied and objective.affords(0)
        finally:
            objective.set_ceiling(-1, board.uncovered)
            for seat in range(board.pieces.seats):
                board.urgency[seat] = 0
            self._run.return_to_best()

    def aim(self) -> None:
        waiting, random = self._board.waiting, self._board.random
        if waiting.size() and random.chance(_AIM):
            self._planner.neighbourhood.start_from(waiting.items[random.below(waiting.size())])

    def after_step(self) -> None:
        self._board.urge(self._growth)
        self._planner.keep()

    def _weak_lead(self) -> int:
        """One that does little for its cost, most likely."""
        board, work = self._board, self._planner.neighbourhood.routes.work

        def value(lead: int) -> float:
            minutes = sum(work[lead : lead + board.members[lead]]) + 1
            return minutes / board.wages.entries[lead] * (1 + board.random.uniform())

        return min(board.wages.nonzero(), key=value)

    def _empty(self, lead: int) -> bool:
        planner = self._planner
        for shift in range(lead, lead + self._board.members[lead]):
            planner.neighbourhood.add_shift(shift)
        emptied = planner.step(planner.default_order, math.inf, 0, 1000, StepSettings(give_up=True))
        planner.keep()
        return emptied
