"""Longest paths in an acyclic network, and their smooth form: the forward-backward algorithm.

In go arcs, each of a kind, and a reward for each kind. Out comes the reward of the best path, or
the log-sum-exp over all paths and the flow that is its gradient.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

_NO_PATH = -1e300
_NEGLIGIBLE = 25.0  # temperatures below the best way into a node, from which an arc has no flow


class PathSums:
    """Arcs lead from lower to higher nodes. Paths go from the first node to the last.

    The arcs into a node are those from `first[node]` up to `first[node + 1]`.
    """

    def __init__(self, first: Any, tail: Any, kind: Any) -> None:
        self._first, self._tail, self._kind = first.data, tail.data, kind.data
        self._value = _zeros(len(first) - 1)
        self._mass = _zeros(len(first) - 1)
        self._flow = _zeros(len(first) - 1)
        self._share = _zeros(len(tail))

    def soft_best(self, reward: Any, temperature: float) -> float:
        """The temperature times the logarithm of the sum of exp(a path's reward / temperature)."""
        for node in range(1, len(self._value)):
            best = _NO_PATH
            for arc in range(self._first[node], self._first[node + 1]):
                value = self._value[self._tail[arc]] + reward[self._kind[arc]]
                self._share[arc] = value
                best = max(best, value)
            mass = 0.0
            for arc in range(self._first[node], self._first[node + 1]):
                value, share = best - self._share[arc], 0.0
                if value < _NEGLIGIBLE * temperature:
                    share = math.exp(-value / temperature) if value else 1.0
                    mass += share
                self._share[arc] = share
            self._mass[node] = mass
            self._value[node] = best + temperature * math.log(mass) if mass > 1 else best
        return float(self._value[len(self._value) - 1])

    def spread(self, total: float, by_kind: Any) -> None:
        """Sends a flow along the paths, as `soft_best` weighed them, and adds it up by kind."""
        for node in range(len(self._flow)):
            self._flow[node] = 0
        self._flow[len(self._flow) - 1] = total
        for node in range(len(self._flow) - 1, 0, -1):
            if self._flow[node] > 1e-20 and self._mass[node]:
                flow = self._flow[node] / self._mass[node]
                for arc in range(self._first[node], self._first[node + 1]):
                    part = flow * self._share[arc]
                    self._flow[self._tail[arc]] += part
                    by_kind[self._kind[arc]] += part

    def best_from(self, origin: int, last: int, reward: Any, found: Any) -> None:
        """Finds the best reward from `origin` to each node up to `last`; very low if none."""
        for node in range(origin):
            found[node] = _NO_PATH
        found[origin] = 0
        for node in range(origin + 1, last + 1):
            best = _NO_PATH
            for arc in range(self._first[node], self._first[node + 1]):
                value = found[self._tail[arc]] + reward[self._kind[arc]]
                best = max(best, value)
            found[node] = best

    def count_usable(self, by_kind: Any) -> None:
        """Adds up, by kind, the arcs that lie on some path from the first node to the last."""
        from_first, leads_on = _zeros(len(self._value)), _zeros(len(self._value))
        self.best_from(0, len(self._value) - 1, _zeros(len(by_kind)), from_first)
        leads_on[len(self._value) - 1] = 1
        for node in range(len(self._value) - 1, 0, -1):
            if leads_on[node]:
                for arc in range(self._first[node], self._first[node + 1]):
                    leads_on[self._tail[arc]] = 1
                    by_kind[self._kind[arc]] += from_first[self._tail[arc]] == 0

    def arc_flows(self) -> Any:
        """Those of the last `spread`."""
        by_node = np.asarray(self._flow) / np.maximum(self._mass, 1)
        return np.repeat(by_node, np.diff(self._first)) * np.asarray(self._share)


def _zeros(size: int) -> Any:
    return np.zeros(size).data
