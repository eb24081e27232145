"""The site rules' resources in pricing: how far each label is above or below each limit."""

from __future__ import annotations

import math

from cpshift.api.limits.expressions import ROUNDING
from cpshift.columns.rule_relaxation import RuleRelaxation
from cpshift.kernel.arrays import doubled_floats, floats, floats_of, ints, ints_of

_ROUNDING, _INFINITY = ROUNDING, math.inf


class Resources:
    """It tracks the `count` resources that can bind the option that is being priced.

    `extend` works out the excesses of the next label, which `handicap` compares and `keep` stores.
    """

    def __init__(self, rules: RuleRelaxation) -> None:
        self.count = 0
        self._all = resources = rules.resources
        self._width = len(resources)
        self._binding = {
            option: [
                at
                for at, one in enumerate(resources)
                if option in one.offset and one.offset[option] + rules.most_use(one, option) > 0
            ]
            for option in rules.cost
        }
        by_task = zip(*[one.use for one in resources], strict=True)
        self._use = floats_of([use for uses in by_task for use in uses])
        self._price = floats_of([one.price for one in resources])
        self._only_grows = ints_of([min(one.use, default=0) >= 0 for one in resources])
        self._tracked = ints(self._width)
        self._offset, self._next = floats(self._width), floats(self._width)
        self._excess = floats(self._width)  # by label, and then by tracked resource

    def track(self, option: int | None) -> None:
        """Those that can bind this option, or none."""
        self.count = 0
        if option is not None:
            for one in self._binding[option]:
                self._tracked[self.count] = one
                self._offset[self.count] = self._all[one].offset[option]
                self.count += 1

    def make_room(self, labels: int) -> None:
        while len(self._excess) < labels * self._width:
            self._excess = doubled_floats(self._excess)

    def start(self) -> None:
        """The next label is that of a shift that has done nothing."""
        for at in range(self.count):
            self._next[at] = self._offset[at]

    def extend(self, label: int, task: int) -> bool:
        """The next label is this one with the task. False if it breaks a hard cap for good."""
        for at in range(self.count):
            one = self._tracked[at]
            excess = self._excess[label * self._width + at] + self._use[task * self._width + one]
            if excess > _ROUNDING and self._only_grows[one] and self._price[one] == _INFINITY:
                return False
            self._next[at] = excess
        return True

    def keep(self, label: int) -> None:
        """Stores the next label's excesses under this number."""
        for at in range(self.count):
            self._excess[label * self._width + at] = self._next[at]

    def handicap(self, label: int, sign: float) -> float:
        """How much more this label may yet be charged than the next; with -1, the other way."""
        total = 0.0
        for at in range(self.count):
            more = sign * (self._excess[label * self._width + at] - self._next[at])
            if more > 0:
                total += more * self._price[self._tracked[at]]
        return total

    def charge(self, label: int) -> float:
        """For a shift that ends with this label. Infinite if it breaks a hard limit."""
        total = 0.0
        for at in range(self.count):
            excess = self._excess[label * self._width + at]
            if excess > _ROUNDING:
                total += excess * self._price[self._tracked[at]]
        return total
