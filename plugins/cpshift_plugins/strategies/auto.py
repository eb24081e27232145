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
_SEEDING_STEPS = 20  # for each seat
# The most that each stage may take of the budget that is left.
_FOR_THE_CURVE = 0.07
_FOR_SEEDING = 0.1
_FOR_COLUMNS = 0.8


def _is_tiny(problem: Problem) -> bool:
    to_cut = sum(
        problem.latest_start[task] - problem.earliest_start[task] + problem.tasks[task].length
        for seat, (task, _) in enumerate(problem.seats)
        if problem.is_splittable(seat)
    )
    return len(problem.seats) <= _MOST_SEATS and to_cut <= _MOST_MINUTES_TO_CUT


class Auto(Strategy):
    """The best that there is: LNS with a proven bound, and column generation for fixed tasks."""

    name = "auto"

    def search(self, run: Run) -> None:
        if run.budget.steps == 0:
            return
        lns, seats = Lns(run), len(run.problem.seats)
        # Site rules and other plugins' constraints make exhaustive search leave legal plans out.
        modules = [type(constraint).__module__ for constraint in run.planner.constraints]
        if _is_tiny(run.problem) and all(name.startswith("cpshift_plugins.") for name in modules):
            lns.anneal(run.budget.within(_STEPS))
            proven = run.planner.optimise(-1, _FAILURES)
            run.keep()
            if proven:
                run.raise_bound(run.best_cost())
        if not run.is_close_enough():
            self._use_linear_programmes(run, lns)
        budget = run.budget.less(run.steps)
        if not run.is_close_enough():
            few = seats <= _MOST_SEATS and budget.steps is None
            lns.anneal(budget.within(4 * _STEPS * seats) if few else budget)
        if run.is_close_enough():  # on cost, that is; the tie-breaks may still gain
            lns.polish(run.budget.less(run.steps).within(_STEPS + seats))

    def _use_linear_programmes(self, run: Run, lns: Lns) -> None:
        from cpshift.columns import (  # slow to load
            can_generate_columns,
            curve_bound,
            generate_columns,
        )

        run.raise_bound(curve_bound(run.problem, run.budget.share(_FOR_THE_CURVE)))
        if can_generate_columns(run.problem):
            seeding = _SEEDING_STEPS * len(run.problem.seats)
            lns.anneal(run.budget.less(run.steps).share(_FOR_SEEDING).within(seeding))
            affordable = run.budget.steps is None or run.budget.steps >= seeding
            if affordable and not run.is_close_enough():
                generate_columns(run, run.budget.share(_FOR_COLUMNS))


@hookimpl
def cpshift_strategies() -> list[type[Strategy]]:
    return [Auto]
