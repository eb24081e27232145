"""Several searches at once, each in a process of its own and with a seed of its own."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from multiprocessing.connection import Connection
from operator import attrgetter
from types import ModuleType

from cpshift.api.manager import Plugins
from cpshift.model.errors import CpshiftError, PluginError
from cpshift.search.job import Job, Outcome, work
from cpshift.search.run import Progress

_SEED_STRIDE = 1_000_003
_POLL_EVERY = 64  # questions; a poll is a system call


class _Import:
    """Unpickles as a module."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __reduce__(self) -> tuple[object, ...]:
        return import_module, (self._name,)


def work_in_parallel(
    job: Job,
    workers: int,
    given: Sequence[object],
    plugins: Plugins,
    stop: Callable[[], bool],
    on_progress: Callable[[Progress], object] | None,
) -> Outcome:
    """This process is the first worker. The best plan wins; a worker that dies is passed over."""
    context = multiprocessing.get_context("spawn")
    portable = [_Import(one.__name__) if isinstance(one, ModuleType) else one for one in given]
    processes, pipes = [], []
    try:
        for number in range(1, workers):
            ours, theirs = context.Pipe()
            own_job = replace(job, seed=job.seed + number * _SEED_STRIDE)
            process = context.Process(target=_serve, args=(own_job, portable, theirs), daemon=True)
            process.start()
            theirs.close()
            processes.append(process)
            pipes.append(ours)
        outcomes = [work(job, plugins, stop, on_progress)]
        if outcomes[0].plan.lower_bound is None:
            replies = [_receive(pipe, stop) for pipe in pipes]
            outcomes += [reply for reply in replies if isinstance(reply, Outcome)]
            for fault in [reply for reply in replies if isinstance(reply, PluginError)]:
                fault.plan = _best_with_all_steps(outcomes).plan
                raise fault
    finally:
        for process in processes:
            process.kill()
            process.join()
    return _best_with_all_steps(outcomes)


def _receive(pipe: Connection, stop: Callable[[], bool]) -> object:
    try:
        while not pipe.poll(0.05):
            if stop():
                pipe.send("stop")
        return pipe.recv()
    except (EOFError, OSError):
        return None


def _serve(job: Job, given: Sequence[object], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the first worker decides when all stop
    asked, stopped = 0, False

    def stop() -> bool:
        """The pipe turns readable when the first worker says so, and also when it is gone."""
        nonlocal asked, stopped
        asked += 1
        stopped = stopped or (asked % _POLL_EVERY == 0 and pipe.poll())
        return stopped

    with suppress(BrokenPipeError):
        try:
            pipe.send(work(job, Plugins(given), stop))
        except CpshiftError as error:
            pipe.send(error)


def _best_with_all_steps(outcomes: list[Outcome]) -> Outcome:
    best = min(outcomes, key=attrgetter("rank"))
    stats = [outcome.plan.stats for outcome in outcomes if outcome.plan.stats]
    totals = {
        "steps": sum(one.steps for one in stats),
        "released": sum(one.released for one in stats),
        "seconds": max(one.seconds for one in stats),
    }
    return replace(
        best, plan=best.plan.model_copy(update={"stats": stats[0].model_copy(update=totals)})
    )
