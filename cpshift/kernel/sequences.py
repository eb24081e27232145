"""Insertion-based sequence variables: orders that grow by putting a node between two neighbours.

They suit routing by large neighbourhood search, which takes nodes out of the middle of a route and
puts them back. Variables for each node's successor could only extend a route at its ends.
"""

from __future__ import annotations

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.engine import Engine, Event
from cpshift.kernel.trail import Cells

_POSSIBLE = -1
_EXCLUDED = -2


class Sequences:
    """`count` sequences that share `nodes` nodes.

    A node is *possible* at first, and ends as a *member* of one sequence or as *excluded*. The
    domain is every way to insert possible nodes without changing the order of the members.

    - Sequence s is a ring through `next` and `prev`, closed by its head, node `nodes + s`.
    - `owner[node]` is the sequence of a member or a head, and negative otherwise.
    - Insertion points are not stored: branchers screen them, so that memory stays linear.

    `changed` fires for a sequence whose members change, `decided` for the node concerned.
    """

    def __init__(self, engine: Engine, nodes: int, count: int) -> None:
        self.nodes = nodes
        self._next = Cells(engine.trail, ints_of(range(nodes + count)))
        self._prev = Cells(engine.trail, ints_of(range(nodes + count)))
        self._owner = Cells(engine.trail, ints(nodes, _POSSIBLE) + ints_of(range(count)))
        self._size = Cells(engine.trail, ints(count))
        self.next = self._next.values
        self.prev = self._prev.values
        self.owner = self._owner.values
        self.size = self._size.values
        self.changed = Event()
        self.decided = Event()

    def head(self, sequence: int) -> int:
        return self.nodes + sequence

    def first(self, sequence: int) -> int:
        """The first member, or the head if there is none. Members are below `nodes`."""
        return self.next[self.nodes + sequence]

    def is_possible(self, node: int) -> bool:
        return self.owner[node] == _POSSIBLE

    def members(self, sequence: int) -> list[int]:
        found = []
        node = self.first(sequence)
        while node < self.nodes:
            found.append(node)
            node = self.next[node]
        return found

    def insert(self, node: int, after: int) -> bool:
        """Puts a possible node directly after a member or a head."""
        sequence = self.owner[after]
        if self.owner[node] != _POSSIBLE or sequence < 0:
            return False
        self._link(node, self.next[after])
        self._link(after, node)
        self._size.add(sequence, 1)
        self._decide(node, sequence)
        self.changed.fire(sequence)
        return True

    def exclude(self, node: int) -> bool:
        if self.owner[node] >= 0:
            return False
        self._decide(node, _EXCLUDED)
        return True

    def reset(self, node: int) -> None:
        """Makes a node possible again, whatever it was."""
        sequence = self.owner[node]
        if sequence >= 0:
            self._link(self.prev[node], self.next[node])
            self._size.add(sequence, -1)
            self.changed.fire(sequence)
        self._decide(node, _POSSIBLE)

    def _link(self, first: int, second: int) -> None:
        self._next.set(first, second)
        self._prev.set(second, first)

    def _decide(self, node: int, owner: int) -> None:
        self._owner.set(node, owner)
        self.decided.fire(node)
