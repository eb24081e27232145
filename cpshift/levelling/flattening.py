"""The second half of levelling, as one worker does it: resource levelling by LNS.

In go a scenario of tours and a plan for it. Out comes a plan with no more tours, whose workload
has the least sum of squares that was found. That sum is the cost in its reports.
"""

from __future__ import annotations

from cpshift.levelling.tours import held_to
from cpshift.levelling.workload import Workload
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.runtime.jobs import Context
from cpshift.search import Lns, Run

_PENALTY = 1e4  # for a tour too many or an uncovered minute; far above what either can save
_FEW_SEATS = 16
_STEPS_A_SEAT = 1000  # for a few seats, more are of no use


class _LevellingRun(Run):
    def __init__(self, problem: Problem, context: Context) -> None:
        plugins, budget, seed = context.plugins, context.budget, context.job.seed
        super().__init__(problem, plugins, [], budget, seed, more_constraints=[Workload])
        workload = next(one for one in self.planner.constraints if isinstance(one, Workload))
        self._unit = workload.profile.unit
        self.attach(context)

    def keep(self) -> bool:
        is_best = super().keep()
        self.rank = self.best_rank[0], self.best_rank[1] / self._unit
        return is_best

    def flattest(self) -> Plan | None:
        with self.at_best() as is_there:
            return self.planner.plan() if is_there else None


def flatten(tours: Scenario, first: Plan, context: Context) -> None:
    context.budget.require_time()
    run = _LevellingRun(Problem(held_to(tours, first, _PENALTY)), context)
    budget, seats = run.budget, len(run.problem.seats)
    run.planner.abandon_steps_when(budget.is_spent)
    run.load(first)
    run.has_start = False  # its starts were not chosen to be flat, so the annealing begins hot
    if not run.planner.complete():
        run.finish(None)
        return
    run.keep()
    run.send_drafts(run.flattest, at_once=False)
    if seats <= _FEW_SEATS and budget.steps is None:
        budget = budget.within(_STEPS_A_SEAT * seats)
    Lns(run).anneal(budget)
    run.finish(run.planner.plan())
