"""Trailing: integer cells whose every change is logged, so that a search can take it back.

All state that backtracking must restore lives in such cells: domains, routes and sums alike.
"""

from __future__ import annotations

from cpshift.kernel.arrays import Ints, doubled_ints, ints


class _Log:
    """A stack of (block, index, old value) entries."""

    def __init__(self) -> None:
        self.entries = ints(3 * 256)
        self.size = 0

    def push(self, block: int, index: int, old: int) -> None:
        if self.size == len(self.entries):
            self.entries = doubled_ints(self.entries)
        self.entries[self.size] = block
        self.entries[self.size + 1] = index
        self.entries[self.size + 2] = old
        self.size += 3


class Trail:
    """Remembers changes to cells: since a mark for backtracking, and since a checkpoint.

    `mark` and `undo` serve backtracking. `commit` makes the changes so far final, except that
    `rewind` still returns to the last `checkpoint`. Each costs what changed, never the whole state.
    """

    def __init__(self) -> None:
        self._blocks: list[Cells] = []
        self._recent = _Log()
        self._committed = _Log()  # one entry for each cell that changed since the checkpoint
        self._era = 1  # changes whenever `_committed` is emptied

    def mark(self) -> int:
        return self._recent.size

    def undo(self, mark: int) -> None:
        self._restore(self._recent, mark)

    def commit(self) -> None:
        """Forgets all marks."""
        recent = self._recent
        for at in range(0, recent.size, 3):
            cells = self._blocks[recent.entries[at]]
            index = recent.entries[at + 1]
            if cells._logged_in[index] != self._era:
                cells._logged_in[index] = self._era
                self._committed.push(cells._block, index, recent.entries[at + 2])
        recent.size = 0

    def checkpoint(self) -> None:
        """Commits, and makes this state the one that `rewind` returns to."""
        self._recent.size = 0
        self._committed.size = 0
        self._era += 1

    def rewind(self) -> None:
        """Returns to the last checkpoint."""
        self._restore(self._recent, 0)
        self._restore(self._committed, 0)
        self._era += 1

    def exchange(self) -> None:
        """Goes from the committed state to the checkpoint's; a second call goes back."""
        log = self._committed
        for at in range(0, log.size, 3):
            cells, index = self._blocks[log.entries[at]], log.entries[at + 1]
            cells.values[index], log.entries[at + 2] = log.entries[at + 2], cells.values[index]

    def snapshot(self) -> list[bytes]:
        """The whole state, for comparison in tests and checks."""
        return [bytes(block.values) for block in self._blocks]

    def _restore(self, log: _Log, size: int) -> None:
        while log.size > size:
            log.size -= 3
            cells = self._blocks[log.entries[log.size]]
            cells.values[log.entries[log.size + 1]] = log.entries[log.size + 2]


class Cells:
    """A block of reversible integers. Read `values` directly; write through `set` and `add`."""

    def __init__(self, trail: Trail, values: Ints) -> None:
        self.values = values
        self._logged_in = ints(len(values))  # the last era in which each cell was committed
        self._log = trail._recent
        self._block = len(trail._blocks)
        trail._blocks.append(self)

    def set(self, index: int, value: int) -> None:
        if self.values[index] != value:
            self._log.push(self._block, index, self.values[index])
            self.values[index] = value

    def add(self, index: int, amount: int) -> None:
        self.set(index, self.values[index] + amount)
