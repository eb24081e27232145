"""What each option costs once the rules that depend only on the option are counted in."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board
from cpshift.planning.screens import Screen, Screens

FORBIDDEN = 2**62


class OptionPrices(Screen):
    """A `price` is the wage plus premiums, or `FORBIDDEN`. Insertions rank positions by it.

    `markup[lead]` is how much more its shifts are priced at than the wages on the board.
    """

    def __init__(self, board: Board, prices: Sequence[int]) -> None:
        super().__init__()
        catalogue = board.catalogue
        self._board = board
        self.price = ints_of(prices)
        self.markup = Cells(board.engine.trail, ints(board.shifts))
        self.is_flat = list(prices) == list(catalogue.cost)
        self._by_price = ints(len(prices))  # each day's options
        self._rank = ints(len(prices))
        for first, last in pairwise(catalogue.first):
            for rank, option in enumerate(
                sorted(range(first, last), key=prices.__getitem__), first
            ):
                self._by_price[rank], self._rank[option] = option, rank

    def begin(self, piece: int, screens: Screens) -> bool:
        return False

    def following(self, lead: int, option: int) -> int:
        """The next dearer option that an open lead has left, or -1. After -1 comes the first."""
        board, day = self._board, self._board.day[lead]
        first = board.catalogue.first[day]
        if self.is_flat:
            value = board.options.first_from(lead, max(0, option + 1 - first))
            return first + value if value >= 0 else -1
        start = self._rank[option] + 1 if option >= 0 else first
        for rank in range(start, board.catalogue.first[day + 1]):
            if board.options.contains(lead, self._by_price[rank] - first):
                return self._by_price[rank]
        return -1

    def least(self, shift: int, day: int, cheapest: int, leave: int, back: int) -> int:
        """The lowest price of an option from `leave` to `back`; `cheapest` has the lowest wage."""
        board, catalogue = self._board, self._board.catalogue
        least, first = self.price[cheapest], catalogue.first[day]
        for option in range(cheapest + 1, catalogue.first[day + 1]):
            if catalogue.cost[option] >= least:
                break
            spans = catalogue.start[option] <= leave and catalogue.end[option] >= back
            is_better = spans and self.price[option] < least
            if is_better and (
                board.day[shift] < 0 or board.options.contains(board.lead[shift], option - first)
            ):
                least = self.price[option]
        return least
