"""Workers that are processes on this machine."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from cpshift.api.manager import Plugins
from cpshift.runtime.pacing import Throttled
from cpshift.runtime.workers import Channel, Worker, WorkerJob, portable

_STOP = _IDLE = None
_GONE = object()
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class LocalWorker(Worker):
    """Threads send and receive, so that a process that hangs cannot hold this one up."""

    def __init__(self, plugins: Plugins) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with _signals_held():
            self._process.start()
        theirs.close()
        self._inbox = SimpleQueue[Any]()
        self._threads = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        self._threads[1].submit(self._receive)
        self._stopping = False
        self._send(portable(plugins))

    def assign(self, job: WorkerJob) -> None:
        self._send(job)
        self.busy, self._stopping = True, False

    def stop(self) -> None:
        if self.busy and not self._stopping:
            self._stopping = True
            self._send(_STOP)

    def messages(self) -> Iterator[Any]:
        while self.busy and not self._inbox.empty():
            if (content := self._inbox.get()) is _GONE:
                self.lose("has died")
            elif (message := pickle.loads(content)) is _IDLE:
                self.busy = False
            else:
                yield message

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        for thread in self._threads:
            thread.shutdown()
        self._pipe.close()

    def _send(self, message: object) -> None:
        self._threads[0].submit(self._pipe.send_bytes, pickle.dumps(message))

    def _receive(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._inbox.put(self._pipe.recv_bytes())
        self._inbox.put(_GONE)


@contextmanager
def _signals_held() -> Iterator[None]:
    """A process that is started meanwhile inherits this, and so survives an early Ctrl-C."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it would let the signals through again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # the first worker decides when all stop
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(OSError, EOFError):
        given: Sequence[object] = pipe.recv()
        plugins = Plugins(given)
        while True:
            if (job := pipe.recv()) is not _STOP:
                job(Channel(plugins, Throttled(pipe.poll), pipe.send))
                pipe.send(_IDLE)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
