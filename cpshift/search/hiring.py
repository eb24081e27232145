"""Finds a search its workers, here or on a cluster."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec

from cpshift.model.errors import InputError
from cpshift.search.options import Terms
from cpshift.search.processes import LocalWorker
from cpshift.search.workers import Worker


@contextmanager
def hired(terms: Terms) -> Iterator[list[Worker]]:
    """All but the first, which is this process."""
    count, workers = terms.workers and terms.workers - 1, list[Worker]()
    with ExitStack() as stack:
        if terms.cluster is None:
            for _ in range(count or 0):
                workers.append(LocalWorker(terms.plugins))
                stack.callback(workers[-1].close)
        elif find_spec("distributed") is None:
            raise InputError(["cluster: needs Dask; install cpshift with its extra 'cluster'"], "")
        else:
            from cpshift.search.cluster import connected

            workers = stack.enter_context(connected(terms.cluster, terms.plugins, count))
            for worker in workers:
                stack.callback(worker.close)
        yield workers
