"""What all workers together have found, part by part."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.planning.patterns import ShiftPattern
from cpshift.runtime.progress import Progress
from cpshift.search.job import Outcome, rules_of_part, size_of
from cpshift.search.parts import joined
from cpshift.search.windows import Window, windows_of

_GOLDEN = 0.618  # of a window, by which the cuts move on; so they never return to one place


class Standing:
    """Of one part. `cost` and `shifts` may be those of a plan that a worker still holds.

    `best` is as of the last round's end, and `latest` is the best plan that has come in.
    """

    def __init__(self, scenario: Scenario, start: Plan | None) -> None:
        self.scenario = scenario
        self.size = size_of(scenario)
        self.start = start
        self.best: Outcome | None = None
        self.latest: Outcome | None = None
        self.cost = math.inf
        self.shifts = 0
        self.valid = False
        self.lower_bound: float | None = None
        self.is_final = False
        self.seen: dict[ShiftPattern, None] = {}
        self.windows: list[Window] = []  # if this round's jobs are for those
        self._of_windows: dict[int, Outcome] = {}
        self._checker: Checker | None = None

    def note_progress(self, progress: Progress) -> None:
        if not self.windows:
            self._note(progress.valid, progress.cost, progress.shifts, progress.lower_bound)

    def note_cost(self, outcome: Outcome) -> None:
        if not self.windows:
            verdict = outcome.verdict
            self._note(True, verdict.cost.total, verdict.shifts, outcome.lower_bound)
            self.is_final |= outcome.is_final
            self.latest = _better(self.latest, outcome)

    def note_outcome(self, outcome: Outcome) -> None:
        if self.windows:
            self._of_windows[outcome.window] = _better(
                self._of_windows.get(outcome.window), outcome
            )
            return
        self.note_cost(outcome)
        self.best = _better(self.best, outcome)
        for pattern in outcome.seen:
            self.seen.pop(pattern, None)
            self.seen[pattern] = None

    def cut(self, count: int, number: int, plugins: Plugins) -> None:
        """For the round with this number, if there is a plan yet."""
        if self.best is not None:
            rules = rules_of_part(self.scenario, plugins)
            self._checker = self._checker or Checker(self.scenario, plugins, rules)
            self.windows = windows_of(self._checker, self.best.plan, count, number * _GOLDEN % 1)

    def join_windows(self) -> None:
        """Takes all that they have gained, or else those of them that do not clash."""
        windows, outcomes = self.windows, self._of_windows
        self.windows, self._of_windows = [], {}
        plans = {at: windows[at].restored(outcome.plan) for at, outcome in outcomes.items()}
        if plans and not self._take(windows, plans) and len(plans) > 1:
            taken: dict[int, Plan] = {}
            for at, plan in plans.items():
                taken |= {at: plan} if self._take(windows, taken | {at: plan}) else {}

    def _take(self, windows: Sequence[Window], plans: Mapping[int, Plan]) -> bool:
        assert self.best is not None
        assert self._checker is not None
        plan = joined([plans.get(at) or w.restored(w.plan) for at, w in enumerate(windows)])
        verdict = self._checker.judge(plan)
        if not verdict.valid or verdict.rank > self.best.verdict.rank:
            return False
        self.best = replace(self.best, plan=plan, verdict=verdict)  # also in a tie, to move on
        self.note_cost(self.best)
        self.is_final = self.is_proven
        return True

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


def _better(first: Outcome | None, second: Outcome) -> Outcome:
    return second if first is None or second.verdict.rank < first.verdict.rank else first


def bound_of(parts: Sequence[Standing]) -> float | None:
    bounds = [part.lower_bound for part in parts if part.lower_bound is not None]
    return math.fsum(bounds) if bounds else None
