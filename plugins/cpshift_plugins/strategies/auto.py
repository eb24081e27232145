"""The strategies `auto` and `exact`: a matheuristic of LNS and linear programmes.

The first worker proves a bound: by exhaustive search if the scenario is tiny, else from the
workload curve and, where they suit, from a flow of workers and by column generation. All workers
then anneal and minimise the fleet. Later rounds begin by recombining the shifts that any worker has
seen.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import sub
from typing import ClassVar

from cpshift import hookimpl
from cpshift.kernel import COMPILED
from cpshift.planning import Problem
from cpshift.search import Budget, Lns, Run, Strategy

_MOST_SEATS = 16
_MOST_MINUTES_TO_CUT = 60  # exhaustive search tries every pair of cut points
_FAILURES = 50_000 if COMPILED else 1_000  # either takes a fraction of a second
_STEPS = 500
_TIGHTER_PACKING = 2.5
_DAY = 24 * 60
_SEEDING_STEPS = 20  # for each seat
_FEW_SHIFTS = 16  # up to so many, squeezing gets the most time; beyond, less and less
# The most that each stage may take of the round's budget that is left.
_FOR_THE_CURVE = 0.15
_FOR_A_LATE_CURVE = 0.4  # for a whole week, once its days have been searched apart
_FOR_THE_FLOW = 0.7
_FOR_THE_FLOW_IN_ALL = 0.18  # of the whole search's budget, however short the round is
_FOR_SEEDING = 0.1
_FOR_DIVING = 0.7
_FOR_A_DOUBTFUL_DIVE = 0.2  # where the LP does not know all that binds a plan
_FOR_RECOMBINING = 0.2
_FOR_SQUEEZING = 0.8


def _is_tiny(problem: Problem) -> bool:
    to_cut = sum(
        problem.latest_start[task] - problem.earliest_start[task] + problem.tasks[task].length
        for seat, (task, _) in enumerate(problem.seats)
        if problem.is_splittable(seat)
    )
    widest = max(map(sub, problem.latest_start, problem.earliest_start), default=0)
    return len(problem.seats) <= _MOST_SEATS and to_cut <= _MOST_MINUTES_TO_CUT and widest <= _DAY


class Auto(Strategy):
    """The best that there is: LNS and linear programmes in turn, with a proven bound."""

    name = "auto"
    rounds: ClassVar[Sequence[float]] = (0.6, 0.2, 0.2)
    divides = True
    _for_columns = 0.5
    _for_branching = 0.4

    def search(self, run: Run) -> None:
        lns, seats = Lns(run, remembers=True), len(run.problem.seats)
        if run.worker % 2:  # which strength is best depends on the scenario
            packing = run.planner.board.packing
            run.planner.board.objective.reweigh(packing, _TIGHTER_PACKING * packing.weight)
        if run.worker == 0 and not run.is_close_enough():
            if run.lower_bound is None:
                self._prove(run, lns)
            else:
                self._recombine(run)
        if seats <= _MOST_SEATS and run.budget.steps is None:
            self._improve(run, lns, run.budget.within(4 * _STEPS * seats))
            run.is_final = True
        else:
            self._improve(run, lns, run.left())
        run.remember()
        if run.is_close_enough():  # on cost, that is; the tie-breaks may still gain
            lns.polish(run.left().within(_STEPS + seats))
            run.is_final = not run.budget.stop()

    def _improve(self, run: Run, lns: Lns, budget: Budget) -> None:
        if run.is_close_enough():
            return
        board, before = run.planner.board, run.steps
        is_flat = len({option.cost for option in run.problem.options}) == 1
        leads = max(1, len(board.wages.nonzero()))
        share = _FOR_SQUEEZING * (1 if is_flat else min(1, _FEW_SHIFTS / leads))
        if travel := board.travel_cost.total():  # a shift less saves only its wage
            share *= board.wages.total() / (board.wages.total() + travel)
        if share <= _FOR_SQUEEZING / 2:
            lns.anneal(budget.share(1 - share), cooling=run.phase)
        elif run.round == 0:  # where squeezing leads, a later round only goes on with it
            lns.anneal(budget.share(1 - share))
        lns.squeeze(budget.less(run.steps - before).share(0.97))
        if not run.is_close_enough():
            lns.polish(budget.less(run.steps - before))

    def _prove(self, run: Run, lns: Lns) -> None:
        # Site rules and other plugins' constraints make exhaustive search leave legal plans out.
        if _is_tiny(run.problem) and run.knows_every_constraint:
            lns.anneal(run.budget.within(_STEPS))
            proven = run.planner.optimise(-1, _FAILURES)
            run.keep()
            if proven:
                run.raise_bound(run.problem.least_true_cost(run.best_cost()))
                return
        from cpshift.columns import Columns, curve_bound  # slow to load

        share = _FOR_A_LATE_CURVE if run.round else _FOR_THE_CURVE
        run.raise_bound(curve_bound(run.problem, run.budget.share(share), run.checker.site_rules))
        has_columns = Columns.suit(run.problem) and not run.round
        if not has_columns or run.problem.earliest_start != run.problem.latest_start:
            self._bound_by_flow(run)
        if not has_columns:
            return
        seeding = _SEEDING_STEPS * len(run.problem.seats) // run.problem.scenario.team_size
        lns.anneal(run.left().share(_FOR_SEEDING).within(seeding))
        if run.is_close_enough() or (run.budget.steps or seeding) < seeding:
            return
        columns = Columns(run)
        if columns.bound(run.budget.share(self._for_columns)) and not run.is_close_enough():
            columns.dive(
                run.budget.share(_FOR_DIVING if columns.is_exact else _FOR_A_DOUBTFUL_DIVE)
            )
            if columns.is_exact:
                columns.branch(run.left().share(self._for_branching))

    def _bound_by_flow(self, run: Run) -> None:
        from cpshift.columns import flow_bounds

        begins, ends = run.phase
        share = min(_FOR_THE_FLOW, _FOR_THE_FLOW_IN_ALL / (ends - begins))
        budget = run.budget.share(share).until(run.is_close_enough)
        for bound in flow_bounds(run.problem, budget, run.checker.site_rules):
            run.raise_bound(bound)
            run.report()

    def _recombine(self, run: Run) -> None:
        """It pays where one worker's Monday can go with another's Tuesday, and seldom in a day."""
        starts = run.problem.earliest_start
        is_long = max(starts, default=0) - min(starts, default=0) > _DAY
        if is_long or run.round == len(self.rounds) - 1:
            from cpshift.columns import recombine

            recombine(run, run.budget.share(_FOR_RECOMBINING * (1 if is_long else 0.5)))


class Exact(Auto):
    """Branch-and-price until the plan is proven optimal, where pricing is exact; else as `auto`."""

    name = "exact"
    rounds = (1.0,)
    _for_columns = _for_branching = 1.0


@hookimpl
def cpshift_strategies() -> list[type[Strategy]]:
    return [Auto, Exact]
