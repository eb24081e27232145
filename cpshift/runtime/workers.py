"""The workers beside this process, wherever they run, and the channel back from them."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from cpshift.api.manager import Plugins

_PATIENCE = 1.0  # seconds for which a worker that is told to stop is waited for


class Channel(NamedTuple):
    """A worker's plugins, and its two-way link to the first worker."""

    plugins: Plugins
    stop: Callable[[], bool]
    send: Callable[[Any], None]
    skew: float = 0  # by how much its monotonic clock is ahead of the sender's


WorkerJob = Callable[[Channel], None]


class Worker:
    """One that dies is no longer `alive`, and costs only what it has not yet sent."""

    alive, busy = True, False

    def assign(self, job: WorkerJob) -> None:
        raise NotImplementedError

    def stop(self) -> None:
        """Has it end its job with the best result so far."""
        raise NotImplementedError

    def messages(self) -> Iterator[Any]:
        """Those that have arrived."""
        raise NotImplementedError

    def close(self) -> None:
        raise NotImplementedError

    def lose(self, why: str) -> None:
        self.alive = self.busy = False
        warnings.warn(
            f"a worker {why}; the search goes on without it", RuntimeWarning, stacklevel=1
        )


def wait_for(
    workers: Sequence[Worker], listen: Callable[[], bool], hurry: Callable[[], bool], until: float
) -> None:
    """Calls `listen` while any is busy, and stops them all if it returns True.

    They are also stopped when the time is up, or on `hurry`; one that then goes on is given up.
    """
    while any(worker.busy for worker in workers):
        now = time.monotonic()
        until = min(until, now) if hurry() else until
        if listen() or now >= until:
            for worker in workers:
                worker.stop()
                if worker.busy and now > until + _PATIENCE:
                    worker.alive = worker.busy = False
        time.sleep(0.005)


class _Import:
    """Unpickles as a module."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __reduce__(self) -> tuple[object, ...]:
        return import_module, (self._name,)


def portable(plugins: Plugins) -> list[object]:
    """The given plugins, ready to be pickled."""
    return [_Import(p.__name__) if isinstance(p, ModuleType) else p for p in plugins.given]
