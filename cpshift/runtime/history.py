"""The incumbent's cost over time."""

from __future__ import annotations

import time
from typing import Any

from cpshift.kernel import COMPILED

_MOST_POINTS = 200


class History:
    """Points of seconds since `began`, each with the best cost by then."""

    def __init__(self, began: float) -> None:
        self._began = began
        self._points: list[tuple[float, float]] = []

    def note(self, cost: float) -> None:
        cost = round(cost, 6) or cost
        if not self._points or cost < self._points[-1][1]:
            self._points.append((round(time.monotonic() - self._began, 2), cost))

    def stats(self, steps: int) -> dict[str, Any]:
        """By the keys of a result's `stats`. A long history is thinned out."""
        stride = 1 + len(self._points) // _MOST_POINTS
        return {
            "steps": steps,
            "seconds": round(time.monotonic() - self._began, 3),
            "compiled": COMPILED,
            "history": self._points[:-1:stride] + self._points[-1:],
        }
