"""Hardening: a search for the plan with the least expected knock-on, under a cap on its cost.

This is the epsilon-constraint method for two objectives, by large neighbourhood search. In goes a
run with a lawful plan on its board; out comes that run, with the least risky plan as its best.
A minute of knock-on has a price, which rises until the cap binds, so that the money that may be
spent goes where it does most good.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cpshift.delays.odds import LONGEST, Odds
from cpshift.delays.risk import UNITS, Risk, RiskScreen
from cpshift.planning.objective import ObjectiveTerm
from cpshift.runtime.annealing import Allowance, acceptance_of, anneal
from cpshift.runtime.budget import Budget
from cpshift.runtime.incumbent import NO_RANK, Incumbent, S, WorkerReport
from cpshift.search.lns import Lns
from cpshift.search.run import Run

_SCALE = 8  # of the acceptance criterion's answers, in the minutes that a piece expects at first
_COOLING = (0, 0.75)
_FIRST_PRICE = 0.005  # of a minute, in typical shift costs
_STEPS_BETWEEN_PRICES = 200
_PRICE_RISE, _PRICE_FALL = 1.03, 0.97
_TOO_DEAR = 0.01  # the share of steps that may fail on the cap
_STEPS_A_SEAT = 2000  # more are of no use
_RANK_A_MINUTE = 1e-6  # what a saved minute takes off the cost in a rank


class _CostCap(NamedTuple):
    """The most that a hardened plan may have of each, in the board's units."""

    cost: int
    money: int
    uncovered: int


class RobustRun(Run):
    """An ordinary run until `harden` is called. From then on its best plan is the least risky.

    Its `rank` ends with the best plan's true cost, which `TrueCostIncumbent` reads. Hardened plans
    rank by the cost of the plan that they began with, less a trifle for each minute saved.
    """

    unpaid: Sequence[ObjectiveTerm] = ()  # parts of the board's cost that are no part of a plan's
    too_dear = 0  # steps that were undone for exceeding the cap
    _cap: _CostCap | None = None
    _true_cost = math.inf

    def keep(self) -> bool:
        if self._cap is not None:
            return self._keep_within(self._cap)
        if is_best := super().keep():
            self._true_cost = self._money() / self.problem.scale
        self.rank = (*self.rank[:2], self._true_cost)
        return is_best

    def harden(self, odds: Odds, allowance: float, budget: Budget, cost: float) -> None:
        """Spends the budget on the plan on the board, which ranks at `cost`.

        No more work is left uncovered, and at most `allowance` times the shifts' cost is added.
        """
        board = self.planner.board
        self._risk = risk = Risk(board, odds, LONGEST)
        board.screens.add(RiskScreen(board, risk))
        for shift in range(board.shifts):
            risk.schedule(shift)
        board.engine.fixpoint()
        extra = math.floor(allowance * board.wages.total())
        self._cap = _CostCap(
            board.objective.cost() + extra, self._money() + extra, board.uncovered.total()
        )
        self._first_cost, self._first_risk = cost, risk.term.total()
        self._make_best()
        if budget.steps is None:
            budget = budget.within(_STEPS_A_SEAT * len(self.problem.seats))
        self.planner.abandon_steps_when(budget.is_spent)
        _RiskLns(self, risk).lessen_risk(budget.until(lambda: not self._least_risk))
        self.return_to_best()

    def _money(self) -> int:
        return self.planner.board.objective.cost() - sum(term.total() for term in self.unpaid)

    def _keep_within(self, cap: _CostCap) -> bool:
        planner, board = self.planner, self.planner.board
        if board.objective.breach() or board.uncovered.total() > cap.uncovered:
            planner.undo()
        elif board.objective.cost() > cap.cost or self._money() > cap.money:
            self.too_dear += 1
            planner.undo()
        elif self._risk.term.total() < self._least_risk:
            self._make_best()
            return True
        else:
            planner.keep()
        return False

    def _make_best(self) -> None:
        """Makes the plan on the board the best one, whatever it costs."""
        self.best_rank = NO_RANK
        super().keep()
        self._least_risk: int = self._risk.term.total()
        saved = (self._first_risk - self._least_risk) / UNITS
        true_cost = self._money() / self.problem.scale
        self.rank = (0, self._first_cost - _RANK_A_MINUTE * saved, true_cost)


class TrueCostIncumbent(Incumbent[S]):
    """For the reports of `RobustRun`s: progress shows what the best plan costs, not its rank."""

    @property
    def leading(self) -> WorkerReport[S]:
        report = super().leading
        return replace(report, rank=(report.rank[0], report.rank[-1]))


class _RiskLns(Lns):
    """The usual steps, on an objective of cost plus priced minutes of knock-on."""

    def __init__(self, run: RobustRun, risk: Risk) -> None:
        super().__init__(run)
        self.run, self._term = run, risk.term

    def lessen_risk(self, budget: Budget) -> None:
        run, board = self.run, self.run.planner.board
        risk_a_piece = self._term.total() / max(1, board.placed.size())
        board.objective.steer(0, 0)
        board.objective.reweigh(self._term, _FIRST_PRICE * board.typical_cost / UNITS)
        run.planner.forbid_breaches()

        def move(allowance: Allowance, progress: float) -> int:
            if run.steps % _STEPS_BETWEEN_PRICES == 0:
                self._adapt_price()
            run.report()
            scale = _SCALE * risk_a_piece * self._term.weight
            return self._step(allowance() * scale, polishing=False)

        anneal(move, acceptance_of(run.plugins, board.random), budget, _COOLING)

    def _adapt_price(self) -> None:
        run, board = self.run, self.run.planner.board
        does_cap_bind = run.too_dear > _TOO_DEAR * _STEPS_BETWEEN_PRICES
        price = self._term.weight * (_PRICE_FALL if does_cap_bind else _PRICE_RISE)
        board.objective.reweigh(self._term, min(price, board.typical_cost / UNITS))
        run.too_dear = 0
