"""The channel between insertion sequences and an integer variable for each node's sequence.

Through those variables any constraint can say where a node may go, or depend on where it went.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints_of
from cpshift.kernel.bag import Bag
from cpshift.kernel.domains import Domains
from cpshift.kernel.engine import Propagator
from cpshift.kernel.sequences import Sequences


class Visits(Propagator):
    """`route_of[node]` is the number of the node's sequence, or -1 if it is excluded.

    A key is a node. `pending` holds the nodes that are not yet decided. When the last one is,
    `sequences.changed` fires for every sequence, since no insertion can shorten a trip any more.
    """

    def __init__(self, domains: Domains, route_of: Sequence[int], routes: int) -> None:
        super().__init__(domains.engine, len(route_of), 1)
        self.domains = domains
        self.routes = routes
        self.route_of = ints_of(route_of)
        self.sequences = Sequences(domains.engine, len(route_of), routes)
        self.pending = Bag(domains.engine.trail, len(route_of))
        self.sequences.decided.subscribe(self)
        for node, var in enumerate(route_of):
            self.pending.add(node)
            domains.watch([var], self, node)

    def is_closed(self) -> bool:
        return self.pending.size() == 0

    def propagate(self, node: int) -> bool:
        if self.sequences.is_possible(node):
            if self.domains.hi[self.route_of[node]] >= 0:
                return True
            self.sequences.exclude(node)
        if self.pending.contains(node):
            self.pending.discard(node)
            if self.is_closed():
                for route in range(self.routes):
                    self.sequences.changed.fire(route)
        route = max(-1, self.sequences.owner[node])
        return self.domains.narrow(self.route_of[node], route, route)
