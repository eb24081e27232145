"""The total length of some sequences, each from the depot and back.

In go the sequences and a matrix. The arcs between the members so far give a lower bound on the
total, and the total itself once no node is pending. The total's upper bound limits the detours.
"""

from __future__ import annotations

from cpshift.kernel.arrays import ints
from cpshift.kernel.constraints.arcs import ArcMatrix
from cpshift.kernel.constraints.visits import Visits
from cpshift.kernel.engine import Propagator
from cpshift.kernel.trail import Cells


class RouteLength(Propagator):
    """The variable `total` is the sum of the arcs of all routes. The depot's arc to itself is 0."""

    def __init__(self, visits: Visits, arcs: ArcMatrix, total: int) -> None:
        super().__init__(visits.engine, 1, 2)
        self._visits = visits
        self.arcs = arcs
        self._total = total
        self._so_far = Cells(visits.engine.trail, ints(1))
        visits.sequences.changed.subscribe(self, ints(visits.routes))
        self.schedule(0)

    def propagate(self, key: int) -> bool:
        sequences, is_closed = self._visits.sequences, self._visits.is_closed()
        length = 0
        for node in range(len(sequences.owner)):
            if sequences.owner[node] >= 0:
                length += self.arcs.between(node, sequences.next[node], is_closed)
        self._so_far.set(0, length)
        if is_closed:
            return self._visits.domains.narrow(self._total, length, length)
        return self._visits.domains.at_least(self._total, length)

    def detour(self, node: int, after: int) -> int:
        """By how much the lower bound rises if a node goes directly after a member or a head."""
        following = self._visits.sequences.next[after]
        via = self.arcs.between(after, node, False) + self.arcs.between(node, following, False)
        return via - self.arcs.between(after, following, False)

    def slack(self) -> int:
        """The longest detour that the total allows."""
        return self._visits.domains.hi[self._total] - self._so_far.values[0]
