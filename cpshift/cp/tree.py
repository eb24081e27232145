"""Tree search on a model: depth-first branch-and-bound, iterated LDS, and enumeration.

In go a model's declarations, a budget and a seed. Out come the best solution and a proven bound.
The kernel's `Search` walks the tree. The objective propagates: after each solution it gets a
ceiling, which is posted with every further decision and narrows the other variables.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from cpshift.cp.branching import branchers_of
from cpshift.cp.declarations import Declarations
from cpshift.cp.errors import LARGEST
from cpshift.cp.results import Enumeration, Result, Solution, Status
from cpshift.kernel import Brancher, Choices, Objective, Random, Search
from cpshift.runtime.budget import Budget, OutOfTime

UNLIMITED = 2**62  # discrepancies or failures
# A wide objective could improve by 1 at a time for ever. After this many solutions in one tree,
# each must beat the last by twice as much, for as long as that takes few nodes.
_SOLUTIONS_BEFORE_STRIDES = 64
_NODES_FOR_A_STRIDE = 5000


class _Enough(Exception):
    """Leaves a tree before its end."""


class _Hooked(Brancher):
    """A brancher that calls `before` ahead of each decision, which fails if that returns False."""

    def __init__(self, brancher: Brancher, before: Callable[[], bool]) -> None:
        self._brancher = brancher
        self._before = before

    def branch(self, choices: Choices) -> bool:
        return self._brancher.branch(choices)

    def apply(self, a: int, b: int, c: int, d: int) -> bool:
        return self._before() and self._brancher.apply(a, b, c, d)


class Tree:
    """The search tree of a model. Any method, and making it, may raise `OutOfTime`.

    Values are those of the minimised variable, or 0 without an objective. `best` is the incumbent,
    and `latest` the last solution found. No solution has a value below `bound`.
    """

    def __init__(
        self, model: Declarations, budget: Budget, seed: int, keeps_every_solution: bool = False
    ) -> None:
        self.model = model
        self._goal = model.goal
        self._objective = model.goal.var if model.goal else model.constant(0)
        self.store = model.build(budget)
        self.random = Random(seed)
        branchers = branchers_of(model, self.store, self.random, keeps_every_solution)
        hooked = [_Hooked(brancher, self._before_decision) for brancher in branchers]
        self._search = Search(self.store.engine, hooked, Objective())
        self.best: Solution | None = None
        self.latest: Solution | None = None
        self.nodes = 0
        self._ceiling = LARGEST
        self._found = 0  # solutions in the present descent from the root
        self._node_limit = UNLIMITED
        is_consistent = self.store.engine.fixpoint()
        self.bound = self.store.domains.lo[self._objective] if is_consistent else LARGEST + 1

    def value(self, solution: Solution) -> int:
        return solution._values[self._objective]

    def to_beat(self) -> int:
        """The greatest value that would be an improvement."""
        return LARGEST if self.best is None else self.value(self.best) - 1

    def is_closed(self) -> bool:
        """Whether the incumbent is proven to be the best, or there is proven to be none."""
        return self.bound > self.to_beat()

    def improve(self, discrepancies: int, failures: int, only_once: bool = False) -> None:
        """Searches from the root for solutions that beat the incumbent."""
        if self.explore(self.to_beat(), discrepancies, failures, only_once):
            self.bound = max(self.bound, self._ceiling + 1)

    def explore(
        self, ceiling: int, discrepancies: int, failures: int, only_once: bool = False
    ) -> bool:
        """Branch-and-bound below the present state. Returns whether it left no branch out."""
        self._ceiling, self._found, self._node_limit = ceiling, 0, UNLIMITED

        def visit() -> None:
            self._accept(self.solution())
            if only_once or self.is_closed():
                raise _Enough

        return self.walk(visit, discrepancies, failures)

    def walk(self, visit: Callable[[], None], discrepancies: int, failures: int) -> bool:
        """Calls `visit` at each solution under the ceiling. Returns whether it got to the end."""
        engine, domains = self.store.engine, self.store.domains
        mark = engine.trail.mark()
        try:
            if domains.narrow(self._objective, self.bound, self._ceiling) and engine.fixpoint():
                self._search.each(visit, discrepancies, failures)
                return self._search.complete
            return True
        except _Enough:
            return False
        finally:
            engine.undo(mark)

    def solution(self) -> Solution:
        """The present state, in which every variable is fixed."""
        routes = [
            [routing.visits.sequences.members(route) for route in range(routing.visits.routes)]
            for routing in self.store.routings
        ]
        return Solution(self.model, memoryview(self.store.domains.lo).tolist(), routes)

    def result(self) -> Result:
        sign = self._goal.sign if self._goal else None
        if self.best is None:
            if self.is_closed():
                return Result(Status.INFEASIBLE, None, None, None, self.nodes)
            return Result(Status.UNKNOWN, None, None, sign and sign * self.bound, self.nodes)
        if sign is None:
            return Result(Status.FEASIBLE, self.best, None, None, self.nodes)
        status = Status.OPTIMAL if self.is_closed() else Status.FEASIBLE
        return Result(
            status, self.best, sign * self.value(self.best), sign * self.bound, self.nodes
        )

    def _accept(self, solution: Solution) -> None:
        value = self.value(solution)
        self.latest = solution
        if value <= self.to_beat():
            self.best = solution
        self._found += 1
        stride = 2 ** max(0, self._found - _SOLUTIONS_BEFORE_STRIDES)
        self._ceiling = max(self.bound, value - stride)
        if stride > 1:
            self._node_limit = self.nodes + _NODES_FOR_A_STRIDE + len(self.model.lo)

    def _before_decision(self) -> bool:
        self.store.budget.require_time()
        self.nodes += 1
        if self.nodes > self._node_limit:
            raise _Enough
        return self.store.domains.at_most(self._objective, self._ceiling)


def solve(model: Declarations, budget: Budget, seed: int, method: Callable[[Tree], None]) -> Result:
    """Runs a search method until it ends, or the budget does."""
    try:
        tree = Tree(model, budget, seed)
    except OutOfTime:
        return Result(Status.UNKNOWN, None, None, None, 0)
    with suppress(OutOfTime):
        method(tree)
    return tree.result()


def depth_first(tree: Tree) -> None:
    while not tree.is_closed():  # it takes more than one tree only after long strides
        tree.improve(UNLIMITED, UNLIMITED)


def limited_discrepancy(tree: Tree, most: int) -> None:
    """Searches the tree again and again, each time with more discrepancies, up to `most`."""
    discrepancies = 0
    while not tree.is_closed():
        tree.improve(discrepancies, UNLIMITED)
        if discrepancies >= most:
            return
        discrepancies = min(most, discrepancies + 1 + discrepancies // 4)


def enumerate_solutions(
    model: Declarations, budget: Budget, seed: int, limit: int, keeps_them: bool
) -> Enumeration:
    count, nodes, is_complete = 0, 0, False
    solutions: list[Solution] = []

    def visit() -> None:
        nonlocal count
        count += 1
        if keeps_them:
            solutions.append(tree.solution())
        if count == limit:
            raise _Enough

    with suppress(OutOfTime):
        tree = Tree(model, budget, seed, keeps_every_solution=True)
        try:
            is_complete = tree.walk(visit, UNLIMITED, UNLIMITED)
        finally:
            nodes = tree.nodes
    without_any = Status.INFEASIBLE if is_complete else Status.UNKNOWN
    status = Status.FEASIBLE if count else without_any
    return Enumeration(status, count, is_complete, solutions, nodes)
