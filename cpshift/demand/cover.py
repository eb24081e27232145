"""How many workers serve each curve in each step, and what one more or fewer is worth."""

from __future__ import annotations

from itertools import chain
from typing import TYPE_CHECKING

from cpshift.demand.pricing import Pricing
from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.trail import Cells, Trail

if TYPE_CHECKING:
    from cpshift.demand.grid import Grid

_ROUNDING = 1e-9
_ONE = 1


class Cover:
    """Changes return by how much they raise the cost, and can be undone from the trail.

    A worker who may switch freely is only counted for a group, and `_balance` keeps each step's
    workers on the curves where they do most good. Sets of curves are bits.
    """

    def __init__(self, grid: Grid, trail: Trail) -> None:
        curves = grid.curves
        self._curves, self._groups, self._steps = len(curves.names), len(grid.groups), curves.steps
        self._under, self._over, self._is_squared = (
            curves.under,
            grid.design.over,
            grid.design.squared,
        )
        self._origin = grid.first
        self._row = ints_of([grid.row(step) for step in range(grid.first, grid.last)])
        self._demand = ints_of(chain.from_iterable(curves.demand))
        self._able = ints_of([sum([1 << curve for curve in group]) for group in grid.groups])
        self._is_shared = grid.is_plain and max([len(group) for group in grid.groups]) > 1
        self._staffed = Cells(trail, ints(self._curves * self._steps))
        self._flow = Cells(trail, ints(self._steps * self._groups * self._curves * self._is_shared))
        self._next = ints(self._curves)  # where a worker on each curve could go
        self._parent = ints(self._curves)

    def workers(self, step: int, group: int, curve: int) -> int:
        """Of a group that can serve several curves."""
        row = self._row[step - self._origin]
        return self._flow.values[self._at(row, group, curve)] if row >= 0 else 0

    def serve(self, curve: int, first: int, last: int, sign: int) -> float:
        """Adds a worker to one curve for these steps, or takes one off."""
        rise = 0.0
        for step in range(first - self._origin, last - self._origin):
            if self._row[step] >= 0:
                rise += self._change(curve, self._row[step], sign)
        return rise

    def share(self, group: int, first: int, last: int, sign: int) -> float:
        """The same for a worker of a group, on any of its curves."""
        rise = 0.0
        for step in range(first - self._origin, last - self._origin):
            row = self._row[step]
            curve = self._pick(group, row, sign) if row >= 0 else -1
            if curve >= 0:
                rise += self._change(curve, row, sign)
                if self._is_shared:
                    self._flow.add(self._at(row, group, curve), sign)
                    rise += self._balance(row)
        return rise

    def set_prices(self, pricing: Pricing, first: int, last: int) -> None:
        """What one more worker on each curve saves, in these of the pricing's steps."""
        for step in range(first, last):
            row = self._row[step]
            if row >= 0 and self._is_shared:
                self._link(row)
            for curve in range(self._curves):
                best = self._neediest(curve, row) if row >= 0 and self._is_shared else curve
                gain = self._gain(best, row, 0) if row >= 0 else 0.0
                pricing.price[curve * pricing.width + step] = min(gain, pricing.cap)
        pricing.prepare(first, last)

    def _at(self, row: int, group: int, curve: int) -> int:
        return (row * self._groups + group) * self._curves + curve

    def _gain(self, curve: int, row: int, fewer: int) -> float:
        """What one more worker saves, on top of so many fewer than there are."""
        at = curve * self._steps + row
        lack = self._demand[at] - self._staffed.values[at] + fewer
        if lack > 0:
            return self._under * (2 * lack - 1 if self._is_squared else 1)
        return -self._over * (1 - 2 * lack if self._is_squared else 1)

    def _change(self, curve: int, row: int, sign: int) -> float:
        rise = -self._gain(curve, row, 0) if sign > 0 else self._gain(curve, row, 1)
        self._staffed.add(curve * self._steps + row, sign)
        return rise

    def _pick(self, group: int, row: int, sign: int) -> int:
        best, best_value = -1, 0.0
        for curve in range(self._curves):
            if not (self._able[group] >> curve) & 1:
                continue
            if sign < 0 and self._is_shared and not self._flow.values[self._at(row, group, curve)]:
                continue
            value = self._gain(curve, row, 0) if sign > 0 else -self._gain(curve, row, 1)
            if best < 0 or value > best_value:
                best, best_value = curve, value
        return best

    def _link(self, row: int) -> None:
        for curve in range(self._curves):
            self._next[curve] = 0
            for group in range(self._groups):
                if self._flow.values[self._at(row, group, curve)]:
                    self._next[curve] |= self._able[group]

    def _neediest(self, start: int, row: int) -> int:
        """Of the curves that a chain of moves from this one reaches. `_parent` holds the chain."""
        best, seen, frontier = start, _ONE << start, _ONE << start
        while frontier:
            for curve in range(self._curves):
                if (frontier >> curve) & 1:
                    new = self._next[curve] & ~seen
                    seen, frontier = seen | new, (frontier | new) & ~(_ONE << curve)
                    for other in range(self._curves if new else 0):
                        if (new >> other) & 1:
                            self._parent[other] = curve
                            if self._gain(other, row, 0) > self._gain(best, row, 0):
                                best = other
        return best

    def _balance(self, row: int) -> float:
        rise, source = 0.0, 0
        self._link(row)
        while source < self._curves:
            target = self._neediest(source, row)
            if (
                target == source
                or self._gain(target, row, 0) <= self._gain(source, row, 1) + _ROUNDING
            ):
                source += 1
                continue
            rise += self._change(source, row, -1) + self._change(target, row, 1)
            while target != source:
                self._move(row, self._parent[target], target)
                target = self._parent[target]
            self._link(row)
            source = 0
        return rise

    def _move(self, row: int, source: int, target: int) -> None:
        for group in range(self._groups):
            if (self._able[group] >> target) & 1 and self._flow.values[
                self._at(row, group, source)
            ]:
                self._flow.add(self._at(row, group, source), -1)
                self._flow.add(self._at(row, group, target), 1)
                return
