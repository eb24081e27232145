"""Processes that do jobs beside this one."""

from __future__ import annotations

import multiprocessing
import pickle
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any

from cpshift.api.manager import Plugins

# It is given the plugins, a way to ask whether to stop, and a way to send messages.
Errand = Callable[[Plugins, Callable[[], bool], Callable[[Any], None]], None]

_POLL_EVERY = 0.02  # seconds
_STOP = _IDLE = None


class Throttled:
    """Puts a slow question only now and then, and no more once the answer is yes."""

    def __init__(self, question: Callable[[], bool]) -> None:
        self._has_fired = False
        self._question = question
        self._due = 0.0

    def __call__(self) -> bool:
        if not self._has_fired and time.monotonic() >= self._due:
            self._has_fired = self._question()
            self._due = time.monotonic() + _POLL_EVERY
        return self._has_fired


class _Import:
    """Unpickles as a module."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __reduce__(self) -> tuple[object, ...]:
        return import_module, (self._name,)


class Worker:
    """One that dies is no longer `alive`, and costs only the jobs that it had."""

    def __init__(self, plugins: Sequence[object]) -> None:
        context = multiprocessing.get_context("spawn")
        portable = [_Import(p.__name__) if isinstance(p, ModuleType) else p for p in plugins]
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(portable, theirs), daemon=True)
        self._process.start()
        theirs.close()
        self._sender = ThreadPoolExecutor(1)  # sending would block until the process has started
        self.alive, self.busy, self._stopping = True, False, False

    def assign(self, errand: Errand) -> None:
        self._sender.submit(self._pipe.send_bytes, pickle.dumps(errand))
        self.busy, self._stopping = True, False

    def stop(self) -> None:
        """Has it end its jobs with the best plan so far."""
        if self.busy and not self._stopping:
            self._stopping = True
            self._sender.submit(self._pipe.send, _STOP)

    def messages(self) -> Iterator[Any]:
        """Those that have arrived."""
        try:
            while self.busy and self._pipe.poll():
                if (message := self._pipe.recv()) is _IDLE:
                    self.busy = False
                else:
                    yield message
        except (EOFError, OSError):
            self.alive = self.busy = False

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._sender.shutdown()
        self._pipe.close()


def _serve(given: Sequence[object], pipe: Connection) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)  # the first worker decides when all stop
    plugins = Plugins(given)
    with suppress(OSError, EOFError):
        while True:
            if (errand := pipe.recv()) is not _STOP:
                # The pipe turns readable when the first worker says so, and also when it is gone.
                errand(plugins, Throttled(pipe.poll), pipe.send)
                pipe.send(_IDLE)
