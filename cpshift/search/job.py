"""One worker's search of one scenario, to a plan that the checker has passed."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_uses
from cpshift.check.verdict import Verdict
from cpshift.model.errors import CpshiftError, InputError, NoPlanError, PluginError, suggestion
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.planning.loading import Loader
from cpshift.planning.sketch import Sketch
from cpshift.search.budget import Budget
from cpshift.search.construction import construct
from cpshift.search.legalising import legalise
from cpshift.search.run import Progress, Run, Strategy

# Seconds kept back from the search, to time and check the plan.
_RESERVE = 0.02
_RESERVE_FOR_EACH_SEAT = 7e-5
_MOST_SEEN = 3000  # shifts that are handed on


@dataclass(frozen=True, kw_only=True)
class Job:
    """`deadline` is on the monotonic clock. See `Run` for `round`, `phase`, `worker` and `seen`."""

    scenario: Scenario
    strategy: str
    seed: int
    steps: int | None
    verify: bool
    gap: float = 0
    start: Plan | None = None
    deadline: float = math.inf
    is_optional: bool = False  # there is a plan already, so it need not begin after its deadline
    part: int = 0
    round: int = 0
    phase: tuple[float, float] = (0, 1)
    worker: int = 0
    lower_bound: float | None = None
    seen: Sequence[Sketch] = ()


@dataclass(frozen=True, kw_only=True)
class Outcome:
    part: int
    plan: Plan
    verdict: Verdict
    lower_bound: float | None = None
    is_final: bool = False  # more time would be of no use
    steps: int = 0
    released: int = 0
    first_plan_at: float = 0
    seen: Sequence[Sketch] = ()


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


def work_through(
    jobs: Sequence[Job], plugins: Plugins, stop: Callable[[], bool], tell: Callable[[Message], None]
) -> None:
    """The jobs share the time by their size, and one that ends early leaves its rest to them."""
    for job in _timed(jobs):
        tell(result := work(job, plugins, stop, tell))
        if isinstance(result, Failure) or stop():
            return


def _timed(jobs: Sequence[Job]) -> Iterator[Job]:
    sizes = [size_of(job.scenario) for job in jobs]
    for at, job in enumerate(jobs):
        now = time.monotonic()
        if job.is_optional and now >= job.deadline:
            return
        yield replace(job, deadline=now + (job.deadline - now) * sizes[at] / sum(sizes[at:]))


def work(
    job: Job, plugins: Plugins, stop: Callable[[], bool], tell: Callable[[News], None]
) -> Outcome | Failure:
    run = None
    try:
        run = _set_up(job, plugins, stop, tell)
        if job.start is not None:
            Loader(run.planner).load(run.checker.read(job.start))
            run.has_start = True
        construct(run)
        if job.steps != 0:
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


def _set_up(
    job: Job, plugins: Plugins, stop: Callable[[], bool], tell: Callable[[News], None]
) -> Run:
    problem = Problem(job.scenario)
    reserve = _RESERVE + _RESERVE_FOR_EACH_SEAT * len(problem.seats)
    # Their parameters suit the whole scenario, and need not name anything in this part of it.
    uses = [use.model_dump() for use in job.scenario.rules]
    run = Run(
        problem,
        plugins,
        [rule for rule in bind_uses(uses, None, plugins, None) if not rule.is_about_rosters],
        Budget(job.steps, job.deadline - reserve, stop),
        job.seed,
        gap=job.gap,
        verify=job.verify,
        on_progress=lambda progress: tell(News(job.part, progress)),
    )
    run.round, run.worker, run.lower_bound = job.round, job.worker, job.lower_bound
    run.phase = job.phase
    run.seen = dict.fromkeys(job.seen)
    return run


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
    return Outcome(
        part=job.part,
        plan=plan,
        verdict=verdict,
        # A bound that was reached is the total itself, however the solver's units round that.
        lower_bound=verdict.cost.total if run.is_close_enough(gap=0) else run.lower_bound,
        is_final=run.is_final,
        steps=run.steps,
        released=run.released,
        first_plan_at=run.first_plan_at,
        seen=list(run.seen)[-_MOST_SEEN:],
    )


def no_plan(verdict: Verdict) -> NoPlanError:
    faults = "\n".join(str(violation) for violation in verdict.violations[:10])
    return NoPlanError(f"found no valid plan; the best has these violations:\n{faults}")
