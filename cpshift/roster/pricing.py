"""Pricing: the cheapest line for one person, at given prices for the moves.

`find` is decremental state-space relaxation. It solves the shortest path without the counters, and
watches one only when the best line strains it, so most never enter the labels. Each search is a
beam that is widened until its line is proven cheapest. `find_lawful` is a large neighbourhood
search, for the lines that no beam finds.
"""

from __future__ import annotations

import math
from array import array
from typing import NamedTuple

import numpy as np

from cpshift.kernel import Random
from cpshift.kernel.arrays import Floats
from cpshift.roster.choices import Choices
from cpshift.roster.cost_to_go import CostToGo
from cpshift.roster.counters import MINUTES
from cpshift.roster.labels import Labels
from cpshift.roster.line_model import LineModel
from cpshift.roster.moves import Moves
from cpshift.roster.multipliers import SHIFT_MINUTES, Multipliers
from cpshift.runtime.budget import Budget

_ROOM = 40_000  # labels of a day
_NARROWEST, _WIDENING = 12, 6  # the first beam's labels of a day, and the factor to the next
_WINDOW = 8  # the most days in a row that a repair frees; it frees two such windows
_REPAIR_ROOM = 400  # labels of a day


class Found(NamedTuple):
    """A line with its cost, or None. No line costs less than `least`, found or not."""

    path: list[int] | None
    value: float
    least: float


def _rounding(cost: float) -> float:
    """By so little, two sums of the same prices can differ."""
    return 1e-10 + 1e-14 * abs(cost)


class LinePricing:
    """A search that the `budget` cuts short gives what it has found and proven by then."""

    def __init__(self, moves: Moves, budget: Budget | None = None) -> None:
        self._moves, self._budget = moves, budget or Budget(None)
        self._choices = Choices(moves)
        self._to_go = CostToGo(self._choices, self._budget.is_spent)
        self._labels = Labels(self._choices, self._to_go)
        self._multipliers: dict[LineModel, Multipliers] = {}

    def find(
        self,
        line_model: LineModel,
        prices: Floats,
        below: float = math.inf,
        room: int = _ROOM,
        proves: bool = True,
    ) -> Found:
        """The cheapest line, if it costs less than `below`.

        If a day needs more labels than there is `room` for, a line may be missed. Unless it
        `proves`, it ends with the first beam that has a line.
        """
        if line_model.start < 0:
            return Found(None, math.inf, math.inf)
        if line_model not in self._multipliers:
            self._multipliers[line_model] = Multipliers(line_model)
        multipliers, labels, to_go = self._multipliers[line_model], self._labels, self._to_go
        best, value, least, width = None, below, -math.inf, min(_NARROWEST, room)
        is_laid_out = is_filled = False
        is_hasty = not proves and below == math.inf  # any line will do, so rough bounds may
        while True:
            if not is_laid_out:
                self._choices.load(line_model, prices, multipliers.watched)
                if not to_go.lay_out(is_hasty):
                    break
                multipliers.begin(to_go.is_flat)
            if not (is_filled or to_go.fill(multipliers.values)):
                break
            least = max(least, to_go.least())
            target = value if best is None else value - _rounding(value)
            if least >= target:
                return Found(best, value if best else math.inf, value if best else least)
            if not labels.search(target, width):
                break
            is_laid_out, is_filled = True, not multipliers.adapt(to_go, self._choices.spread)
            least = max(least, min(labels.cut, labels.value() if labels.count else value))
            if labels.count:
                path = labels.path()
                if multipliers.watch(line_model.strained(path)):
                    is_laid_out = is_filled = False
                    continue
                best, value = path, labels.value()
            if least >= (value - _rounding(value) if best else value):
                return Found(best, value if best else math.inf, value)
            if width >= room or (best and not proves):
                break
            if is_hasty and to_go.is_flat and width > _NARROWEST:
                is_hasty = is_laid_out = is_filled = False
            width = min(room, _WIDENING * width)
        return Found(best, value if best else math.inf, least)

    def find_lawful(
        self, line_model: LineModel, prices: Floats, rounds: int, random: Random
    ) -> list[int] | None:
        """Any lawful line, with a leaning to cheap ones; None if so many rounds find none.

        It starts from the cheapest line without counters. Each round plans a few days anew, with a
        reward for getting nearer to each counter's range, while no counter may get further from it.
        """
        moves, usual, labels = self._moves, np.asarray(prices), self._labels
        self._choices.load(line_model, prices, [])
        if not (self._to_go.lay_out(True) and self._to_go.fill([])):
            return None
        if not (labels.search(math.inf, _REPAIR_ROOM) and labels.count):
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
                each = sign * reward / (SHIFT_MINUTES if measure == MINUTES else 1)
                for move in moves.of_day(day):
                    steered[move] += each * moves.amount(measure, move)
            wide = line_model.widened_for(path)
            found = self.find(wide, array("d", steered.tobytes()), room=_REPAIR_ROOM, proves=False)
            path = found.path or path
            self.forget(wide)
        return path if line_model.excess_of(path) < math.inf else None

    def forget(self, line_model: LineModel) -> None:
        """Starts the line model's next search without counters again."""
        self._multipliers.pop(line_model, None)

    def _window(self, random: Random) -> range:
        """Some days in a row. The first and last days are in as many windows as the others."""
        length = 1 + random.below(_WINDOW)
        first = random.below(self._moves.days + length - 1) - length + 1
        return range(max(0, first), min(self._moves.days, first + length))
