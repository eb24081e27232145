"""Slack-based precedence posting: branching on which of two tasks of a machine goes first.

The slack of an order is the time to spare between the two tasks if it is taken. A node picks the
pair with the least slack in both orders together, for each failure that the pair has met, and tries
the order with more slack first. Once all pairs are ordered, the earliest starts do not overlap.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints
from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.constraints.no_overlap import NoOverlap
from cpshift.kernel.domains import Domains
from cpshift.kernel.randomness import Random


class Precedences(Brancher):
    """Orders the tasks of `machines`, which must all be ranked. `random` breaks ties."""

    def __init__(self, domains: Domains, machines: Sequence[NoOverlap], random: Random) -> None:
        self._domains = domains
        self._machines = list(machines)
        self._random = random
        # For each pair of tasks on each machine, in the order in which `branch` meets them.
        self._failures = ints(sum([m.size * (m.size - 1) // 2 for m in machines]), 1)

    def branch(self, choices: Choices) -> bool:
        pair = best_pair = -1
        best_machine = best_a = best_b = 0
        best_score = 0.0
        for at in range(len(self._machines)):
            machine = self._machines[at]
            for a in range(machine.size):
                for b in range(a):
                    pair += 1
                    if not self._is_open(machine, a, b) or not self._is_open(machine, b, a):
                        continue
                    slack = float(self._slack(machine, a, b)) + float(self._slack(machine, b, a))
                    score = (slack + 1.0 + self._random.uniform()) / self._failures[pair]
                    if best_pair < 0 or score < best_score:
                        best_pair, best_score = pair, score
                        best_machine, best_a, best_b = at, a, b
        if best_pair < 0:
            return False
        machine = self._machines[best_machine]
        forward, back = self._slack(machine, best_a, best_b), self._slack(machine, best_b, best_a)
        choices.add(0.0, -float(forward), best_machine, best_a, best_b, best_pair)
        choices.add(0.0, -float(back), best_machine, best_b, best_a, best_pair)
        return True

    def apply(self, at: int, first: int, second: int, pair: int) -> bool:
        machine = self._machines[at]
        machine.order(first, second)
        if self._domains.engine.fixpoint():
            return True
        self._failures[pair] += 1
        return False

    def _is_open(self, machine: NoOverlap, first: int, second: int) -> bool:
        """Whether the first task takes room, and can but need not end before the second starts."""
        domains, duration = self._domains, machine.durations[first]
        if domains.lo[duration] == 0 or machine.precedes(first, second):
            return False
        if self._slack(machine, first, second) < 0:
            return False
        latest_end = domains.hi[machine.starts[first]] + domains.hi[duration]
        return latest_end > domains.lo[machine.starts[second]]

    def _slack(self, machine: NoOverlap, first: int, second: int) -> int:
        domains = self._domains
        earliest_end = domains.lo[machine.starts[first]] + domains.lo[machine.durations[first]]
        return domains.hi[machine.starts[second]] - earliest_end
