"""Sequences with transition times and time windows, where the times come from a matrix.

The filtering is that of `SequenceTimes`. This adds the way back to the depot, and a test in
constant time of whether a node can be inserted at a position.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints_of
from cpshift.kernel.constraints.arcs import ArcMatrix
from cpshift.kernel.constraints.sequence_times import SequenceTimes
from cpshift.kernel.constraints.visits import Visits


class Transitions(SequenceTimes):
    """Each node starts at least its arc after the one before. An arc includes the time at its tail.

    Routes leave the depot no sooner than the variable `opens`, and are back by `closes`. A key is a
    route, or the number of routes plus a node whose start has changed.
    """

    def __init__(
        self, visits: Visits, arcs: ArcMatrix, starts: Sequence[int], opens: int, closes: int
    ) -> None:
        domains = visits.domains
        start_of = ints_of([*starts, *[opens] * visits.routes])
        keys = visits.routes + len(starts)
        super().__init__(domains.engine, visits.sequences, domains.bounds, start_of, keys, 2)
        self._visits = visits
        self._arcs = arcs
        self._closes = closes
        for route in range(visits.routes):
            domains.watch([opens, closes], self, route)
        for node, start in enumerate(starts):
            domains.watch([start], self, visits.routes + node)

    def propagate(self, key: int) -> bool:
        if key >= self._visits.routes:
            route = self._sequences.owner[key - self._visits.routes]
            if route >= 0:
                self.schedule(route)
            return True
        if self._sequences.size[key] == 0:
            return True
        head = self._sequences.head(key)
        first, last = self._sequences.next[head], self._sequences.prev[head]
        out, home = self._gap(head, first), self._gap(last, head)
        return (
            self._push_forward(key)
            and self._starts.push_later(self._start_of[last], self._closes, home)
            and self._starts.push_earlier(self._start_of[last], self._closes, home)
            and self._push_backward(key)
            and self._starts.push_earlier(self._start_of[head], self._start_of[first], out)
        )

    def fits(self, node: int, after: int) -> bool:
        """Whether the windows allow a pending node directly after a member or a head."""
        starts, following = self._starts, self._sequences.next[after]
        arrival = starts.lo[self._start_of[after]] + self._gap(after, node)
        start = max(arrival, starts.lo[self._start_of[node]])
        if start > starts.hi[self._start_of[node]]:
            return False
        due = self._start_of[following] if following < self._sequences.nodes else self._closes
        return start + self._gap(node, following) <= starts.hi[due]

    def _gap(self, first: int, second: int) -> int:
        return self._arcs.between(first, second, self._visits.is_closed())
