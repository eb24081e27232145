"""Completion bounds for the labels of a shortest path, by backward dynamic programming.

The *lead* counter, usually the hours, is part of the state, so the bounds know exactly which totals
can still be reached and at what cost. Other counters enter by Lagrange multipliers, and a rest that
is held as a number not at all. In go a line's choices. Out comes a lower bound on the rest of the
line for each day, state of the automaton and value of the lead.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from cpshift.kernel.arrays import floats, ints
from cpshift.roster.choices import Choices

_INFINITE = math.inf
_ENDLESS = 1 << 40
_MOST_ENTRIES = 40_000_000
_WIDEST = 400  # values of the lead at an average node
_WORK_BETWEEN_LOOKS = 2_000_000  # at the clock, which is a few hundredths of a second


class CostToGo:
    """A *node* is a state of the automaton on one day. The lead is the first watched counter.

    The lead's values are in units of its `grain`. A node has the range from `low` to `high` of
    those that can be reached and completed, and their bounds are in `table` from `offset` on. If
    the table would be too large it `is_flat`: a node has one bound for its whole range.
    """

    def __init__(self, choices: Choices, must_stop: Callable[[], bool]) -> None:
        self._choices, self._must_stop, self._work = choices, must_stop, 0
        self.grain, self.is_flat, self.constant = 1, False, 0.0
        self.low = self.high = self.offset = self._nodes = self._stamps = ints(1)
        self._first_node, self._stamp = ints(choices.moves.days + 2), 0
        self.table = floats(1)
        self.gain = ints(choices.moves.count)  # by choice: what it adds to the lead
        self.charge = floats(choices.moves.count)  # by choice: what the multipliers add to it

    def lay_out(self, is_hasty: bool) -> bool:
        """Finds each node's range, once the choices are loaded. False if it was told to stop.

        If it `is_hasty`, a table that would take long to fill is flat too.
        """
        choices, days = self._choices, self._choices.moves.days
        self._line_model, self._network = choices.line_model, choices.line_model.network
        size = self._network.first_state[days + 1]
        if len(self.low) < size:
            self.low, self.high, self.offset = ints(size), ints(size), ints(size)
            self._nodes, self._stamps = ints(size), ints(size)
        self._measure_gains()
        self._stamp += 1
        start = self._line_model.node(0, self._line_model.start)
        self._nodes[0], self._first_node[1] = start, 1
        self.low[start] = self.high[start] = 0
        for day in range(days):
            self._reach(day)
            if self.is_told_to_stop(self._arcs_of(day)):
                return False
        for day in range(days - 1, -1, -1):
            self._narrow(day)
        self._allocate(_MOST_ENTRIES // 20 if is_hasty else _MOST_ENTRIES)
        return True

    def fill(self, multipliers: Sequence[float]) -> bool:
        """With a multiplier for each watched counter. False if it was told to stop.

        One above 0 presses on its counter's most, and one below 0 on its least. A path's prices and
        charges, with `constant`, come to no more than its cost if it keeps to the counters.
        """
        choices, line_model, days = self._choices, self._line_model, self._choices.moves.days
        self.constant = 0.0
        for choice in range(choices.first[days]):
            self.charge[choice] = 0.0
        for watched in range(choices.watched):
            multiplier = multipliers[watched]
            if multiplier != 0:
                slot = line_model.slot(choices.counter[watched], 0)
                side = line_model.most[slot] if multiplier > 0 else line_model.least[slot]
                self.constant -= multiplier * side
                for choice in range(choices.first[days]):
                    amount = choices.amount(watched, choices.move[choice])
                    self.charge[choice] += multiplier * amount
        for at in range(self._first_node[days], self._first_node[days + 1]):
            self.table[self.offset[self._nodes[at]]] = 0.0
        for day in range(days - 1, -1, -1):
            if self.is_told_to_stop(self._fill_day(day)):
                return False
        return True

    def bound(self, node: int, value: int) -> float:
        """Infinite if no line can be completed from here."""
        if value < self.low[node] or value > self.high[node]:
            return _INFINITE
        return self.table[self.offset[node] + (0 if self.is_flat else value - self.low[node])]

    def least(self) -> float:
        """No line costs less."""
        return self.constant + self.bound(self._nodes[0], 0)

    def closes(self, day: int) -> bool:
        """Whether the lead's slot ends with this day, so that its value starts again at 0."""
        return self._choices.watched > 0 and self._choices.ends_slot(0, day)

    def closing_price(self, day: int, value: int) -> float:
        slot = self._line_model.slot(self._choices.counter[0], day)
        return self._line_model.excess_price(slot, value * self.grain)

    def totals(self) -> list[int]:
        """What each watched counter adds up to on the path that gives `least`."""
        choices, network = self._choices, self._network
        totals, node, value = ints(choices.watched + 1), self._nodes[0], 0
        for day in range(choices.moves.days):
            arcs, closes = network.arcs(day, node - network.first_state[day]), self.closes(day)
            least, best = _INFINITE, -1
            for choice in range(choices.first[day], choices.first[day + 1]):
                arc = arcs + network.kind[choices.move[choice]]
                if network.next[arc] < 0:
                    continue
                cost, after = self._cost(choice, arc), value + self.gain[choice]
                head = network.first_state[day + 1] + network.next[arc]
                if self.is_flat:
                    cost += self.bound(head, self.low[head])
                elif closes:
                    cost += self.closing_price(day, after) + self.bound(head, 0)
                else:
                    cost += self.bound(head, after)
                if cost < least:
                    least, best = cost, choice
            if best < 0:
                break
            move = choices.move[best]
            node = network.first_state[day + 1] + network.next[arcs + network.kind[move]]
            value = 0 if closes else value + self.gain[best]
            for watched in range(choices.watched):
                totals[watched] += choices.amount(watched, move)
        return [totals[watched] for watched in range(choices.watched)]

    def is_told_to_stop(self, work: int) -> bool:
        """Counts the work done, and asks now and then. That also lets Python handle a signal."""
        self._work += work
        if self._work < _WORK_BETWEEN_LOOKS:
            return False
        self._work = 0
        return self._must_stop()

    def _arcs_of(self, day: int) -> int:
        nodes = self._first_node[day + 1] - self._first_node[day]
        return nodes * (self._choices.first[day + 1] - self._choices.first[day])

    def _cost(self, choice: int, arc: int) -> float:
        price = self._choices.prices[self._choices.move[choice]] + self.charge[choice]
        return price + self._line_model.crew * self._network.cost[arc]

    def _measure_gains(self) -> None:
        """The grain is the greatest common divisor of the lead's amounts."""
        choices, grain = self._choices, 0
        count = choices.first[choices.moves.days]
        for choice in range(count):
            amount = choices.amount(0, choices.move[choice]) if choices.watched else 0
            self.gain[choice] = amount
            while amount:
                grain, amount = amount, grain % amount
        self.grain = max(1, grain)
        for choice in range(count):
            self.gain[choice] = self.gain[choice] // self.grain

    def _reach(self, day: int) -> None:
        """Lists the next day's nodes, each with the range of values that it can be reached with."""
        choices, network, closes = self._choices, self._network, self.closes(day)
        size, after = self._first_node[day + 1], network.first_state[day + 1]
        for at in range(self._first_node[day], self._first_node[day + 1]):
            node = self._nodes[at]
            arcs = network.arcs(day, node - network.first_state[day])
            for choice in range(choices.first[day], choices.first[day + 1]):
                state = network.next[arcs + network.kind[choices.move[choice]]]
                if state < 0:
                    continue
                head = after + state
                low = 0 if closes else self.low[node] + self.gain[choice]
                high = 0 if closes else self.high[node] + self.gain[choice]
                if self._stamps[head] == self._stamp:
                    low, high = min(low, self.low[head]), max(high, self.high[head])
                else:
                    self._stamps[head], self._nodes[size] = self._stamp, head
                    size += 1
                self.low[head], self.high[head] = low, high
        self._first_node[day + 2] = size

    def _narrow(self, day: int) -> None:
        """Cuts each range down to the values from which the lead can end within its own."""
        choices, network, line_model = self._choices, self._network, self._line_model
        closes, after = self.closes(day), network.first_state[day + 1]
        least, most = 0, _ENDLESS
        if closes:
            slot = line_model.slot(choices.counter[0], day)
            if line_model.under_price[choices.counter[0]] == _INFINITE:
                least = (line_model.least[slot] + self.grain - 1) // self.grain
            if line_model.over_price[choices.counter[0]] == _INFINITE:
                most = line_model.most[slot] // self.grain
        for at in range(self._first_node[day], self._first_node[day + 1]):
            node, low, high = self._nodes[at], _ENDLESS, -1
            arcs = network.arcs(day, node - network.first_state[day])
            for choice in range(choices.first[day], choices.first[day + 1]):
                state = network.next[arcs + network.kind[choices.move[choice]]]
                head = after + state
                if state >= 0 and self.low[head] <= self.high[head]:
                    low = min(low, (least if closes else self.low[head]) - self.gain[choice])
                    high = max(high, (most if closes else self.high[head]) - self.gain[choice])
            self.low[node], self.high[node] = max(self.low[node], low), min(self.high[node], high)

    def _allocate(self, most_entries: int) -> None:
        count, size = self._first_node[self._choices.moves.days + 1], 0
        for at in range(count):
            node = self._nodes[at]
            self.offset[node] = size
            size += max(0, self.high[node] - self.low[node] + 1)
        self.is_flat = size > min(most_entries, _WIDEST * count)
        if self.is_flat:
            size = count
            for at in range(count):
                self.offset[self._nodes[at]] = at
        if len(self.table) <= size:
            self.table = floats(1)  # frees the old one first
            self.table = floats(size + size // 4 + 1)

    def _fill_day(self, day: int) -> int:
        """Returns the work done."""
        choices, network, table = self._choices, self._network, self.table
        closes, after, work = self.closes(day), network.first_state[day + 1], self._arcs_of(day)
        for at in range(self._first_node[day], self._first_node[day + 1]):
            node = self._nodes[at]
            low, high, own = self.low[node], self.high[node], self.offset[node]
            if low > high:
                continue
            for entry in range(own, own + (1 if self.is_flat else high - low + 1)):
                table[entry] = _INFINITE
            arcs = network.arcs(day, node - network.first_state[day])
            for choice in range(choices.first[day], choices.first[day + 1]):
                arc = arcs + network.kind[choices.move[choice]]
                head = after + network.next[arc]
                if network.next[arc] < 0 or self.low[head] > self.high[head]:
                    continue
                cost, gain, theirs = self._cost(choice, arc), self.gain[choice], self.offset[head]
                if self.is_flat:
                    table[own] = min(table[own], cost + table[theirs])
                elif closes:
                    for value in range(low, high + 1):
                        total = cost + table[theirs] + self.closing_price(day, value + gain)
                        table[own + value - low] = min(table[own + value - low], total)
                else:
                    first = own - low + max(low, self.low[head] - gain)
                    last = own - low + min(high, self.high[head] - gain)
                    shift = theirs - self.low[head] + gain - (own - low)
                    for entry in range(first, last + 1):
                        table[entry] = min(table[entry], cost + table[entry + shift])
                    work += max(0, last - first) >> 2
        return work
