"""One worker's design of one scenario."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from cpshift.demand.draft import Draft
from cpshift.demand.grid import Grid, Pattern
from cpshift.kernel import Random
from cpshift.runtime.budget import Budget
from cpshift.runtime.gap import meets, proven


class DesignRun:
    """What a design strategy works with. `worker` counts from 0, up to `workers`."""

    def __init__(
        self,
        grid: Grid,
        budget: Budget,
        seed: int = 0,
        gap: float = 0,
        on_change: Callable[[DesignRun], object] = bool,
    ) -> None:
        self.grid = grid
        self.budget = budget
        self.random = Random(seed)
        self.draft = Draft(grid)
        self.worker, self.workers, self.steps = 0, 1, 0
        self.best: list[Pattern] = []
        self.rank = math.inf, math.inf  # by how much the best design is unlawful, and its cost
        self.promising: list[Pattern] = []  # the cheapest, if plan rules are left out
        self._least = math.inf
        self.lower_bound: float | None = None
        self._gap = gap
        self._on_change = on_change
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
        breach, price = verdict or draft.vetting.of_plan(draft.patterns)
        if (rank := (unmet + breach, draft.cost + price)) < (self.rank[0], self.rank[1] - 1e-9):
            self.best, self.rank = list(draft.patterns), rank
            self._on_change(self)

    def offer(self, patterns: Sequence[Pattern]) -> None:
        if len({self.grid.type[pattern.variant] for pattern in patterns}) <= self.grid.most_types:
            self.draft.replace(patterns)
            self.keep()

    def best_cost(self) -> float:
        """Infinite until there is a lawful design."""
        return math.inf if self.rank[0] else self.rank[1]

    def raise_bound(self, bound: float) -> None:
        """Only for a cost that no design can fall below."""
        if not (self.grid.is_complete and math.isfinite(bound)):
            return
        self.lower_bound = max(proven(bound, self.grid.cost_step), self.lower_bound or 0)
        self._on_change(self)

    def is_close_enough(self) -> bool:
        return meets(self.best_cost(), self.lower_bound, self._gap)
