"""A whole search: rounds of jobs, spread over the scenario's parts and over the workers."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Self

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.check.checker import Checker
from cpshift.check.verdict import Verdict
from cpshift.kernel import COMPILED
from cpshift.model.errors import CpshiftError, NoPlanError, PluginError
from cpshift.model.plan import Plan, Stats
from cpshift.model.problem import Problem
from cpshift.search.budget import Budget
from cpshift.search.explaining import explained
from cpshift.search.job import (
    Failure,
    Job,
    Message,
    News,
    Outcome,
    find_strategy,
    no_plan,
    size_of,
    work,
    work_through,
)
from cpshift.search.parts import Division, divide, is_separable, joined, share_of
from cpshift.search.run import Progress
from cpshift.search.standing import Standing, bound_of
from cpshift.search.workers import Throttled, Worker

_SEED_STRIDE = 1_000_003
_RESERVE = 0.08  # seconds
_RESERVE_FOR_EACH_SEAT = 4e-5  # to check the parts' plans together
_LEAST_FOR_EACH_SEAT = 1e-3  # in a round
_TIME_TO_EXPLAIN = 1.5  # past the deadline
_MOST_HISTORY = 200


class Campaign:
    """This process is the first worker, and also hears from the others as it goes."""

    def __init__(
        self,
        job: Job,
        plugins: Plugins,
        began: float,
        stop: Callable[[], bool],
        on_progress: Callable[[Progress], object] | None,
    ) -> None:
        self._job = job
        self._plugins = plugins
        self._strategy = find_strategy(job.strategy, plugins)
        self._rules = bind_rules(job.scenario, plugins)
        self._began = began
        self._stop = stop
        self._on_progress = on_progress
        self._workers: list[Worker] = []
        self._parts = [Standing(job.scenario, job.start)]
        self._exact = True
        self._error: CpshiftError | None = None
        self._outcomes: list[tuple[int, Outcome]] = []  # of this round, by worker
        self._steps_under_way: dict[int, int] = {}
        self._steps = self._released = self._jobs = 0
        self._first_plan_at = self._next_report = 0.0
        self._history: list[tuple[float, float]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._workers:
            worker.close()

    def hire(self, count: int, plugins: Sequence[object]) -> None:
        for _ in range(count):
            self._workers.append(Worker(plugins))

    def conduct(self) -> Plan:
        job, rounds = self._job, self._rounds()
        parts, self._exact = self._division(len(rounds))
        if len(parts) > 1:
            self._parts = [Standing(p, job.start and share_of(job.start, p)) for p in parts]
        if not self._exact:
            rounds = [rounds[0], math.fsum(rounds[1:])]
        for number, share in enumerate(rounds):
            if number and (self._is_cut_short() or self._is_done()):
                break
            if number and not self._exact:
                self._unite()
            self._play(number, share, left=math.fsum(rounds[number:]))
        if isinstance(self._error, PluginError):
            with suppress(CpshiftError):
                self._error.plan = self._conclude(explain=False)
        if self._error is not None:
            raise self._error
        return self._conclude(explain=True)

    def _rounds(self) -> list[float]:
        """The strategy's, but the last ones are joined if they would be spent on setting up."""
        job, rounds = self._job, list(self._strategy.rounds)
        least = _LEAST_FOR_EACH_SEAT * size_of(job.scenario)
        seconds = 0 if job.steps == 0 else job.deadline - time.monotonic()
        while len(rounds) > 1 and rounds[-1] * seconds < least:
            rounds[-2:] = [rounds[-2] + rounds[-1]]
        return rounds

    def _division(self, rounds: int) -> Division:
        job, whole = self._job, Division([self._job.scenario], True)
        separable = is_separable(job.scenario, self._plugins)
        if not (self._strategy.divides and separable) or job.steps == 0:
            return whole
        division = divide(Problem(job.scenario))
        # Shares that each part must meet need a last round on the whole, and would spoil a start.
        mendable = rounds > 1 and job.start is None
        return division if division.exact or mendable else whole

    def _unite(self) -> None:
        """From now on the scenario is searched whole, from the plans of its parts."""
        plan, verdict = self._best_plan()
        whole = Standing(self._job.scenario, plan)
        if verdict.valid:
            whole.note_outcome(Outcome(part=0, plan=plan, verdict=verdict))
        self._parts, self._exact = [whole], True

    def _is_cut_short(self) -> bool:
        return self._error is not None or self._stop() or time.monotonic() >= self._job.deadline

    def _is_done(self) -> bool:
        return self._exact and all(part.is_final for part in self._parts)

    def _play(self, number: int, share: float, left: float) -> None:
        job, now = self._job, time.monotonic()
        size = size_of(job.scenario)
        last = job.deadline - _RESERVE - _RESERVE_FOR_EACH_SEAT * size * (len(self._parts) > 1)
        deadline = now + (last - now) * share / left
        steps = job.steps and max(1, round(job.steps * share))
        workers = [worker for worker in self._workers if worker.alive]
        own, *others = self._batches(
            replace(
                job,
                round=number,
                phase=(1 - left, 1 - left + share),
                steps=steps,
                deadline=deadline,
            )
        )
        for worker, batch in zip(workers, others, strict=False):
            worker.assign(partial(work_through, batch))
        was_within = self._is_within_gap()
        ends = Throttled(lambda: self._listen() or (self._is_within_gap() and not was_within))
        if not number and len(self._parts) > 1:
            self._plan_every_part()
        work_through(own, self._plugins, lambda: self._stop() or ends(), partial(self._hear, 0))
        while any(worker.busy for worker in workers):
            if self._stop() or ends() or (job.steps is None and self._is_done()):
                for worker in workers:
                    worker.stop()
            self._listen()
            time.sleep(0.005)
        self._close_round()

    def _batches(self, job: Job) -> list[list[Job]]:
        """Each worker's jobs. Where workers outnumber the open parts, several search the same."""
        count = 1 + sum(worker.alive for worker in self._workers)
        parts = [at for at, part in enumerate(self._parts) if not part.is_final]
        parts.sort(key=lambda at: -self._parts[at].size)
        batches: list[list[int]] = [[] for _ in range(count)]
        for turn in range(max(count, len(parts)) if parts else 0):
            lightest = min(batches, key=lambda batch: sum(self._parts[at].size for at in batch))
            lightest.append(parts[turn % len(parts)])
        return [
            [self._job_for(job, at, batch, place // len(parts)) for at in batch]
            for place, batch in enumerate(batches)
        ]

    def _job_for(self, job: Job, at: int, batch: Sequence[int], worker: int) -> Job:
        part = self._parts[at]
        share = part.size / sum(self._parts[other].size for other in batch)
        self._jobs += 1
        return replace(
            job,
            scenario=part.scenario,
            is_optional=part.best is not None or len(self._parts) > 1,
            part=at,
            worker=worker,
            seed=job.seed + (self._jobs - 1) * _SEED_STRIDE,
            steps=job.steps and max(1, round(job.steps * share)),
            start=part.best.plan if part.best else part.start,
            lower_bound=part.lower_bound,
            seen=list(part.seen) if worker == 0 else [],
        )

    def _plan_every_part(self) -> None:
        """So that there is a whole plan, whenever the search is stopped."""
        for at, part in enumerate(self._parts):
            job = replace(self._job, scenario=part.scenario, start=part.start, part=at, steps=0)
            self._hear(0, work(job, self._plugins, self._stop, partial(self._hear, 0)))

    def _listen(self) -> bool:
        """Returns whether a job has failed."""
        for number, worker in enumerate(self._workers, 1):
            for message in worker.messages():
                self._hear(number, message)
        return self._error is not None

    def _is_within_gap(self) -> bool:
        """With steps to count, no worker cuts another short, so that the run can be repeated."""
        job = self._job
        within = all(part.is_within(job.gap) for part in self._parts)
        return within and job.steps is None and bool(self._workers)

    def _hear(self, worker: int, message: Message) -> None:
        if isinstance(message, News):
            self._parts[message.part].note_progress(message.progress)
            self._steps_under_way[worker] = message.progress.steps
        elif outcome := message.outcome if isinstance(message, Failure) else message:
            self._outcomes.append((worker, outcome))
            self._parts[outcome.part].note_cost(outcome)
            self._steps += outcome.steps
            self._released += outcome.released
            self._steps_under_way[worker] = 0
        if isinstance(message, Failure) and self._error is None:
            spared = isinstance(message.error, NoPlanError) and worker > 0
            self._error = None if spared else message.error
        self._report()

    def _close_round(self) -> None:
        """In the workers' order, so that ties do not depend on who was quicker."""
        for _, outcome in sorted(self._outcomes, key=lambda pair: pair[0]):
            self._parts[outcome.part].note_outcome(outcome)
            if outcome.first_plan_at and not self._first_plan_at:
                self._first_plan_at = outcome.first_plan_at
        self._outcomes.clear()

    def _report(self) -> None:
        cost, now = math.fsum(part.cost for part in self._parts), time.monotonic()
        if cost == math.inf:
            return
        valid = all(part.valid for part in self._parts)
        self._first_plan_at = self._first_plan_at or (now if len(self._parts) > 1 else 0)
        if valid and (not self._history or cost < self._history[-1][1]):
            self._history.append((round(now - self._began, 2), round(cost, 9)))
        if self._on_progress is not None and now >= self._next_report:
            self._next_report = now + 0.1
            steps = self._steps + sum(self._steps_under_way.values())
            budget = Budget(self._job.steps, self._job.deadline)
            fraction = budget.progress(steps // (1 + len(self._workers)), self._began)
            progress = Progress(
                fraction=min(1.0, fraction),
                steps=steps,
                cost=cost,
                shifts=sum(part.shifts for part in self._parts),
                valid=valid,
                lower_bound=bound_of(self._parts) if self._exact else None,
            )
            self._on_progress(progress)

    def _best_plan(self) -> tuple[Plan, Verdict]:
        job, bests = self._job, [part.best for part in self._parts if part.best]
        if len(self._parts) == len(bests) == 1:
            return bests[0].plan, bests[0].verdict
        if not bests:
            raise NoPlanError("found no valid plan")
        checker = Checker(job.scenario, self._rules)
        plans = [checker.restate(job.start)] if job.start else []
        plans.append(joined([best.plan for best in bests]))
        judged = [(plan, checker.judge(plan)) for plan in plans]
        return min(judged, key=lambda pair: (not pair[1].valid, pair[1].rank))

    def _conclude(self, explain: bool) -> Plan:
        job, (plan, verdict) = self._job, self._best_plan()
        if not verdict.valid:
            raise no_plan(verdict)
        total, bound = verdict.cost.total, bound_of(self._parts) if self._exact else None
        if self._exact and all(part.is_proven for part in self._parts):
            bound = total
        ends = time.monotonic()
        if job.deadline > ends and not self._stop():
            ends = job.deadline
        is_overdue = Budget(None, ends + _TIME_TO_EXPLAIN if explain else 0).is_spent
        unassigned = explained(verdict.unassigned, plan, job.scenario, self._plugins, is_overdue)
        stride = 1 + len(self._history) // _MOST_HISTORY
        stats = Stats(
            steps=self._steps,
            seconds=round(time.monotonic() - self._began, 3),
            compiled=COMPILED,
            released=self._released,
            first_plan_seconds=round(max(0, self._first_plan_at - self._began), 3),
            history=self._history[:-1:stride] + self._history[-1:],
        )
        return Plan(
            cost=verdict.cost,
            lower_bound=bound,
            scenario_digest=None if bound is None else job.scenario._digest(),
            shifts=plan.shifts,
            unassigned=unassigned,
            stats=stats,
        )
