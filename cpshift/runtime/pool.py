"""The worker pool of a search: processes on this machine, or the workers of a Dask cluster."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec

from cpshift.model.errors import InputError
from cpshift.runtime.options import Settings
from cpshift.runtime.processes import LocalWorker
from cpshift.runtime.workers import Worker


@contextmanager
def worker_pool(settings: Settings) -> Iterator[list[Worker]]:
    """All but the first, which is this process."""
    count, workers = settings.workers and settings.workers - 1, list[Worker]()
    with ExitStack() as stack:
        if settings.cluster is None:
            for _ in range(count or 0):
                workers.append(LocalWorker(settings.plugins))
                stack.callback(workers[-1].close)
        elif find_spec("distributed") is None:
            raise InputError(["cluster: needs Dask; install cpshift with its extra 'cluster'"], "")
        else:
            from cpshift.runtime.cluster import connected

            workers = stack.enter_context(connected(settings.cluster, settings.plugins, count))
            for worker in workers:
                stack.callback(worker.close)
        yield workers
