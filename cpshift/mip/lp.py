"""A linear programme that grows, and is solved again from its last basis."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, chain

import highspy
import numpy as np

from cpshift.runtime.budget import Budget

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_strategy": 1,  # dual: twice as fast here as primal, even after new columns
}
_NEGLIGIBLE = 1e-9
_STEPS_A_NODE = 100  # what a node counts for in a budget of steps
_LONGEST_SILENCE = 1.0  # seconds without asking whether to stop
_WHOLE_OPTIONS: dict[str, bool | int | str] = {
    "presolve": "on",
    "mip_max_nodes": 20,
    "mip_rel_gap": 0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
}


class Lp:
    """It minimises. Variables and rows are numbered as they are added.

    HiGHS does this rather than GLOP, which took several times as long over the same re-solves.
    """

    def __init__(self) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self.whole: list[int] = []
        self.is_settled = self.is_infeasible = False
        self.least = 0.0
        self.value = math.inf
        self.values: list[float] = []
        self.duals: list[float] = []

    def add_variable(
        self,
        cost: float,
        most: float = math.inf,
        rows: Mapping[int, float] | None = None,
        whole: bool = False,
    ) -> int:
        """A variable from 0 to `most`, with its weights in these rows."""
        self._highs.addCol(cost, 0, most, *_sparse(rows or {}))
        variable = self._highs.getNumCol() - 1
        if whole:
            self.whole.append(variable)
        return variable

    def add_whole_variables(
        self, costs: Iterable[float], columns: Sequence[Mapping[int, float]]
    ) -> list[int]:
        """Many at once, without upper bounds."""
        first, count = self._highs.getNumCol(), len(columns)
        starts = np.fromiter(accumulate(map(len, columns), initial=0), np.int32)
        rows = np.fromiter(chain.from_iterable(columns), np.int32)
        weights = np.fromiter((weight for column in columns for weight in column.values()), float)
        limits = np.zeros(count), np.full(count, math.inf)
        self._highs.addCols(
            count, np.fromiter(costs, float), *limits, len(rows), starts[:-1], rows, weights
        )
        self.whole += range(first, first + count)
        return list(range(first, first + count))

    def add_row(self, least: float, most: float, variables: Mapping[int, float]) -> int:
        self._highs.addRow(least, most, *_sparse(variables))
        return self._highs.getNumRow() - 1

    def prefer_primal(self) -> None:
        self._highs.setOptionValue("simplex_strategy", 4)

    def bound_variable(self, variable: int, least: float, most: float) -> None:
        self._highs.changeColBounds(variable, least, most)

    def bounds_of(self, variable: int) -> tuple[float, float]:
        _, _, least, most, _ = self._highs.getCol(variable)
        return least, most

    def bound_row(self, row: int, least: float, most: float) -> None:
        self._highs.changeRowBounds(row, least, most)

    def solve(self, budget: Budget) -> bool:
        """Whether it reached the optimum in time. No variable need be whole."""
        highs = self._highs
        while not budget.is_spent():
            left = min(_LONGEST_SILENCE, budget.deadline - time.monotonic())
            highs.setOptionValue("time_limit", highs.getRunTime() + max(left, 0))
            highs.run()
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                self._read()
                return True
            if highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
                break
        self.is_infeasible = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        return False

    def solve_afresh(self, budget: Budget) -> bool:
        """As `solve`, but by the interior point method, which is faster from no basis."""
        highs = self._highs
        options: dict[str, float | str] = {
            "solver": "ipm",
            "presolve": "on",
            "time_limit": math.inf,
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)
        for hook in (highs.cbIpmInterrupt, highs.cbSimplexInterrupt):
            hook.subscribe(lambda event: event.interrupt(budget.is_spent()))
        highs.run()
        highs.clearCallbacks()  # type: ignore[no-untyped-call]
        highs.setOptionValue("solver", "choose")
        highs.setOptionValue("presolve", "off")
        return self.solve(budget)

    def solve_whole(self, budget: Budget, below: float) -> bool:
        """Whether it found a solution for less, with the variables so marked in whole numbers.

        `is_settled` then says whether there is no better one.
        """
        highs, whole = self._highs, np.array(self.whole, np.int32)
        self._set_kinds(whole, highspy.HighsVarType.kInteger)
        highs.clearSolver()
        for name, value in _WHOLE_OPTIONS.items():
            highs.setOptionValue(name, value)
        highs.setOptionValue("objective_bound", below)
        left = max(0, budget.deadline - time.monotonic())
        highs.setOptionValue("time_limit", min(left, _LONGEST_SILENCE) if left < math.inf else left)
        highs.run()
        status = highspy.HighsModelStatus
        self.is_settled = highs.getModelStatus() in (status.kOptimal, status.kInfeasible)
        found = highs.getSolution().value_valid and highs.getObjectiveValue() < below
        if found:
            self._read()
        return bool(found)

    def optimise(
        self, budget: Budget, start: Mapping[int, float] | None = None, gap: float = 0
    ) -> bool:
        """As `solve_whole`, but for all the budget, and from some variables' values if given.

        Returns whether there is a solution. `least` is then the bound that HiGHS has proven.
        """
        highs, whole = self._highs, np.array(self.whole, np.int32)
        self._set_kinds(whole, highspy.HighsVarType.kInteger)
        nodes = 2**31 - 1 if budget.steps is None else 1 + budget.steps // _STEPS_A_NODE
        options: dict[str, float | str] = {
            "presolve": "on",
            "mip_rel_gap": gap,
            "mip_max_nodes": nodes,
        }
        options["time_limit"] = max(0, budget.deadline - time.monotonic())
        for name, value in options.items():
            highs.setOptionValue(name, value)
        if start:
            highs.setSolution(
                len(start), np.fromiter(start, np.int32), np.fromiter(start.values(), float)
            )
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.is_spent()))
        highs.run()
        info, is_optimal = (
            highs.getInfo(),
            highs.getModelStatus() == highspy.HighsModelStatus.kOptimal,
        )
        self.is_infeasible = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        has_bound = len(whole) and info.valid and (is_optimal or info.mip_node_count > 0)
        self.least = info.mip_dual_bound if has_bound else -math.inf
        if found := bool(highs.getSolution().value_valid):
            self._read()
        highs.cbMipInterrupt.clear()  # type: ignore[no-untyped-call]
        self._set_kinds(whole, highspy.HighsVarType.kContinuous)
        highs.setOptionValue("presolve", "off")
        return found

    def bound_variables(self, variables: Sequence[int], most: float) -> None:
        count = len(variables)
        indexes = np.array(variables, np.int32)
        self._highs.changeColsBounds(count, indexes, np.zeros(count), np.full(count, most))

    def set_costs(self, variables: Sequence[int], costs: Sequence[float]) -> None:
        self._highs.changeColsCost(len(variables), np.array(variables, np.int32), np.array(costs))

    def reduced_costs(self) -> list[float]:
        return list(self._highs.getSolution().col_dual)

    def _set_kinds(self, variables: np.ndarray, kind: highspy.HighsVarType) -> None:
        kinds = np.full(len(variables), kind.value, np.uint8)
        self._highs.changeColsIntegrality(len(variables), variables, kinds)

    def _read(self) -> None:
        solution = self._highs.getSolution()
        self.value = self._highs.getObjectiveValue()
        self.values, self.duals = solution.col_value, solution.row_dual


def _sparse(weights: Mapping[int, float]) -> tuple[int, np.ndarray, np.ndarray]:
    kept = {index: weight for index, weight in weights.items() if abs(weight) > _NEGLIGIBLE}
    return len(kept), np.fromiter(kept, np.int32), np.fromiter(kept.values(), np.float64)
