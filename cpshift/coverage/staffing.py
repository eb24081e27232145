"""Incremental minimum-cost assignment of workers to curves, by successive shortest paths.

Each step is a small flow problem from groups of workers to curves, with a convex price on each
curve. Moving a worker from one curve to another is free, so a shortest augmenting path is any chain
of moves that ends on the curve with the best marginal price. One such chain after each worker who
comes or goes keeps the step optimal.

In go a `CoverageProblem` and changes of staff. Out come exact changes of cost, and marginal prices.
"""

from __future__ import annotations

import math
from itertools import chain

from cpshift.coverage.problem import CoverageProblem
from cpshift.kernel.arrays import floats_of, ints, ints_of
from cpshift.kernel.trail import Cells, Trail

_ONE = 1  # compiled, it has 64 bits, which a literal has not
_INFINITE = math.inf


class CurveStaffing:
    """How many workers serve each curve in each step. `trail` undoes any change.

    A *cell* is one curve in one step. A step's cells lie side by side, and `at` is its first.
    A worker whom nobody needs is one too many on some curve.
    """

    def __init__(self, problem: CoverageProblem) -> None:
        groups = problem.groups
        self.trail = Trail()
        self.curves, self.steps = len(problem.demand), len(problem.demand[0])
        self._is_squared, self._is_cyclic = problem.squared, problem.cyclic
        self._demand = ints_of(chain.from_iterable(zip(*problem.demand, strict=True)))
        self._under = floats_of(chain.from_iterable(zip(*problem.under, strict=True)))
        self._over = problem.over
        # Taking a worker off a curve can cost no less than this.
        self._least_loss = -_INFINITE if problem.squared and problem.over else -problem.over
        self._groups, self._able = len(groups), ints_of(groups)
        self._only_curve = ints_of(
            [able.bit_length() - 1 if able.bit_count() == 1 else -1 for able in groups]
        )
        self._lack = Cells(self.trail, ints_of(self._demand))  # negative for too many workers
        # Unless two groups share a curve, there are no chains, and no need to know who is where.
        served = 0
        self._groups_overlap = False
        for able in groups:
            self._groups_overlap = self._groups_overlap or bool(served & able)
            served |= able
        cells = len(self._demand) if self._groups_overlap else 0
        self._flow = Cells(self.trail, ints(cells * len(groups)))  # workers, by cell and group
        self._exits = Cells(self.trail, ints(cells))  # the curves that a cell's workers could serve
        self._link, self._queue = ints(self.curves), ints(self.curves)

    def cost(self) -> float:
        """Of all steps, added up afresh."""
        total = 0.0
        for cell in range(len(self._demand)):
            lack = self._lack.values[cell]
            if lack > 0:
                total += self._under[cell] * (lack * lack if self._is_squared else lack)
            elif lack < 0:
                total += self._over * (lack * lack if self._is_squared else -lack)
        return total

    def change(self, group: int, first: int, last: int, workers: int) -> float:
        """Adds workers from step `first` up to `last`, or takes them off. Returns the rise."""
        rise, curve = 0.0, self._only_curve[group]
        if not self._able[group]:
            return rise
        for step in range(first, last):
            at = self._wrapped(step) * self.curves
            if at < 0:
                continue
            for _ in range(max(workers, -workers)):
                if curve >= 0 and not self._groups_overlap:
                    rise += self._add_to(at + curve, 1 if workers > 0 else -1)
                elif workers > 0:
                    rise += self._add(group, at)
                else:
                    rise += self._remove(group, at)
        return rise

    def gain(self, group: int, step: int) -> float:
        """What one more worker of the group would save in this step."""
        at = self._wrapped(step) * self.curves
        if at < 0 or not self._able[group]:
            return 0.0
        return self._gain(at + self._neediest(self._able[group], at))

    def gain_on(self, curve: int, step: int) -> float:
        """What one more worker on the curve would save, who may free another for other work."""
        at = self._wrapped(step) * self.curves
        if at < 0:
            return 0.0
        if self._groups_overlap:
            curve = self._neediest(_ONE << curve, at)
        return self._gain(at + curve)

    def workers(self, group: int, curve: int, step: int) -> int:
        """How many of the group serve the curve in this step."""
        at = self._wrapped(step) * self.curves
        if at < 0 or not (self._able[group] >> curve) & 1:
            return 0
        return self._serving(group, at + curve)

    def _wrapped(self, step: int) -> int:
        """The step of the horizon that this one counts for, or -1."""
        if 0 <= step < self.steps:
            return step
        return step % self.steps if self._is_cyclic else -1

    def _serving(self, group: int, cell: int) -> int:
        if not self._groups_overlap:
            return self._demand[cell] - self._lack.values[cell]
        if self._able[group] & ~self._exits.values[cell]:
            return 0  # which spares a read of the large `_flow`, and so a cache miss
        return self._flow.values[cell * self._groups + group]

    def _gain_at(self, cell: int, lack: int) -> float:
        """What one more worker saves while so many are lacking."""
        if lack > 0:
            return self._under[cell] * (2 * lack - 1) if self._is_squared else self._under[cell]
        return -self._over * (1 - 2 * lack) if self._is_squared else -self._over

    def _gain(self, cell: int) -> float:
        return self._gain_at(cell, self._lack.values[cell])

    def _loss(self, cell: int) -> float:
        """What one worker fewer costs."""
        return self._gain_at(cell, self._lack.values[cell] + 1)

    def _add_to(self, cell: int, sign: int) -> float:
        """Counts one worker more on the cell, or with -1 one fewer. Returns the cost's rise."""
        rise = -self._gain(cell) if sign > 0 else self._loss(cell)
        self._lack.add(cell, -sign)
        return rise

    def _add(self, group: int, at: int) -> float:
        """The newcomer takes the first curve of a chain, and the neediest one gains a worker."""
        curve = self._neediest(self._able[group], at)
        rise = self._add_to(at + curve, 1)
        if self._groups_overlap:
            while self._link[curve] >= 0:
                self._move(at, self._link[curve], curve)
                curve = self._link[curve]
            self._assign(group, at + curve, 1)
        return rise

    def _remove(self, group: int, at: int) -> float:
        """A chain fills the place that is left, from the curve that misses a worker least."""
        own, least = -1, _INFINITE
        for curve in range(self.curves):
            if not (self._able[group] >> curve) & 1:
                continue
            if (own < 0 or self._loss(at + curve) < least) and self._serving(group, at + curve):
                own, least = curve, self._loss(at + curve)
                if least <= self._least_loss:
                    break
        if not self._groups_overlap:
            return self._add_to(at + own, -1)
        self._assign(group, at + own, -1)
        curve = self._least_missed(own, at)
        rise = self._add_to(at + curve, -1)
        while curve != own:
            self._move(at, curve, self._link[curve])
            curve = self._link[curve]
        return rise

    def _neediest(self, entries: int, at: int) -> int:
        """Of the curves that chains from the set `entries` reach, the one that gains most.

        It searches breadth first. `_link` then leads back from that curve to an entry, and -1.
        """
        best, most, top, size = -1, -_INFINITE, -_INFINITE, 0
        for curve in range(self.curves):
            gain = self._gain(at + curve)
            top = max(top, gain)
            if (entries >> curve) & 1:
                self._link[curve], self._queue[size] = -1, curve
                size += 1
                if best < 0 or gain > most:
                    best, most = curve, gain
        head = 0
        while self._groups_overlap and head < size and most < top:
            source = self._queue[head]
            new = self._exits.values[at + source] & ~entries
            entries |= new
            curve = 0
            while new >> curve:
                if (new >> curve) & 1:
                    self._link[curve], self._queue[size] = source, curve
                    size += 1
                    if self._gain(at + curve) > most:
                        best, most = curve, self._gain(at + curve)
                curve += 1
            head += 1
        return best

    def _least_missed(self, vacated: int, at: int) -> int:
        """Of the curves from which a chain reaches `vacated`, the one that loses least.

        It searches breadth first, backwards. `_link` then leads from that curve to `vacated`.
        """
        best, least, reached = vacated, self._loss(at + vacated), _ONE << vacated
        self._queue[0], size, head = vacated, 1, 0
        while head < size and least > self._least_loss:
            target = self._queue[head]
            for curve in range(self.curves):
                if (self._exits.values[at + curve] >> target) & 1 and not (reached >> curve) & 1:
                    reached |= _ONE << curve
                    self._link[curve], self._queue[size] = target, curve
                    size += 1
                    if self._loss(at + curve) < least:
                        best, least = curve, self._loss(at + curve)
            head += 1
        return best

    def _move(self, at: int, source: int, target: int) -> None:
        """Some worker on curve `source` who can serve `target` goes there."""
        group = 0
        while not ((self._able[group] >> target) & 1 and self._serving(group, at + source)):
            group += 1
        self._assign(group, at + source, -1)
        self._assign(group, at + target, 1)

    def _assign(self, group: int, cell: int, sign: int) -> None:
        """Notes that one more of the group serves the cell, or with -1 one fewer."""
        self._flow.add(cell * self._groups + group, sign)
        if sign > 0:
            self._exits.set(cell, self._exits.values[cell] | self._able[group])
        elif not self._serving(group, cell):
            exits = 0
            for other in range(self._groups):
                if self._flow.values[cell * self._groups + other]:
                    exits |= self._able[other]
                    if exits == self._exits.values[cell]:
                        return
            self._exits.set(cell, exits)
