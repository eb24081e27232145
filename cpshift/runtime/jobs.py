"""A job is one call of a solver by one worker. This is the worker's side of it."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from cpshift.api.manager import Plugins
from cpshift.model.errors import CpshiftError
from cpshift.runtime.budget import Budget, OutOfTime
from cpshift.runtime.incumbent import WorkerReport
from cpshift.runtime.workers import Channel


@dataclass(frozen=True, kw_only=True)
class Job:
    """How much effort to spend, and as which worker. Times are on the monotonic clock."""

    seed: int = 0
    steps: int | None = None
    deadline: float = math.inf
    due: float = math.inf  # when the whole search must end
    gap: float = 0
    part: int = 0  # the incumbent that it reports to
    size: int = 1  # a worker's jobs share its time in this proportion
    worker: int = 0  # from 0, among the `workers` that search this part in this round
    workers: int = 1
    sends_drafts: bool = False
    is_optional: bool = False  # the part has a solution, so the job need not begin if it is late


class Context(NamedTuple):
    """What a solver is given."""

    job: Job
    plugins: Plugins
    budget: Budget
    send: Callable[[WorkerReport[Any]], None]


# It is pickled for other workers: a module's function, with its problem bound by `partial`.
Solver = Callable[[Context], None]
Batch = Sequence[tuple[Solver, Job]]


class Message(NamedTuple):
    """From a worker to the portfolio."""

    part: int
    content: WorkerReport[Any] | CpshiftError


def run_batch(batch: Batch, channel: Channel) -> None:
    """Runs a worker's jobs in turn. One that ends early leaves its time to the others."""
    for at, (solver, job) in enumerate(batch):
        now, deadline = time.monotonic(), job.deadline + channel.skew
        if job.is_optional and (now >= deadline or channel.stop()):
            continue
        share = job.size / sum(later.size for _, later in batch[at:])
        timed = replace(job, deadline=now + (deadline - now) * share, due=job.due + channel.skew)
        _run(solver, timed, channel)


def _run(solver: Solver, job: Job, channel: Channel) -> None:
    def send(content: WorkerReport[Any] | CpshiftError) -> None:
        channel.send(Message(job.part, content))

    try:
        solver(Context(job, channel.plugins, Budget(job.steps, job.deadline, channel.stop), send))
    except OutOfTime:
        send(WorkerReport(is_last=True))
    except CpshiftError as error:
        send(error)
    except Exception as error:
        if (fault := channel.plugins.as_fault_of_plugin(error)) is None:
            raise
        fault.__cause__ = error
        send(fault)
