"""Integer variables whose domain is any set of small integers, held as a bit set.

A domain is narrowed by intersecting it with a constant mask, 63 values at a time. Each variable
takes one value in the end; a variable whose value is a set is `cpshift.cp.SetVar`.
"""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.kernel.arrays import doubled_ints, ints, ints_of
from cpshift.kernel.engine import Engine, Event
from cpshift.kernel.trail import Cells

_BITS = 63  # the sign bit stays clear, so that C and Python agree on every operation
_ONE = 1
_DIGEST_PRIME = 8796093022151  # below 2**43, so that no product overflows
# The powers of two below 2**66 all leave different remainders on division by 67.
_EXPONENT = ints_of([{pow(2, bit, 67): bit for bit in range(63)}.get(r, -1) for r in range(67)])


def _lowest(word: int) -> int:
    """The position of the lowest bit that is set."""
    return _EXPONENT[(word & -word) % 67]


class Masks:
    """Constant sets of integers below `universe`, to narrow or query `Sets` of that universe."""

    def __init__(self, universe: int) -> None:
        self._width = universe // _BITS + 1
        self._words = ints(self._width)
        self._used = 0

    def add(self, members: Iterable[int], base: int = -1) -> int:
        """Stores a set, joined with the mask `base` if given, and returns its handle."""
        mask = self._used
        self._used += self._width
        if self._used > len(self._words):
            self._words = doubled_ints(self._words)
        for at in range(self._width):
            self._words[mask + at] = self._words[base + at] if base >= 0 else 0
        for member in members:
            self._words[mask + member // _BITS] |= _ONE << (member % _BITS)
        return mask

    def first_common(self, a: int, b: int, c: int) -> int:
        """The least member of all three masks, or -1."""
        for at in range(self._width):
            word = self._words[a + at] & self._words[b + at] & self._words[c + at]
            if word:
                return at * _BITS + _lowest(word)
        return -1


class Sets:
    """A block of `count` variables over the integers below `universe`. All start empty."""

    def __init__(self, engine: Engine, count: int, universe: int) -> None:
        self._width = universe // _BITS + 1
        self._cells = Cells(engine.trail, ints(count * self._width))
        self._words = self._cells.values
        self.changed = Event()

    def contains(self, var: int, value: int) -> bool:
        return (self._words[var * self._width + value // _BITS] >> (value % _BITS)) & 1 == 1

    def first(self, var: int) -> int:
        """The least member, or -1."""
        return self.first_from(var, 0)

    def first_from(self, var: int, value: int) -> int:
        """The least member that is at least `value`, or -1."""
        skip = value % _BITS
        for at in range(value // _BITS, self._width):
            word = self._words[var * self._width + at] >> skip
            if word:
                return at * _BITS + skip + _lowest(word)
            skip = 0
        return -1

    def first_in(self, var: int, masks: Masks, a: int, b: int, c: int) -> int:
        """The least member that all three masks hold too, or -1."""
        for at in range(self._width):
            word = masks._words[a + at] & masks._words[b + at] & masks._words[c + at]
            word &= self._words[var * self._width + at]
            if word:
                return at * _BITS + _lowest(word)
        return -1

    def is_fixed(self, var: int) -> bool:
        return self.first_from(var, self.first(var) + 1) < 0

    def is_within(self, var: int, masks: Masks, mask: int) -> bool:
        for at in range(self._width):
            if self._words[var * self._width + at] & ~masks._words[mask + at]:
                return False
        return True

    def digest(self, var: int) -> int:
        """A hash of the domain."""
        digest = 0
        for at in range(self._width):
            word = self._words[var * self._width + at]
            digest = (digest * 1000003 + word % _DIGEST_PRIME) % _DIGEST_PRIME
        return digest

    def to_list(self, var: int) -> list[int]:
        return [value for value in range(self._width * _BITS) if self.contains(var, value)]

    def remove(self, var: int, value: int) -> bool:
        at = value // _BITS
        self._write(var, at, self._words[var * self._width + at] & ~(_ONE << (value % _BITS)))
        return self.first(var) >= 0

    def keep(self, var: int, masks: Masks, mask: int) -> bool:
        """Removes every member that the mask lacks."""
        left = 0
        for at in range(self._width):
            word = self._words[var * self._width + at] & masks._words[mask + at]
            self._write(var, at, word)
            left |= word
        return left != 0

    def fix(self, var: int, value: int) -> bool:
        if not self.contains(var, value):
            return False
        for at in range(self._width):
            self._write(var, at, _ONE << (value % _BITS) if at == value // _BITS else 0)
        return True

    def reset(self, var: int, size: int) -> None:
        """Makes the domain all integers below `size`, whatever it was."""
        for at in range(self._width):
            bits = min(size - at * _BITS, _BITS)
            self._write(var, at, ((_ONE << (bits - 1)) - 1) * 2 + 1 if bits > 0 else 0)

    def _write(self, var: int, at: int, word: int) -> None:
        if self._words[var * self._width + at] != word:
            self._cells.set(var * self._width + at, word)
            self.changed.fire(var)
