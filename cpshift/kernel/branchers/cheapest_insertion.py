"""Branching on sequences: first-fail on nodes, and cheapest insertion on positions.

A node of the tree picks the pending node with the fewest positions that the time windows and the
lengths allow. Its branches are those positions, least detour first, and then leaving it out.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.constraints.route_length import RouteLength
from cpshift.kernel.constraints.transitions import Transitions
from cpshift.kernel.constraints.visits import Visits
from cpshift.kernel.randomness import Random

_LEAVE_OUT = -1
_LAST = 1e300


class CheapestInsertion(Brancher):
    """Decides every node of `visits`. `random` breaks ties.

    With `breaks_symmetry` only the first empty route is offered. That loses solutions, but no
    optimum as long as no constraint tells the routes apart.
    """

    def __init__(
        self,
        visits: Visits,
        windows: Sequence[Transitions],
        lengths: Sequence[RouteLength],
        breaks_symmetry: bool,
        random: Random,
    ) -> None:
        self._visits = visits
        self._windows = list(windows)
        self._lengths = list(lengths)
        self._breaks_symmetry = breaks_symmetry
        self._random = random

    def branch(self, choices: Choices) -> bool:
        pending = self._visits.pending
        if pending.size() == 0:
            return False
        best, fewest = -1, _LAST
        for at in range(pending.size()):
            count = self._offer(pending.items[at], None, fewest) + self._random.uniform()
            if count < fewest:
                best, fewest = pending.items[at], count
        self._offer(best, choices, _LAST)
        return True

    def apply(self, node: int, after: int, c: int, d: int) -> bool:
        if after == _LEAVE_OUT:
            return self._visits.sequences.exclude(node)
        return self._visits.sequences.insert(node, after)

    def _offer(self, node: int, choices: Choices | None, enough: float) -> int:
        """Counts the node's branches, up to about `enough`, and adds them to `choices` if given."""
        visits, sequences = self._visits, self._visits.sequences
        count = 0
        has_seen_empty = False
        for route in range(visits.routes):
            if count > enough or not visits.domains.contains(visits.route_of[node], route):
                continue
            if sequences.size[route] == 0 and self._breaks_symmetry:
                if has_seen_empty:
                    continue
                has_seen_empty = True
            after = sequences.head(route)
            for _ in range(sequences.size[route] + 1):
                detour = self._detour(node, after)
                if detour < _LAST:
                    count += 1
                    if choices is not None:
                        choices.add(0.0, detour + self._random.uniform(), node, after)
                after = sequences.next[after]
        if visits.domains.contains(visits.route_of[node], _LEAVE_OUT):
            count += 1
            if choices is not None:
                choices.add(0.0, _LAST, node, _LEAVE_OUT)
        return count

    def _detour(self, node: int, after: int) -> float:
        """What a position adds to the lengths, or `_LAST` if it is ruled out."""
        for windows in self._windows:
            if not windows.fits(node, after):
                return _LAST
        total = 0.0
        for length in self._lengths:
            detour = length.detour(node, after)
            if detour > length.slack():
                return _LAST
            total += detour
        return total
