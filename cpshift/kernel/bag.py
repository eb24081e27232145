"""A reversible sparse set: small integers, with constant-time change and access by position."""

from __future__ import annotations

from cpshift.kernel.arrays import ints
from cpshift.kernel.trail import Cells, Trail


class Bag:
    """Holds distinct integers below `capacity`, as the first `size()` entries of `items`.

    Items keep the order in which they came until one is discarded.
    """

    def __init__(self, trail: Trail, capacity: int) -> None:
        self._items = Cells(trail, ints(capacity))
        self._positions = Cells(trail, ints(capacity))
        self._size = Cells(trail, ints(1))
        self.items = self._items.values

    def size(self) -> int:
        return self._size.values[0]

    def contains(self, item: int) -> bool:
        position = self._positions.values[item]
        return position < self.size() and self.items[position] == item

    def add(self, item: int) -> None:
        if not self.contains(item):
            self._put(item, self.size())
            self._size.add(0, 1)

    def discard(self, item: int) -> None:
        if self.contains(item):
            self._size.add(0, -1)
            self._put(self.items[self.size()], self._positions.values[item])

    def clear(self) -> None:
        self._size.set(0, 0)

    def to_list(self) -> list[int]:
        return [self.items[position] for position in range(self.size())]

    def _put(self, item: int, position: int) -> None:
        self._items.set(position, item)
        self._positions.set(item, position)
