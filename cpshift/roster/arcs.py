"""A rotation's week as a state-expanded graph, in which a cyclic roster is a closed walk.

In goes the automaton of the lawful lines. Out come arcs, each a day's move from state to state.
"""

from __future__ import annotations

import math
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpshift.roster.automata import Indexes
from cpshift.roster.day_options import DayOptions
from cpshift.roster.line_model import LineModel
from cpshift.runtime.budget import Budget

_ARCS_A_CHECK = 200  # between two looks at the budget


class Arcs(NamedTuple):
    """In order of their days. A node is a state on one weekday."""

    tail: Indexes
    head: Indexes
    move: Indexes
    cost: NDArray[np.float64]

    @property
    def size(self) -> int:
        return len(self.move)

    def only(self, kept: NDArray[Any]) -> Arcs:
        """The arcs marked as `kept`, less those that are then dead ends."""
        arcs = Arcs(self.tail[kept], self.head[kept], self.move[kept], self.cost[kept])
        goes_on = np.isin(arcs.head, arcs.tail) & np.isin(arcs.tail, arcs.head)
        return arcs if goes_on.all() else arcs.only(goes_on)

    def within(
        self,
        day_options: DayOptions,
        hours: tuple[int, int],
        most: float,
        budget: Budget | None = None,
    ) -> Arcs | None:
        """The walks whose weeks have minutes in this range. A node also has the minutes so far.

        None if that takes over `most` arcs, or the budget ends first.
        """
        minutes, days = day_options.minutes[self.move].tolist(), day_options.day[self.move].tolist()
        tails, heads = self.tail.tolist(), self.head.tolist()
        to_come: dict[int, tuple[int, int]] = {}  # by node: the fewest and the most minutes
        for at in reversed(range(self.size)):
            low, high = (x + minutes[at] for x in ((0, 0) if days[at] == 6 else to_come[heads[at]]))
            known = to_come.get(tails[at], (low, high))
            to_come[tails[at]] = min(low, known[0]), max(high, known[1])
        # The new nodes, by old node and minutes so far.
        nodes: dict[int, dict[int, int]] = {node: {} for node in to_come}
        for node in {tail for tail, day in zip(tails, days, strict=True) if not day}:
            nodes[node][0] = node
        found, count = [], max(to_come, default=0) + 1
        for at, (tail, head, day) in enumerate(zip(tails, heads, days, strict=True)):
            low, high = (0, 0) if day == 6 else to_come[head]
            for before, node in nodes[tail].items():
                worked = before + minutes[at]
                if worked + high >= hours[0] and worked + low <= hours[1]:
                    if worked + high <= hours[1]:  # more makes no difference
                        worked = min(worked, hours[0] - low)
                    count += 1
                    following = nodes[head].setdefault(0 if day == 6 else worked, count)
                    found.append((node, following, at))
            if len(found) > most:
                return None
            if budget and at % _ARCS_A_CHECK == _ARCS_A_CHECK - 1 and budget.is_spent():
                return None
        first, last, origin = np.array(found, np.int64).reshape(-1, 3).T
        return Arcs(first, last, self.move[origin], self.cost[origin]).only(origin >= 0)


def arcs_of(day_options: DayOptions, line_model: LineModel) -> Arcs:
    layers, prices, parts = line_model.network.automaton.layers, np.asarray(line_model.price), []
    first = list(accumulate((len(layer.next) for layer in layers), initial=0))
    for day, (kind, following, cost) in enumerate(layers):
        own = prices[day_options.first[day] : day_options.first[day + 1]]
        state, move = np.nonzero((following[:, kind] >= 0) & (own < math.inf))
        arc = state, kind[move]
        head, price = first[(day + 1) % 7] + following[arc], own[move] + line_model.crew * cost[arc]
        parts.append((first[day] + state, head, day_options.first[day] + move, price))
    arcs = Arcs(*map(np.concatenate, zip(*parts, strict=True)))
    return arcs.only(arcs.move >= 0)
