"""Integer variables whose domains may have holes, with a watch list for each variable.

The bounds are a block of `Ranges`, so every propagator on bounds works here too. The holes are a
bit set, or a list of gaps where a domain is too wide for a bit a value.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from cpshift.kernel.arrays import doubled_ints, ints, ints_of
from cpshift.kernel.engine import Engine, Propagator
from cpshift.kernel.ranges import Ranges
from cpshift.kernel.trail import Cells

_BITS = 63  # the sign bit stays clear, so that C and Python agree on every operation
_ONE = 1
_CHANGES_PER_POLL = 64


class _Watch:
    """One entry of a variable's watch list."""

    def __init__(self, propagator: Propagator, key: int, older: _Watch | None) -> None:
        self.propagator = propagator
        self.key = key
        self.older = older


class Domains(Propagator):
    """A block of variables: variable v takes the values from `lo[v]` to `hi[v]` that are no holes.

    It is itself the most urgent propagator, with a key for each variable: it moves a bound that has
    landed on a hole, and then wakes the variable's watchers. A watcher is therefore woken by its
    own changes too, and need not reach a fixpoint in one call.

    `with_bits[v]` says whether v keeps its holes in a bit set. `poll` is called every few changes,
    and may raise an exception to end a long propagation.
    """

    def __init__(
        self,
        engine: Engine,
        lo: Sequence[int],
        hi: Sequence[int],
        with_bits: Sequence[bool],
        poll: Callable[[], object],
    ) -> None:
        super().__init__(engine, len(lo), 0)
        self.bounds = Ranges(engine, lo, hi)
        self.lo = self.bounds.lo
        self.hi = self.bounds.hi
        self._origin = ints_of(lo)  # the value that a variable's first bit stands for
        self._first_word = ints(len(lo), -1)
        words = 0
        for var in range(len(lo)):
            if with_bits[var]:
                self._first_word[var] = words
                words += (hi[var] - lo[var]) // _BITS + 1
        self._holes = Cells(engine.trail, ints(words))
        # A gap is three entries: its first value, its last, and the variable's gap before it.
        self._gaps = ints(3 * 16)
        self._gaps_used = Cells(engine.trail, ints(1))
        # -1 for a variable without holes. With a bit set, any other value only says "some".
        self._newest_gap = Cells(engine.trail, ints(len(lo), -1))
        self._watches: list[_Watch | None] = [None] * len(lo)
        self._poll = poll
        self._changes = 0
        self.bounds.changed.subscribe(self)

    def watch(self, variables: Iterable[int], propagator: Propagator, key: int = 0) -> None:
        """Schedules the propagator for this key, now and whenever one of the variables changes."""
        for var in variables:
            self._watches[var] = _Watch(propagator, key, self._watches[var])
        propagator.schedule(key)

    def propagate(self, var: int) -> bool:
        self._changes += 1
        if self._changes % _CHANGES_PER_POLL == 0:
            self._poll()
        if not self.narrow(var, self.lo[var], self.hi[var]):
            return False
        watch = self._watches[var]
        while watch is not None:
            watch.propagator.schedule(watch.key)
            watch = watch.older
        return True

    def is_fixed(self, var: int) -> bool:
        return self.lo[var] == self.hi[var]

    def contains(self, var: int, value: int) -> bool:
        return self.lo[var] <= value <= self.hi[var] and self._skip(var, value, 1) == value

    def next_from(self, var: int, value: int) -> int:
        """The least member that is at least `value`, or else a number above `hi[var]`."""
        value = max(value, self.lo[var])
        while value <= self.hi[var]:
            beyond = self._skip(var, value, 1)
            if beyond == value:
                break
            value = beyond
        return value

    def previous_from(self, var: int, value: int) -> int:
        """The greatest member that is at most `value`, or else a number below `lo[var]`."""
        value = min(value, self.hi[var])
        while value >= self.lo[var]:
            beyond = self._skip(var, value, -1)
            if beyond == value:
                break
            value = beyond
        return value

    def size(self, var: int) -> int:
        lo, hi = self.lo[var], self.hi[var]
        size = hi - lo + 1
        gap = self._newest_gap.values[var]
        if gap >= 0 and self._first_word[var] >= 0:
            for value in range(lo, hi + 1):
                size -= self._skip(var, value, 1) - value
            return size
        while gap >= 0:
            size -= max(0, min(hi, self._gaps[gap + 1]) - max(lo, self._gaps[gap]) + 1)
            gap = self._gaps[gap + 2]
        return size

    def at_least(self, var: int, value: int) -> bool:
        return value <= self.lo[var] or self.bounds.at_least(var, self.next_from(var, value))

    def at_most(self, var: int, value: int) -> bool:
        return value >= self.hi[var] or self.bounds.at_most(var, self.previous_from(var, value))

    def narrow(self, var: int, lo: int, hi: int) -> bool:
        """Keeps the members from `lo` to `hi`."""
        if not self.bounds.at_least(var, self.next_from(var, lo)):
            return False
        return self.bounds.at_most(var, self.previous_from(var, hi))

    def remove(self, var: int, value: int) -> bool:
        if value == self.lo[var]:
            return self.at_least(var, value + 1)
        if value == self.hi[var]:
            return self.at_most(var, value - 1)
        if self.contains(var, value):
            self.cut_out(var, value, value)
        return True

    def cut_out(self, var: int, first: int, last: int) -> None:
        """Removes a run of values. All must be members, and lie strictly between the bounds."""
        if self._first_word[var] >= 0:
            for bit in range(first - self._origin[var], last - self._origin[var] + 1):
                word = self._first_word[var] + bit // _BITS
                self._holes.set(word, self._holes.values[word] | (_ONE << (bit % _BITS)))
            self._newest_gap.set(var, 0)
        else:
            gap = self._gaps_used.values[0]
            if gap == len(self._gaps):
                self._gaps = doubled_ints(self._gaps)
            self._gaps[gap] = first
            self._gaps[gap + 1] = last
            self._gaps[gap + 2] = self._newest_gap.values[var]
            self._gaps_used.add(0, 3)
            self._newest_gap.set(var, gap)
        self.schedule(var)

    def _skip(self, var: int, value: int, step: int) -> int:
        """The value itself if it is no hole, or else the next candidate: `step` is 1 or -1."""
        gap = self._newest_gap.values[var]
        if gap >= 0 and self._first_word[var] >= 0:
            bit = value - self._origin[var]
            word = self._holes.values[self._first_word[var] + bit // _BITS]
            return value + step * ((word >> (bit % _BITS)) & 1)
        while gap >= 0:
            if self._gaps[gap] <= value <= self._gaps[gap + 1]:
                return self._gaps[gap + 1] + 1 if step > 0 else self._gaps[gap] - 1
            gap = self._gaps[gap + 2]
        return value
