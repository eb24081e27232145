"""The moves that a shortest path over one person's days can choose from, at given prices.

In go a line model, a price for each move and the counters to watch. Out come each day's open moves,
in classes with the same effect, and what each counter can still gain after each day.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from cpshift.kernel.arrays import Floats, floats, ints, ints_of
from cpshift.roster.line_model import LineModel
from cpshift.roster.moves import Moves

_INFINITE = math.inf


class Choices:
    """A *choice* is the cheapest of a day's moves that are alike to the automaton and the counters.

    A day's choices are `move[first[day]]` up to `move[first[day + 1]]`, and `alike` leads from each
    to the other moves of its class, ending in -1. `fewest` and `most` are by day and watched
    counter: what it can gain after that day, until its slot ends.
    """

    def __init__(self, moves: Moves) -> None:
        self.moves, self.watched, self.spread = moves, 0, 0.0
        self.move, self.first = ints(moves.count), ints(moves.days + 1)
        self.alike = ints(moves.count)
        self._open, self._first_open = ints(moves.count), ints(moves.days + 1)
        self.counter = self.fewest = self.most = self._today = self._spare = ints(1)
        self.prices = floats(1)
        # A hash table. An entry is in use if its stamp is the current one, so none is ever cleared.
        widest = max([len(moves.of_day(day)) for day in range(moves.days)])
        self._mask, self._stamp = (2 << int(widest).bit_length()) - 1, 0
        self._stamps, self._found = ints(self._mask + 1), ints(self._mask + 1)

    def load(self, line_model: LineModel, prices: Floats, counters: Sequence[int]) -> None:
        """Also sets `spread`: the widest difference between the prices of one day."""
        self.line_model, self.prices = line_model, prices
        self.watched, self.counter = len(counters), ints_of([*counters, 0])
        size = (self.moves.days + 1) * self.watched + 1
        if len(self.fewest) < size:
            self.fewest, self.most, self._today = ints(size), ints(size), ints(size)
            self._spare = ints(size)
        self._find_open()
        for watched in range(self.watched):
            self._reach(watched)
        for day in range(self.moves.days):
            self._classify(day)

    def amount(self, watched: int, move: int) -> int:
        return self.moves.amount(self.line_model.measure[self.counter[watched]], move)

    def ends_slot(self, watched: int, day: int) -> bool:
        if day + 1 == self.moves.days:
            return True
        is_sunday = (day + self.moves.weekday) % 7 == 6
        return is_sunday and self.line_model.is_weekly[self.counter[watched]] != 0

    def _find_open(self) -> None:
        size, self.spread = 0, 0.0
        for day in range(self.moves.days):
            low, high = _INFINITE, -_INFINITE
            for move in range(self.moves.first[day], self.moves.first[day + 1]):
                if self.prices[move] < _INFINITE:
                    low, high = min(low, self.prices[move]), max(high, self.prices[move])
                    self._open[size] = move
                    size += 1
            self._first_open[day + 1], self.spread = size, max(self.spread, high - low)

    def _reach(self, watched: int) -> None:
        """Also finds by how much a hard most for the whole line is above what must be gained."""
        line_model, counter = self.line_model, self.counter[watched]
        fewest = most = 0
        for day in range(self.moves.days - 1, -1, -1):
            if self.ends_slot(watched, day):
                fewest = most = 0
            low, high = 1 << 20, 0
            for at in range(self._first_open[day], self._first_open[day + 1]):
                amount = self.amount(watched, self._open[at])
                low, high = min(low, amount), max(high, amount)
            at = day * self.watched + watched
            self.fewest[at], self.most[at], self._today[at] = fewest, most, low
            fewest, most = fewest + low, most + high
        self._spare[watched] = 1 << 40
        if line_model.is_hard_total(counter):
            self._spare[watched] = line_model.most[line_model.slot(counter, 0)] - fewest

    def _classify(self, day: int) -> None:
        size = self.first[day]
        self._stamp += 1
        for at in range(self._first_open[day], self._first_open[day + 1]):
            move = self._open[at]
            if not self._fits(day, move):
                continue
            key = self._place(move)
            if self._stamps[key] != self._stamp:
                self._stamps[key], self._found[key] = self._stamp, size
                self.move[size], self.alike[move] = move, -1
                size += 1
                continue
            cheapest = self.move[self._found[key]]
            if self.prices[move] < self.prices[cheapest]:
                self.move[self._found[key]], self.alike[move] = move, cheapest
            else:
                self.alike[move], self.alike[cheapest] = self.alike[cheapest], move
        self.first[day + 1] = size

    def _fits(self, day: int, move: int) -> bool:
        """Whether what the other days must add to each counter leaves room for the move."""
        for watched in range(self.watched):
            more = self.amount(watched, move) - self._today[day * self.watched + watched]
            if more > self._spare[watched]:
                return False
        return True

    def _place(self, move: int) -> int:
        """The entry of the move's class in the hash table, or a free one."""
        key = self.line_model.network.kind[move] & self._mask
        for watched in range(self.watched):
            key = (key * 8191 + self.amount(watched, move)) & self._mask
        while self._stamps[key] == self._stamp and not self._are_alike(
            move, self.move[self._found[key]]
        ):
            key = (key + 1) & self._mask
        return key

    def _are_alike(self, move: int, other: int) -> bool:
        for watched in range(self.watched):
            if self.amount(watched, move) != self.amount(watched, other):
                return False
        return self.line_model.network.kind[move] == self.line_model.network.kind[other]
