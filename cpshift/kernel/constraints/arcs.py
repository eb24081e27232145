"""What it takes to go from one node of a sequence to the next: a time, a distance or a cost.

A matrix need not obey the triangle inequality, so inserting a node may shorten a trip. While nodes
are pending, an arc therefore counts only as the shortest path between its ends (Floyd-Warshall).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain

from cpshift.kernel.arrays import ints_of


class ArcMatrix:
    """A square matrix of numbers that are not negative. Its last row and column are the depot's."""

    def __init__(self, matrix: Sequence[Sequence[int]], poll: Callable[[], object]) -> None:
        """`poll` is called now and then, and may raise an exception to end the work."""
        self._depot = len(matrix) - 1
        self._direct = ints_of(chain.from_iterable(matrix))
        self._shortest = ints_of(chain.from_iterable(matrix))
        for via in range(self._depot):
            poll()
            self._shorten(via)

    def between(self, first: int, second: int, is_final: bool) -> int:
        """From one node or head to another. Unless `is_final`, nodes may yet come between."""
        at = min(first, self._depot) * (self._depot + 1) + min(second, self._depot)
        return self._direct[at] if is_final else self._shortest[at]

    def _shorten(self, via: int) -> None:
        size = self._depot + 1
        for first in range(size):
            there = self._shortest[first * size + via]
            for second in range(size):
                detour = there + self._shortest[via * size + second]
                if detour < self._shortest[first * size + second]:
                    self._shortest[first * size + second] = detour
