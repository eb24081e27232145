"""Several searches at once, each in a process of its own and with a seed of its own."""

from __future__ import annotations

import multiprocessing
import signal
import time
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
_POLL_EVERY = 0.02  # seconds


class _Throttled:
    """Puts a slow question only now and then, and no more once the answer is yes."""

    def __init__(self, question: Callable[[], bool]) -> None:
        self.has_fired = False
        self._question = question
        self._due = 0.0

    def __call__(self) -> bool:
        if not self.has_fired and time.monotonic() >= self._due:
            self.has_fired = self._question()
            self._due = time.monotonic() + _POLL_EVERY
        return self.has_fired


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
        replies: dict[Connection, object] = {}
        # With steps to count, no worker cuts another short, so that the run can be repeated.
        watch = _Throttled(lambda: job.steps is None and _one_is_done(pipes, replies))
        outcomes = [work(job, plugins, lambda: stop() or watch(), on_progress)]
        if not outcomes[0].close_enough:
            for pipe in pipes:
                if pipe not in replies:
                    replies[pipe] = _receive(pipe, lambda: stop() or watch.has_fired)
        outcomes += [reply for reply in replies.values() if isinstance(reply, Outcome)]
        for fault in [reply for reply in replies.values() if isinstance(reply, PluginError)]:
            fault.plan = _best_of_all(outcomes).plan
            raise fault
    finally:
        for process in processes:
            process.kill()
            process.join()
    return _best_of_all(outcomes)


def _ends_the_search(reply: object) -> bool:
    return isinstance(reply, PluginError) or (isinstance(reply, Outcome) and reply.close_enough)


def _one_is_done(pipes: list[Connection], replies: dict[Connection, object]) -> bool:
    for pipe in pipes:
        if pipe not in replies and pipe.poll():
            replies[pipe] = _receive(pipe, bool)
    return any(map(_ends_the_search, replies.values()))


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
    # The pipe turns readable when the first worker says so, and also when it is gone.
    stop = _Throttled(pipe.poll)
    with suppress(BrokenPipeError):
        try:
            pipe.send(work(job, Plugins(given), stop))
        except CpshiftError as error:
            pipe.send(error)


def _best_of_all(outcomes: list[Outcome]) -> Outcome:
    best = min(outcomes, key=attrgetter("rank"))
    stats = [outcome.plan.stats for outcome in outcomes if outcome.plan.stats]
    totals = {
        "steps": sum(one.steps for one in stats),
        "released": sum(one.released for one in stats),
        "seconds": max(one.seconds for one in stats),
    }
    bounds = [one.plan.lower_bound for one in outcomes if one.plan.lower_bound is not None]
    update = {"stats": stats[0].model_copy(update=totals), "lower_bound": max(bounds, default=None)}
    return replace(best, plan=best.plan.model_copy(update=update))
