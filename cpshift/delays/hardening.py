"""The search for the plan with the least expected knock-on, under a cap on its cost."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule
from cpshift.delays.odds import LONGEST, Odds
from cpshift.delays.risk import UNITS, Risk, RiskScreen
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.planning.loading import Loader
from cpshift.runtime.budget import Budget
from cpshift.search.lns import Lns
from cpshift.search.run import Run

_HOT, _COLD = 0.4, 0.05  # in the minutes that one piece can expect at first
_REVIEW = 200  # steps between changes of the price of a minute
_TOO_DEAR = 0.01  # the share of steps that may fail on the cap
_STEPS_A_SEAT = 2000  # more are of no use


class _Run(Run):
    """It undoes a step that exceeds the cap, and its best plan is the one with the least risk."""

    risk: Risk
    cap = uncovered = too_dear = 0
    least = math.inf

    def keep(self) -> bool:
        board = self.planner.board
        is_worse = board.objective.breach() or board.uncovered.total() > self.uncovered
        if is_worse or board.objective.cost() > self.cap:
            self.too_dear += not is_worse
            self.planner.undo()
        elif self.risk.term.total() < self.least:
            self.least = self.risk.term.total()
            board.engine.trail.checkpoint()
            return True
        else:
            self.planner.keep()
        return False


class _Annealing(Lns):
    def harden(self, run: _Run, budget: Budget) -> None:
        """A minute's price rises until the cap binds, so money goes where it does most good."""
        board, began = self._board, time.monotonic()
        unit, price = run.least / max(1, board.placed.size()), 0.005 * board.typical_cost / UNITS
        board.objective.steer(0, 0)
        run.planner.forbid_breaches()
        while (done := budget.progress(run.steps, began)) < 1 and run.least:
            if not run.steps % _REVIEW:
                price *= 0.97 if run.too_dear > _TOO_DEAR * _REVIEW else 1.03
                price, run.too_dear = min(price, board.typical_cost / UNITS), 0
                board.objective.reweigh(run.risk.term, price)
            temperature = price * unit * _HOT * (_COLD / _HOT) ** done
            if not self._step(-temperature * math.log(board.random.uniform()), False):
                break
        run.return_to_best()


def hardened(
    problem: Problem,
    plan: Plan,
    odds: Odds,
    allowance: float,
    rules: Sequence[BoundRule],
    plugins: Plugins,
    budget: Budget,
    seed: int,
) -> tuple[float, int, Plan]:
    """The expected minutes, the steps and the plan. It covers no less than the one given."""
    run = _Run(problem, plugins, rules, budget, seed)
    run.leave_time_for_rules(budget.deadline)
    board = run.planner.board
    run.risk = Risk(board, odds, LONGEST)
    board.screens.add(RiskScreen(board, run.risk))
    if not (Loader(run.planner).load(run.checker.read(plan)) and run.planner.complete()):
        return math.inf, 0, plan
    run.cap = board.objective.cost() + math.floor(allowance * board.wages.total())
    run.uncovered = board.uncovered.total()
    run.keep()
    run.planner.abandon_steps_when(budget.is_spent)
    _Annealing(run).harden(
        run, budget.within(_STEPS_A_SEAT * len(problem.seats)) if budget.steps is None else budget
    )
    return run.least / UNITS, run.steps, run.planner.plan()
