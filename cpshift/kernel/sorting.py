"""Insertion sort, which takes linear time where the keys have hardly changed since the last."""

from __future__ import annotations

from cpshift.kernel.arrays import ints, ints_of


class SortedIndexes:
    """Write `keys` and call `sort`: `order` then lists the indexes by rising key."""

    def __init__(self, size: int) -> None:
        self.keys = ints(size)
        self.order = ints_of(range(size))

    def sort(self) -> None:
        for at in range(1, len(self.order)):
            index = self.order[at]
            place = at
            while place > 0 and self.keys[self.order[place - 1]] > self.keys[index]:
                self.order[place] = self.order[place - 1]
                place -= 1
            self.order[place] = index
