"""One search of one scenario, in one process."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.model.problem import Problem
from cpshift.planning import Constraint
from cpshift.planning.planner import Planner
from cpshift.planning.reasons import Reasons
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


class Run:
    """What a strategy works with. The best plan is the checkpoint of the planner's trail."""

    def __init__(
        self,
        problem: Problem,
        plugins: Plugins,
        budget: Budget,
        seed: int,
        *,
        verify: bool = False,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> None:
        constraints = list(plugins.provided("constraints", Constraint).values())
        self.problem = problem
        self.plugins = plugins
        self.budget = budget
        self.checker = Checker(problem.scenario)
        self.planner = Planner(problem, constraints, seed)
        self.reasons = Reasons(problem, constraints)
        self.drift_check = DriftCheck(self.planner, self.checker) if verify else None
        self.has_start = False  # whether the board holds a given plan
        self.proven = False  # set by a strategy that has shown the best plan to be the cheapest
        self.steps = 0
        self.released = 0
        self.first_plan_at = 0.0
        self.best_rank: tuple[float, ...] = (float("inf"),)
        self._best_shifts = 0
        self._on_progress = on_progress
        self._next_report = 0.0

    def keep(self) -> bool:
        """Keeps the planner's last step, and returns whether it made the best plan so far."""
        board = self.planner.board
        if (
            board.ledger.cost() > self.best_rank[0]
            or (rank := self.planner.rank()) > self.best_rank
        ):
            self.planner.keep()
            return False
        better = rank < self.best_rank
        self.best_rank, self._best_shifts = rank, board.open_shifts()
        board.engine.trail.checkpoint()
        return better

    def return_to_best(self) -> None:
        self.planner.board.engine.trail.rewind()

    def report(self, fraction: float) -> None:
        if self._on_progress is not None and (now := time.monotonic()) >= self._next_report:
            self._next_report = now + _REPORT_EVERY
            cost = self.best_rank[0] / self.problem.scale
            self._on_progress(
                Progress(fraction=fraction, steps=self.steps, cost=cost, shifts=self._best_shifts)
            )


class Strategy:
    """A whole search. It finds a first plan on the board, and calls `run.keep` for better ones."""

    name: ClassVar[str]

    def search(self, run: Run) -> None:
        raise NotImplementedError
