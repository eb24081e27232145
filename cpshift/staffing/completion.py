"""The cheapest lawful line that has some given shifts: a shortest path with those days fixed.

Its other shifts are *fillers*. They have no tasks, and are only worked because the person's terms
ask for them, as a least number of hours does.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpshift.kernel import Random
from cpshift.roster.pricing import LinePricing
from cpshift.staffing.workforce import Workforce

FREE = -1  # in place of a move, on a day that is not fixed
_ROOM = 2000  # labels of a day
_ROUNDS_A_DAY = 3  # of the repair that is tried where the labels do not suffice
_ATTEMPTS = 12  # at a rule that is only known by its check, and that an empty line breaks


class Completed(NamedTuple):
    """`cost` is infinite if no line was found."""

    cost: float
    path: Sequence[int] = ()


_NONE = Completed(math.inf)


class Completion:
    def __init__(self, workforce: Workforce) -> None:
        self._workforce, self._builder = workforce, workforce.builder
        self._pricing = LinePricing(workforce.builder.moves)
        self._first = workforce.day_options.first

    def complete(self, person: int, fixed: Sequence[int]) -> Completed:
        prices = self._filler_prices[person].copy()
        for day, move in enumerate(fixed):
            if move != FREE:
                prices[self._first[day] : self._first[day + 1]] = math.inf
                prices[move] = self._workforce.prices[person, move]
        found = self._cheapest(person, prices)
        if found.path and self._builder.opaque:
            return self._obeying_checks(person, fixed, prices, found)
        return found

    def judged(self, person: int, path: Sequence[int], cost: float) -> Completed:
        """A line that the model passes at this cost, once the rules' checks have seen it too."""
        breach, price = self._builder.judge(self._workforce.people[person], path)
        return _NONE if breach else Completed(cost + price, path)

    @cached_property
    def _filler_prices(self) -> NDArray[np.float64]:
        prices: NDArray[np.float64] = self._workforce.prices.copy()
        prices[:, self._workforce.barred_when_idle] = math.inf
        for person, moves in self._workforce.no_fillers.items():
            prices[person, moves] = math.inf
        return prices

    @cached_property
    def _can_work_cure(self) -> bool:
        return any(rule.is_hard and not rule.rule.monotone for rule in self._builder.opaque)

    def _cheapest(self, person: int, prices: NDArray[np.float64]) -> Completed:
        line_model, flat = self._workforce.line_models[person], array("d", prices.tobytes())
        path, _, least = self._pricing.find(line_model, flat, room=_ROOM)
        if path is None and least < math.inf:
            rounds = _ROUNDS_A_DAY * self._workforce.days
            path = self._pricing.find_lawful(line_model, flat, rounds, Random(person))
        if path is None:
            return _NONE
        cost = line_model.walk(line_model.start, path, 0)[1] + line_model.excess_of(path)
        return Completed(cost, path)

    def _obeying_checks(
        self, person: int, fixed: Sequence[int], prices: NDArray[np.float64], first: Completed
    ) -> Completed:
        """For rules that the model does not hold, fillers are added by trial, a day at a time."""
        owner, rest = self._workforce.people[person], self._workforce.rest[person]
        first_breach, price = self._builder.judge(owner, first.path)
        if not first_breach:
            return Completed(first.cost + price, first.path)
        if not self._can_work_cure:
            return _NONE
        random = Random(hash((person, *fixed)) % 2**30)
        free = [day for day, move in enumerate(fixed) if move == FREE]
        is_due = self._builder.judge(owner, rest)[0] > 0
        for _ in range(_ATTEMPTS if is_due else 1):
            trial, breach = prices.copy(), first_breach
            for day in sorted(free, key=lambda _: random.uniform()):
                trial[rest[day]] = math.inf
                found = self._cheapest(person, trial)
                new, price = self._builder.judge(owner, found.path) if found.path else (math.inf, 0)
                if not new:
                    return Completed(found.cost + price, found.path)
                if new <= breach:
                    breach = new
                else:
                    trial[rest[day]] = prices[rest[day]]
        return _NONE
