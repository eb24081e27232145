"""The model: where variables are made, constraints are added, and a search is started."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable
from functools import partial
from numbers import Real

from cpshift.cp import combinatorial, linear, routing, scheduling, sets, tree
from cpshift.cp.custom import CustomConstraint, add_custom
from cpshift.cp.declarations import Declarations, Goal, Phase
from cpshift.cp.errors import ModelError, listed, require_one_of, whole
from cpshift.cp.expressions import Comparison, Expression, IntVar, Operand
from cpshift.cp.lns import large_neighbourhoods
from cpshift.cp.results import Enumeration, Result
from cpshift.cp.variables import SequenceVar, SetVar
from cpshift.kernel.branchers.labelling import SELECTIONS
from cpshift.runtime.annealing import Acceptance
from cpshift.runtime.budget import Budget


class Model:
    """A constraint programming model. It can be solved, extended and solved again.

    Wherever a method takes an integer variable, it also takes a linear expression or a number.
    Misuse raises `ModelError`. Time limits are in seconds, and a seed breaks the search's ties.
    """

    def __init__(self) -> None:
        self._declared = Declarations()

    # Variables

    def int_var(self, lo: int, hi: int, name: str | None = None) -> IntVar:
        """An integer from `lo` to `hi`, both included."""
        lo, hi = whole(lo, "the lower bound"), whole(hi, "the upper bound")
        return self._decision(self._declared.new_var(lo, hi, name))

    def int_var_of(self, values: Iterable[int], name: str | None = None) -> IntVar:
        """An integer that takes one of these values."""
        members = [whole(value, "a value") for value in listed(values, "the values")]
        return self._decision(self._declared.new_var_of(members, name))

    def bool_var(self, name: str | None = None) -> IntVar:
        """An integer that is 0 or 1."""
        return self.int_var(0, 1, name)

    def set_var(self, universe: Iterable[int], name: str | None = None) -> SetVar:
        """A subset of these numbers."""
        return sets.new_set_var(self._declared, universe, name)

    def sequence_var(
        self, nodes: int, routes: int = 1, *, optional: Iterable[int] = (), name: str | None = None
    ) -> SequenceVar:
        """The nodes 0, 1, ... in order on some routes. The `optional` ones may be on none."""
        return routing.new_sequence_var(self._declared, nodes, routes, optional, name)

    # Values that follow from variables

    def holds(self, comparison: Comparison | bool) -> IntVar:
        """1 if the comparison holds, and else 0."""
        return linear.reify(self._declared, comparison)

    def element(self, values: Iterable[Operand], index: Operand) -> IntVar:
        """`values[index]`. The bounds of the index must lie within the list."""
        return combinatorial.element_of(self._declared, values, index)

    def maximum(self, values: Iterable[Operand]) -> Expression:
        """The greatest of the values."""
        return combinatorial.maximum_of(self._declared, values)

    def minimum(self, values: Iterable[Operand]) -> Expression:
        """The least of the values."""
        checked = [self._declared.expression(v, "a value") for v in listed(values, "the values")]
        return -self.maximum([-value for value in checked])

    def length(self, sequence: SequenceVar, distances: routing.Matrix) -> IntVar:
        """The total length of the routes. See `transitions` for the form of the matrix."""
        return routing.length_of(self._declared, sequence, distances)

    # Constraints

    def add(self, constraint: Comparison | CustomConstraint | bool) -> None:
        """Requires a comparison, such as `x + y <= 7`, or a constraint of your own."""
        if isinstance(constraint, CustomConstraint):
            add_custom(self._declared, constraint)
        else:
            linear.add_comparison(self._declared, constraint)

    def all_different(self, values: Iterable[Operand]) -> None:
        """No two of the values are equal."""
        combinatorial.add_all_different(self._declared, values)

    def no_overlap(self, starts: Iterable[Operand], durations: Iterable[Operand]) -> None:
        """No two tasks are in progress at once. A task of duration 0 takes no room."""
        scheduling.add_no_overlap(self._declared, starts, durations)

    def cumulative(
        self,
        starts: Iterable[Operand],
        durations: Iterable[Operand],
        demands: Iterable[Operand],
        capacity: Operand,
    ) -> None:
        """At each moment, the demands of the tasks in progress add up to at most the capacity."""
        scheduling.add_cumulative(self._declared, starts, durations, demands, capacity)

    def transitions(
        self,
        sequence: SequenceVar,
        starts: Iterable[Operand],
        times: routing.Matrix,
        durations: Iterable[int] | None = None,
        *,
        opens: Operand | None = None,
        closes: Operand | None = None,
    ) -> None:
        """`starts[a] + durations[a] + times[a][b] <= starts[b]` wherever b directly follows a.

        The matrix has a row and a column for each node, and may have a last one for a depot. Routes
        leave the depot no sooner than `opens`, by default 0, and are back by `closes`, if given.
        Without a depot, those two limit a route's first start and last end.
        """
        routing.add_transitions(self._declared, sequence, starts, times, durations, opens, closes)

    def member(self, value: Operand, of: SetVar) -> None:
        """The value is in the set."""
        sets.add_member(self._declared, value, of)

    def subset(self, part: SetVar, of: SetVar) -> None:
        """Every member of one set is in the other."""
        sets.add_subset(self._declared, part, of)

    def disjoint(self, parts: Iterable[SetVar]) -> None:
        """No two of the sets share a member."""
        sets.add_disjoint(self._declared, parts)

    # Search

    def minimise(self, objective: Operand) -> None:
        """Sets the objective, in place of any earlier one."""
        self._aim(objective, 1)

    def maximise(self, objective: Operand) -> None:
        """Sets the objective, in place of any earlier one."""
        self._aim(objective, -1)

    def branch_on(
        self, variables: Iterable[Operand], select: str = "first_fail", value: str = "min"
    ) -> None:
        """Has the search fix these first, or next after those of earlier calls.

        `select` is "first_fail", "smallest" or "in_order". `value`, "min" or "max", is tried first.
        """
        require_one_of(select, SELECTIONS, "select")
        require_one_of(value, ("min", "max"), "value")
        numbers = linear.vars_of(self._declared, variables, "variables")
        self._declared.phases.append(Phase(numbers, select, value == "max"))

    def solve(
        self,
        search: str = "dfs",
        *,
        time_limit: float | None = None,
        seed: int = 0,
        discrepancies: int | None = None,
        steps: int | None = None,
        acceptance: type[Acceptance] | None = None,
    ) -> Result:
        """Finds the best solution, or the first if there is no objective.

        - "dfs" is depth-first branch-and-bound. Given time, it ends with a proof.
        - "lds" is limited discrepancy search. It allows ever more, up to `discrepancies`.
        - "lns" is large neighbourhood search. It needs an objective, and `time_limit` or `steps`.
          `acceptance` is a subclass of `cpshift.search.Acceptance`, by default the plugins' own.
        """
        require_one_of(search, ("dfs", "lds", "lns"), "search")
        for name, given, suits in [
            ("discrepancies", discrepancies, "lds"),
            ("steps", steps, "lns"),
            ("acceptance", acceptance, "lns"),
        ]:
            if given is not None and search != suits:
                raise ModelError(
                    f"{name} has no effect on {search!r}; leave it out, or use {suits!r}"
                )
        budget = _budget(time_limit, steps)
        method: Callable[[tree.Tree], None] = tree.depth_first
        if search == "lds":
            most = _at_most(discrepancies, "discrepancies", least=0)
            method = partial(tree.limited_discrepancy, most=most)
        elif search == "lns":
            self._check_lns(budget, acceptance)
            method = partial(large_neighbourhoods, acceptance=acceptance)
        return tree.solve(self._declared, budget, whole(seed, "seed"), method)

    def solutions(
        self, limit: int | None = None, *, time_limit: float | None = None, seed: int = 0
    ) -> Enumeration:
        """All solutions, whatever their objective, or the first `limit` of them."""
        budget, most = _budget(time_limit), _at_most(limit, "limit", least=1)
        return tree.enumerate_solutions(self._declared, budget, whole(seed, "seed"), most, True)

    def count(self, *, time_limit: float | None = None) -> Enumeration:
        """As `solutions`, but it only counts them."""
        budget = _budget(time_limit)
        return tree.enumerate_solutions(self._declared, budget, 0, tree.UNLIMITED, False)

    def _decision(self, var: IntVar) -> IntVar:
        self._declared.decisions.append(var._number)
        return var

    def _aim(self, objective: Operand, sign: int) -> None:
        minimised = self._declared.expression(objective, "the objective") * sign
        var = linear.var_of(self._declared, minimised, "the objective")
        self._declared.goal = Goal(var, sign, minimised)

    def _check_lns(self, budget: Budget, acceptance: object) -> None:
        if self._declared.goal is None:
            raise ModelError("'lns' improves an objective; call minimise or maximise first")
        if budget.steps is None and budget.deadline == math.inf:
            raise ModelError("'lns' may never end; give time_limit or steps")
        is_criterion = isinstance(acceptance, type) and issubclass(acceptance, Acceptance)
        if acceptance is not None and not is_criterion:
            raise ModelError(f"acceptance is {acceptance!r}; give a subclass of Acceptance")


def _budget(time_limit: object, steps: int | None = None) -> Budget:
    if steps is not None:
        steps = whole(steps, "steps", least=0)
    if time_limit is None:
        return Budget(steps)
    if not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise ModelError(f"time_limit is {time_limit!r}; give a number of seconds, 0 or more")
    return Budget(steps, time.monotonic() + float(time_limit))


def _at_most(limit: int | None, what: str, least: int) -> int:
    return tree.UNLIMITED if limit is None else min(tree.UNLIMITED, whole(limit, what, least))
