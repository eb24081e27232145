"""Resource-constrained shortest path by label setting, over the days of one person.

A line model and a price for each move go in, and the cheapest lawful line comes out. A backward
pass finds the least cost to go from each state of the automaton, ignoring the counters. The forward
pass extends labels day by day, and drops those that cannot end below a given cost or within a
counter.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from cpshift.kernel.arrays import Floats, doubled_ints, floats, ints, ints_of
from cpshift.roster.line_model import LineModel
from cpshift.roster.moves import Moves

_INFINITE = math.inf
_ROOM = 40_000  # labels of one day
_MASK = (1 << 17) - 1  # of the hash table
_ARCS_BETWEEN_LOOKS = 1_000_000  # at the clock, which is a few hundredths of a second


class Labels:
    """A label is a state with the values of the *watched* counters; the others are ignored.

    Values that fall into one `grain` count as the same, so only a grain of 1 is exact.
    """

    def __init__(self, moves: Moves, must_stop: Callable[[], bool]) -> None:
        self._must_stop, self._arcs_seen = must_stop, 0
        # A hash table. An entry is in use if its stamp is the current one, so none is ever cleared.
        self._stamps, self._found = ints(_MASK + 1), ints(_MASK + 1)
        self._moves, self._watched, self._stamp, self.count = moves, 0, 0, 0
        self._choices, self._first_choice = ints(moves.count), ints(moves.days + 1)
        # State, cost and values are kept for two days, in alternate halves. Parent and move are
        # kept for all days, so that the path can be read back.
        self._state, self._cost = ints(2 * _ROOM), floats(2 * _ROOM)
        self._parent, self._move = ints(2 * _ROOM), ints(2 * _ROOM)
        self._values = self._counter = self._grain = self._new = ints(1)
        self._fewest = self._most = ints(1)
        self._to_go = floats(1)
        self._side, self._base = 0, 0  # where the newest day's labels begin, in those two layouts

    def watch(self, counters: Sequence[int], grains: Sequence[int]) -> None:
        """Sets the counters that the next searches keep to, each with its grain."""
        count = self._watched = len(counters)
        self._counter, self._grain = ints_of([*counters, 0]), ints_of([*grains, 1])
        self._new = ints(count + 1)
        self._fewest = ints((self._moves.days + 1) * count + 1)
        self._most = ints((self._moves.days + 1) * count + 1)
        if len(self._values) < 2 * _ROOM * count:
            self._values = ints(2 * _ROOM * count)

    def search(self, line_model: LineModel, prices: Floats, below: float, room: int) -> bool:
        """False if a day needs more labels than there is `room` for, or if the search must stop.

        After True, `count` is 1 if there is a line for less than `below`, and otherwise 0.
        """
        self._line_model, self._prices, self._below = line_model, prices, below
        self._room = min(room, _ROOM)
        self._choose()
        if not self._look_back():
            return False
        self._side, self._base, self.count = 0, 0, 1
        for watched in range(self._watched):
            self._values[watched] = 0
        self._state[0], self._cost[0] = line_model.start, 0.0
        for day in range(self._moves.days):
            if not self._advance(day):
                return False
        return True

    def value(self) -> float:
        """The cost of the line that was found."""
        return self._cost[self._side]

    def path(self) -> list[int]:
        """The moves of the line that was found."""
        found, at = [], self._base
        while at:
            found.append(self._move[at])
            at = self._parent[at]
        return found[::-1]

    def _is_told_to_stop(self, arcs: int) -> bool:
        """Counts the work done, and asks now and then. That also lets Python handle a signal."""
        self._arcs_seen += arcs
        if self._arcs_seen < _ARCS_BETWEEN_LOOKS:
            return False
        self._arcs_seen = 0
        return self._must_stop()

    def _amount(self, watched: int, move: int) -> int:
        return self._moves.amount(self._line_model.measure[self._counter[watched]], move)

    def _choose(self) -> None:
        """Of a day's moves that have the same effect, keeps the cheapest."""
        size, kind = 0, self._line_model.network.kind
        for day in range(self._moves.days):
            self._stamp += 1
            for move in range(self._moves.first[day], self._moves.first[day + 1]):
                if self._prices[move] == _INFINITE:
                    continue
                key = kind[move]
                for watched in range(self._watched):
                    key = (key * 8191 + self._amount(watched, move)) & _MASK
                while self._stamps[key] == self._stamp and not self._are_alike(
                    move, self._choices[self._found[key]]
                ):
                    key = (key + 1) & _MASK
                if self._stamps[key] != self._stamp:
                    self._stamps[key], self._found[key] = self._stamp, size
                    self._choices[size] = move
                    size += 1
                elif self._prices[move] < self._prices[self._choices[self._found[key]]]:
                    self._choices[self._found[key]] = move
            self._first_choice[day + 1] = size

    def _are_alike(self, move: int, other: int) -> bool:
        for watched in range(self._watched):
            if self._amount(watched, move) != self._amount(watched, other):
                return False
        return self._line_model.network.kind[move] == self._line_model.network.kind[other]

    def _look_back(self) -> bool:
        """Finds each state's least cost to go, and what each counter can gain. False if stopped."""
        line_model, network, days = self._line_model, self._line_model.network, self._moves.days
        if len(self._to_go) < network.first_state[days + 1]:
            self._to_go = floats(network.first_state[days + 1])
        self._to_go[network.first_state[days]] = 0.0
        for day in range(days - 1, -1, -1):
            after = network.first_state[day + 1]
            for state in range(network.states[day]):
                best, arcs = _INFINITE, network.arcs(day, state)
                for choice in range(self._first_choice[day], self._first_choice[day + 1]):
                    move = self._choices[choice]
                    arc = arcs + network.kind[move]
                    if network.next[arc] >= 0:
                        cost = self._prices[move] + line_model.crew * network.cost[arc]
                        best = min(best, cost + self._to_go[after + network.next[arc]])
                self._to_go[network.first_state[day] + state] = best
            for watched in range(self._watched):
                self._reach(watched, day)
            if self._is_told_to_stop(network.states[day] * self._choice_count(day)):
                return False
        return True

    def _choice_count(self, day: int) -> int:
        return self._first_choice[day + 1] - self._first_choice[day]

    def _reach(self, watched: int, day: int) -> None:
        """What a counter can gain after this day, until its slot ends."""
        at = day * self._watched + watched
        self._fewest[at], self._most[at] = 0, 0
        if self._ends_slot(watched, day):
            return
        fewest, most = 1 << 20, 0
        for choice in range(self._first_choice[day + 1], self._first_choice[day + 2]):
            amount = self._amount(watched, self._choices[choice])
            fewest, most = min(fewest, amount), max(most, amount)
        self._fewest[at] = self._fewest[at + self._watched] + fewest
        self._most[at] = self._most[at + self._watched] + most

    def _ends_slot(self, watched: int, day: int) -> bool:
        counter, line_model = self._counter[watched], self._line_model
        return day + 1 == self._moves.days or line_model.slot(counter, day) != line_model.slot(
            counter, day + 1
        )

    def _advance(self, day: int) -> bool:
        """Extends each label by each of the day's moves. False if it had to give up."""
        line_model, network = self._line_model, self._line_model.network
        old, old_base, old_count = self._side, self._base, self.count
        self._side, self._base, self.count = _ROOM - old, old_base + old_count, 0
        self._stamp += 1
        while self._base + _ROOM > len(self._parent):
            self._parent, self._move = doubled_ints(self._parent), doubled_ints(self._move)
        after = network.first_state[day + 1]
        for label in range(old_count):
            if self._is_told_to_stop(self._choice_count(day)):
                return False
            arcs = network.arcs(day, self._state[old + label])
            for choice in range(self._first_choice[day], self._first_choice[day + 1]):
                move = self._choices[choice]
                arc = arcs + network.kind[move]
                state = network.next[arc]
                if state < 0:
                    continue
                cost = (
                    self._cost[old + label]
                    + self._prices[move]
                    + line_model.crew * network.cost[arc]
                )
                if cost + self._to_go[after + state] >= self._below:
                    continue
                cost += self._count_up(old + label, day, move)
                if cost + self._to_go[after + state] < self._below:
                    if self.count >= self._room:
                        return False
                    self._offer(state, cost, old_base + label, move)
        return True

    def _count_up(self, label: int, day: int, move: int) -> float:
        """Sets `_new` to the counters' values after the move, and returns the price of any excess.

        An excess is charged as soon as it is certain. Values whose difference cannot matter on the
        remaining days are made equal, so that their labels merge.
        """
        line_model, price = self._line_model, 0.0
        for watched in range(self._watched):
            counter, at = self._counter[watched], day * self._watched + watched
            slot = line_model.slot(counter, day)
            value = self._values[label * self._watched + watched] + self._amount(watched, move)
            if value + self._most[at] < line_model.least[slot]:
                return _INFINITE
            if value + self._fewest[at] > line_model.most[slot]:
                price += line_model.over_price[counter] * (
                    value + self._fewest[at] - line_model.most[slot]
                )
                value = line_model.most[slot] - self._fewest[at]
            elif value + self._most[at] <= line_model.most[slot]:
                value = min(value, line_model.least[slot] - self._fewest[at])
            self._new[watched] = (
                0 if not self._most[at] and self._ends_slot(watched, day) else value
            )
        return price

    def _offer(self, state: int, cost: float, parent: int, move: int) -> None:
        """Keeps the label, unless there is one with its state and values that costs no more."""
        key = state * 40503 & _MASK
        for watched in range(self._watched):
            key = (key * 8191 + self._bucket(watched, self._new[watched]) * 2654435) & _MASK
        while self._stamps[key] == self._stamp and not self._is_same(self._found[key], state):
            key = (key + 1) & _MASK
        if self._stamps[key] != self._stamp:
            self._stamps[key], self._found[key] = self._stamp, self.count
            self.count += 1
        elif cost >= self._cost[self._side + self._found[key]]:
            return
        label = self._found[key]
        self._state[self._side + label], self._cost[self._side + label] = state, cost
        self._parent[self._base + label], self._move[self._base + label] = parent, move
        for watched in range(self._watched):
            self._values[(self._side + label) * self._watched + watched] = self._new[watched]

    def _bucket(self, watched: int, value: int) -> int:
        return value if self._grain[watched] == 1 else value // self._grain[watched]

    def _is_same(self, label: int, state: int) -> bool:
        at = self._side + label
        for watched in range(self._watched):
            value = self._values[at * self._watched + watched]
            if self._bucket(watched, value) != self._bucket(watched, self._new[watched]):
                return False
        return self._state[at] == state
