"""Resource-constrained shortest path by label setting, as a beam search over one person's days.

In go a line's choices and their completion bounds. Labels are extended day by day, and those with
the highest bounds are dropped where there are too many. Out come the cheapest line that was found,
and the least that a line through a dropped label could cost.
"""

from __future__ import annotations

import math

from cpshift.kernel.arrays import doubled_ints, floats, ints
from cpshift.roster.choices import Choices
from cpshift.roster.cost_to_go import CostToGo

_INFINITE = math.inf


class Labels:
    """A label is a state with the values of the watched counters; the others are ignored.

    Its *score* is its cost with the multipliers' charges, and its *bound* adds the cost to go.
    """

    def __init__(self, choices: Choices, to_go: CostToGo) -> None:
        self._choices, self._to_go = choices, to_go
        self.count, self.cut = 0, _INFINITE
        self._room = self._stamp = self._watched = 0
        self._side, self._base = 0, 0  # where the newest day's labels begin, in the two layouts
        self._values = self._new = self._parent = self._move = ints(1)

    def search(self, below: float, width: int) -> bool:
        """Keeps at least `width` labels of a day. False if it was told to stop.

        After True, `count` is 1 if it has a line for less than `below`, and otherwise 0. Any
        cheaper line costs at least `cut`, which is infinite if no label was dropped for room.
        """
        self._line_model, self._watched = self._choices.line_model, self._choices.watched
        self._network, self._below, self._width = self._line_model.network, below, width
        self._make_room()
        self._side, self._base, self.count, self.cut = 0, 0, 1, _INFINITE
        for watched in range(self._watched):
            self._values[watched] = 0
        self._state[0], self._cost[0] = self._line_model.start, 0.0
        self._score[0] = self._to_go.constant
        for day in range(self._choices.moves.days):
            if not self._advance(day):
                return False
        if self.count and self.value() >= below:
            self.count = 0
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

    def _make_room(self) -> None:
        """Most is kept for two days, in alternate halves. Parent and move are kept for all days."""
        if self._room < 2 * self._width:
            room = self._room = 2 * self._width
            self._state, self._cost = ints(2 * room), floats(2 * room)
            self._score, self._bound, self._sorted = floats(2 * room), floats(room), floats(room)
            # A hash table. An entry is in use if its stamp is the current one.
            self._mask = (2 << int(room).bit_length()) - 1
            self._stamps, self._found = ints(self._mask + 1), ints(self._mask + 1)
        if len(self._values) < 2 * self._room * self._watched:
            self._values = ints(2 * self._room * self._watched)
        if len(self._new) < self._watched:
            self._new = ints(self._watched)

    def _advance(self, day: int) -> bool:
        """Extends each label by each of the day's moves. False if it was told to stop."""
        choices = self._choices
        old, old_base, old_count = self._side, self._base, self.count
        self._side, self._base, self.count = self._room - old, old_base + old_count, 0
        self._stamp, self._limit = self._stamp + 1, self._below
        while self._base + 2 * self._width > len(self._parent):
            self._parent, self._move = doubled_ints(self._parent), doubled_ints(self._move)
        work = choices.moves.first[day + 1] - choices.moves.first[day]
        for label in range(old_count):
            if self._to_go.is_told_to_stop(work):
                return False
            self._extend(day, old + label, old_base + label)
        return True

    def _extend(self, day: int, label: int, parent: int) -> None:
        choices, to_go, line_model = self._choices, self._to_go, self._line_model
        network, state, closes = self._network, self._state[label], to_go.closes(day)
        lead = self._values[label * self._watched] if self._watched else 0
        for choice in range(choices.first[day], choices.first[day + 1]):
            move = choices.move[choice]
            arc = line_model.arc(day, state, move)
            if network.next[arc] < 0:
                continue
            step, value = line_model.crew * network.cost[arc], lead + to_go.gain[choice]
            if closes:
                step, value = step + to_go.closing_price(day, value), 0
            score = self._score[label] + to_go.charge[choice]
            ahead = to_go.bound(network.first_state[day + 1] + network.next[arc], value)
            if score + step + choices.prices[move] + ahead >= self._limit:
                continue
            self._new[0] = value
            step += self._count_up(label, day, move)
            while move >= 0:  # the moves of one choice can differ in the rest that they leave
                price = step + choices.prices[move]
                if score + price + ahead < self._limit:
                    after = line_model.after(day, state, arc, move)
                    if after >= 0:
                        cost = self._cost[label] + price
                        self._offer(after, cost, score + price, ahead, parent, move)
                move = choices.alike[move] if line_model.counts_rest else -1

    def _count_up(self, label: int, day: int, move: int) -> float:
        """Sets `_new` to the values after the move, but for the lead's. Returns any excess's price.

        An excess is charged as soon as it is certain. Values whose difference cannot matter on the
        remaining days are made equal, so that their labels merge.
        """
        choices, line_model, price = self._choices, self._line_model, 0.0
        for watched in range(1, self._watched):
            counter, at = choices.counter[watched], day * self._watched + watched
            slot, fewest, most = line_model.slot(counter, day), choices.fewest[at], choices.most[at]
            value = self._values[label * self._watched + watched] + choices.amount(watched, move)
            if value + most < line_model.least[slot]:
                price += line_model.excess_price(slot, value + most)
                value = line_model.least[slot] - most
            elif value + fewest > line_model.most[slot]:
                price += line_model.over_price[counter] * (value + fewest - line_model.most[slot])
                value = line_model.most[slot] - fewest
            elif value + most <= line_model.most[slot]:
                value = min(value, line_model.least[slot] - fewest)
            self._new[watched] = 0 if not most and choices.ends_slot(watched, day) else value
        return price

    def _offer(
        self, state: int, cost: float, score: float, ahead: float, parent: int, move: int
    ) -> None:
        """Keeps the label, unless there is one with its state and values that costs no more."""
        key = self._place(state, -1)
        if self._stamps[key] != self._stamp:
            self._stamps[key], self._found[key] = self._stamp, self.count
            self.count += 1
        elif cost >= self._cost[self._side + self._found[key]]:
            return
        label = self._found[key]
        at = self._side + label
        self._state[at], self._cost[at], self._score[at] = state, cost, score
        self._bound[label] = score + ahead
        self._parent[self._base + label], self._move[self._base + label] = parent, move
        for watched in range(self._watched):
            self._values[at * self._watched + watched] = self._new[watched]
        if self.count == 2 * self._width:
            self._drop_half()

    def _value(self, label: int, watched: int) -> int:
        """Of one of the newest day's labels, or of the new one if `label` is -1."""
        if label < 0:
            return self._new[watched]
        return self._values[(self._side + label) * self._watched + watched]

    def _place(self, state: int, label: int) -> int:
        """The hash table's entry for this state with the label's values, or a free one."""
        key = ((state ^ state >> 19 ^ state >> 33) & self._mask) * 40503 & self._mask
        for watched in range(self._watched):
            key = (key * 8191 + self._value(label, watched) * 2654435) & self._mask
        while self._stamps[key] == self._stamp and not self._is_same(
            self._found[key], state, label
        ):
            key = (key + 1) & self._mask
        return key

    def _is_same(self, known: int, state: int, label: int) -> bool:
        if self._state[self._side + known] != state:
            return False
        for watched in range(self._watched):
            if self._value(known, watched) != self._value(label, watched):
                return False
        return True

    def _drop_half(self) -> None:
        """Keeps the `width` labels with the least bounds. No worse one is taken from now on."""
        limit, count = self._median(), self.count
        self._limit, self.cut, ties = min(self._limit, limit), min(self.cut, limit), self._width
        for label in range(count):
            if self._bound[label] < limit:
                ties -= 1
        self._stamp, self.count = self._stamp + 1, 0
        for label in range(count):
            if self._bound[label] == limit:
                ties -= 1
            if self._bound[label] < limit or (self._bound[label] == limit and ties >= 0):
                self._keep(label)

    def _keep(self, label: int) -> None:
        """Moves the label to the end of those that are kept."""
        kept = self.count
        old, new = self._side + label, self._side + kept
        self._state[new], self._cost[new] = self._state[old], self._cost[old]
        self._score[new], self._bound[kept] = self._score[old], self._bound[label]
        self._parent[self._base + kept] = self._parent[self._base + label]
        self._move[self._base + kept] = self._move[self._base + label]
        for watched in range(self._watched):
            self._values[new * self._watched + watched] = self._value(label, watched)
        key = self._place(self._state[new], kept)
        self._stamps[key], self._found[key] = self._stamp, kept
        self.count += 1

    def _median(self) -> float:
        """The bound that would stand at the index `width` if they were sorted, by quickselect."""
        bounds, first, last = self._sorted, 0, self.count - 1
        for label in range(self.count):
            bounds[label] = self._bound[label]
        while first < last:
            pivot, left, right = bounds[self._width], first, last
            while left <= right:
                while bounds[left] < pivot:
                    left += 1
                while bounds[right] > pivot:
                    right -= 1
                if left <= right:
                    bounds[left], bounds[right] = bounds[right], bounds[left]
                    left, right = left + 1, right - 1
            if right < self._width:
                first = left
            if left > self._width:
                last = right
        return bounds[self._width]
