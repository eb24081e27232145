"""The incremental cost of a design's numbers of shifts: its shift limits and its distinct types.

In go shifts that are added or taken out. Out come the change of that cost, and the variant that is
the most profitable to add once it is counted.
"""

from __future__ import annotations

from cpshift.demand.grid import Grid
from cpshift.demand.pricing import VariantPricing
from cpshift.kernel.arrays import Floats, floats_of, ints, ints_of, packed
from cpshift.kernel.randomness import Random
from cpshift.kernel.trail import Cells, Trail

_ROUNDING = 1e-9
_BARRED = 1e30  # the rise for a shift that needs a type too many
_NO_MAX = 2**40


class ShiftCounts:
    """For each limit, the shifts that it counts, and the *pool* of which it takes its shares.

    A shift that a minimum lacks, or that is above a hard maximum, costs `forbidden`, which is more
    than any shift can. Variants that bear on the same limits are of one *kind*.
    """

    def __init__(self, grid: Grid, trail: Trail, forbidden: float) -> None:
        limits = grid.limits
        kinds = list(dict.fromkeys(grid.memberships))
        number = {kinds[at]: at for at in range(len(kinds))}
        shared = {
            n for n in range(len(limits)) if limits[n].min_share or limits[n].max_share is not None
        }
        bearing = [sorted(kind.counted | (kind.pooled & shared)) for kind in kinds]
        self._kind = ints_of([number[kind] for kind in grid.memberships])
        self._at, self._limit = packed(bearing)
        self._counted = ints_of(
            [n in kinds[k].counted for k in range(len(kinds)) for n in bearing[k]]
        )
        self._min = ints_of([x.min for x in limits])
        self._max = ints_of([_NO_MAX if x.max is None else x.max for x in limits])
        self._min_share = floats_of([x.min_share for x in limits])
        self._max_share = floats_of([1 if x.max_share is None else x.max_share for x in limits])
        self._is_hard = ints_of([x.hard for x in limits])
        self._penalty, self._forbidden = grid.curves.prices.shift_limit, forbidden
        self._type = ints_of(grid.type)
        self._most_types, self._type_cost = grid.most_types, grid.design.shift_type_cost
        self._count = Cells(trail, ints(len(limits)))
        self._pool = Cells(trail, ints(len(limits)))
        self._of_type = Cells(trail, ints(len(grid.types)))
        self._types = Cells(trail, ints(1))

    def cost(self) -> float:
        total = self._type_cost * self._types.values[0]
        for limit in range(len(self._min)):
            total += self._price(limit, self._count.values[limit], self._pool.values[limit])
        return total

    def is_lawful(self) -> bool:
        """Whether the minimums, the hard maximums and the cap on types are kept."""
        for limit in range(len(self._min)):
            count, pool = self._count.values[limit], self._pool.values[limit]
            if self._lack(limit, count, pool) > 0:
                return False
            if self._is_hard[limit] and self._excess(limit, count, pool):
                return False
        return self._types.values[0] <= self._most_types

    def rise(self, variant: int, sign: int) -> float:
        """Of the cost, for one shift more, or with -1 one fewer."""
        total, kind, alike = 0.0, self._kind[variant], self._of_type.values[self._type[variant]]
        if alike == 0 and self._types.values[0] >= self._most_types:
            return _BARRED
        if alike == 0 or alike + sign == 0:
            total += sign * self._type_cost
        for at in range(self._at[kind], self._at[kind + 1]):
            limit = self._limit[at]
            count, pool = self._count.values[limit], self._pool.values[limit]
            total += self._price(limit, count + sign * self._counted[at], pool + sign)
            total -= self._price(limit, count, pool)
        return total

    def change(self, variant: int, sign: int) -> None:
        kind, alike = self._kind[variant], self._of_type.values[self._type[variant]]
        self._types.add(0, sign if alike == 0 or alike + sign == 0 else 0)
        self._of_type.add(self._type[variant], sign)
        for at in range(self._at[kind], self._at[kind + 1]):
            self._count.add(self._limit[at], sign * self._counted[at])
            self._pool.add(self._limit[at], sign)

    def savings(self, out: Floats) -> None:
        """By variant, what one more shift would take off the cost."""
        for variant in range(len(out)):
            out[variant] = -self.rise(variant, 1)

    def best(
        self, pricing: VariantPricing, first: int, last: int, skip: float, random: Random
    ) -> int:
        """The most profitable of these variants, or -1. A start is skipped by chance `skip`."""
        best, best_profit, is_skipped = -1, _ROUNDING, False
        for variant in range(first, last):
            if variant == first or pricing.begin[variant] != pricing.begin[variant - 1]:
                is_skipped = random.chance(skip)
            if is_skipped:
                continue
            rise = self.rise(variant, 1)
            if rise < _BARRED:
                profit = pricing.earnings(variant) - pricing.cost[variant] - rise
                if profit > best_profit:
                    best, best_profit = variant, profit
        return best

    def _lack(self, limit: int, count: int, pool: int) -> float:
        """The shifts that the minimums lack. A share can lack a fraction, so it weighs more."""
        short = self._min_share[limit] * pool - count
        return max(0, self._min[limit] - count) + (100 * short if short > _ROUNDING else 0.0)

    def _excess(self, limit: int, count: int, pool: int) -> int:
        cap = min(self._max[limit], int(self._max_share[limit] * pool + _ROUNDING))
        return max(0, count - cap)

    def _price(self, limit: int, count: int, pool: int) -> float:
        penalty = self._forbidden if self._is_hard[limit] else self._penalty
        return penalty * self._excess(limit, count, pool) + self._forbidden * self._lack(
            limit, count, pool
        )
