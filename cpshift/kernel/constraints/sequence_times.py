"""Time windows along insertion sequences: a forward and a backward pass over each sequence.

In go the sequences, a start variable for each node, and the least gap between two neighbours. Out
come the earliest and the latest start of every member. The starts are then bounds consistent for
the order of the members, at a cost that is linear in their number.
"""

from __future__ import annotations

from cpshift.kernel.arrays import Ints, ints
from cpshift.kernel.engine import Engine, Propagator
from cpshift.kernel.ranges import Ranges
from cpshift.kernel.sequences import Sequences
from cpshift.kernel.trail import Cells


class SequenceTimes(Propagator):
    """`start[a] + _gap(a, b) <= start[b]` wherever b directly follows a. A key is a sequence.

    A subclass supplies `_gap`, and wakes the propagator when a member's start changes.
    `start_of[node]` is the variable in `starts` of a node or a head. `offset[member]` is the sum of
    the gaps from the head to that member.
    """

    def __init__(
        self,
        engine: Engine,
        sequences: Sequences,
        starts: Ranges,
        start_of: Ints,
        keys: int,
        priority: int,
    ) -> None:
        super().__init__(engine, keys, priority)
        self._sequences = sequences
        self._starts = starts
        self._start_of = start_of
        self._offset = Cells(engine.trail, ints(len(start_of)))
        self.offset = self._offset.values
        sequences.changed.subscribe(self)

    def _gap(self, first: int, second: int) -> int:
        """The least time from the start of a node or a head to the start of the next node."""
        return 0

    def _push_forward(self, sequence: int) -> bool:
        """Raises earliest starts, from the head on."""
        head = self._sequences.nodes + sequence
        last, node = head, self._sequences.next[head]
        offset = 0
        while node != head:
            gap = self._gap(last, node)
            first, second = self._start_of[last], self._start_of[node]
            is_late = self._starts.lo[first] + gap > self._starts.lo[second]
            if is_late and not self._starts.push_later(first, second, gap):
                return False
            offset += gap
            self._offset.set(node, offset)
            last, node = node, self._sequences.next[node]
        return True

    def _push_backward(self, sequence: int) -> bool:
        """Lowers latest starts, from the last member back. It reads the forward pass's offsets."""
        head = self._sequences.nodes + sequence
        later = self._sequences.prev[head]
        node = self._sequences.prev[later]
        while node != head:
            gap = self.offset[later] - self.offset[node]
            first, second = self._start_of[node], self._start_of[later]
            is_early = self._starts.hi[second] - gap < self._starts.hi[first]
            if is_early and not self._starts.push_earlier(first, second, gap):
                return False
            later, node = node, self._sequences.prev[node]
        return True
