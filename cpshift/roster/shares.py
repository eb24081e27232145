"""The price of unfair shares of nights and of weekend shifts."""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints, ints_of
from cpshift.roster.moves import Moves


class FairShares:
    """A person's fair share of either is in proportion to that person's number of shifts.

    Each whole shift above or below it is priced. The prices may be changed at any time.
    """

    def __init__(self, moves: Moves, works_nights: Sequence[bool]) -> None:
        self._moves, self._people = moves, len(works_nights)
        self._works_nights = ints_of(works_nights)
        self._everyone = ints(self._people, 1)
        self._shifts, self._nights = ints(self._people), ints(self._people)
        self._weekends = ints(self._people)
        self.night_price = self.weekend_price = 0.0

    def count(self, line: int, day: int, move: int, sign: int) -> None:
        """Counts a move of this line on this day, or with -1 takes it back."""
        if self._people and self._moves.type[move] >= 0:
            self._shifts[line] += sign
            self._nights[line] += sign * self._moves.is_night[move]
            self._weekends[line] += sign * ((day + self._moves.weekday) % 7 >= 5)

    def cost(self) -> float:
        cost = self.night_price * self._unfair_shifts(True) if self.night_price else 0.0
        return cost + (
            self.weekend_price * self._unfair_shifts(False) if self.weekend_price else 0.0
        )

    def _unfair_shifts(self, of_nights: bool) -> int:
        """The whole night or weekend shifts by which people are away from their fair shares."""
        among = self._works_nights if of_nights else self._everyone
        counts = self._nights if of_nights else self._weekends
        total, shifts, away = 0, 0, 0
        for line in range(self._people):
            total += among[line] * counts[line]
            shifts += among[line] * self._shifts[line]
        if not total:
            return 0
        for line in range(self._people):
            own, fair = counts[line] * shifts, total * self._shifts[line]
            gap = max(own - fair, fair - own)
            if among[line] and gap >= shifts:
                away += gap // shifts
        return away
