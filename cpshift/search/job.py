"""One worker's search of one scenario, to a plan that the checker has passed."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule, bind_uses
from cpshift.check.verdict import Verdict
from cpshift.model.errors import CpshiftError, InputError, NoPlanError, PluginError, suggestion
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.planning.loading import Loader
from cpshift.planning.patterns import ShiftPattern
from cpshift.runtime.budget import Budget
from cpshift.runtime.progress import Progress
from cpshift.runtime.workers import Channel
from cpshift.search.construction import construct
from cpshift.search.legalising import legalise
from cpshift.search.run import Run, Strategy

# Seconds kept back from the search, to time and check the plan.
_RESERVE = 0.02
_RESERVE_FOR_EACH_SEAT = 7e-5
_MOST_SEEN = 3000  # shifts that are handed on


@dataclass(frozen=True, kw_only=True)
class Job:
    """Times are on the monotonic clock. See `Run` for `round`, `phase`, `worker` and `seen`."""

    scenario: Scenario
    strategy: str
    seed: int
    steps: int | None
    verify: bool
    gap: float = 0
    start: Plan | None = None
    deadline: float = math.inf
    due: float = math.inf  # when the whole search must end
    weight: float = 1  # how many times as large the whole scenario is
    sends_drafts: bool = False
    is_optional: bool = False  # there is a plan already, so it need not begin after its deadline
    part: int = 0
    window: int = 0
    round: int = 0
    phase: tuple[float, float] = (0, 1)
    worker: int = 0
    lower_bound: float | None = None
    seen: Sequence[ShiftPattern] = ()


@dataclass(frozen=True, kw_only=True)
class Outcome:
    part: int
    plan: Plan
    verdict: Verdict
    window: int = 0
    is_settled: bool = True  # or else a draft, from a job that goes on
    check_seconds: float = 0  # that the site rules take over this plan
    lower_bound: float | None = None
    is_final: bool = False  # more time would be of no use
    steps: int = 0
    released: int = 0
    first_plan_at: float = 0
    seen: Sequence[ShiftPattern] = ()


@dataclass(frozen=True)
class News:
    """Of a job under way."""

    part: int
    progress: Progress


@dataclass(frozen=True)
class Failure:
    """A job's error, with the best valid plan until then if there is one."""

    error: CpshiftError
    outcome: Outcome | None


Message = Outcome | News | Failure


def find_strategy(name: str, plugins: Plugins) -> type[Strategy]:
    strategies = plugins.provided("strategies", Strategy)
    if name not in strategies:
        raise InputError([f"strategy: {name!r} is unknown; {suggestion(name, strategies)}"])
    return strategies[name]


def size_of(scenario: Scenario) -> int:
    return 1 + sum(task.workers for task in scenario.tasks)


def rules_of_part(scenario: Scenario, plugins: Plugins) -> list[BoundRule]:
    """Their parameters suit the whole scenario, and need not name anything in this part of it."""
    uses = [use.model_dump() for use in scenario.rules]
    return [rule for rule in bind_uses(uses, None, plugins, None) if not rule.is_about_rosters]


def work_through(jobs: Sequence[Job], channel: Channel) -> None:
    """The jobs share the time by their size, and one that ends early leaves its rest to them."""
    jobs = [replace(j, deadline=j.deadline + channel.skew, due=j.due + channel.skew) for j in jobs]
    for job in _timed(jobs):
        if job.is_optional and channel.stop():
            return
        channel.send(result := work(job, channel))
        if isinstance(result, Failure):
            return


def _timed(jobs: Sequence[Job]) -> Iterator[Job]:
    sizes = [size_of(job.scenario) for job in jobs]
    for at, job in enumerate(jobs):
        now = time.monotonic()
        if job.is_optional and now >= job.deadline:
            return
        yield replace(job, deadline=now + (job.deadline - now) * sizes[at] / sum(sizes[at:]))


def work(job: Job, channel: Channel) -> Outcome | Failure:
    run, plugins = None, channel.plugins
    try:
        run = _set_up(job, channel)
        if job.start is not None:
            Loader(run.planner).load(run.checker.read(job.start))
            run.has_start = True
        construct(run)
        if job.steps != 0:
            if job.sends_drafts:
                run.send_drafts(
                    partial(_draft, run, job, channel), job.due, at_once=not job.is_optional
                )
            find_strategy(job.strategy, plugins)().search(run)
        run.return_to_best()
        legalise(run)
        return _outcome(run, job)
    except PluginError as error:
        return Failure(error, _best_so_far(run, job))
    except CpshiftError as error:
        return Failure(error, None)
    except Exception as error:
        if (fault := plugins.as_fault_of_plugin(error)) is None:
            raise
        fault.__cause__ = error
        return Failure(fault, _best_so_far(run, job))


def _set_up(job: Job, channel: Channel) -> Run:
    problem = Problem(job.scenario)
    reserve = _RESERVE + _RESERVE_FOR_EACH_SEAT * len(problem.seats)
    run = Run(
        problem,
        channel.plugins,
        rules_of_part(job.scenario, channel.plugins),
        Budget(job.steps, job.deadline - reserve, channel.stop),
        job.seed,
        gap=job.gap,
        verify=job.verify,
        on_progress=lambda progress: channel.send(News(job.part, progress)),
    )
    run.leave_time_for_rules(job.due, job.weight)
    run.round, run.worker, run.lower_bound = job.round, job.worker, job.lower_bound
    run.phase = job.phase
    run.seen = dict.fromkeys(job.seen)
    return run


def _draft(run: Run, job: Job, channel: Channel) -> None:
    if (verdict := run.checker.judge(plan := run.planner.plan())).valid:
        seconds = run.check_seconds()
        channel.send(
            Outcome(
                part=job.part, plan=plan, verdict=verdict, is_settled=False, check_seconds=seconds
            )
        )


def _best_so_far(run: Run | None, job: Job) -> Outcome | None:
    if run is None:
        return None
    run.planner.undo()
    with suppress(Exception):  # the plugin may well fail again
        run.return_to_best()
        legalise(run)
    with suppress(Exception):
        run.planner.undo()
        return _outcome(run, job)
    return None


def _outcome(run: Run, job: Job) -> Outcome:
    run.return_to_best()
    plans = [run.checker.restate(job.start)] if job.start is not None else []
    judged = [(run.checker.judge(plan), plan) for plan in [*plans, run.planner.plan()]]
    valid = [(verdict, plan) for verdict, plan in judged if verdict.valid]
    if not valid:
        raise no_plan(judged[-1][0])
    verdict, plan = min(valid, key=lambda pair: pair[0].rank)
    # A bound that was reached is the total itself, however the solver's units round that.
    total, rounding = verdict.cost.total, (verdict.shifts + 1) / run.problem.scale
    is_proven = run.is_close_enough(gap=0) and total <= run.best_cost() * (1 + 1e-6) + rounding
    return Outcome(
        part=job.part,
        plan=plan,
        verdict=verdict,
        window=job.window,
        check_seconds=run.check_seconds(),
        lower_bound=total if is_proven else run.lower_bound,
        is_final=run.is_final,
        steps=run.steps,
        released=run.released,
        first_plan_at=run.first_plan_at,
        seen=list(run.seen)[-_MOST_SEEN:],
    )


def no_plan(verdict: Verdict) -> NoPlanError:
    faults = "\n".join(str(violation) for violation in verdict.violations[:10])
    return NoPlanError(f"found no valid plan; the best has these violations:\n{faults}")
