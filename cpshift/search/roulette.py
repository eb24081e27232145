"""Roulette-wheel selection with adaptive weights: what has lately succeeded is drawn more."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

from cpshift.kernel import Random

_REVIEW_EVERY = 256  # outcomes
_MEMORY = 0.9  # the share of the record that outlives a review
_FLOOR = 0.15  # of the best rate, so that an alternative can recover


class Roulette:
    def __init__(self, random: Random, weights: Sequence[float]) -> None:
        self._random = random
        self._thresholds = list(accumulate(weights))
        self._successes = [1.0] * len(weights)
        self._effort = [1.0] * len(weights)
        self._outcomes = 0

    def draw(self) -> int:
        return bisect(self._thresholds, self._random.uniform() * self._thresholds[-1])

    def record(self, drawn: int, success: bool, effort: float) -> None:
        """Effort is counted in work, not in seconds, so that a run can be repeated."""
        self._successes[drawn] += success
        self._effort[drawn] += effort
        self._outcomes += 1
        if self._outcomes % _REVIEW_EVERY == 0:
            self._review()

    def _review(self) -> None:
        rates = [
            (won + 0.1) / spent for won, spent in zip(self._successes, self._effort, strict=True)
        ]
        self._thresholds = list(accumulate(max(rate, _FLOOR * max(rates)) for rate in rates))
        self._successes = [_MEMORY * won for won in self._successes]
        self._effort = [max(1.0, _MEMORY * spent) for spent in self._effort]
