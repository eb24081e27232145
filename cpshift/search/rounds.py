"""The search of a whole scenario: rounds of jobs, spread over its parts and over the workers.

The scenario is decomposed into independent parts where it can be. In each round the parts are
dealt to the workers, and after it all go on from each part's incumbent. A large part with several
workers is cut into windows of time instead. The portfolio runs the jobs; this plans them.
"""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from cpshift.model.errors import CpshiftError, PluginError
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.runtime.jobs import Batch, Job, Solver
from cpshift.runtime.portfolio import Portfolio
from cpshift.search.assembly import Assembly
from cpshift.search.job import CheckedPlan, TaskJob, find_strategy, search_tasks, size_of
from cpshift.search.parts import Division, can_divide, divide, share_of
from cpshift.search.subproblem import Subproblem

_RESERVE = 0.08  # seconds
_RESERVE_FOR_EACH_SEAT = 4e-5  # to check the parts' plans together
_LEAST_FOR_EACH_SEAT = 1e-3  # seconds in a round
_SEATS_A_WINDOW = 1000  # at least; with fewer, the cuts cost more than they save
_BEFORE_WINDOWS = 0.25  # of the budget, for a first plan and a bound
_ROUNDS_OF_WINDOWS = 4
_LONGEST_ROUND_OF_WINDOWS = 60  # seconds; only between them is there a plan to save
_CHECKS_TO_END, _CHECKS_IN_A_ROUND = 3, 10  # how often the site rules go over the whole plan


class Rounds:
    def __init__(
        self, scenario: Scenario, start: Plan | None, portfolio: Portfolio[CheckedPlan]
    ) -> None:
        self._scenario, self._start, self._portfolio = scenario, start, portfolio
        self._settings = settings = portfolio.settings
        self._strategy = find_strategy(settings.strategy, settings.plugins)
        self._assembly = Assembly(scenario, start, portfolio)
        self._size = size_of(scenario)
        self._has_windows = False
        portfolio.must_end = self._are_rules_too_slow

    def search(self) -> Plan:
        portfolio, assembly, shares = self._portfolio, self._assembly, self._decompose()
        for number, share in enumerate(shares):
            if number and (self._is_cut_short() or portfolio.is_final):
                break
            if number and not portfolio.bounds_add_up:
                assembly.unite()
            self._run_round(number, share, left=math.fsum(shares[number:]))
        if isinstance(portfolio.error, PluginError):
            with suppress(CpshiftError):
                portfolio.error.plan = assembly.conclude(explain=False)
        if portfolio.error is not None:
            raise portfolio.error
        return assembly.conclude(explain=True)

    def _decompose(self) -> list[float]:
        """Divides the scenario into parts, and returns the rounds' shares of the budget."""
        scenario, start, settings = self._scenario, self._start, self._settings
        shares = self._affordable(self._strategy.rounds)
        divides = self._strategy.divides and settings.steps != 0
        if not (divides and can_divide(scenario, settings.plugins)):
            return shares
        division = divide(Problem(scenario), settings.plugins)
        # Shares that each part must meet need a last round on the whole, and would spoil a start.
        if not division.exact and (len(shares) == 1 or start is not None):
            division = Division([scenario], True)
        if len(division.parts) > 1:
            parts = [Subproblem(part, start and share_of(start, part)) for part in division.parts]
            self._assembly.use(parts, division.exact)
        if not division.exact:
            return [shares[0], math.fsum(shares[1:])]
        largest = max(part.size for part in self._assembly.parts)
        is_large = largest >= 2 * _SEATS_A_WINDOW and len(self._strategy.rounds) > 1
        self._has_windows = is_large and self._portfolio.workers > len(self._assembly.parts)
        return self._shares_with_windows(largest) if self._has_windows else shares

    def _shares_with_windows(self, seats: int) -> list[float]:
        settings = self._settings
        seconds = settings.deadline - time.monotonic() if settings.steps is None else 0
        count = max(_ROUNDS_OF_WINDOWS, int(seconds / _LONGEST_ROUND_OF_WINDOWS))
        while count > 1 and 0 < seconds / count < _LEAST_FOR_EACH_SEAT * seats / 2:
            count -= 1
        return [_BEFORE_WINDOWS, *[(1 - _BEFORE_WINDOWS) / count] * count]

    def _affordable(self, wished: Sequence[float]) -> list[float]:
        """The last rounds are joined if they would be spent on setting up."""
        settings, shares = self._settings, list(wished)
        seconds = 0 if settings.steps == 0 else settings.deadline - time.monotonic()
        while len(shares) > 1 and shares[-1] * seconds < _LEAST_FOR_EACH_SEAT * self._size:
            shares[-2:] = [shares[-2] + shares[-1]]
        return shares

    def _has_time_for(self, checks: int) -> bool:
        needed = checks * self._assembly.check_seconds
        return time.monotonic() + needed < self._settings.deadline + 1

    def _are_rules_too_slow(self) -> bool:
        return bool(self._assembly.check_seconds) and not self._has_time_for(_CHECKS_TO_END)

    def _is_cut_short(self) -> bool:
        settings = self._settings
        if self._portfolio.error is not None or settings.stop():
            return True
        return time.monotonic() >= settings.deadline or not self._has_time_for(_CHECKS_IN_A_ROUND)

    def _run_round(self, number: int, share: float, left: float) -> None:
        """`share` is this round's of the whole budget, and `left` that of it and all after it."""
        settings, now, parts = self._settings, time.monotonic(), self._assembly.parts
        joins = (len(parts) > 1) + 2 * self._has_windows
        last = settings.deadline - _RESERVE - _RESERVE_FOR_EACH_SEAT * self._size * joins
        job = self._portfolio.job(
            seed=settings.seed,
            steps=_share_of_steps(settings.steps, share),
            deadline=now + (last - now) * share / left,
        )
        task_job = TaskJob(
            scenario=self._scenario,
            strategy=settings.strategy,
            verify=settings.verify,
            round=min(number, len(self._strategy.rounds) - 1),
            phase=(1 - left, 1 - left + share),
        )
        batches = self._batches(task_job, job, number)
        first = self._first_plans(task_job) if not number and len(parts) > 1 else []
        self._portfolio.run_round(batches, first)
        for part in parts:
            part.join_windows()

    def _first_plans(self, task_job: TaskJob) -> Batch:
        """One for every part, so that there is a whole plan whenever the search is stopped."""
        job = self._portfolio.job(seed=self._settings.seed, steps=0)
        return [
            (partial(search_tasks, self._for_part(task_job, part)), replace(job, part=at))
            for at, part in enumerate(self._assembly.parts)
        ]

    def _batches(self, task_job: TaskJob, job: Job, number: int) -> list[Batch]:
        """Each worker's jobs. Where workers outnumber the open parts, several share one."""
        parts, workers = self._assembly.parts, self._portfolio.workers
        still_open = [at for at, part in enumerate(parts) if not part.is_final]
        still_open.sort(key=lambda at: -parts[at].size)
        dealt: list[list[int]] = [[] for _ in range(workers)]
        if still_open:
            for turn in range(max(workers, len(still_open))):
                lightest = min(dealt, key=lambda own: sum(parts[at].size for at in own))
                lightest.append(still_open[turn % len(still_open)])
        for at, hands in Counter(at for own in dealt for at in own).items():
            if self._has_windows and (cuts := min(hands, parts[at].size // _SEATS_A_WINDOW)) > 1:
                parts[at].cut(cuts, number, self._settings.plugins)
        return [
            [self._job_for(task_job, job, at, own, place // len(still_open)) for at in own]
            for place, own in enumerate(dealt)
        ]

    def _for_part(self, task_job: TaskJob, part: Subproblem) -> TaskJob:
        return replace(
            task_job,
            scenario=part.scenario,
            weight=self._size / part.size,
            start=part.plan,
            lower_bound=part.lower_bound,
        )

    def _job_for(
        self, task_job: TaskJob, job: Job, at: int, dealt: Sequence[int], worker: int
    ) -> tuple[Solver, Job]:
        """For part `at`, one of those `dealt` to a worker, who is that part's `worker`."""
        parts = self._assembly.parts
        part = parts[at]
        job = self._portfolio.job(
            steps=_share_of_steps(job.steps, part.size / sum(parts[n].size for n in dealt)),
            deadline=job.deadline,
            part=at,
            size=part.size,
            worker=worker,
            is_optional=part.best is not None or len(parts) > 1,
        )
        task_job = self._for_part(task_job, part)
        if part.windows:
            window = part.windows[number := worker % len(part.windows)]
            job = replace(job, worker=worker // len(part.windows), sends_drafts=False)
            task_job = replace(
                task_job,
                scenario=window.scenario,
                weight=task_job.weight * len(part.windows),
                window=number,
                start=window.plan,
                lower_bound=0,  # a window's bound would say nothing of the whole
            )
        elif worker == 0:
            task_job = replace(task_job, seen=list(part.seen))
        return partial(search_tasks, task_job), job


def _share_of_steps(steps: int | None, share: float) -> int | None:
    return steps and max(1, round(steps * share))
