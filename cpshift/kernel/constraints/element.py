"""Element: a variable picks one entry of an array.

In go the entries, an index and a result, all variables. The index loses each position whose entry
cannot equal the result, and the result keeps within the bounds of the entries that are left. With
constant entries that is domain consistent for the index, and bounds consistent for the result.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints_of
from cpshift.kernel.domains import Domains
from cpshift.kernel.engine import Propagator


class Element(Propagator):
    """`entries[index] == result`. The index must already lie within the array."""

    def __init__(self, domains: Domains, entries: Sequence[int], index: int, result: int) -> None:
        super().__init__(domains.engine, 1, 2)
        self._domains = domains
        self._entries = ints_of(entries)
        self._index = index
        self._result = result
        domains.watch(dict.fromkeys([*entries, index, result]), self)

    def propagate(self, key: int) -> bool:
        domains, index, result = self._domains, self._index, self._result
        least, most = domains.hi[result], domains.lo[result]
        position = domains.lo[index]
        while position <= domains.hi[index]:
            entry = self._entries[position]
            if self._can_be_result(entry):
                least, most = min(least, domains.lo[entry]), max(most, domains.hi[entry])
            elif not domains.remove(index, position):
                return False
            position = domains.next_from(index, position + 1)
        if not domains.narrow(result, least, most):
            return False
        if not domains.is_fixed(index):
            return True
        chosen = self._entries[domains.lo[index]]
        return domains.narrow(chosen, domains.lo[result], domains.hi[result])

    def _can_be_result(self, entry: int) -> bool:
        domains, result = self._domains, self._result
        if domains.next_from(result, domains.lo[entry]) > domains.hi[entry]:
            return False
        value = domains.next_from(entry, domains.lo[result])
        return value <= domains.hi[entry] and value <= domains.hi[result]
