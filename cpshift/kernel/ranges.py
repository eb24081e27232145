"""Integer variables whose domain is an interval.

Difference constraints move bounds through `push_later` and `push_earlier`. Those count the length
of each chain of pushes, as the Bellman-Ford algorithm does, to detect a cycle that cannot hold.
"""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.engine import Engine, Event
from cpshift.kernel.trail import Cells


class Ranges:
    """A block of variables: variable v lies from `lo[v]` to `hi[v]`, both included."""

    def __init__(self, engine: Engine, lo: Iterable[int], hi: Iterable[int]) -> None:
        self._engine = engine
        self._lo = Cells(engine.trail, ints_of(lo))
        self._hi = Cells(engine.trail, ints_of(hi))
        self.lo = self._lo.values
        self.hi = self._hi.values
        self.changed = Event()
        # For finding cycles. Bound 2v is the lower bound of variable v, and 2v + 1 its upper.
        self._pushed_in = ints(2 * len(self.lo))
        self._chain = ints(2 * len(self.lo))
        self._round = 0
        self._pushed = 0

    def is_fixed(self, var: int) -> bool:
        return self.lo[var] == self.hi[var]

    def at_least(self, var: int, value: int) -> bool:
        if value > self.hi[var]:
            return False
        if value > self.lo[var]:
            self._lo.set(var, value)
            self._chain[2 * var] = 0
            self.changed.fire(var)
        return True

    def at_most(self, var: int, value: int) -> bool:
        if value < self.lo[var]:
            return False
        if value < self.hi[var]:
            self._hi.set(var, value)
            self._chain[2 * var + 1] = 0
            self.changed.fire(var)
        return True

    def fix(self, var: int, value: int) -> bool:
        return self.at_least(var, value) and self.at_most(var, value)

    def push_later(self, first: int, second: int, gap: int) -> bool:
        """Raises the lower bound of `second` so that `first + gap <= second` can hold."""
        value = self.lo[first] + gap
        if value <= self.lo[second]:
            return True
        chain = self._chain_to(2 * first) + 1
        return self.at_least(second, value) and self._note_push(2 * second, chain)

    def push_earlier(self, first: int, second: int, gap: int) -> bool:
        """Lowers the upper bound of `first` so that `first + gap <= second` can hold."""
        value = self.hi[second] - gap
        if value >= self.hi[first]:
            return True
        chain = self._chain_to(2 * second + 1) + 1
        return self.at_most(first, value) and self._note_push(2 * first + 1, chain)

    def reset(self, var: int, lo: int, hi: int) -> None:
        """Gives the variable a new domain, which may be wider."""
        self._lo.set(var, lo)
        self._hi.set(var, hi)
        self.changed.fire(var)

    def _chain_to(self, bound: int) -> int:
        """How many pushes in a row led to this bound's value, in the present fixpoint."""
        return self._chain[bound] if self._pushed_in[bound] == self._engine.round else 0

    def _note_push(self, bound: int, chain: int) -> bool:
        """Returns False if the pushes run in a cycle.

        A chain that is longer than the number of bounds pushed has met one of them twice. It would
        then go round until a domain is empty, however wide that is.
        """
        if self._round != self._engine.round:
            self._round = self._engine.round
            self._pushed = 0
        if self._pushed_in[bound] != self._round:
            self._pushed_in[bound] = self._round
            self._pushed += 1
        self._chain[bound] = chain
        return chain <= self._pushed
