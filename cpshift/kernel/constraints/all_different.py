"""All-different, by value elimination and Hall intervals.

In go variables, each with a constant offset. A value that one term has taken is removed from the
others. A Hall interval is a range of k values that holds the whole domains of k terms: those need
all of it, so no other term's bound may lie in it. That gives bounds consistency, in quadratic time.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.constraints.taken_values import TakenValues
from cpshift.kernel.domains import Domains
from cpshift.kernel.engine import Propagator
from cpshift.kernel.sorting import SortedIndexes
from cpshift.kernel.trail import Cells


class AllDifferent(Propagator):
    """No two of the terms `variables[i] + offsets[i]` are equal."""

    def __init__(self, domains: Domains, variables: Sequence[int], offsets: Sequence[int]) -> None:
        super().__init__(domains.engine, 1, 2)
        self._domains = domains
        self._size = len(variables)
        self._variables = ints_of(variables)
        self._offsets = ints_of(offsets)
        self._taken = TakenValues(self._size)
        self._eliminated = Cells(domains.engine.trail, ints(self._size))  # 1: gone from the others
        self._lo = ints(self._size)
        self._by_hi = SortedIndexes(self._size)
        domains.watch(variables, self)

    def propagate(self, key: int) -> bool:
        domains = self._domains
        self._taken.clear()
        for term in range(self._size):
            var = self._variables[term]
            self._lo[term] = domains.lo[var] + self._offsets[term]
            self._by_hi.keys[term] = domains.hi[var] + self._offsets[term]
            if domains.is_fixed(var):
                self._taken.take(self._lo[term])
        return not self._taken.has_clash and self._eliminate() and self._avoid_hall_intervals()

    def _eliminate(self) -> bool:
        for term in range(self._size):
            value = self._lo[term]
            if value < self._by_hi.keys[term] or self._eliminated.values[term]:
                continue
            self._eliminated.set(term, 1)
            for other in range(self._size):
                var = self._variables[other]
                if other != term and not self._domains.remove(var, value - self._offsets[other]):
                    return False
        return True

    def _avoid_hall_intervals(self) -> bool:
        self._by_hi.sort()
        self._taken.clear()  # here it skips the lower bounds that have been tried
        for term in range(self._size):
            if not self._taken.is_taken(self._lo[term]):
                self._taken.take(self._lo[term])
                if not self._avoid_intervals_from(self._lo[term]):
                    return False
        return True

    def _avoid_intervals_from(self, first: int) -> bool:
        """Filters by the Hall intervals that begin at this value."""
        inside = 0
        last = first - 1  # the end of the longest one so far
        for at in range(self._size):
            term = self._by_hi.order[at]
            if self._lo[term] < first:
                continue
            if not self._domains.at_least(self._variables[term], last + 1 - self._offsets[term]):
                return False
            inside += 1
            if inside == self._by_hi.keys[term] - first + 1:
                last = self._by_hi.keys[term]
        for term in range(self._size):
            ends_inside = self._lo[term] < first <= self._by_hi.keys[term] <= last
            var = self._variables[term]
            if ends_inside and not self._domains.at_most(var, first - 1 - self._offsets[term]):
                return False
        return True
