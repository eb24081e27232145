"""The price of unfair shares of nights, weekend shifts, holiday shifts and hours.

In go the people's claims, and each move that a line makes or takes back. Out comes the price. The
shares are found by water filling: the level rises until the whole amount is handed out, and each
person gets their weight times the level, less what they are ahead.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import floats, floats_of, ints, ints_of
from cpshift.model.calendar import Option
from cpshift.model.claims import Burden, Claims

_ROUNDING = 1e-7  # a distance so near to a whole number is that number


class FairShares:
    """Each whole `unit` above or below a person's share has a `price`. Both are by burden.

    They may be changed at any time. `options` has each move's shift. In the arrays that are by
    burden and by person, or by burden and by move, each burden's entries stand together.
    """

    def __init__(
        self, claims: Claims, burdens: Sequence[Burden], options: Sequence[Option | None]
    ) -> None:
        tables = [claims.of(burden) for burden in burdens]
        self._burdens, self._moves = len(burdens), len(options)
        self._people = len(tables[0]) if tables else 0
        self.price = floats_of([burden.price for burden in burdens]) + floats(1)
        self.unit = ints_of([burden.unit for burden in burdens]) + ints(1)
        self._goes_by_shifts = ints_of(map(claims.goes_by_shifts, burdens)) + ints(1)
        self._is_shift = ints_of([option is not None for option in options])
        amounts = [burden.amount(one) if one else 0 for burden in burdens for one in options]
        self._amount = ints_of(amounts) + ints(1)
        self._weight = floats_of([claim.weight for table in tables for claim in table]) + floats(1)
        self._ahead = floats_of([claim.ahead for table in tables for claim in table]) + floats(1)
        # For each burden, the people in the order in which the rising level reaches them.
        order = []
        for table in tables:
            levels = [claim.ahead / (claim.weight or 1) for claim in table]
            order += sorted(range(len(table)), key=levels.__getitem__)
        self._order = ints_of(order) + ints(1)
        self._count, self._shifts = ints(self._burdens * self._people + 1), ints(self._people + 1)

    def count(self, line: int, move: int, sign: int) -> None:
        """Counts a move of this line, or with -1 takes it back."""
        if self._burdens and self._is_shift[move]:
            self._shifts[line] += sign
            for burden in range(self._burdens):
                amount = self._amount[burden * self._moves + move]
                self._count[burden * self._people + line] += sign * amount

    def cost(self) -> float:
        cost = 0.0
        for burden in range(self._burdens):
            if self.price[burden]:
                cost += self.price[burden] * self._unfair_units(burden)
        return cost

    def _weight_of(self, burden: int, line: int) -> float:
        weight = self._weight[burden * self._people + line]
        return weight * self._shifts[line] if self._goes_by_shifts[burden] else weight

    def _unfair_units(self, burden: int) -> int:
        """The whole units by which people are away from their fair shares."""
        first, total, away = burden * self._people, 0, 0
        for line in range(self._people):
            if self._weight[first + line]:
                total += self._count[first + line]
        if not total:
            return 0
        level = self._level(burden, total)
        for line in range(self._people):
            if self._weight[first + line]:
                share = max(0.0, level * self._weight_of(burden, line) - self._ahead[first + line])
                gap = max(self._count[first + line] - share, share - self._count[first + line])
                whole = int(gap / self.unit[burden] + _ROUNDING)
                away += whole
        return away

    def _level(self, burden: int, total: int) -> float:
        """At which the shares add up to the total."""
        first, weights, amount = burden * self._people, 0.0, 1.0 * total
        for at in range(self._people):
            line = self._order[first + at]
            weight, ahead = self._weight_of(burden, line), self._ahead[first + line]
            if not weight:
                continue
            if weights and ahead * weights >= amount * weight:  # the level stays below this person
                break
            weights, amount = weights + weight, amount + ahead
        return amount / weights
