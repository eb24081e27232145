"""The function behind `cpshift what-if`."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Unpack

from cpshift.api.rulebook import bind_rules
from cpshift.api.scenarios import parse_scenario
from cpshift.demand.designing import design
from cpshift.model.curves import has_own_curves
from cpshift.model.errors import InputError, PluginError
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.runtime.incumbent import Incumbent, WorkerReport
from cpshift.runtime.jobs import Context, Job, Solver
from cpshift.runtime.options import Settings, StrategyOptions, settings_of
from cpshift.runtime.portfolio import Portfolio, open_portfolio
from cpshift.runtime.progress import Progress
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
    scenarios = [parse_scenario(scenario, plugins=settings.plugins) for scenario in scenarios]
    for scenario in scenarios:
        bind_rules(scenario, settings.plugins, scenario.name)
        if not has_own_curves(scenario):
            find_strategy(settings.strategy, settings.plugins)
    # Neither the variants' costs nor their progress add up, so the portfolio reports none.
    with open_portfolio(replace(settings, on_progress=None)) as portfolio:
        return _Waves(scenarios, settings, portfolio).run()


def _solve(
    scenario: Scenario,
    strategy: str,
    on_progress: Callable[[Progress], object] | None,
    context: Context,
) -> None:
    """A whole search of one variant, by one worker."""
    job, search = context.job, design if has_own_curves(scenario) else solve
    seconds = max(0, job.deadline - time.monotonic()) if job.deadline < math.inf else None
    try:
        plan = search(
            scenario,
            time_limit=seconds,
            steps=job.steps,
            seed=job.seed,
            gap=job.gap,
            strategy=strategy,
            plugins=context.plugins,
            on_progress=on_progress,
            stop=context.budget.stop,
        )
    except InputError as error:
        raise InputError(error.problems, scenario.name) from None
    except PluginError as error:
        raise PluginError(str(error)) from None  # without its plan, which is only one variant's
    assert plan.cost is not None
    context.send(WorkerReport(rank=(0, plan.cost.total), solution=plan, is_last=True))


class _Waves:
    """In each wave every worker has one scenario. A lost worker's scenario gets another go."""

    def __init__(
        self, scenarios: Sequence[Scenario], settings: Settings, portfolio: Portfolio[Plan]
    ) -> None:
        self._scenarios, self._settings, self._portfolio = scenarios, settings, portfolio
        portfolio.incumbents = [Incumbent() for _ in scenarios]

    def run(self) -> list[WhatIf]:
        settings, portfolio = self._settings, self._portfolio
        while (waiting := self._waiting()) and not settings.stop():
            workers, now = portfolio.workers, time.monotonic()
            deadline = now + (settings.deadline - now) / math.ceil(len(waiting) / workers)
            seeds = max(1, workers // len(self._scenarios))
            turns = [(at, seed) for at in waiting for seed in range(seeds)][:workers]
            batches = [
                [self._job(at, seed, deadline, is_own=not worker)]
                for worker, (at, seed) in enumerate(turns)
            ]
            portfolio.run_round(batches + [[] for _ in range(workers - len(batches))])
            if settings.on_result and any(one.best for one in portfolio.incumbents):
                settings.on_result(self._found())
            if portfolio.error is not None:
                raise portfolio.error
        return self._found()

    def _waiting(self) -> list[int]:
        incumbents = enumerate(self._portfolio.incumbents)
        return [at for at, one in incumbents if one.best is None and one.failure is None]

    def _job(self, at: int, number: int, deadline: float, is_own: bool) -> tuple[Solver, Job]:
        """Every scenario is searched from the same seeds, so that they are compared fairly."""
        seed = self._settings.seed
        seed += number * _SEED_STRIDE * (-1 if seed > 0 else 1)  # towards 0, to stay in range
        on_progress = self._report if is_own else None
        solver = partial(_solve, self._scenarios[at], self._settings.strategy, on_progress)
        return solver, self._portfolio.job(part=at, seed=seed, deadline=deadline)

    def _report(self, progress: Progress) -> None:
        """Of the scenario that this process has, but for the fraction."""
        if self._settings.on_progress:
            count, left = len(self._scenarios), len(self._waiting())
            done = count - left + progress.fraction * min(left, self._portfolio.workers)
            self._settings.on_progress(replace(progress, fraction=done / count))

    def _found(self) -> list[WhatIf]:
        found = []
        for scenario, one in zip(self._scenarios, self._portfolio.incumbents, strict=True):
            if one.best is not None:
                found.append(WhatIf(scenario=scenario, plan=one.best.solution))
            else:
                found.append(WhatIf(scenario=scenario, reason=str(one.failure or _ENDED)))
        return found
