"""Branching on integer variables: first-fail weighted by failures, or another order.

A node picks an unfixed variable and tries one of its bounds. The other branch excludes that value.
Where many values are left it is split in two halves, so that the depth stays logarithmic.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.domains import Domains
from cpshift.kernel.randomness import Random

SELECTIONS = ("first_fail", "smallest", "in_order")
_FIRST_FAIL = 0
_SMALLEST = 1
_HALVED_FROM = 16  # values


class Labelling(Brancher):
    """Fixes `variables`. `downwards[i]` says whether the i-th tries its greatest value first.

    `select` is one of `SELECTIONS`: the fewest values for each failure that branching on the
    variable has met, the least lower bound, or the first in the list. `random` breaks ties.
    """

    def __init__(
        self,
        domains: Domains,
        variables: Sequence[int],
        downwards: Sequence[bool],
        select: str,
        random: Random,
    ) -> None:
        self._domains = domains
        self._variables = ints_of(variables)
        self._downwards = ints_of(downwards)
        self._selection = SELECTIONS.index(select)
        self._failures = ints(len(variables), 1)
        self._random = random

    def branch(self, choices: Choices) -> bool:
        at = self._select()
        if at < 0:
            return False
        var = self._variables[at]
        lo, hi = self._domains.lo[var], self._domains.hi[var]
        if self._downwards[at]:
            choices.add(0.0, 0.0, at, hi, hi)
            hi -= 1
        else:
            choices.add(0.0, 0.0, at, lo, lo)
            lo += 1
        if hi - lo < _HALVED_FROM:
            choices.add(0.0, 1.0, at, lo, hi)
        else:
            middle = lo + (hi - lo) // 2
            choices.add(0.0, 1.0 + self._downwards[at], at, lo, middle)
            choices.add(0.0, 1.5, at, middle + 1, hi)
        return True

    def apply(self, at: int, lo: int, hi: int, d: int) -> bool:
        if self._domains.narrow(self._variables[at], lo, hi) and self._domains.engine.fixpoint():
            return True
        self._failures[at] += 1
        return False

    def _select(self) -> int:
        """The position of the next variable, or -1 if all are fixed."""
        best, best_score, ties = -1, 0.0, 0
        for at in range(len(self._variables)):
            var = self._variables[at]
            if self._domains.is_fixed(var):
                continue
            if self._selection == _FIRST_FAIL:
                score = float(self._domains.size(var)) / self._failures[at]
            elif self._selection == _SMALLEST:
                score = float(self._domains.lo[var])
            else:
                return at
            if best < 0 or score < best_score:
                best, best_score, ties = at, score, 1
            elif score == best_score:
                ties += 1
                if self._random.below(ties) == 0:
                    best = at
        return best
