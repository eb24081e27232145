"""Large neighbourhood search (LNS) on any model with an objective.

In goes a search tree. Out comes a better incumbent. A step keeps most of the current solution, and
searches the rest by branch-and-bound with a limit on failures. The neighbourhood grows after a step
that searched all of it, and shrinks after one that did not. If it grows to the whole model and is
still searched to the end, the incumbent is proven optimal.
"""

from __future__ import annotations

import math

from cpshift.api.manager import Plugins
from cpshift.cp.errors import LARGEST
from cpshift.cp.relaxation import Relaxation
from cpshift.cp.results import Solution
from cpshift.cp.tree import UNLIMITED, Tree
from cpshift.runtime.annealing import Acceptance, Allowance, acceptance_of, anneal

_FAILURES = 100  # in one descent
_DESCENTS = 10  # in one step
_FIRST_FREE = 10  # variables
_GROWTH = 1.05
# An acceptance criterion counts in the cost of a typical shift. Here that is the part of the
# objective that falls to this many variables.
_VARIABLES_PER_UNIT = 5


class _Step:
    """The move of the annealing loop."""

    def __init__(self, tree: Tree, current: Solution) -> None:
        self._tree = tree
        self._current = current
        self._relaxation = Relaxation(tree.model, tree.store, tree.random)
        self._share = min(0.5, _FIRST_FREE / self._relaxation.size)

    def __call__(self, allowance: Allowance, progress: float) -> int:
        tree = self._tree
        if tree.is_closed():
            return 0
        if self._share >= 1:
            tree.improve(UNLIMITED, _FAILURES)
            is_exhausted = tree.is_closed()
        else:
            is_exhausted = self._search_neighbourhood(allowance())
        self._current = tree.latest or self._current
        self._share = self._share * _GROWTH if is_exhausted else self._share / _GROWTH
        self._share = max(self._share, 1 / self._relaxation.size)
        return 1

    def _search_neighbourhood(self, allowance: float) -> bool:
        """Returns False if the limit on failures ended the search."""
        tree, engine = self._tree, self._tree.store.engine
        value = tree.value(self._current)
        gap = value - tree.bound
        scale = min(abs(value), gap) or gap  # neither a constant nor a weak bound may inflate it
        unit = scale * min(1, _VARIABLES_PER_UNIT / self._relaxation.size)
        ceiling = min(LARGEST, value + math.floor(max(0, min(LARGEST, allowance * unit))))
        mark = engine.trail.mark()
        try:
            if not self._relaxation.impose(self._current, self._share):
                return True
            # Each solution starts a new descent. Backtracking from it would spend the failures on
            # the many open nodes that the lower ceiling has made hopeless.
            for _ in range(_DESCENTS):
                before = tree.latest
                is_exhausted = tree.explore(ceiling, UNLIMITED, _FAILURES, only_once=True)
                if tree.latest is None or tree.latest is before:
                    return is_exhausted
                ceiling = tree.value(tree.latest) - 1
            return True
        finally:
            engine.undo(mark)


def large_neighbourhoods(tree: Tree, acceptance: type[Acceptance] | None) -> None:
    """Without an `acceptance`, the criterion is that of the installed plugins."""
    failures = _FAILURES
    while tree.best is None and not tree.is_closed():  # restarts, each with twice the patience
        tree.improve(UNLIMITED, failures, only_once=True)
        failures *= 2
    if tree.best is None or tree.is_closed():
        return
    criterion = acceptance(tree.random) if acceptance else acceptance_of(Plugins(), tree.random)
    anneal(_Step(tree, tree.best), criterion, tree.store.budget)
