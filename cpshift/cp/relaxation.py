"""The neighbourhoods of the generic LNS: which part of a solution a step keeps.

In go a solution and the share of it to set free. Out comes a store in which the rest is imposed:

- An integer keeps its value.
- A node keeps its route and its order among the other nodes that are kept.
- A task on a machine keeps its order among the other tasks that are kept, but not its start. This
  is a partial-order schedule, which can close up when a gap opens.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, combinations

from cpshift.cp.declarations import Declarations
from cpshift.cp.results import Solution
from cpshift.cp.store import Routing, Store
from cpshift.kernel import Random
from cpshift.kernel.constraints.no_overlap import NoOverlap


class Relaxation:
    """Frees variables at random, or a run of them: in the order of declaration, or of value."""

    def __init__(self, model: Declarations, store: Store, random: Random) -> None:
        self._store = store
        self._random = random
        self._starts = set(store.starts)
        # Keeping these would keep the objective's value, or the times that an order implies.
        derived = store.follow_an_order - self._starts
        if model.goal:
            derived.add(model.goal.var)
        variables = dict.fromkeys([*model.decisions, *store.starts])
        self._variables = [v for v in variables if v not in derived and model.lo[v] < model.hi[v]]
        nodes = sum(sequence.nodes for sequence in model.sequences)
        self.size = max(1, len(self._variables) + nodes)

    def impose(self, solution: Solution, share: float) -> bool:
        """Keeps all but this share of the solution. False means that a domain is left empty."""
        values, domains = solution._values, self._store.domains
        free = self._pick(self._variables, share, values.__getitem__)
        may_start_sooner = self._random.chance(0.5)
        for var in self._variables:
            if var in free or var in self._store.follow_an_order:
                continue
            lo = domains.lo[var] if may_start_sooner and var in self._starts else values[var]
            if not domains.narrow(var, lo, values[var]):
                return False
        for machine in self._store.machines:
            _keep_order(machine, values, free)
        return all(
            self._keep_routes(routing, routes, share)
            for routing, routes in zip(self._store.routings, solution._routes, strict=True)
        )

    def _keep_routes(self, routing: Routing, routes: Sequence[Sequence[int]], share: float) -> bool:
        sequences = routing.visits.sequences
        visited = list(chain.from_iterable(routes))
        left_out = sorted(set(range(sequences.nodes)).difference(visited))
        if routing.lengths and visited and self._random.chance(0.5):
            centre = self._random.below(sequences.nodes)
            distance = partial(_distance, routing, centre)
            free = set(sorted(visited + left_out, key=distance)[: _count(sequences.nodes, share)])
        else:
            free = self._pick(visited, share, int) | self._pick(left_out, share, int)
        for number, route in enumerate(routes):
            after = sequences.head(number)
            for node in route:
                if node not in free:
                    if not sequences.insert(node, after):
                        return False
                    after = node
        return all(sequences.exclude(node) for node in left_out if node not in free)

    def _pick(self, items: list[int], share: float, key: Callable[[int], int]) -> set[int]:
        """This share of the items: any, or a run of them as they are listed or as `key` sorts."""
        way = self._random.below(3)
        if way == 0:
            items = sorted(items, key=lambda _: self._random.uniform())
        elif way == 1:
            items = sorted(items, key=key)
        first = self._random.below(len(items))
        return set((items[first:] + items[:first])[: _count(len(items), share)])


def _count(size: int, share: float) -> int:
    return math.ceil(size * share)


def _distance(routing: Routing, centre: int, node: int) -> int:
    return routing.lengths[0].arcs.between(centre, node, True)


def _keep_order(machine: NoOverlap, values: Sequence[int], free: set[int]) -> None:
    kept = [
        task
        for task in range(machine.size)
        if machine.starts[task] not in free and values[machine.durations[task]] > 0
    ]
    kept.sort(key=lambda task: values[machine.starts[task]])
    for first, second in combinations(kept, 2):
        machine.order(first, second)
