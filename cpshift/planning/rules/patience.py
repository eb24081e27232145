"""Ends the optional study of a rule's check, before the search, if the check is slow."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager

_SLOWEST_CHECK = 0.005  # seconds, for each shift that it is shown
_MOST_SLOW_CALLS = 5  # in a row; a busy machine can hold up any one call


class SlowCheckError(Exception):
    """Asking the check on and on would use up the search's time."""


class Patience:
    """It goes by the wall clock, since a check may be waiting for a database."""

    def __init__(self) -> None:
        self._slow_calls = 0

    @contextmanager
    def timing(self, shifts: int = 1) -> Iterator[None]:
        began = time.perf_counter()
        yield
        is_slow = time.perf_counter() - began > _SLOWEST_CHECK * max(1, shifts)
        self._slow_calls = self._slow_calls + 1 if is_slow else 0
        if self._slow_calls >= _MOST_SLOW_CALLS:
            raise SlowCheckError
