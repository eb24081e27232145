"""A whole search: rounds of jobs, spread over the scenario's parts and over the workers."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from cpshift.model.errors import CpshiftError, NoPlanError, PluginError
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.runtime.options import Settings
from cpshift.runtime.pacing import Throttled
from cpshift.runtime.workers import SEED_STRIDE, Channel, Worker, wait_for
from cpshift.search.job import (
    Failure,
    Job,
    Message,
    News,
    Outcome,
    find_strategy,
    size_of,
    work,
    work_through,
)
from cpshift.search.parts import Division, divide, is_separable, share_of
from cpshift.search.scoreboard import Scoreboard
from cpshift.search.standing import Standing

_RESERVE = 0.08  # seconds
_RESERVE_FOR_EACH_SEAT = 4e-5  # to check the parts' plans together
_LEAST_FOR_EACH_SEAT = 1e-3  # in a round
_SEATS_A_WINDOW = 1000  # at least; with fewer, the cuts cost more than they save
_BEFORE_WINDOWS = 0.25  # of the budget, for a first plan and a bound
_ROUNDS_OF_WINDOWS = 4
_LONGEST_ROUND_OF_WINDOWS = 60  # seconds; only between them is there a plan to save
_CHECKS_TO_END, _CHECKS_IN_A_ROUND = 3, 10  # how often the site rules go over the whole plan


class Campaign:
    """This process is the first worker, and also hears from the others as it goes."""

    def __init__(
        self, scenario: Scenario, start: Plan | None, settings: Settings, workers: Sequence[Worker]
    ) -> None:
        self._job = Job(
            scenario=scenario,
            start=start,
            strategy=settings.strategy,
            seed=settings.seed,
            steps=settings.steps,
            deadline=settings.deadline,
            due=settings.deadline,
            verify=settings.verify,
            gap=settings.gap,
            sends_drafts=settings.on_result is not None,
        )
        self._settings, self._workers = settings, workers
        self._strategy = find_strategy(settings.strategy, settings.plugins)
        self._board = Scoreboard(scenario, start, settings)
        self._size = size_of(scenario)
        self._has_windows = False
        self._error: CpshiftError | None = None
        self._outcomes: list[tuple[int, Outcome]] = []  # of this round, by worker
        self._steps_under_way: dict[int, int] = {}
        self._jobs = 0

    def conduct(self) -> Plan:
        board, rounds = self._board, self._prepare()
        for number, share in enumerate(rounds):
            if number and (self._is_cut_short() or self._is_done()):
                break
            if number and not board.exact:
                board.unite()
            self._play(number, share, left=math.fsum(rounds[number:]))
        if isinstance(self._error, PluginError):
            with suppress(CpshiftError):
                self._error.plan = board.conclude(explain=False)
        if self._error is not None:
            raise self._error
        return board.conclude(explain=True)

    def _prepare(self) -> list[float]:
        """Divides the scenario, and returns the rounds' shares of the budget."""
        job, board, rounds = self._job, self._board, self._affordable(self._strategy.rounds)
        divides = self._strategy.divides and job.steps != 0
        if not (divides and is_separable(job.scenario, self._settings.plugins)):
            return rounds
        division = divide(Problem(job.scenario))
        # Shares that each part must meet need a last round on the whole, and would spoil a start.
        if not division.exact and (len(rounds) == 1 or job.start is not None):
            division = Division([job.scenario], True)
        if len(division.parts) > 1:
            board.parts = [
                Standing(p, job.start and share_of(job.start, p)) for p in division.parts
            ]
        board.exact = division.exact
        if not division.exact:
            return [rounds[0], math.fsum(rounds[1:])]
        largest = max(part.size for part in board.parts)
        is_large = largest >= 2 * _SEATS_A_WINDOW and len(self._strategy.rounds) > 1
        self._has_windows = is_large and len(self._workers) >= len(board.parts)
        if not self._has_windows:
            return rounds
        seconds = job.deadline - time.monotonic() if job.steps is None else 0
        count = max(_ROUNDS_OF_WINDOWS, int(seconds / _LONGEST_ROUND_OF_WINDOWS))
        while count > 1 and 0 < seconds / count < _LEAST_FOR_EACH_SEAT * largest / 2:
            count -= 1
        return [_BEFORE_WINDOWS, *[(1 - _BEFORE_WINDOWS) / count] * count]

    def _affordable(self, shares: Sequence[float]) -> list[float]:
        """The last rounds are joined if they would be spent on setting up."""
        job, rounds = self._job, list(shares)
        seconds = 0 if job.steps == 0 else job.deadline - time.monotonic()
        while len(rounds) > 1 and rounds[-1] * seconds < _LEAST_FOR_EACH_SEAT * self._size:
            rounds[-2:] = [rounds[-2] + rounds[-1]]
        return rounds

    def _has_time_for(self, checks: int) -> bool:
        return time.monotonic() + checks * self._board.check_seconds < self._job.deadline + 1

    def _is_cut_short(self) -> bool:
        is_late = time.monotonic() >= self._job.deadline or not self._has_time_for(
            _CHECKS_IN_A_ROUND
        )
        return self._error is not None or self._settings.stop() or is_late

    def _is_done(self) -> bool:
        return self._board.exact and all(part.is_final for part in self._board.parts)

    def _play(self, number: int, share: float, left: float) -> None:
        job, now, parts = self._job, time.monotonic(), self._board.parts
        joins = (len(parts) > 1) + 2 * self._has_windows
        last = job.deadline - _RESERVE - _RESERVE_FOR_EACH_SEAT * self._size * joins
        job = replace(
            job,
            round=min(number, len(self._strategy.rounds) - 1),
            phase=(1 - left, 1 - left + share),
            steps=job.steps and max(1, round(job.steps * share)),
            deadline=now + (last - now) * share / left,
        )
        workers = [worker for worker in self._workers if worker.alive]
        own, *others = self._batches(job, 1 + len(workers), number)
        for worker, batch in zip(workers, others, strict=True):
            worker.assign(partial(work_through, batch))
        was_within = self._is_within_gap()
        ends = Throttled(lambda: self._listen() or (self._is_within_gap() and not was_within))
        if not number and len(parts) > 1:
            self._plan_every_part()
        channel = Channel(
            self._settings.plugins, lambda: self._settings.stop() or ends(), partial(self._hear, 0)
        )
        work_through(own, channel)
        ended = max(job.deadline, time.monotonic())
        wait_for(
            workers,
            lambda: self._listen() or ends() or (job.steps is None and self._is_done()),
            self._settings.stop,
            min(ended + (ended - now) / 4, max(ended, job.due)),
        )
        self._close_round()

    def _batches(self, job: Job, count: int, number: int) -> list[list[Job]]:
        """Each worker's jobs. Where workers outnumber the open parts, several share one."""
        every = self._board.parts
        parts = [at for at, part in enumerate(every) if not part.is_final]
        parts.sort(key=lambda at: -every[at].size)
        batches: list[list[int]] = [[] for _ in range(count)]
        for turn in range(max(count, len(parts)) if parts else 0):
            lightest = min(batches, key=lambda batch: sum(every[at].size for at in batch))
            lightest.append(parts[turn % len(parts)])
        for at, hands in Counter(at for batch in batches for at in batch).items():
            if self._has_windows and (cuts := min(hands, every[at].size // _SEATS_A_WINDOW)) > 1:
                every[at].cut(cuts, number, self._settings.plugins)
        return [
            [self._job_for(job, at, batch, place // len(parts)) for at in batch]
            for place, batch in enumerate(batches)
        ]

    def _job_for(self, job: Job, at: int, batch: Sequence[int], worker: int) -> Job:
        parts = self._board.parts
        part = parts[at]
        share = part.size / sum(parts[other].size for other in batch)
        self._jobs += 1
        job = replace(
            job,
            scenario=part.scenario,
            weight=self._size / part.size,
            is_optional=part.best is not None or len(parts) > 1,
            part=at,
            worker=worker,
            seed=job.seed + (self._jobs - 1) * SEED_STRIDE,
            steps=job.steps and max(1, round(job.steps * share)),
            start=part.best.plan if part.best else part.start,
            lower_bound=part.lower_bound,
            seen=list(part.seen) if worker == 0 else [],
        )
        if not part.windows:
            return job
        window = part.windows[number := worker % len(part.windows)]
        return replace(
            job,
            scenario=window.scenario,
            weight=job.weight * len(part.windows),
            window=number,
            worker=worker // len(part.windows),
            start=window.plan,
            lower_bound=0,  # a window's bound would say nothing of the whole
            seen=[],
            sends_drafts=False,
        )

    def _plan_every_part(self) -> None:
        """So that there is a whole plan, whenever the search is stopped."""
        channel = Channel(self._settings.plugins, self._settings.stop, partial(self._hear, 0))
        for at, part in enumerate(self._board.parts):
            job = replace(self._job, scenario=part.scenario, start=part.start, part=at, steps=0)
            channel.send(work(replace(job, weight=self._size / part.size), channel))

    def _listen(self) -> bool:
        """Returns whether all should stop."""
        for number, worker in enumerate(self._workers, 1):
            for message in worker.messages():
                self._hear(number, message)
        self._board.save()
        is_slow = self._board.check_seconds and not self._has_time_for(_CHECKS_TO_END)
        return self._error is not None or bool(is_slow)

    def _is_within_gap(self) -> bool:
        """With steps to count, no worker cuts another short, so that the run can be repeated."""
        within = all(part.is_within(self._job.gap) for part in self._board.parts)
        return within and self._job.steps is None and bool(self._workers)

    def _hear(self, worker: int, message: Message) -> None:
        board = self._board
        if isinstance(message, News):
            board.parts[message.part].note_progress(message.progress)
            self._steps_under_way[worker] = message.progress.steps
        elif outcome := message.outcome if isinstance(message, Failure) else message:
            self._outcomes.append((worker, outcome))
            board.parts[outcome.part].note_cost(outcome)
            if outcome.is_settled:
                board.steps += outcome.steps
                board.released += outcome.released
                self._steps_under_way[worker] = 0
            else:
                self._forget_drafts(worker, outcome)
        if isinstance(message, Failure) and self._error is None:
            is_spared = worker > 0 or any(part.windows for part in board.parts)
            self._error = (
                None if isinstance(message.error, NoPlanError) and is_spared else message.error
            )
        board.report(sum(self._steps_under_way.values()), 1 + len(self._workers))

    def _forget_drafts(self, worker: int, newest: Outcome) -> None:
        self._outcomes = [
            (sender, outcome)
            for sender, outcome in self._outcomes
            if outcome.is_settled or sender != worker or outcome is newest
        ]

    def _close_round(self) -> None:
        """In the workers' order, so that ties do not depend on who was quicker.

        A draft counts only from a worker that was lost, since the clock decides what it holds.
        """
        board = self._board
        for worker, outcome in sorted(self._outcomes, key=lambda pair: pair[0]):
            if outcome.is_settled or (worker and not self._workers[worker - 1].alive):
                board.parts[outcome.part].note_outcome(outcome)
                board.first_plan_at = board.first_plan_at or outcome.first_plan_at
        self._outcomes.clear()
        for part in board.parts:
            part.join_windows()
        board.report(0, 1 + len(self._workers))
