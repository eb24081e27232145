"""One worker's search, from a scenario to a plan that the checker has passed."""

from __future__ import annotations

import math
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.check.verdict import Verdict
from cpshift.kernel import COMPILED
from cpshift.model.errors import CpshiftError, InputError, NoPlanError, PluginError, suggestion
from cpshift.model.plan import Plan, Stats, Unassigned
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.planning.loading import Loader
from cpshift.search.budget import Budget
from cpshift.search.construction import construct
from cpshift.search.legalising import legalise
from cpshift.search.run import Progress, Run, Strategy

# Kept back from the search, to time, check and write the plan.
_RESERVE = 0.1
_RESERVE_FOR_EACH_SEAT = 7e-5
_TIME_TO_EXPLAIN = 1.5  # seconds past the deadline
_CUT_SHORT = "not placed: the run ended before the reason was found"


@dataclass(frozen=True, kw_only=True)
class Job:
    """Times are on the monotonic clock."""

    scenario: Scenario
    strategy: str
    seed: int
    steps: int | None
    verify: bool
    gap: float = 0
    start: Plan | None = None
    began: float = field(default_factory=time.monotonic)
    deadline: float = math.inf


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    rank: tuple[float, ...]
    close_enough: bool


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
    rules = bind_rules(job.scenario, plugins)
    run = None
    try:
        run = Run(
            problem,
            plugins,
            rules,
            budget,
            job.seed,
            gap=job.gap,
            verify=job.verify,
            on_progress=on_progress,
        )
        if job.start is not None:
            Loader(run.planner).load(run.checker.read(job.start))
            run.has_start = True
        construct(run)
        find_strategy(job.strategy, plugins)().search(run)
        run.return_to_best()
        legalise(run)
        return _outcome(run, job, explain=True)
    except PluginError as error:
        error.plan = _best_plan_so_far(run, job)
        raise
    except CpshiftError:
        raise
    except Exception as error:
        if (fault := plugins.as_fault_of_plugin(error)) is None:
            raise
        fault.plan = _best_plan_so_far(run, job)
        raise fault from error


def _best_plan_so_far(run: Run | None, job: Job) -> Plan | None:
    if run is None:
        return None
    run.planner.undo()
    with suppress(Exception):  # the plugin may well fail again
        run.return_to_best()
        legalise(run)
    with suppress(Exception):
        run.planner.undo()
        return _outcome(run, job, explain=False).plan
    return None


def _outcome(run: Run, job: Job, explain: bool) -> Outcome:
    run.return_to_best()
    plans = [run.checker.restate(job.start)] if job.start is not None else []
    judged = [(run.checker.judge(plan), plan) for plan in [*plans, run.planner.plan()]]
    valid = [(verdict, plan) for verdict, plan in judged if verdict.valid]
    if not valid:
        faults = "\n".join(str(violation) for violation in judged[-1][0].violations[:10])
        raise NoPlanError(f"found no valid plan; the best has these violations:\n{faults}")
    verdict, plan = min(valid, key=lambda pair: pair[0].rank)
    unassigned = [item.model_copy(update={"reason": _CUT_SHORT}) for item in verdict.unassigned]
    if explain and unassigned:
        unassigned = _explained(unassigned, plan, run)
    return Outcome(
        _with_outcome(plan, verdict, unassigned, run, job), verdict.rank, run.is_close_enough()
    )


def _with_outcome(
    plan: Plan, verdict: Verdict, unassigned: list[Unassigned], run: Run, job: Job
) -> Plan:
    return Plan(
        cost=verdict.cost,
        lower_bound=_bound(run, verdict.cost.total),
        shifts=plan.shifts,
        unassigned=unassigned,
        stats=Stats(
            steps=run.steps,
            seconds=round(time.monotonic() - job.began, 3),
            compiled=COMPILED,
            released=run.released,
            first_plan_seconds=round(max(0, run.first_plan_at - job.began), 3),
        ),
    )


def _bound(run: Run, total: float) -> float | None:
    """A bound that was reached is the total itself, however the solver's units round that."""
    return total if run.is_close_enough(gap=0) else run.lower_bound


def _explained(unassigned: list[Unassigned], plan: Plan, run: Run) -> list[Unassigned]:
    ends = time.monotonic() if run.budget.stop() else max(time.monotonic(), run.budget.deadline)
    is_overdue = Budget(None, ends + _TIME_TO_EXPLAIN).is_spent
    blockers = run.blockers(plan, is_overdue)
    covered = defaultdict(list)
    for shift in plan.shifts:
        for activity in shift.activities:
            start = run.problem.calendar.minute(activity.start)
            covered[activity.task, activity.seat_number].append((start, start + activity.length))
    explained = []
    for item in unassigned:
        if not is_overdue():
            seat = run.problem.seat_index[item.task, item.seat]
            reason = run.reasons.explain(seat, covered[item.task, item.seat], blockers)
            if not is_overdue():  # or a step was cut short, and proved nothing
                item = item.model_copy(update={"reason": reason})
        explained.append(item)
    return explained
