"""Rate limits, so that polling, reporting and saving take little of a search's time."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

REPORT_EVERY = 0.1  # seconds between two reports of progress
_POLL_EVERY = 0.02
_REST = 2.0  # seconds between two chores, at least
_REST_FACTOR = 25  # times as long as the last one took


class Throttled:
    """Puts a slow question only now and then, and no more once the answer is yes."""

    def __init__(self, question: Callable[[], bool], every: float = _POLL_EVERY) -> None:
        self._has_fired = False
        self._question, self._every = question, every
        self._due = 0.0

    def __call__(self) -> bool:
        if not self._has_fired and time.monotonic() >= self._due:
            self._has_fired = self._question()
            self._due = time.monotonic() + self._every
        return self._has_fired


class Pace:
    """Lets a chore take a small share of the time, and none of the last moments."""

    def __init__(self, deadline: float, rests_first: bool = True) -> None:
        self._deadline = deadline - _REST
        self._due = time.monotonic() + _REST * rests_first
        self._took = 0.0

    def attempt(self, chore: Callable[[], object]) -> bool:
        """Whether it was due, and done."""
        began = time.monotonic()
        if not self._due <= began < self._deadline - 2 * self._took:
            return False
        self._due = math.inf  # the chore may come here again
        chore()
        self._took = time.monotonic() - began
        self._due = began + max(_REST, _REST_FACTOR * self._took)
        return True
