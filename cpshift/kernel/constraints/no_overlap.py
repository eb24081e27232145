"""The disjunctive resource: overload checking, edge finding and detectable precedences.

In go the starts and durations of tasks that may not overlap. Out come tighter bounds on the starts.
Each rule takes quadratic time. It is written for earliest starts, and applied to latest ends by
mirroring time.

- Overload: the tasks that must end by some time cannot be done by then.
- Edge finding: if those tasks and one more cannot be done by then, that one comes after them all.
- Detectable precedences: a task comes after every task that must start before it can end.

Filtering counts each task at its least duration. A task of duration 0 takes no room.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints, ints_of
from cpshift.kernel.domains import Domains
from cpshift.kernel.engine import Propagator
from cpshift.kernel.sorting import SortedIndexes
from cpshift.kernel.trail import Cells

_LONG_AGO = -(2**62)


class NoOverlap(Propagator):
    """No two tasks overlap. With `is_ranked`, a search may also decide the order of two tasks."""

    def __init__(
        self, domains: Domains, starts: Sequence[int], durations: Sequence[int], is_ranked: bool
    ) -> None:
        super().__init__(domains.engine, 1, 3)
        self._domains = domains
        self.size = len(starts)
        self.starts = ints_of(starts)
        self.durations = ints_of(durations)
        self.is_ranked = is_ranked
        self._precedes = Cells(domains.engine.trail, ints(self.size**2 if is_ranked else 0))
        # The tasks as one direction of time sees them. The keys are the earliest starts.
        self._forward = SortedIndexes(self.size)
        self._mirrored = SortedIndexes(self.size)
        self._latest_end = ints(self.size)
        self._length = ints(self.size)
        self._raised = ints(self.size)  # the earliest starts that the rules have found
        domains.watch([*starts, *durations], self)

    def order(self, first: int, second: int) -> None:
        """Decides that one task ends before another starts. It needs `is_ranked`."""
        self._precedes.set(first * self.size + second, 1)
        self.schedule(0)

    def precedes(self, first: int, second: int) -> bool:
        """Whether `order` has said so."""
        return self.is_ranked and self._precedes.values[first * self.size + second] == 1

    def propagate(self, key: int) -> bool:
        return self._push_ordered_pairs() and self._filter(False) and self._filter(True)

    def _push_ordered_pairs(self) -> bool:
        """Decided orders are difference constraints, so that a cycle of them fails at once."""
        bounds = self._domains.bounds
        for first in range(self.size):
            length = bounds.lo[self.durations[first]]
            for second in range(self.size):
                if not self.precedes(first, second):
                    continue
                a, b = self.starts[first], self.starts[second]
                if not (bounds.push_later(a, b, length) and bounds.push_earlier(a, b, length)):
                    return False
        return True

    def _filter(self, is_mirrored: bool) -> bool:
        domains = self._domains
        tasks = self._mirrored if is_mirrored else self._forward
        for task in range(self.size):
            length = domains.lo[self.durations[task]]
            earliest, latest_end = domains.lo[self.starts[task]], domains.hi[self.starts[task]]
            latest_end += length
            self._length[task] = length
            self._latest_end[task] = -earliest if is_mirrored else latest_end
            tasks.keys[task] = -latest_end if is_mirrored else earliest
            self._raised[task] = tasks.keys[task]
        tasks.sort()
        for task in range(self.size):
            if self._length[task] > 0:
                self._detect_precedences(tasks, task, is_mirrored)
                if not self._find_edges(tasks, self._latest_end[task]):
                    return False
        for task in range(self.size):
            if is_mirrored:
                holds = domains.at_most(self.starts[task], -self._raised[task] - self._length[task])
            else:
                holds = domains.at_least(self.starts[task], self._raised[task])
            if not holds:
                return False
        return True

    def _detect_precedences(self, tasks: SortedIndexes, task: int, is_mirrored: bool) -> None:
        earliest_end = tasks.keys[task] + self._length[task]
        done = _LONG_AGO  # the earliest time by which all its predecessors can be done
        for at in range(self.size):
            other = tasks.order[at]
            if other == task or self._length[other] == 0:
                continue
            is_decided = self.precedes(task, other) if is_mirrored else self.precedes(other, task)
            if is_decided or self._latest_end[other] - self._length[other] < earliest_end:
                done = max(done, tasks.keys[other]) + self._length[other]
        self._raised[task] = max(self._raised[task], done)

    def _find_edges(self, tasks: SortedIndexes, deadline: int) -> bool:
        """Considers the tasks that must end by the deadline. False means an overload."""
        all_done = _LONG_AGO
        work_left = 0
        for at in range(self.size):
            task = tasks.order[at]
            if self._length[task] > 0 and self._latest_end[task] <= deadline:
                all_done = max(all_done, tasks.keys[task]) + self._length[task]
                work_left += self._length[task]
        if all_done > deadline:
            return False
        done = _LONG_AGO  # as `all_done`, for those of them that the loop has passed
        for at in range(self.size):
            task = tasks.order[at]
            if self._length[task] == 0:
                continue
            end = max(done, tasks.keys[task]) + self._length[task]
            if self._latest_end[task] <= deadline:
                done = end
                work_left -= self._length[task]
            elif end + work_left > deadline:
                self._raised[task] = max(self._raised[task], all_done)
        return True
