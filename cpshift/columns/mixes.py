"""The qualifications that a shift holds, as bits."""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.kernel.arrays import floats, ints_of
from cpshift.model.problem import Problem

_MOST_BITS = 62


class Mixes:
    """Only qualifications that some restriction names get a bit.

    If there are too many, the rest are left out. That allows more shifts, so bounds stay valid.
    """

    def __init__(self, problem: Problem) -> None:
        rules = problem.scenario.qualifications
        names = [limit.qualification for limit in rules.limits]
        names += [name for group in rules.incompatible for name in group]
        if rules.max_per_shift:
            names += [name for task in problem.tasks for name in task.qualifications]
        self.bit = {name: at for at, name in enumerate(list(dict.fromkeys(names))[:_MOST_BITS])}
        self.needs = ints_of([self._mask(task.qualifications) for task in problem.tasks])
        self.dual = floats(len(self.bit))  # what pricing charges a shift for holding each
        self._cap = rules.max_per_shift or _MOST_BITS
        self._incompatible = ints_of(
            [self._mask(group) for group in rules.incompatible if self.bit.keys() >= set(group)]
        )

    def allows(self, held: int) -> bool:
        """Whether one shift may hold all these."""
        for at in range(len(self._incompatible)):
            if self._incompatible[at] & ~held == 0:
                return False
        count = 0
        while held:
            held &= held - 1
            count += 1
        return count <= self._cap

    def charge(self, held: int) -> float:
        total = 0.0
        for bit in range(len(self.dual)):
            if (held >> bit) & 1:
                total += self.dual[bit]
        return total

    def _mask(self, names: Iterable[str]) -> int:
        return sum({1 << self.bit[name] for name in names if name in self.bit})
