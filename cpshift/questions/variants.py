"""The function behind `cpshift what-if`."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Unpack

from cpshift.api.rulebook import bind_rules
from cpshift.model.curves import has_own_curves
from cpshift.model.errors import CpshiftError, InputError, NoPlanError
from cpshift.model.parsing import parse_scenario
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.runtime.options import Settings, StrategyOptions, settings_of
from cpshift.runtime.pacing import Throttled
from cpshift.runtime.pool import worker_pool
from cpshift.runtime.progress import Progress
from cpshift.runtime.workers import Channel, Worker, WorkerJob, wait_for
from cpshift.search.job import find_strategy
from cpshift.search.solver import solve

_SEED_STRIDE = 1_000_003_000
_ENDED = "the run ended before its turn"


@dataclass(frozen=True, kw_only=True)
class WhatIf:
    """Without a `plan`, there is a `reason`."""

    scenario: Scenario
    plan: Plan | None = None
    reason: str = ""


def what_if(scenarios: Sequence[Scenario], **options: Unpack[StrategyOptions]) -> list[WhatIf]:
    """Solves each with the same effort. They share the time limit and the workers."""
    settings = settings_of(options, StrategyOptions)
    scenarios = [parse_scenario(scenario) for scenario in scenarios]
    for scenario in scenarios:
        bind_rules(scenario, settings.plugins, scenario.name)
        if not has_own_curves(scenario):
            find_strategy(settings.strategy, settings.plugins)
    with worker_pool(settings) as workers:
        return _Trials(scenarios, settings, workers).run()


def _try(
    at: int,
    scenario: Scenario,
    deadline: float,
    options: dict[str, Any],
    channel: Channel,
) -> None:
    seconds = max(0, deadline + channel.skew - time.monotonic()) if deadline < math.inf else None
    options = options | {
        "time_limit": seconds,
        "plugins": channel.plugins.given,
        "stop": channel.stop,
    }
    search: Callable[..., Plan] = solve
    if has_own_curves(scenario):
        from cpshift.demand.designing import design as search
    try:
        channel.send((at, search(scenario, **options)))
    except CpshiftError as error:
        channel.send((at, error))


class _Trials:
    """In waves, in each of which every worker has one scenario. A lost worker's gets another go."""

    def __init__(
        self, scenarios: Sequence[Scenario], settings: Settings, workers: Sequence[Worker]
    ) -> None:
        self._settings, self._workers = settings, workers
        self._found = [WhatIf(scenario=scenario, reason=_ENDED) for scenario in scenarios]
        self._error: CpshiftError | None = None

    def run(self) -> list[WhatIf]:
        settings = self._settings
        while (waiting := self._waiting()) and not (settings.stop() or self._error):
            workers = [worker for worker in self._workers if worker.alive]
            hands, now = 1 + len(workers), time.monotonic()
            deadline = now + (settings.deadline - now) / math.ceil(len(waiting) / hands)
            seeds = max(1, hands // len(self._found))
            _, *jobs = (self._job_of(at, n, deadline) for at in waiting for n in range(seeds))
            for worker, job in zip(workers, jobs, strict=False):
                worker.assign(job)
            own = self._job_of(waiting[0], 0, deadline, on_progress=self._report)
            own(
                Channel(
                    settings.plugins,
                    Throttled(lambda: self._listen() or settings.stop()),
                    self._hear,
                )
            )
            until = max(deadline, time.monotonic()) + 0.5
            wait_for(workers, self._listen, settings.stop, until)
        if self._error is not None:
            raise self._error
        return self._found

    def _waiting(self) -> list[int]:
        return [at for at, one in enumerate(self._found) if one.reason == _ENDED]

    def _job_of(self, at: int, seed: int, deadline: float, **more: object) -> WorkerJob:
        settings = self._settings
        options = {
            "steps": settings.steps,
            "strategy": settings.strategy,
            "gap": settings.gap,
            **more,
        }
        options["seed"] = settings.seed + seed * _SEED_STRIDE * (-1 if settings.seed > 0 else 1)
        return partial(_try, at, self._found[at].scenario, deadline, options)

    def _report(self, progress: Progress) -> None:
        """Of the scenario that this process has, but for the fraction."""
        if self._settings.on_progress:
            left, hands = len(self._waiting()), 1 + len(self._workers)
            done = len(self._found) - left + progress.fraction * min(left, hands)
            self._settings.on_progress(replace(progress, fraction=done / len(self._found)))

    def _listen(self) -> bool:
        for worker in self._workers:
            for message in worker.messages():
                self._hear(message)
        return self._error is not None

    def _hear(self, message: tuple[int, Plan | CpshiftError]) -> None:
        at, result = message
        old = self._found[at]
        if isinstance(result, Plan):
            self._found[at] = replace(old, plan=_better(old.plan, result), reason="")
            if self._settings.on_result:
                self._settings.on_result(list(self._found))
        elif isinstance(result, NoPlanError):
            self._found[at] = replace(old, reason="" if old.plan else str(result))
        elif isinstance(result, InputError):
            self._error = InputError(result.problems, old.scenario.name)
        else:
            self._error = type(result)(str(result))  # without a plan, which is one variant's


def _better(first: Plan | None, second: Plan) -> Plan:
    """In a tie their text decides, and not which came first."""
    plans = [plan for plan in (first, second) if plan]
    if len(plans) == 1:
        return second
    return min(plans, key=lambda plan: (plan.cost.total if plan.cost else 0, repr(plan.shifts)))
