"""The counters that pricing watches for one line, and their Lagrange multipliers.

Prices change little from one search to the next, so the multipliers are kept, and each search moves
them one step along the sign of the subgradient. Any multipliers give a valid bound.
"""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.roster.cost_to_go import CostToGo
from cpshift.roster.counters import MINUTES
from cpshift.roster.line_model import LineModel

SHIFT_MINUTES = 480  # so many minutes count as much as one shift does
# As shares of the widest difference between the prices of one day.
_FIRST_STEP, _LEAST_STEP, _LARGEST = 0.1, 0.002, 3.0
_FASTER, _SLOWER = 1.4, 0.5  # a step's factor while its direction stays, and when it turns


class Multipliers:
    """`values` has one for each of the `watched` counters. The first of those is the lead."""

    def __init__(self, line_model: LineModel) -> None:
        self._line_model = line_model
        self.watched: list[int] = []
        self._values: dict[int, float] = {}  # by counter, of those that can have one
        self._steps: dict[int, float] = {}  # the last one, with its direction
        self._spans: dict[int, tuple[int, int]] = {}
        self._exact = -1  # the counter that the bounds hold exactly, which needs no multiplier

    @property
    def values(self) -> list[float]:
        return [0 if one == self._exact else self._values.get(one, 0) for one in self.watched]

    def watch(self, counters: Iterable[int]) -> bool:
        """Returns whether any of them is new."""
        line_model, new = self._line_model, [one for one in counters if one not in self.watched]
        for counter in new:
            self._spans[counter] = line_model.span(counter)
            if line_model.is_hard_total(counter):
                self._values[counter] = 0
        if new:
            self.watched = sorted([*self.watched, *new], key=self._claim_to_lead, reverse=True)
        return bool(new)

    def begin(self, is_flat: bool) -> None:
        """Call it once the bounds are laid out."""
        self._exact = self.watched[0] if self.watched and not is_flat else -1

    def adapt(self, to_go: CostToGo, spread: float) -> bool:
        """Steps towards values at which the relaxed path keeps its ranges. True if any moved."""
        if not self._values.keys() - {self._exact}:
            return False
        before = self.values
        for counter, total in zip(self.watched, to_go.totals(), strict=True):
            if counter in self._values and counter != self._exact:
                is_minutes = self._line_model.measure[counter] == MINUTES
                self._step(counter, total, (spread or 1) / (SHIFT_MINUTES if is_minutes else 1))
        return self.values != before

    def _step(self, counter: int, total: int, scale: float) -> None:
        (least, most), value = self._spans[counter], self._values[counter]
        if value > 0 or (value == 0 and total > most):
            miss, low, high = total - most, 0.0, _LARGEST * scale
        elif value < 0 or total < least:
            miss, low, high = total - least, -_LARGEST * scale, 0.0
        else:
            return
        if miss:
            last = self._steps.get(counter, 0)
            size = abs(last) * (_FASTER if last * miss > 0 else _SLOWER) or _FIRST_STEP * scale
            size = min(max(size, _LEAST_STEP * scale), scale)
            self._steps[counter] = size if miss > 0 else -size
            self._values[counter] = min(max(value + self._steps[counter], low), high)

    def _claim_to_lead(self, counter: int) -> tuple[bool, bool, bool]:
        """A least is the hardest to meet blindly. After that, those that have no multiplier."""
        is_minutes = self._line_model.measure[counter] == MINUTES
        return self._spans[counter][0] > 0, counter not in self._values, is_minutes
