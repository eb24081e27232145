"""One worker's search, from a scenario to a plan that the checker has passed."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from cpshift.api.manager import Plugins
from cpshift.check.verdict import Verdict
from cpshift.kernel import COMPILED
from cpshift.model.errors import InputError, NoPlanError, suggestion
from cpshift.model.plan import Plan, Stats, Unassigned
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.planning.loading import Loader
from cpshift.search.budget import Budget
from cpshift.search.construction import construct
from cpshift.search.run import Progress, Run, Strategy

# Kept back from the search, to time, check and write the plan.
_RESERVE = 0.1
_RESERVE_FOR_EACH_SEAT = 4e-5


@dataclass(frozen=True, kw_only=True)
class Job:
    """Times are on the monotonic clock."""

    scenario: Scenario
    start: Plan | None
    strategy: str
    seed: int
    steps: int | None
    began: float
    deadline: float
    verify: bool


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    rank: tuple[float, ...]


def find_strategy(name: str, plugins: Plugins) -> type[Strategy]:
    strategies = plugins.provided("strategies", Strategy)
    if name not in strategies:
        raise InputError([f"strategy: {name!r} is unknown; {suggestion(name, strategies)}"])
    return strategies[name]


def work(
    job: Job,
    plugins: Plugins,
    stop: Callable[[], bool],
    on_progress: Callable[[Progress], object] | None = None,
) -> Outcome:
    problem = Problem(job.scenario)
    reserve = _RESERVE + _RESERVE_FOR_EACH_SEAT * len(problem.seats)
    budget = Budget(job.steps, job.deadline - reserve, stop)
    run = Run(problem, plugins, budget, job.seed, verify=job.verify, on_progress=on_progress)
    plans = []
    if job.start is not None:
        plans.append(run.checker.restate(job.start))
        Loader(run.planner).load(run.checker.read(job.start))
        run.has_start = True
    construct(run)
    find_strategy(job.strategy, plugins)().search(run)
    run.return_to_best()
    plans.append(run.planner.plan())
    judged = [(run.checker.judge(plan), plan) for plan in plans]
    valid = [(verdict, plan) for verdict, plan in judged if verdict.valid]
    if not valid:
        faults = "\n".join(str(violation) for violation in judged[-1][0].violations[:10])
        raise NoPlanError(f"the checker refused the plan that the search found:\n{faults}")
    verdict, plan = min(valid, key=lambda pair: pair[0].rank)
    return Outcome(_with_outcome(plan, verdict, run, job), verdict.rank)


def _with_outcome(plan: Plan, verdict: Verdict, run: Run, job: Job) -> Plan:
    return Plan(
        cost=verdict.cost,
        lower_bound=verdict.cost.total if run.proven else None,
        shifts=plan.shifts,
        unassigned=_explained(verdict.unassigned, plan, run),
        stats=Stats(
            steps=run.steps,
            seconds=round(time.monotonic() - job.began, 3),
            compiled=COMPILED,
            released=run.released,
            first_plan_seconds=round(run.first_plan_at - job.began, 3),
        ),
    )


def _explained(unassigned: list[Unassigned], plan: Plan, run: Run) -> list[Unassigned]:
    if not unassigned:
        return []
    covered = defaultdict(list)
    for shift in plan.shifts:
        for activity in shift.activities:
            start = run.problem.calendar.minute(activity.start)
            covered[activity.task, activity.seat_number].append((start, start + activity.length))
    explained = []
    for item in unassigned:
        seat = run.problem.seat_index[item.task, item.seat]
        reason = run.reasons.explain(seat, covered[item.task, item.seat])
        explained.append(item.model_copy(update={"reason": reason}))
    return explained
