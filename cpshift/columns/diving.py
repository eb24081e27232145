"""From the LP's fractions to a plan: counts are rounded up, one at a time, until all are whole."""

from __future__ import annotations

import math

from cpshift.columns.master import WHOLE, Column, Master
from cpshift.runtime.budget import Budget

_TRIES = 4  # columns that a dive may try to round up, before it gives ground


class Dive:
    """Counts become multiples of `unit`. The LP is to stay at `target` for as long as it can."""

    def __init__(self, master: Master, budget: Budget, target: float, unit: int) -> None:
        self._master = master
        self._budget = budget
        self._target = target
        self._unit = unit
        self._required: dict[Column, int] = {}

    def run(self, below: float) -> list[Column] | None:
        """One column for each `unit` shifts; None if it cannot stay `below`."""
        master = self._master
        used = master.solve(self._budget, self._target)
        while used is not None and master.lp.value < below:
            self._target = max(self._target, master.lp.value)
            fractions = {column: count / self._unit % 1 for column, count in used.items()}
            fractional = [column for column in used if WHOLE < fractions[column] < 1 - WHOLE]
            if not fractional:
                break
            fractional.sort(key=fractions.__getitem__, reverse=True)
            used = self._round_up_one({column: used[column] for column in fractional[:_TRIES]})
        found = master.lp.value < below
        for column in self._required:
            self._require(column, 0)
        if used is None or not found:
            return None
        return [column for column in used for _ in range(round(used[column] / self._unit))]

    def _round_up_one(self, candidates: dict[Column, float]) -> dict[Column, float] | None:
        """Takes the first candidate that keeps the LP at the target, or else the least harmful."""
        master, values = self._master, {}
        wanted = {c: self._unit * math.ceil(count / self._unit) for c, count in candidates.items()}
        for column in candidates:
            before = self._required.get(column, 0)
            self._require(column, wanted[column])
            used = master.solve(self._budget, self._target)
            if used is None or master.lp.value <= self._target + WHOLE:
                return used
            values[column] = master.lp.value
            self._require(column, before)
        best = min(values, key=values.__getitem__)
        self._require(best, wanted[best])
        return master.solve(self._budget, values[best])

    def _require(self, column: Column, count: int) -> None:
        self._required[column] = count
        self._master.lp.bound_variable(self._master.columns[column], count, math.inf)
