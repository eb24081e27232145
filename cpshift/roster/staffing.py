"""Keeps each row's workers on the curves where they save most, and prices what is left."""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import floats_of, ints, ints_of

_ONE = 1


class Staffing:
    """Workers are counted by *group*: the set of curves that they can serve, as bits.

    With one group, `_unit` lists what each further worker of a row saves. With more, a worker
    serves a unit of demand or is idle, and each change is followed by the best chain of moves.
    """

    def __init__(
        self,
        demand: Sequence[Sequence[int]],
        prices: Sequence[Sequence[float]],
        surplus: float,
        groups: Sequence[int],
    ) -> None:
        self.rows = rows = len(demand[0])
        self._curves, self._groups = len(demand), len(groups)
        self._able, self._surplus = ints_of(groups), surplus
        by_row = [
            [(price[row], need[row]) for price, need in zip(prices, demand, strict=True)]
            for row in range(rows)
        ]
        self.cost = sum([price * need for row in by_row for price, need in row])
        self._price = floats_of([price for row in by_row for price, _ in row])
        self._lack = ints_of([need for row in by_row for _, need in row])
        self._staff = ints(rows)
        served = [at for at in range(len(demand)) if (groups[0] >> at) & 1]
        order = [sorted(served, key=[-price for price, _ in row].__getitem__) for row in by_row]
        self._dearest = ints_of(
            [at for row in order for at in [*row, *[-1] * (len(demand) - len(row))]]
        )
        shared = rows * (len(groups) > 1)
        self._flow, self._idle = (
            ints(shared * len(groups) * len(demand)),
            ints(shared * len(groups)),
        )
        self._next = ints(shared * len(demand))  # where the workers on each curve could go
        self._spare = ints(shared)  # where the idle ones could
        self._parent, self._queue = ints(len(demand)), ints(len(demand))
        self._reached = 0

    def change(self, group: int, first: int, last: int, workers: int) -> None:
        """Adds workers to these rows, or takes them off."""
        for step in range(first, last):
            row = step if step < self.rows else step % self.rows
            for _ in range(abs(workers)):
                if self._groups == 1:
                    self._staff[row] -= workers < 0
                    self.cost += self._unit(row, self._staff[row]) * (1 if workers < 0 else -1)
                    self._staff[row] += workers > 0
                elif workers > 0:
                    self._add(group, row)
                else:
                    self._remove(group, row)

    def gain(self, group: int, row: int) -> float:
        """What one more worker saves."""
        if self._groups == 1:
            return self._unit(row, self._staff[row])
        curve = self._neediest(row, self._able[group])
        return self._price[row * self._curves + curve] if curve >= 0 else 0.0

    def _unit(self, row: int, staff: int) -> float:
        at = row * self._curves
        for rank in range(self._curves):
            curve = self._dearest[at + rank]
            if curve >= 0:
                staff -= self._lack[at + curve]
                if staff < 0:
                    return self._price[at + curve]
        return -self._surplus

    def _explore(self, row: int, entries: int) -> int:
        """Queues the curves that a chain from these reaches, and returns how many."""
        size, at, new, parent, self._reached = 0, 0, entries, -1, entries
        while True:
            curve = 0
            while new >> curve:
                if (new >> curve) & 1:
                    self._parent[curve], self._queue[size] = parent, curve
                    size += 1
                curve += 1
            if at == size:
                return size
            parent, at = self._queue[at], at + 1
            new = self._next[row * self._curves + parent] & ~self._reached
            self._reached |= new

    def _neediest(self, row: int, entries: int) -> int:
        best, at, is_short = -1, row * self._curves, False
        for curve in range(self._curves):
            is_short = is_short or self._lack[at + curve] > 0
        for number in range(self._explore(row, entries) if is_short else 0):
            curve = self._queue[number]
            if self._lack[at + curve] and (
                best < 0 or self._price[at + curve] > self._price[at + best]
            ):
                best = curve
        return best

    def _add(self, group: int, row: int) -> None:
        curve = self._neediest(row, self._able[group])
        if curve < 0:
            self._idle[row * self._groups + group] += 1
            self._spare[row] |= self._able[group]
        else:
            self._serve(row, group, self._pull(row, curve), 1)

    def _remove(self, group: int, row: int) -> None:
        if self._idle[row * self._groups + group]:
            self._wake(row, group)
            return
        at, curve = row * self._curves, 0
        while not self._flow[(at + curve) * self._groups + group]:
            curve += 1
        self._serve(row, group, curve, -1)
        if self._explore(row, self._spare[row]) and (self._reached >> curve) & 1:
            entry, group = self._pull(row, curve), 0
            while not (self._idle[row * self._groups + group] and (self._able[group] >> entry) & 1):
                group += 1
            self._wake(row, group)
            self._serve(row, group, entry, 1)
            return
        cheapest = curve
        for other in range(self._curves):
            if self._price[at + other] < self._price[at + cheapest] and self._next[at + other]:
                self._explore(row, _ONE << other)
                cheapest = other if (self._reached >> curve) & 1 else cheapest
        if cheapest != curve:
            self._explore(row, _ONE << cheapest)
            self._pull(row, curve)

    def _wake(self, row: int, group: int) -> None:
        at = row * self._groups
        self._idle[at + group] -= 1
        if not self._idle[at + group]:
            self._spare[row] = 0
            for other in range(self._groups):
                self._spare[row] |= self._able[other] if self._idle[at + other] else 0

    def _pull(self, row: int, curve: int) -> int:
        """Moves a worker along each link of the chain to this curve. Returns where it begins."""
        while self._parent[curve] >= 0:
            source, group = self._parent[curve], 0
            at = (row * self._curves + source) * self._groups
            while not (self._flow[at + group] and (self._able[group] >> curve) & 1):
                group += 1
            self._serve(row, group, source, -1)
            self._serve(row, group, curve, 1)
            curve = source
        return curve

    def _serve(self, row: int, group: int, curve: int, sign: int) -> None:
        at = row * self._curves + curve
        self._lack[at] -= sign
        self.cost -= sign * self._price[at]
        self._flow[at * self._groups + group] += sign
        if sign > 0:
            self._next[at] |= self._able[group]
        elif not self._flow[at * self._groups + group]:
            self._next[at] = 0
            for other in range(self._groups):
                self._next[at] |= self._able[other] if self._flow[at * self._groups + other] else 0
