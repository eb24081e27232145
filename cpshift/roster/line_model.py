"""The model of one line: all that it must keep to and pays for, in flat arrays."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

from cpshift.kernel.arrays import Floats, Ints, floats_of, ints_of
from cpshift.roster.moves import Moves

if TYPE_CHECKING:
    from cpshift.roster.automata import Automaton
    from cpshift.roster.counters import Resource


_INFINITE = math.inf
# A line's state is one number. From its lowest bits up, it holds the automaton's state, the last
# start on the clock plus 1 (or 0), and until when the rest lasts, in minutes from midnight.
_CLOCK_AT, _REST_AT = 24, 36
_STATE_MASK, _CLOCK_MASK = (1 << _CLOCK_AT) - 1, (1 << (_REST_AT - _CLOCK_AT)) - 1


class Network:
    """An automaton for the compiled loops. Each state has one arc for each kind of move.

    `kind` is by move. `next` and `cost` are by arc, and `next` is -1 if the move is not allowed.
    """

    def __init__(self, automaton: Automaton) -> None:
        self.automaton, layers = automaton, automaton.layers
        sizes = [len(layer.next) for layer in layers]
        last = sizes[0] if automaton.cyclic else 1
        self.states = ints_of([*sizes, last])
        self.first_state = ints_of(accumulate([*sizes, last], initial=0))
        self._kinds = ints_of([layer.next.shape[1] for layer in layers])
        self._first_arc = ints_of(accumulate([layer.next.size for layer in layers], initial=0))
        self.kind = array("q", b"".join([layer.kind.astype("q").tobytes() for layer in layers]))
        self.next = array("q", b"".join([layer.next.astype("q").tobytes() for layer in layers]))
        self.cost = array("d", b"".join([layer.cost.astype("d").tobytes() for layer in layers]))

    def arcs(self, day: int, state: int) -> int:
        """The first arc that leaves this state; add a move's kind to get that move's arc."""
        return self._first_arc[day] + state * self._kinds[day]


class LineModel:
    """A line of `length` days is a path through `network` from `start` that keeps the counters.

    `price` is by move, for the whole crew, and infinite for a move that the line may not make.
    `group` gives, by move, the set of curves that it serves, or -1. Each counter has a *slot* for
    each week, with a `least` and a `most`. A counter for the whole line uses only its first slot.

    The rest between shifts and the limit on start changes are in the network, unless the model
    `counts_rest`: then they are numbers that are carried along in the state.
    """

    def __init__(
        self,
        moves: Moves,
        network: Network,
        start: int,
        price: Floats,
        group: Ints,
        crew: int,
        counters: Sequence[Resource],
        length: int,
    ) -> None:
        self.moves, self.network, self.start = moves, network, start
        self.price, self.group, self.crew, self.length = price, group, crew, length
        self.counts_rest, self._rest, self._start_change = False, -1, -1
        self.counters = len(counters)
        self.weeks = weeks = (moves.weekday + length + 6) // 7
        self.measure = ints_of([counter.measure for counter in counters])
        self.is_weekly = ints_of([counter.is_weekly for counter in counters])
        self.over_price = floats_of([crew * counter.price for counter in counters])
        self.under_price = floats_of([crew * counter.under_price for counter in counters])
        spans = [one.spans[week % len(one.spans)] for one in counters for week in range(weeks)]
        self.least = ints_of([span[0] for span in spans])
        self.most = ints_of([span[1] for span in spans])

    def count_rest(self, rest: int, start_change: int, until: int, clock: int) -> None:
        """Adds a least rest and a most change of the start, or -1 for none, in minutes.

        The rest from before the period lasts `until`, and the last day's start was at `clock`.
        """
        self.counts_rest, self._rest, self._start_change = True, rest, start_change
        if self.start >= 0:
            self.start += ((clock + 1) << _CLOCK_AT) + (until << _REST_AT)

    def node(self, day: int, state: int) -> int:
        """The number of the automaton's state among those of all days."""
        return self.network.first_state[day] + (state & _STATE_MASK)

    def arc(self, day: int, state: int, move: int) -> int:
        return self.network.arcs(day, state & _STATE_MASK) + self.network.kind[move]

    def after(self, day: int, state: int, arc: int, move: int) -> int:
        """The state to which the move leads by its arc, or -1 if it is not allowed."""
        following = self.network.next[arc]
        if following < 0 or not self.counts_rest:
            return following
        until, clock = state >> _REST_AT, ((state >> _CLOCK_AT) & _CLOCK_MASK) - 1
        if self.moves.type[move] < 0:
            clock = -1
        else:
            change = self.moves.clock[move] - clock
            if self.moves.start[move] < until:
                return -1
            if clock >= 0 and max(change, -change) > self._start_change:
                return -1
            until = self.moves.end[move] + self._rest if self._rest >= 0 else 0
            clock = self.moves.clock[move] if self._start_change >= 0 else -1
        if day + 1 == self.moves.days:
            return following
        until = max(0, until - self.moves.day_minutes[day])
        return following + ((clock + 1) << _CLOCK_AT) + (until << _REST_AT)

    def is_hard_total(self, counter: int) -> bool:
        """Whether the counter is for the whole line, and neither end of its range has a price."""
        price = min(self.over_price[counter], self.under_price[counter])
        return not self.is_weekly[counter] and price == _INFINITE

    def span(self, counter: int) -> tuple[int, int]:
        """The least and the most, over all of the counter's slots."""
        slots = range(counter * self.weeks, (counter + 1) * self.weeks)
        return max([self.least[at] for at in slots]), min([self.most[at] for at in slots])

    def slot(self, counter: int, day: int) -> int:
        week = (day + self.moves.weekday) // 7 if self.is_weekly[counter] else 0
        return counter * self.weeks + week

    def excess_price(self, slot: int, value: int) -> float:
        """Infinite outside a hard counter's range."""
        if value < self.least[slot]:
            return self.under_price[slot // self.weeks] * (self.least[slot] - value)
        if value <= self.most[slot]:
            return 0.0
        return self.over_price[slot // self.weeks] * (value - self.most[slot])

    def strained(self, path: Sequence[int]) -> list[int]:
        """The counters that these moves break or pay for."""
        return [counter for counter in range(self.counters) if self._price_of(counter, path)]

    def excess_of(self, path: Sequence[int]) -> float:
        """What these moves pay to the counters."""
        return sum([self._price_of(counter, path) for counter in range(self.counters)])

    def widened_for(self, path: Sequence[int]) -> LineModel:
        """The same model, with each hard range widened just so far that these moves keep to it."""
        wide = LineModel(
            self.moves, self.network, self.start, self.price, self.group, self.crew, [], self.length
        )
        wide.counters, wide.measure, wide.is_weekly = self.counters, self.measure, self.is_weekly
        wide.counts_rest, wide._rest = self.counts_rest, self._rest
        wide._start_change, wide.under_price = self._start_change, self.under_price
        wide.over_price, wide.least, wide.most = (
            self.over_price,
            ints_of(self.least),
            ints_of(self.most),
        )
        for slot, value in enumerate(self._values(path)):
            if self.excess_price(slot, value) == _INFINITE:
                wide.least[slot] = min(self.least[slot], value)
                wide.most[slot] = max(self.most[slot], value)
        return wide

    def pressures(self, path: Sequence[int], days: Sequence[int]) -> list[tuple[int, int, int]]:
        """Each day and measure under a hard range that the moves miss: +1 if above, -1 if below."""
        values, found = self._values(path), []
        for counter in range(self.counters):
            for day in days:
                slot = self.slot(counter, day)
                if self.excess_price(slot, values[slot]) == _INFINITE:
                    sign = -1 if values[slot] < self.least[slot] else 1
                    found.append((day, self.measure[counter], sign))
        return found

    def _values(self, path: Sequence[int]) -> list[int]:
        """What these moves add up to, by slot."""
        values = [0] * len(self.least)
        for counter in range(self.counters):
            for day, move in enumerate(path):
                values[self.slot(counter, day)] += self.moves.amount(self.measure[counter], move)
        return values

    def _price_of(self, counter: int, path: Sequence[int]) -> float:
        price, value, day = 0.0, 0, 0
        for move in path:
            value, day = value + self.moves.amount(self.measure[counter], move), day + 1
            if day == len(path) or self.slot(counter, day) != self.slot(counter, day - 1):
                price, value = price + self.excess_price(self.slot(counter, day - 1), value), 0
        return price

    def walk(self, state: int, path: Sequence[int], first: int) -> tuple[int, float]:
        """From a state on the `first` day: the state after these moves, or -1, and their cost."""
        network, cost, day = self.network, 0.0, first
        for move in path:
            if state < 0:
                break
            arc = self.arc(day % self.moves.days, state, move)
            state, day = self.after(day, state, arc, move), day + 1
            cost += self.price[move] + self.crew * network.cost[arc]
        return state, cost
