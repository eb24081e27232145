"""Branch-and-price, on numbers of shifts and then on pairs of tasks in direct succession.

In goes a solved restricted master. Out come plans for the run, and a bound that rises to meet them.
"""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from cpshift.columns.master import (
    ANY,
    DEPOT,
    Column,
    Flow,
    LimitExcess,
    Quantity,
    Ranges,
    RestrictedMaster,
)
from cpshift.mip.diving import is_fractional
from cpshift.mip.lp import STEPS_A_NODE
from cpshift.runtime.budget import Budget
from cpshift.runtime.gap import meets
from cpshift.search.run import Run

_FRACTION = 1e-4  # the least that is worth a branch


class _Node(NamedTuple):
    bound: float
    age: int  # negative, so that of equal bounds the newest comes first
    ranges: Ranges


class BranchAndPrice:
    """Best-first search: the next node's bound is the least, so it holds for all plans.

    A node whose LP is whole, but which the board will not take at that cost, cannot be divided
    further. Its bound then caps what the tree can prove.
    """

    def __init__(
        self, run: Run, master: RestrictedMaster, offer: Callable[[list[Column]], None]
    ) -> None:
        self._run = run
        self._master = master
        self._offer = offer
        self._open = [_Node(master.bound, 0, {})]
        self._made = 0
        self._undecided = math.inf
        self._penalty = min(1e9, 1 + 100 * run.best_cost())

    def search(self, budget: Budget) -> None:
        run = self._run
        steps = math.inf if budget.steps is None else budget.steps
        while self._open and not run.is_close_enough() and (steps := steps - STEPS_A_NODE) > 0:
            node = heapq.heappop(self._open)
            if not self._is_pruned(node.bound) and not self._visit(node, budget):
                return
            least = self._open[0].bound if self._open else math.inf
            pruned = run.problem.least_true_cost(run.best_cost())
            run.raise_bound(min(least, self._undecided, pruned))
            run.report()

    def _is_pruned(self, bound: float) -> bool:
        return meets(self._run.best_cost(), bound)

    def _visit(self, node: _Node, budget: Budget) -> bool:
        """Solves the node, and prunes or divides it. False if the budget ended first."""
        master = self._master
        master.confine(node.ranges, node.bound, self._penalty)
        if not master.solve(budget, cutoff=self._run.best_cost()):
            return False
        bound, used = master.bound, master.used()
        amounts = self._amounts(used)
        if not self._is_pruned(bound) and not any(map(is_fractional, used.values())):
            self._offer([column for column in used for _ in range(round(used[column]))])
        if self._is_pruned(bound):
            return True
        children = self._halves(node.ranges, amounts) or self._capped(node.ranges, amounts)
        for ranges in children:
            self._made += 1
            heapq.heappush(self._open, _Node(bound, -self._made, ranges))
        if not children:
            self._undecided = min(self._undecided, bound)
        return True

    def _amounts(self, used: dict[Column, float]) -> dict[Quantity, float]:
        amounts: dict[Quantity, float] = defaultdict(float, self._master.excesses())
        for column, count in used.items():
            for flow in column.flows():
                amounts[flow] += count
        return amounts

    def _halves(self, ranges: Ranges, amounts: dict[Quantity, float]) -> list[Ranges]:
        """Below and above the coarsest amount that is not whole."""
        fractional = [
            quantity
            for quantity, amount in amounts.items()
            if is_fractional(amount, _FRACTION) and _holds(ranges, quantity, amount)
        ]
        if not fractional:
            return []
        quantity = min(fractional, key=lambda q: (_fineness(q), abs(amounts[q] % 1 - 0.6)))
        least, most = ranges.get(quantity, (0, math.inf))
        below = math.floor(amounts[quantity])
        return [{**ranges, quantity: (least, below)}, {**ranges, quantity: (below + 1, most)}]

    def _capped(self, ranges: Ranges, amounts: dict[Quantity, float]) -> list[Ranges]:
        """The same node, in which no task that is now covered too often can be so."""
        caps: dict[Quantity, tuple[float, float]] = {}
        for at, task in enumerate(self._run.problem.tasks):
            least, most = ranges.get(cover := Flow(ANY, at, ANY), (0, math.inf))
            if amounts[cover] > task.workers + _FRACTION and most > task.workers:
                caps[cover] = min(least, task.workers), task.workers
        return [{**ranges, **caps}] if caps else []


def _holds(ranges: Ranges, quantity: Quantity, amount: float) -> bool:
    least, most = ranges.get(quantity, (0, math.inf))
    return least <= amount <= most


def _fineness(quantity: Quantity) -> int:
    """Counts of shifts move the bound most. Pairs of tasks then settle what the shifts do."""
    if isinstance(quantity, LimitExcess) or quantity == (ANY, DEPOT, ANY):
        return 0
    if quantity[1:] == (DEPOT, ANY):
        return 1
    return 2 + (quantity.second == ANY) + 2 * (quantity.option != ANY)
