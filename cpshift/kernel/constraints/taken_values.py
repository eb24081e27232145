"""The core of all-different: which values the decided variables have taken, and whether one twice.

It is a hash set with linear probing. Each slot has a time stamp, so clearing takes constant time.
"""

from __future__ import annotations

from cpshift.kernel.arrays import ints


class TakenValues:
    """Holds up to `capacity` integers. It is not reversible: a propagator fills it in each call."""

    def __init__(self, capacity: int) -> None:
        slots = 1 << (2 * capacity).bit_length()
        self._mask = slots - 1
        self._values = ints(slots)
        self._stamps = ints(slots)
        self._stamp = 1
        self.has_clash = False  # whether a value was taken twice since `clear`

    def clear(self) -> None:
        self._stamp += 1
        self.has_clash = False

    def take(self, value: int) -> None:
        slot = self._slot(value)
        if self._stamps[slot] == self._stamp:
            self.has_clash = True
        self._stamps[slot] = self._stamp
        self._values[slot] = value

    def is_taken(self, value: int) -> bool:
        return self._stamps[self._slot(value)] == self._stamp

    def _slot(self, value: int) -> int:
        """Where the value is, or else where it would go."""
        slot = value & self._mask
        while self._stamps[slot] == self._stamp and self._values[slot] != value:
            slot = (slot + 1) & self._mask
        return slot
