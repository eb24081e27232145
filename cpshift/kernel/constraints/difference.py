"""Difference constraints, `x + gap <= y`, as in a simple temporal network.

In go a chain of variables and the least gaps between neighbours, in both directions. Out come
bounds that are consistent for the chain. The bounds move through `Ranges.push_later` and
`push_earlier`, so a cycle of such constraints that cannot hold fails at once, however wide the
domains are.
"""

from __future__ import annotations

from cpshift.kernel.arrays import ints
from cpshift.kernel.engine import Engine, Propagator
from cpshift.kernel.ranges import Ranges


class DifferenceChain(Propagator):
    """`a + least_gap(a, b) <= b` and `b + least_gap(b, a) <= a` for neighbours a, b in `chain`.

    A subclass supplies `least_gap`. Its `propagate` lists a key's variables in `chain`, at most
    `longest` of them, and calls `tighten`.
    """

    def __init__(
        self, engine: Engine, bounds: Ranges, longest: int, keys: int, priority: int
    ) -> None:
        super().__init__(engine, keys, priority)
        self._bounds = bounds
        self.chain = ints(longest)

    def least_gap(self, first: int, second: int) -> int:
        """By how much the second variable exceeds the first, at least. It may be negative."""
        return 0

    def tighten(self, count: int) -> bool:
        """One pass along the first `count` variables of the chain, and one pass back."""
        for at in range(1, count):
            if not self._follow(self.chain[at - 1], self.chain[at]):
                return False
        for at in range(count - 1, 0, -1):
            if not self._follow(self.chain[at], self.chain[at - 1]):
                return False
        return True

    def _follow(self, leader: int, follower: int) -> bool:
        if not self._bounds.push_later(leader, follower, self.least_gap(leader, follower)):
            return False
        return self._bounds.push_earlier(follower, leader, self.least_gap(follower, leader))


class Difference(DifferenceChain):
    """`least <= second - first <= most`, for two different variables."""

    def __init__(
        self, engine: Engine, bounds: Ranges, first: int, second: int, least: int, most: int
    ) -> None:
        super().__init__(engine, bounds, 2, 1, 1)
        self.chain[0] = first
        self.chain[1] = second
        self._least = least
        self._most = most

    def least_gap(self, first: int, second: int) -> int:
        return self._least if first == self.chain[0] else -self._most

    def propagate(self, key: int) -> bool:
        return self.tighten(2)
