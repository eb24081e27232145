"""The functions behind `cpshift design`."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import TypedDict, Unpack

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.check.design import DesignChecker
from cpshift.demand.designer import Designer
from cpshift.demand.draft import Draft
from cpshift.demand.grid import Grid, Pattern
from cpshift.demand.reasons import explained
from cpshift.demand.run import DesignRun
from cpshift.kernel import COMPILED
from cpshift.model.complaints import describe
from cpshift.model.curves import unsupported
from cpshift.model.errors import CpshiftError, InputError, InputWarning, suggestion
from cpshift.model.parsing import parse_scenario
from cpshift.model.plan import Plan, Stats
from cpshift.model.scenario import Scenario
from cpshift.search.budget import Budget
from cpshift.search.job import no_plan
from cpshift.search.run import Progress
from cpshift.search.solver import DEFAULT_TIME_LIMIT, require_sane
from cpshift.search.workers import Throttled, Worker

_MOST_CURVES = 62
_SEED_STRIDE = 1_000_003
_RESERVE = 0.2  # seconds to write and check the plan
_RESERVE_FOR_EACH_WORKER_STEP = 1.2e-5
_MOST_HISTORY = 200
_MOST_SWEPT = 20


class Options(TypedDict, total=False):
    """The keyword arguments of `design`. See docs/python.md."""

    time_limit: float | None
    steps: int | None
    seed: int
    workers: int
    strategy: str
    gap: float
    plugins: Iterable[object]
    on_progress: Callable[[Progress], object] | None
    stop: Callable[[], bool] | None


def design(scenario: Scenario, **options: Unpack[Options]) -> Plan:
    """Finds cheap shifts for the scenario's demand curves. The plan has passed the checker."""
    return _Campaign(scenario, **options).conduct()


def sweep(scenario: Scenario, **options: Unpack[Options]) -> Iterator[tuple[int, Plan]]:
    """A design for each cap on shift types, from 1 up to the scenario's own, or else 20.

    They share the time limit, and each starts from the one before, so none costs more.
    """
    most = scenario.design.max_shift_types or _MOST_SWEPT
    seconds = options.get("time_limit")
    if seconds is None and options.get("steps") is None:
        seconds = DEFAULT_TIME_LIMIT
    deadline, start = time.monotonic() + (seconds or 0), list[Pattern]()
    for cap in range(1, most + 1):
        if seconds is not None:
            left = max(0, deadline - time.monotonic())
            options["time_limit"] = left * cap / sum(range(cap, most + 1))
        capped = scenario.design.model_copy(update={"max_shift_types": cap})
        campaign = _Campaign(scenario.model_copy(update={"design": capped}), **options)
        yield cap, campaign.conduct(start)
        start = campaign.best.patterns or []
        if cap >= len(campaign.grid.types) or (options.get("stop") or bool)():
            return


@dataclass(frozen=True)
class _Job:
    scenario: Scenario
    strategy: str
    seed: int
    steps: int | None
    deadline: float
    gap: float
    workers: int
    worker: int = 0
    start: tuple[Pattern, ...] = ()


@dataclass(frozen=True)
class _News:
    """It has `patterns` once a worker is done."""

    worker: int
    rank: tuple[float, float]
    shifts: int = 0
    lower_bound: float | None = None
    steps: int = 0
    patterns: list[Pattern] | None = None


def _grid(scenario: Scenario, plugins: Plugins) -> Grid:
    return Grid(DesignChecker(scenario, bind_rules(scenario, plugins)))


def _work(
    job: _Job,
    plugins: Plugins,
    stop: Callable[[], bool],
    tell: Callable[[_News | CpshiftError], None],
    grid: Grid | None = None,
) -> None:
    def news(run: DesignRun, is_last: bool = False) -> None:
        patterns = run.best if is_last else None
        tell(_News(job.worker, run.rank, len(run.best), run.lower_bound, run.steps, patterns))

    try:
        budget = Budget(job.steps, job.deadline, stop)
        run = DesignRun(grid or _grid(job.scenario, plugins), budget, job.seed, job.gap, news)
        run.worker, run.workers = job.worker, job.workers
        run.offer(job.start)
        plugins.provided("designers", Designer)[job.strategy]().search(run)
        news(run, is_last=True)
    except CpshiftError as error:
        tell(error)
    except Exception as error:
        if (fault := plugins.as_fault_of_plugin(error)) is None:
            raise
        tell(fault)


class _Campaign:
    """This process is the first worker. All end as soon as one's design meets another's bound."""

    def __init__(
        self,
        scenario: Scenario,
        *,
        time_limit: float | None = None,
        steps: int | None = None,
        seed: int = 0,
        workers: int = 1,
        strategy: str = "auto",
        gap: float = 0,
        plugins: Iterable[object] = (),
        on_progress: Callable[[Progress], object] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        self._began = time.monotonic()
        require_sane(time_limit, steps, workers, gap)
        self._given = list(plugins)
        self._plugins = Plugins(self._given)
        scenario = parse_scenario(scenario)
        _require_designable(scenario, strategy, self._plugins)
        assert scenario.demand is not None
        if time_limit is None:
            time_limit = DEFAULT_TIME_LIMIT if steps is None else math.inf
        work = sum(map(sum, scenario.demand.curves.values()))
        deadline = self._began + time_limit - _RESERVE - _RESERVE_FOR_EACH_WORKER_STEP * work
        self._job = _Job(scenario, strategy, seed, steps, deadline, gap, workers)
        self._on_progress, self._stop = on_progress, stop or bool
        self._helpers: list[Worker] = []
        self._news: dict[int, _News] = {}
        self._error: CpshiftError | None = None
        self._history: list[tuple[float, float]] = []

    def conduct(self, start: Iterable[Pattern] = ()) -> Plan:
        job = replace(self._job, start=tuple(start))
        with ExitStack() as stack:
            for number in range(1, job.workers):
                self._helpers.append(helper := Worker(self._given))
                stack.callback(helper.close)
                helper.assign(
                    partial(
                        _work, replace(job, worker=number, seed=job.seed + number * _SEED_STRIDE)
                    )
                )
            self.grid = _grid(job.scenario, self._plugins)
            for note in self.grid.notes:
                warnings.warn(note, InputWarning, stacklevel=3)
            ends = Throttled(self._listen)
            _work(job, self._plugins, lambda: self._stop() or ends(), self._hear, self.grid)
            while any(helper.busy for helper in self._helpers) and not self._is_settled():
                for helper in self._helpers if self._listen() or self._stop() else ():
                    helper.stop()
                time.sleep(0.005)
        if self._error is not None:
            raise self._error
        return self._conclude()

    @property
    def best(self) -> _News:
        done = (news for news in self._news.values() if news.patterns is not None)
        return min(done, key=lambda news: (news.rank, news.worker))

    @property
    def _bound(self) -> float | None:
        bounds = (news.lower_bound for news in self._news.values())
        return max((bound for bound in bounds if bound is not None), default=None)

    def _meets_the_bound(self, news: _News) -> bool:
        """With steps to count, no worker cuts another short, so that the run can be repeated."""
        is_near = news.rank[1] * (1 - self._job.gap) <= (self._bound or 0) * (1 + 1e-6) + 1e-6
        return is_near and not news.rank[0] and self._job.steps is None

    def _is_settled(self) -> bool:
        """Whether there is no need to wait for the other workers."""
        if self._error is not None:
            return True
        is_late = time.monotonic() > self._job.deadline + 1 and not self.best.rank[0]
        return is_late or self._meets_the_bound(self.best)

    def _listen(self) -> bool:
        """Returns whether all should stop."""
        for helper in self._helpers:
            for message in helper.messages():
                self._hear(message)
        self._report()
        return self._error is not None or any(map(self._meets_the_bound, self._news.values()))

    def _hear(self, message: _News | CpshiftError) -> None:
        if isinstance(message, CpshiftError):
            self._error = self._error or message
            return
        self._news[message.worker] = message
        breach, cost = message.rank
        if not breach and (not self._history or cost < self._history[-1][1]):
            self._history.append((round(time.monotonic() - self._began, 2), round(cost, 6)))

    def _report(self) -> None:
        if self._on_progress is not None and self._news:
            best, job = min(self._news.values(), key=lambda news: news.rank), self._job
            progress = Progress(
                fraction=min(
                    1.0, Budget(job.steps, job.deadline).progress(best.steps, self._began)
                ),
                steps=sum(news.steps for news in self._news.values()),
                cost=best.rank[1],
                shifts=best.shifts,
                valid=not best.rank[0],
                lower_bound=self._bound,
            )
            self._on_progress(progress)

    def _conclude(self) -> Plan:
        grid, draft = self.grid, Draft(self.grid)
        draft.replace(self.best.patterns or [])
        plan = grid.plan(draft.with_curves())
        if not (verdict := grid.checker.judge(plan)).valid:
            raise no_plan(verdict)
        total, bound = verdict.cost.total, self._bound
        if total <= (bound or 0) * (1 + 1e-6) + 1e-6:
            bound = total
        stride = 1 + len(self._history) // _MOST_HISTORY
        stats = Stats(
            steps=sum(news.steps for news in self._news.values()),
            seconds=round(time.monotonic() - self._began, 3),
            compiled=COMPILED,
            history=self._history[:-1:stride] + self._history[-1:],
        )
        return Plan(
            cost=verdict.cost,
            lower_bound=bound,
            scenario_digest=None if bound is None else self._job.scenario._digest(),
            shifts=plan.shifts,
            unassigned=explained(grid, verdict.unassigned),
            unreachable=list(grid.unreachable()),
            stats=stats,
        )


def _require_designable(scenario: Scenario, strategy: str, plugins: Plugins) -> None:
    designers = plugins.provided("designers", Designer)
    if scenario.demand is None:
        raise InputError(["demand: is missing; add curves, or make them with cpshift level"])
    problems = describe(unsupported(scenario), scenario)
    if len(scenario.demand.curves) > _MOST_CURVES:
        problems.append(f"demand.curves: there are over {_MOST_CURVES}; join some")
    if strategy not in designers:
        problems.append(f"strategy: {strategy!r} is unknown; {suggestion(strategy, designers)}")
    if problems:
        raise InputError(problems)
