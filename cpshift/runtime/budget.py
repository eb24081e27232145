"""When to stop."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

_CLOCK_TAKES_OVER = 0.25


class OutOfTime(Exception):
    """Abandons the work in hand, because the search must end."""


class Budget:
    """Ends after `steps`, at `deadline` on the monotonic clock, or when `stop` returns True."""

    def __init__(
        self, steps: int | None, deadline: float = math.inf, stop: Callable[[], bool] = bool
    ) -> None:
        self.steps = steps
        self.deadline = deadline
        self.stop = stop

    def within(self, steps: int) -> Budget:
        """The same budget, for at most this many steps."""
        return Budget(
            steps if self.steps is None else min(steps, self.steps), self.deadline, self.stop
        )

    def share(self, share: float) -> Budget:
        """This share of the steps, and of the time that is left."""
        now = time.monotonic()
        steps = None if self.steps is None else int(share * self.steps)
        return Budget(steps, now + share * (self.deadline - now), self.stop)

    def less(self, steps: int) -> Budget:
        """What is left after this many steps."""
        return self if self.steps is None else self.within(max(0, self.steps - steps))

    def until(self, condition: Callable[[], bool]) -> Budget:
        """The same budget, which is also spent once the condition holds."""
        return Budget(self.steps, self.deadline, lambda: condition() or self.stop())

    def require_time(self, grace: float = 0) -> None:
        """Raises `OutOfTime` if the budget is spent. For work that has no partial result."""
        if self.is_spent(grace):
            raise OutOfTime

    def is_spent(self, grace: float = 0) -> bool:
        return self.stop() or time.monotonic() >= self.deadline + grace

    def progress(self, steps: int, began: float) -> float:
        """From 0 to 1, for a search that began at this time and has made this many steps."""
        now = time.monotonic()
        if now >= self.deadline or self.stop():
            return 1.0
        by_clock = (now - began) / (self.deadline - began)
        if self.steps is None:
            return by_clock
        # Going by steps makes a run repeatable. The clock only leads if they would not fit.
        hurried = (by_clock - _CLOCK_TAKES_OVER) / (1 - _CLOCK_TAKES_OVER)
        return max(steps / self.steps if self.steps else 1.0, hurried)
