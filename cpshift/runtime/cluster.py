"""Workers on a Dask cluster. Each of its worker processes does one job at a time."""

from __future__ import annotations

import logging
import pickle
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from os import PathLike
from queue import SimpleQueue
from typing import Any

import distributed
from distributed.comm.core import CommClosedError

from cpshift.api.manager import Plugins, Source
from cpshift.model.errors import InputError
from cpshift.runtime.pacing import Throttled
from cpshift.runtime.workers import Channel, Worker, WorkerJob, portable
from cpshift.version import __version__

_TO_CONNECT = 5  # seconds
_POLL_EVERY = 0.2
_IDLE = None


@contextmanager
def connected(address: str, plugins: Plugins, most: int | None) -> Iterator[list[Worker]]:
    """Raises `InputError` unless all that are taken have this cpshift and these plugins."""
    given = [Source.of(p) if isinstance(p, str | PathLike) else p for p in portable(plugins)]
    parcel = pickle.dumps(given)
    with _dask_logs_muted():
        try:
            client = distributed.Client(address, timeout=_TO_CONNECT, set_as_default=False)
        except Exception as error:  # each protocol has errors of its own
            raise _unreachable(address, error) from None
        try:
            places = _usable_workers(client, address, most, parcel, plugins)
            yield [_RemoteWorker(client, place, parcel) for place in places]
        finally:
            _close(client)


def _close(client: Any) -> None:
    """A client that has lost its scheduler keeps trying to reach it, until that is cancelled."""
    if client.status != "running" and (listening := getattr(client, "_handle_report_task", None)):
        client.loop.add_callback(listening.cancel)
    with suppress(Exception):
        client.close(timeout=0.5)


def _usable_workers(
    client: Any, address: str, most: int | None, parcel: bytes, plugins: Plugins
) -> list[str]:
    try:
        everywhere = sorted(client.nthreads())
        problems = list(_differences(client, everywhere[:most], parcel, _software(plugins)))
    except Exception as error:
        raise _unreachable(address, error) from None
    if not everywhere:
        problems.append(f"cluster: {address} has no workers; start some with dask worker")
    if problems:
        raise InputError(problems, "")
    return everywhere[:most]


def _unreachable(address: str, error: Exception) -> InputError:
    remedy = "give the address that dask scheduler prints, like tcp://HOST:8786"
    return InputError([f"cluster: cannot reach {address!r} ({error}); {remedy}"], "")


@contextmanager
def _dask_logs_muted() -> Iterator[None]:
    """Dask logs a lost connection with tracebacks. `Worker.lose` says it in one line instead."""
    names = ["distributed", "distributed.client", "tornado", "tornado.application", "asyncio"]
    loggers = [logging.getLogger(name) for name in names]  # Dask gives each a handler of its own
    before = [(logger.handlers, logger.propagate) for logger in loggers]
    for logger in loggers:
        logger.handlers, logger.propagate = [logging.NullHandler()], False
    try:
        yield
    finally:
        for logger, (handlers, propagates) in zip(loggers, before, strict=True):
            logger.handlers, logger.propagate = handlers, propagates


def _software(plugins: Plugins) -> set[str]:
    """What must be the same on every worker."""
    return {f"cpshift {__version__}", *(f"plugin {o.plugin}" for o in plugins.offers)}


def _inspect(parcel: bytes) -> set[str]:
    return _software(Plugins(pickle.loads(parcel)))


def _differences(client: Any, places: list[str], parcel: bytes, ours: set[str]) -> Iterator[str]:
    answers = client.run(_inspect, parcel, workers=places, on_error="return") if places else {}
    for place, theirs in answers.items():
        if isinstance(theirs, BaseException):
            yield f"cluster: worker {place} cannot begin ({theirs}); install there what is missing"
        elif missing := ours - theirs:
            yield f"cluster: worker {place} lacks {', '.join(sorted(missing))}; install it there"


class _RemoteWorker(Worker):
    """Threads talk to the scheduler, so that the search in this process never waits for it."""

    def __init__(self, client: Any, place: str, parcel: bytes) -> None:
        self._client, self._place, self._parcel = client, place, parcel
        self._inbox = SimpleQueue[Any]()
        self._threads = ThreadPoolExecutor(2)
        self._name = ""

    def assign(self, job: WorkerJob) -> None:
        self._name, self.busy = f"cpshift-{uuid.uuid4().hex}", True
        self._threads.submit(self._attend, pickle.dumps(job), self._name)

    def stop(self) -> None:
        if self._name:
            name, self._name = self._name, ""
            self._threads.submit(lambda: distributed.Event(name, self._client).set())

    def messages(self) -> Iterator[Any]:
        while self.busy and not self._inbox.empty():
            if isinstance(content := self._inbox.get(), Exception):
                self.lose(f"at {self._place} is lost ({content})")
            elif (message := pickle.loads(content)) is _IDLE:
                self._name, self.busy = "", False
            else:
                yield message

    def close(self) -> None:
        if self._name:
            with suppress(Exception):
                self._threads.submit(distributed.Event(self._name, self._client).set).result(0.3)
        self.busy = False
        self._threads.shutdown(wait=False)

    def _attend(self, job: bytes, name: str) -> None:
        client, last = self._client, pickle.dumps(_IDLE)
        try:
            queue = distributed.Queue(name, client)
            data = client.scatter([job], workers=[self._place], hash=False, timeout=_TO_CONNECT)
            arguments = *data, self._parcel, name, time.monotonic()
            future = client.submit(_serve, *arguments, workers=[self._place], key=name)
            content = b""
            while self.busy and content != last:
                try:
                    self._inbox.put(content := queue.get(timeout=_POLL_EVERY))
                except TimeoutError:
                    if future.status in ("error", "cancelled"):
                        future.result()
                    if self._place not in client.nthreads():
                        raise ConnectionError("it has left the cluster") from None
            if content == last:
                distributed.Event(name, client).clear()
            queue.close()
        except BaseException as error:
            is_cut_off = client.status != "running" or isinstance(error, CommClosedError)
            why = "the scheduler has gone away" if is_cut_off else str(error)
            self._inbox.put(ConnectionError(why or type(error).__name__))


def _serve(job: bytes, parcel: bytes, name: str, sent_at: float) -> None:
    skew = time.monotonic() - sent_at
    client = distributed.get_client()
    queue, event = distributed.Queue(name, client), distributed.Event(name, client)

    def send(message: object) -> None:
        queue.put(pickle.dumps(message))

    plugins = Plugins(pickle.loads(parcel))
    pickle.loads(job)(Channel(plugins, Throttled(event.is_set, _POLL_EVERY), send, skew))
    send(_IDLE)
    queue.close()
