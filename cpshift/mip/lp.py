"""A linear or mixed integer programme that can grow, and is solved again from its last basis.

In go variables and rows. Out come values, duals, and a Lagrangian bound, which is worked out here
from the duals and so does not depend on how well the solver has solved the LP.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from cpshift.mip.highs import BudgetLike, Highs, Options, Status, VariableType, seconds_left

Vector = NDArray[np.float64]
Indexes = NDArray[np.int32]
WHOLE = 1e-6  # how far a value may be from a whole number, and count as one
STEPS_A_NODE = 100  # what a node of a search tree counts for in a budget of steps

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_ADDITIONS_A_CHECK = 1000  # between two looks at the budget
_ROUNDING = 1e-14  # what floating point can lose of a sum, as a share of its terms
_MIP_ROUNDING = 1e-13  # the same, of the bound that HiGHS reports for a MIP
_MIP: Options = {
    "solver": "choose",
    "presolve": "on",
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": WHOLE,
}
_PROBE: Options = {
    "mip_max_nodes": 20,
    "mip_rel_gap": 0.0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
}
_LONGEST_PROBE = 1.0  # seconds
_NEGLIGIBLE_COST = 1e-4
_STRICTEST = 1e-9  # the tolerance for a second try


class Lp:
    """It minimises. Variables and rows are numbered as they are added.

    Additions reach HiGHS in one batch before the next solve, which is far faster than one by one.
    """

    def __init__(self) -> None:
        self.whole: list[int] = []  # the integer variables
        self.value = math.inf
        self.values: list[float] = []
        self.duals: list[float] = []
        self.is_infeasible = False
        self.is_settled = False  # whether the last MIP was proven optimal or infeasible
        self.mip_bound = -math.inf
        self._highs = Highs()
        self._simplex = _DUAL_SIMPLEX  # twice as fast on task plans as primal, even for new columns
        self._costs: list[float] = []
        self._lower: list[float] = []
        self._upper: list[float] = []
        self._row_lower: list[float] = []
        self._row_upper: list[float] = []
        # The matrix as rows, variables and weights: the batches that HiGHS has, and the next one.
        self._batches = [(_indexes([]), _indexes([]), _vector([]))]
        self._pending: tuple[list[int], list[int], list[float]] = [], [], []
        self._loaded_rows = self._loaded_variables = 0
        self._building: BudgetLike | None = None

    @contextmanager
    def building(self, budget: BudgetLike) -> Iterator[None]:
        """Within it, adding variables and rows raises `OutOfTime` once the budget is spent."""
        self._building = budget
        try:
            yield
        finally:
            self._building = None

    def add_variable(
        self,
        cost: float,
        most: float = math.inf,
        rows: Mapping[int, float] | None = None,
        whole: bool = False,
    ) -> int:
        """A variable from 0 to `most`, with its weights in these rows."""
        variable = len(self._costs)
        self._costs.append(cost)
        self._lower.append(0)
        self._upper.append(most)
        if rows:
            self._add_entries(rows, repeat(variable, len(rows)), rows.values())
        if whole:
            self.whole.append(variable)
        self._check_budget(variable)
        return variable

    def add_row(self, least: float, most: float, variables: Mapping[int, float]) -> int:
        row = len(self._row_lower)
        self._row_lower.append(least)
        self._row_upper.append(most)
        self._add_entries(repeat(row, len(variables)), variables, variables.values())
        self._check_budget(row)
        return row

    def bounds_of(self, variable: int) -> tuple[float, float]:
        return self._lower[variable], self._upper[variable]

    def bound_variable(self, variable: int, least: float, most: float) -> None:
        self._lower[variable], self._upper[variable] = least, most
        if variable < self._loaded_variables:
            self._highs.call("changeColBounds", variable, least, most)

    def bound_variables(self, variables: Sequence[int], most: float) -> None:
        """Gives them all this upper bound."""
        self._set_upper_bounds(dict.fromkeys(variables, most))

    def bound_row(self, row: int, least: float, most: float) -> None:
        self._row_lower[row], self._row_upper[row] = least, most
        if row < self._loaded_rows:
            self._highs.call("changeRowBounds", row, least, most)

    def set_costs(self, variables: Sequence[int], costs: Sequence[float]) -> None:
        self._load()
        for variable, cost in zip(variables, costs, strict=True):
            self._costs[variable] = cost
        self._highs.call("changeColsCost", len(variables), _indexes(variables), _vector(costs))

    def prefer_primal(self) -> None:
        self._simplex = _PRIMAL_SIMPLEX

    def solve(self, budget: BudgetLike | None = None) -> bool:
        """Whether the simplex method reached the optimum in time. No variable need be whole."""
        return self._solve_lp({"solver": "simplex", "presolve": "off"}, budget)

    def solve_afresh(self, budget: BudgetLike) -> bool:
        """As `solve`, but by the interior point method, which is faster from no basis."""
        self._solve_lp({"solver": "ipm", "presolve": "on"}, budget)
        return self.solve(budget)

    def solve_mip(
        self, budget: BudgetLike, start: Mapping[int, float] | None = None, gap: float = 0
    ) -> bool:
        """Whether branch-and-cut found a solution, from some variables' values if they are given.

        It sets `mip_bound`. That is HiGHS's own, since a search tree leaves no duals to check.
        """
        nodes = 2**31 - 1
        if budget.steps is not None:
            nodes = min(nodes, 1 + budget.steps // STEPS_A_NODE)
        options: Options = {"mip_rel_gap": float(gap), "mip_max_nodes": nodes}
        is_found = self._solve_mip(options, budget, start)
        if is_found and self.is_settled and self._saved_by_tolerance() > _NEGLIGIBLE_COST:
            bound = self.mip_bound
            self._solve_mip({**options, "mip_feasibility_tolerance": _STRICTEST}, budget, start)
            self.is_infeasible, self.mip_bound = False, max(bound, self.mip_bound)
        return is_found

    def probe_mip(self, budget: BudgetLike, cutoff: float) -> bool:
        """Whether a short search found a solution below the cutoff. It ends this model's use."""
        options = {**_PROBE, "objective_bound": float(cutoff)}
        if budget.deadline < math.inf:  # a run without a clock must be repeatable
            options["time_limit"] = min(_LONGEST_PROBE, seconds_left(budget))
        return self._solve_mip(options, budget) and self.value < cutoff

    def signed(self, duals: Sequence[float] | Vector) -> Vector:
        """The duals, but 0 for each whose sign stands for a side that its row does not have."""
        found = np.array(duals[: len(self._row_lower)], float)
        sides = np.where(found > 0, self._row_lower, self._row_upper)
        return np.where(np.isfinite(sides), found, 0)

    def reduced_costs(self, duals: Vector | None = None) -> Vector:
        """At these `signed` duals, or else at those of the last solve."""
        duals = self.signed(self.duals) if duals is None else duals
        self._load()
        if len(self._batches) > 1:
            rows, variables, weights = map(np.concatenate, zip(*self._batches, strict=True))
            self._batches = [(rows, variables, weights)]
        rows, variables, weights = self._batches[0]
        return _vector(self._costs) - np.bincount(
            variables, weights * duals[rows], len(self._costs)
        )

    def lagrangian_bound(self, duals: Vector | None = None, without: Sequence[int] = ()) -> float:
        """No solution costs less, as these `signed` duals prove, or else those of the last solve.

        Each row counts at the side that its dual presses on, and each variable at the bound that
        its reduced cost presses on. Variables that pricing accounts for are left out by `without`.

        The solver's tolerances can leave a variable without an upper bound with a reduced cost
        just below 0. That is charged for as if such variables added up to ten times the sum of the
        LP's whole solution.
        """
        duals = self.signed(self.duals) if duals is None else duals
        reduced = self.reduced_costs(duals)
        reduced[list(without)] = 0
        slopes = np.concatenate((duals, reduced))
        lower, upper = self._row_lower + self._lower, self._row_upper + self._upper
        sides = np.where(slopes > 0, lower, upper)
        is_bounded = np.isfinite(sides)
        terms = slopes[is_bounded] * sides[is_bounded]
        unbounded = slopes[~is_bounded].min(initial=0) * 10 * (10 + sum(self.values))
        return float(terms.sum() + unbounded - _ROUNDING * np.abs(terms).sum())

    @contextmanager
    def limited_to(self, most: Mapping[int, float]) -> Iterator[None]:
        """Within it, these variables have these upper bounds too."""
        before = {variable: self._upper[variable] for variable in most}
        self._set_upper_bounds({x: min(upper, most[x]) for x, upper in before.items()})
        try:
            yield
        finally:
            self._set_upper_bounds(before)

    def _set_upper_bounds(self, bounds: Mapping[int, float]) -> None:
        self._load()
        for variable, most in bounds.items():
            self._upper[variable] = most
        lower, upper = _vector([self._lower[x] for x in bounds]), _vector(list(bounds.values()))
        self._highs.call("changeColsBounds", len(bounds), _indexes(list(bounds)), lower, upper)

    def _add_entries(
        self, rows: Iterable[int], variables: Iterable[int], weights: Iterable[float]
    ) -> None:
        self._pending[0].extend(rows)
        self._pending[1].extend(variables)
        self._pending[2].extend(weights)

    def _check_budget(self, index: int) -> None:
        if self._building is not None and not (index + 1) % _ADDITIONS_A_CHECK:
            self._building.require_time()

    def _load(self) -> None:
        """Gives HiGHS the new rows with their entries for old variables, then the new variables."""
        first_row, first = self._loaded_rows, self._loaded_variables
        new_rows, new_variables = len(self._row_lower) - first_row, len(self._costs) - first
        if not new_rows and not new_variables:
            return
        rows, variables = map(_indexes, self._pending[:2])
        weights = _vector(self._pending[2])
        self._batches.append((rows, variables, weights))
        self._pending = [], [], []
        old = variables < first
        if new_rows:
            sides = _vector(self._row_lower[first_row:]), _vector(self._row_upper[first_row:])
            entries = _compressed(rows[old] - first_row, variables[old], weights[old], new_rows)
            self._highs.call("addRows", new_rows, *sides, *entries)
        if new_variables:
            data = (_vector(one[first:]) for one in (self._costs, self._lower, self._upper))
            entries = _compressed(variables[~old] - first, rows[~old], weights[~old], new_variables)
            self._highs.call("addCols", new_variables, *data, *entries)
        self._loaded_rows, self._loaded_variables = len(self._row_lower), len(self._costs)

    def _solve_lp(self, options: Options, budget: BudgetLike | None) -> bool:
        self.is_infeasible = False
        if budget is not None and budget.is_spent():
            return False
        self._load()
        status = self._highs.run({**options, "simplex_strategy": self._simplex}, budget)
        self.is_infeasible = status == Status.kInfeasible
        if status == Status.kOptimal:
            self._read_solution()
        return status == Status.kOptimal

    def _solve_mip(
        self, options: Options, budget: BudgetLike, start: Mapping[int, float] | None = None
    ) -> bool:
        self.is_infeasible = self.is_settled = False
        self.mip_bound = -math.inf
        if budget.is_spent():
            return False
        self._load()
        highs = self._highs
        self._set_type_of_whole(VariableType.kInteger)
        if start:
            highs.call("setSolution", len(start), _indexes(list(start)), _vector([*start.values()]))
        status = highs.run({**_MIP, **options}, budget, is_mip=True)
        self.is_infeasible = status == Status.kInfeasible
        self.is_settled = self.is_infeasible or status == Status.kOptimal
        info = highs.raw.getInfo()
        has_bound = status == Status.kOptimal or info.mip_node_count > 0
        if self.whole and info.valid and has_bound and math.isfinite(info.mip_dual_bound):
            self.mip_bound = info.mip_dual_bound - _MIP_ROUNDING * abs(info.mip_dual_bound)
        if is_found := bool(highs.raw.getSolution().value_valid):
            self._read_solution()
        self._set_type_of_whole(VariableType.kContinuous)
        return is_found

    def _saved_by_tolerance(self) -> float:
        """What the solution gains by breaking bounds within the solver's tolerance.

        A millionth of a worker at a huge penalty is real money, by which the bound falls short.
        """
        values = _vector(self.values)
        lawful = values.clip(self._lower, self._upper)
        lawful[self.whole] = lawful[self.whole].round()
        return float(_vector(self._costs) @ (lawful - values))

    def _set_type_of_whole(self, kind: VariableType) -> None:
        kinds = np.full(len(self.whole), kind.value, np.uint8)
        self._highs.call("changeColsIntegrality", len(kinds), _indexes(self.whole), kinds)

    def _read_solution(self) -> None:
        solution = self._highs.raw.getSolution()
        self.value = self._highs.raw.getObjectiveValue()
        self.values, self.duals = solution.col_value, solution.row_dual


def _indexes(values: Sequence[int]) -> Indexes:
    return np.array(values, np.int32)


def _vector(values: Sequence[float]) -> Vector:
    return np.array(values, np.float64)


def _compressed(
    lines: Indexes, others: Indexes, weights: Vector, count: int
) -> tuple[int, Indexes, Indexes, Vector]:
    """Entries in the compressed sparse form, for `count` rows or for `count` columns."""
    order = np.argsort(lines, kind="stable")
    order = order[weights[order] != 0]
    starts = np.searchsorted(lines[order], np.arange(count)).astype(np.int32)
    return len(order), starts, others[order], weights[order]
