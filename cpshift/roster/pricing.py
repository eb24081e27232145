"""Pricing: the cheapest line for one person, at given prices for the moves.

`find` is decremental state-space relaxation. It solves the shortest path without the counters, and
adds one to the labels only when the best line strains it, so most never enter them. `find_lawful`
is a large neighbourhood search, for lines that strain too many counters for that.
"""

from __future__ import annotations

import math
from array import array
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from cpshift.kernel import Random
from cpshift.kernel.arrays import Floats
from cpshift.roster.counters import MINUTES
from cpshift.roster.labels import Labels
from cpshift.roster.line_model import LineModel
from cpshift.roster.moves import Moves
from cpshift.runtime.budget import Budget

_ROOM = 40_000  # labels of a day
_COARSEST = 2000  # minutes
_SHIFT_MINUTES = 480  # so many minutes out of range count as much as one shift does
_WINDOW = 8  # the most days in a row that a repair frees; it frees two such windows
_REPAIR_ROOM = 2000  # labels of a day


class Found(NamedTuple):
    """A line with its cost, or None. No line costs less than `least`, found or not."""

    path: list[int] | None
    value: float
    least: float


class LinePricing:
    """A search that the `budget` cuts short finds no line, and proves no more than it has."""

    def __init__(self, moves: Moves, budget: Budget | None = None) -> None:
        self._moves, self._budget = moves, budget or Budget(None)
        self._labels = Labels(moves, self._budget.is_spent)
        self._watched: dict[LineModel, list[int]] = defaultdict(list)

    def find(
        self, line_model: LineModel, prices: Floats, below: float = math.inf, room: int = _ROOM
    ) -> Found:
        """The cheapest line, if it costs less than `below`.

        If a day needs more labels than there is `room` for, ever coarser values of the counters are
        taken as the same. A line that is found so is lawful, but may not be the cheapest.
        """
        if line_model.start < 0:
            return Found(None, math.inf, math.inf)
        labels, watched, least, grain = self._labels, self._watched[line_model], -math.inf, 1
        while grain <= _COARSEST:
            counts = 1 + grain // 256
            labels.watch(
                watched, [grain if line_model.measure[c] == MINUTES else counts for c in watched]
            )
            if not labels.search(line_model, prices, below, room):
                if self._budget.is_spent():
                    break
                grain = 30 if grain == 1 else 2 * grain
                continue
            value = labels.value() if labels.count else below
            least = value if grain == 1 else least
            if not labels.count:
                break
            path = labels.path()
            if not (new := [one for one in line_model.strained(path) if one not in watched]):
                return Found(path, value, least)
            watched.append(new[0])
        return Found(None, math.inf, least)

    def find_lawful(
        self, line_model: LineModel, prices: Floats, rounds: int, random: Random
    ) -> list[int] | None:
        """Any lawful line, with a leaning to cheap ones; None if so many rounds find none.

        It starts from the cheapest line without counters. Each round plans a few days anew, with a
        reward for getting nearer to each counter's range, while no counter may get further from it.
        """
        moves, labels, usual = self._moves, self._labels, np.asarray(prices)
        labels.watch([], [])
        if not (labels.search(line_model, prices, math.inf, _ROOM) and labels.count):
            return None
        path = labels.path()
        reward = 2 * (float(np.ptp(usual[usual < math.inf])) or 1)  # above any move's price
        for _ in range(rounds):
            if line_model.excess_of(path) < math.inf or self._budget.is_spent():
                break
            days = sorted({*self._window(random), *self._window(random)})
            steered = np.full(moves.count, math.inf)
            steered[path] = 0
            for day in days:
                for move in moves.of_day(day):  # noise moves the line where no reward does
                    steered[move] = usual[move] + 0.3 * reward * random.uniform()
            for day, measure, sign in line_model.pressures(path, days):
                each = sign * reward / (_SHIFT_MINUTES if measure == MINUTES else 1)
                for move in moves.of_day(day):
                    steered[move] += each * moves.amount(measure, move)
            wide = line_model.widened_for(path)
            path = self.find(wide, array("d", steered.tobytes()), room=_REPAIR_ROOM).path or path
            self.forget(wide)
        return path if line_model.excess_of(path) < math.inf else None

    def forget(self, line_model: LineModel) -> None:
        """Starts the line model's next search without counters again."""
        self._watched.pop(line_model, None)

    def _window(self, random: Random) -> range:
        """Some days in a row. The first and last days are in as many windows as the others."""
        length = 1 + random.below(_WINDOW)
        first = random.below(self._moves.days + length - 1) - length + 1
        return range(max(0, first), min(self._moves.days, first + length))
