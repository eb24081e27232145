"""One worker's design of one scenario."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cpshift.demand.draft import WorkingDesign
from cpshift.demand.grid import Grid, Pattern
from cpshift.kernel import Random
from cpshift.runtime.budget import Budget
from cpshift.runtime.gap import proven
from cpshift.runtime.run import SolverRun


class DesignRun(SolverRun):
    """What a design strategy works with. It offers designs, and the run keeps the `best`."""

    def __init__(
        self,
        grid: Grid,
        budget: Budget,
        seed: int = 0,
        gap: float = 0,
    ) -> None:
        super().__init__(budget, gap)
        self.grid = grid
        self.random = Random(seed)
        self.draft = WorkingDesign(grid)
        self.best: list[Pattern] = []
        self.promising: list[Pattern] = []  # the cheapest, if plan rules are left out
        self._least = math.inf
        self.empty_cost = self.draft.cost
        self.keep()

    def keep(self, verdict: tuple[float, float] | None = None) -> None:
        """Keeps the draft's changes. `verdict` is what plan rules say of it, if that is known."""
        draft = self.draft
        draft.keep()
        unmet = 0 if draft.counts.is_lawful() else 1
        if not unmet and draft.cost < self._least:
            self.promising, self._least = list(draft.patterns), draft.cost
        if (unmet, draft.cost) >= self.rank:
            return
        breach, price = verdict or draft.rules.of_plan(draft.patterns)
        if (rank := (unmet + breach, draft.cost + price)) < (self.rank[0], self.rank[1] - 1e-9):
            self.best, self.rank = list(draft.patterns), rank

    def offer(self, patterns: Sequence[Pattern]) -> None:
        if len({self.grid.type[pattern.variant] for pattern in patterns}) <= self.grid.most_types:
            self.draft.replace(patterns)
            self.keep()

    def raise_bound(self, bound: float) -> None:
        """Only for a cost that no design can fall below."""
        if self.grid.is_complete and math.isfinite(bound):
            super().raise_bound(proven(bound, self.grid.cost_step))

    def _count_shifts(self) -> int:
        return len(self.best)
