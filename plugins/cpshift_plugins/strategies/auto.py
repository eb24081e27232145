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
    """The best that there is: LNS, which ends early on a tiny scenario, if it can with a proof."""

    name = "auto"

    def search(self, run: Run) -> None:
        lns, budget = Lns(run), run.budget
        if _is_tiny(run.problem) and not run.problem.scenario.rules and budget.steps != 0:
            lns.anneal(budget.within(_STEPS))
            run.proven = run.planner.optimise(-1, _FAILURES)
            run.keep()
            budget = budget.less(run.steps)
        if run.proven:
            lns.polish(budget.within(_STEPS))
        elif len(run.problem.seats) <= _MOST_SEATS and budget.steps is None:
            lns.anneal(budget.within(_STEPS * 4 * len(run.problem.seats)))
        else:
            lns.anneal(budget)


@hookimpl
def cpshift_strategies() -> list[type[Strategy]]:
    return [Auto]
