"""Depth-first branch-and-bound with limited discrepancy search (LDS).

In go branchers, which offer ranked alternatives, and an objective. Out comes the best solution, as
the state of the variables, or a call for each solution. A discrepancy is a step away from the
first-ranked alternative: with none allowed the search is one greedy descent, and with no limit it
is complete. The tree is an explicit stack, so its depth is not bound by Python's.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from cpshift.kernel.branching import Brancher, Choices, Objective
from cpshift.kernel.engine import Engine

_TOLERANCE = 1e-3
_ROUNDING = 1e-12


class _ChoicePoint:
    """One level of the search tree, with the decision that was last taken there."""

    def __init__(self) -> None:
        self.brancher = Brancher()
        self.mark = 0
        self.choices_from = 0
        self.discrepancies = 0  # left to spend on the next child and below it
        self.a = self.b = self.c = self.d = 0


class Search:
    """Depth-first search in which the n-th child of a node costs n - 1 discrepancies.

    A choice that fails at once is no child. One that raises the objective by more than it promised
    is put back at its true rank, so branchers may estimate cheaply and leave the rest to
    propagation.
    """

    def __init__(self, engine: Engine, branchers: Iterable[Brancher], objective: Objective) -> None:
        self.solutions = 0
        self.failures = 0
        self.complete = False  # whether the last run left nothing out
        self._engine = engine
        self._branchers = list(branchers)
        self._objective = objective
        self._choices = Choices()
        self._nodes: list[_ChoicePoint] = []
        self._best: list[tuple[Brancher, int, int, int, int]] = []
        self._depth = 0
        self._limit = 0.0
        self._failure_limit = 0

    def minimise(self, limit: float, discrepancies: int, failures: int, step: float = 0.5) -> bool:
        """Looks for the best solution whose value is at most `limit`.

        The search gives up after `failures` dead ends, and `complete` is then False.
        Each solution must beat the last by `step`. With True the state is the best one found;
        with False it is unchanged.
        """
        mark = self._engine.trail.mark()
        self._begin(limit, failures)
        found = self._next_solution(discrepancies)
        while found:
            if discrepancies == 0:
                self.complete = False
                return True
            self._remember()
            self._limit = self._objective.value() - step
            found = self._backtrack() and self._next_solution(0)
        self._engine.undo(mark)
        return self.solutions > 0 and self._replay()

    def each(self, visit: Callable[[], object], discrepancies: int, failures: int) -> None:
        """Calls `visit` in the state of every solution, and leaves the state unchanged."""
        mark = self._engine.trail.mark()
        self._begin(float("inf"), failures)
        found = self._next_solution(discrepancies)
        while found:
            visit()
            found = self._backtrack() and self._next_solution(0)
        self._engine.undo(mark)

    def _begin(self, limit: float, failures: int) -> None:
        self.solutions = self.failures = self._depth = self._choices.size = 0
        self.complete = True
        self._limit = limit
        self._failure_limit = failures

    def _next_solution(self, at_root: int) -> bool:
        """Goes on from the current state. `at_root` is the discrepancy limit of a new tree."""
        while True:
            if self._expand(at_root):
                if not self._descend() and not self._give_up_node():
                    return False
            elif self._objective.value() <= self._limit:
                self.solutions += 1
                return True
            else:
                self.failures += 1
                if not self._backtrack():
                    return False

    def _expand(self, at_root: int) -> bool:
        """Opens a node for the next decision. False means that there is none left to take."""
        choices_from = self._choices.size
        for brancher in self._branchers:
            if brancher.branch(self._choices):
                if self._depth == len(self._nodes):
                    self._nodes.append(_ChoicePoint())
                node = self._nodes[self._depth]
                node.brancher = brancher
                node.mark = self._engine.trail.mark()
                node.choices_from = choices_from
                node.discrepancies = self._top().discrepancies if self._depth else at_root
                self._depth += 1
                return True
        return False

    def _descend(self) -> bool:
        """Takes the best choice of the deepest node that survives propagation and the bound."""
        node, choices = self._top(), self._choices
        before = self._objective.value()
        room = self._limit - before + self._objective.hope()
        while choices.size > node.choices_from:
            if node.discrepancies < 0 or self.failures > self._failure_limit:
                self.complete = False
                return False
            choice = choices.best(node.choices_from)
            if choices._rise[choice] > room or not self._try(node, choice):
                choices.discard(choice)
                continue
            # How much more the choice has added than its brancher promised.
            surprise = self._objective.value() - before - choices._rise[choice]
            if surprise > _TOLERANCE + _ROUNDING * abs(before + choices._rise[choice]):
                choices._rise[choice] += surprise
                choices._rank[choice] += surprise
                if choices.best(node.choices_from) != choice:
                    self._engine.undo(node.mark)
                    continue
            choices.discard(choice)
            return True
        return False

    def _try(self, node: _ChoicePoint, choice: int) -> bool:
        """Applies a choice and propagates. After a failure the state is the node's again."""
        node.a = self._choices.field(choice, 0)
        node.b = self._choices.field(choice, 1)
        node.c = self._choices.field(choice, 2)
        node.d = self._choices.field(choice, 3)
        if (
            node.brancher.apply(node.a, node.b, node.c, node.d)
            and self._engine.fixpoint()
            and self._objective.value() - self._objective.hope() <= self._limit
        ):
            return True
        self.failures += 1
        self._engine.undo(node.mark)
        return False

    def _give_up_node(self) -> bool:
        self.failures += 1
        self._pop()
        return self._backtrack()

    def _backtrack(self) -> bool:
        """Moves to the next child of the deepest node that has one."""
        while self._depth > 0:
            node = self._top()
            self._engine.undo(node.mark)
            node.discrepancies -= 1
            if self._descend():
                return True
            self._pop()
        return False

    def _top(self) -> _ChoicePoint:
        return self._nodes[self._depth - 1]

    def _pop(self) -> None:
        self._choices.size = self._top().choices_from
        self._depth -= 1

    def _remember(self) -> None:
        """Keeps a solution as the decisions that led to it, for `_replay` to take again."""
        self._best.clear()
        for depth in range(self._depth):
            node = self._nodes[depth]
            self._best.append((node.brancher, node.a, node.b, node.c, node.d))

    def _replay(self) -> bool:
        for brancher, a, b, c, d in self._best:
            if not (brancher.apply(a, b, c, d) and self._engine.fixpoint()):
                raise RuntimeError(f"{type(brancher).__name__}.apply did not repeat its decision")
        return True
