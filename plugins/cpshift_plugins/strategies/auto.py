"""The strategy `auto`."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.kernel import COMPILED
from cpshift.planning import Problem
from cpshift.search import Lns, Run, Strategy

_MOST_SEATS = 16
_MOST_MINUTES_TO_CUT = 60  # exhaustive search tries every pair of cut points
_FAILURES = 50_000 if COMPILED else 1_000  # either takes a fraction of a second
_STEPS = 500


def _is_tiny(problem: Problem) -> bool:
    to_cut = sum(
        problem.latest_start[task] - problem.earliest_start[task] + problem.tasks[task].length
        for seat, (task, _) in enumerate(problem.seats)
        if problem.is_splittable(seat)
    )
    return len(problem.seats) <= _MOST_SEATS and to_cut <= _MOST_MINUTES_TO_CUT


class Auto(Strategy):
    """The best that there is: LNS, and for a tiny scenario a proof that ends the search early."""

    name = "auto"

    def search(self, run: Run) -> None:
        lns = Lns(run)
        if _is_tiny(run.problem) and run.budget.steps != 0:
            lns.anneal(run.budget.within(_STEPS))
            run.proven = run.planner.optimise(-1, _FAILURES)
            run.keep()
        if run.proven:
            lns.polish(run.budget.less(run.steps).within(_STEPS))
        else:
            lns.anneal(run.budget.less(run.steps))


@hookimpl
def cpshift_strategies() -> list[type[Strategy]]:
    return [Auto]
