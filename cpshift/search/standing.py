"""What all workers together have found, part by part."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.planning.sketch import Sketch
from cpshift.search.job import Outcome, size_of
from cpshift.search.run import Progress


class Standing:
    """Of one part. `cost` and `shifts` may be those of a plan that a worker still holds."""

    def __init__(self, scenario: Scenario, start: Plan | None) -> None:
        self.scenario = scenario
        self.size = size_of(scenario)
        self.start = start
        self.best: Outcome | None = None
        self.cost = math.inf
        self.shifts = 0
        self.valid = False
        self.lower_bound: float | None = None
        self.is_final = False
        self.seen: dict[Sketch, None] = {}

    def note_progress(self, progress: Progress) -> None:
        self._note(progress.valid, progress.cost, progress.shifts, progress.lower_bound)

    def note_cost(self, outcome: Outcome) -> None:
        self._note(True, outcome.verdict.cost.total, outcome.verdict.shifts, outcome.lower_bound)
        self.is_final |= outcome.is_final

    def note_outcome(self, outcome: Outcome) -> None:
        self.note_cost(outcome)
        if self.best is None or outcome.verdict.rank < self.best.verdict.rank:
            self.best = outcome
        for sketch in outcome.seen:
            self.seen.pop(sketch, None)
            self.seen[sketch] = None

    @property
    def is_proven(self) -> bool:
        total = self.best.verdict.cost.total if self.best else math.inf
        return self.lower_bound is not None and total <= self.lower_bound

    def is_within(self, gap: float) -> bool:
        bound = self.lower_bound
        return self.valid and bound is not None and self.cost * (1 - gap) <= bound

    def _note(self, valid: bool, cost: float, shifts: int, bound: float | None) -> None:
        if (not valid, cost) < (not self.valid, self.cost):
            self.valid, self.cost, self.shifts = valid, cost, shifts
        if bound is not None:
            self.lower_bound = max(bound, self.lower_bound or 0)


def bound_of(parts: Sequence[Standing]) -> float | None:
    bounds = [part.lower_bound for part in parts if part.lower_bound is not None]
    return math.fsum(bounds) if bounds else None
