"""The incumbent: the best solution and the best bound that any worker has found for a problem."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from cpshift.model.errors import NoPlanError
from cpshift.runtime.gap import meets

S = TypeVar("S")  # a solver's solution
# Lower is better: by how much a solution breaks hard rules, then its cost, then any tie-breaks.
Rank = tuple[float, ...]
NO_RANK: Rank = (math.inf, math.inf)
INFEASIBLE: Rank = (-1, math.inf)  # a proof that there is no solution outranks all else


@dataclass(frozen=True, kw_only=True)
class WorkerReport(Generic[S]):
    """What a worker says of its job. Most reports only give figures, and hold no `solution`."""

    rank: Rank = NO_RANK
    shifts: int = 0
    lower_bound: float | None = None
    steps: int = 0  # of this job so far
    rule_seconds: Mapping[str, float] = field(default_factory=dict)  # since its last report
    solution: S | None = None
    is_last: bool = False  # the job has ended; until then, a solution is a draft to be saved
    is_final: bool = False  # more time would be of no use, to any worker


class Incumbent(Generic[S]):
    """Gathers the workers' reports on one independent part of a problem.

    `latest` is the best solution that has arrived. `best` is the best as of the last round's end,
    chosen so that it does not depend on which worker was quicker: a seed then repeats a run.
    """

    def __init__(self) -> None:
        self.best: WorkerReport[S] | None = None
        self.latest: WorkerReport[S] | None = None
        self.lower_bound: float | None = None
        self.is_final = False
        self.failure: NoPlanError | None = None  # why a worker found no solution
        self._figures: dict[
            int, WorkerReport[S]
        ] = {}  # by worker, of a solution that it still holds
        self._arrived: dict[int, WorkerReport[S]] = {}  # by worker, the last solution of this round

    @property
    def leading(self) -> WorkerReport[S]:
        """The best that any worker has reported, whether or not its solution has arrived."""
        reports = [self.latest or WorkerReport(), *self._figures.values()]
        return min(reports, key=lambda report: report.rank[:2])

    def is_within(self, gap: float) -> bool:
        breach, cost = self.leading.rank[:2]
        return not breach and meets(cost, self.lower_bound, gap)

    def hear(self, worker: int, report: WorkerReport[S]) -> None:
        if report.lower_bound is not None:
            self.lower_bound = max(report.lower_bound, self.lower_bound or 0)
        self.is_final |= report.is_final
        self._figures[worker] = report
        if report.solution is not None:
            self._arrived[worker] = report
            self.latest = better(self.latest, report)

    def lose(self, worker: int) -> None:
        """Forgets a lost worker's figures, since the solution behind them will never arrive."""
        self._figures.pop(worker, None)

    def close_round(self) -> None:
        """A worker's last solution counts. That is a draft only if the worker was lost."""
        for _, report in sorted(self._arrived.items()):
            self.accept(report)
        self._arrived.clear()

    def accept(self, report: WorkerReport[S]) -> None:
        self.best = better(self.best, report)
        self.latest = better(self.latest, report)


def better(first: WorkerReport[S] | None, second: WorkerReport[S]) -> WorkerReport[S]:
    """The first, in a tie."""
    return second if first is None or second.rank < first.rank else first
