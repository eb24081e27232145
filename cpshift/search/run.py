"""One search of one scenario, in one process."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule
from cpshift.check.checker import Checker
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.planning import Constraint
from cpshift.planning.planner import Planner
from cpshift.planning.reasons import Reasons
from cpshift.planning.rules.blockers import Blockers
from cpshift.search.budget import Budget
from cpshift.search.drift import DriftCheck

_REPORT_EVERY = 0.1  # seconds


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a search is. `fraction` runs from 0 to 1; the rest describes the best plan so far."""

    fraction: float
    steps: int
    cost: float
    shifts: int
    valid: bool  # false while it still breaks a hard rule
    lower_bound: float | None


class Run:
    """What a strategy works with. The best plan is the checkpoint of the planner's trail."""

    def __init__(
        self,
        problem: Problem,
        plugins: Plugins,
        rules: Sequence[BoundRule],
        budget: Budget,
        seed: int,
        *,
        gap: float = 0,
        verify: bool = False,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> None:
        constraints = list(plugins.provided("constraints", Constraint).values())
        self.problem = problem
        self.plugins = plugins
        self.budget = budget
        self.checker = Checker(problem.scenario, rules)
        self.planner = Planner(problem, constraints, seed, rules)
        self.reasons = Reasons(problem, constraints)
        self.drift_check = DriftCheck(self.planner, self.checker) if verify else None
        self.has_start = False  # whether the board holds a given plan
        self.lower_bound: float | None = None  # proven; see `raise_bound`
        self._gap = gap
        self.steps = 0
        self.released = 0
        self.first_plan_at = 0.0
        self.best_rank: tuple[float, ...] = (math.inf, math.inf)  # breach, cost, then tie-breaks
        self._best_shifts = 0
        self._rules = rules
        self._constraints = constraints
        self._on_progress = on_progress
        self._next_report = 0.0

    def keep(self) -> bool:
        """Keeps the planner's last step, and returns whether it made the best plan so far."""
        board = self.planner.board
        hopeless = self.best_rank[0] == 0 and board.ledger.cost() > self.best_rank[1]
        if hopeless or (rank := self.planner.rank()) > self.best_rank:
            self.planner.keep()
            return False
        better = rank < self.best_rank
        self.best_rank, self._best_shifts = rank, board.open_shifts()
        board.engine.trail.checkpoint()
        return better

    def best_cost(self) -> float:
        """Infinite until there is a lawful plan."""
        breach, cost = self.best_rank[:2]
        return math.inf if breach else cost / self.problem.scale

    def raise_bound(self, bound: float) -> None:
        """Only for a cost that no plan can fall below."""
        self.lower_bound = max(bound, self.lower_bound or 0)

    def is_close_enough(self, gap: float | None = None) -> bool:
        """Whether the best plan is proven to be within this gap, or the one that was asked for."""
        if self.lower_bound is None:
            return False
        share = 1 - (self._gap if gap is None else gap)
        return self.best_cost() * share <= self.lower_bound + 0.5 / self.problem.scale

    def return_to_best(self) -> None:
        self.planner.board.engine.trail.rewind()

    def report(self) -> None:
        if self._on_progress is not None and (now := time.monotonic()) >= self._next_report:
            fraction = min(1.0, self.budget.progress(self.steps, self.first_plan_at))
            self._next_report = now + _REPORT_EVERY
            breach, cost = self.best_rank[:2]
            progress = Progress(
                fraction=fraction,
                steps=self.steps,
                cost=cost / self.problem.scale,
                shifts=self._best_shifts,
                valid=not breach,
                lower_bound=self.lower_bound,
            )
            self._on_progress(progress)

    def blockers(self, plan: Plan, is_overdue: Callable[[], bool] = bool) -> Blockers:
        duties = self.checker.read(plan)
        return Blockers(self.problem, self._constraints, self._rules, duties, is_overdue)


class Strategy:
    """A whole search. It finds a first plan on the board, and calls `run.keep` for better ones."""

    name: ClassVar[str]

    def search(self, run: Run) -> None:
        raise NotImplementedError
