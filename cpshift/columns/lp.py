"""A linear programme that grows, and is solved again from its last basis."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping

import highspy
import numpy as np

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "presolve": "off",
    "simplex_strategy": 1,  # dual: twice as fast here as primal, even after new columns
}
_NEGLIGIBLE = 1e-9


class Lp:
    """It minimises. Variables and rows are numbered as they are added.

    HiGHS does this rather than GLOP, which took several times as long over the same re-solves.
    """

    def __init__(self) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self.value = math.inf
        self.values: list[float] = []
        self.duals: list[float] = []

    def add_variable(
        self, cost: float, most: float = math.inf, rows: Mapping[int, float] | None = None
    ) -> int:
        """A variable from 0 to `most`, with its weights in these rows."""
        self._highs.addCol(cost, 0, most, *_sparse(rows or {}))
        return self._highs.getNumCol() - 1

    def add_row(self, least: float, most: float, variables: Mapping[int, float]) -> int:
        self._highs.addRow(least, most, *_sparse(variables))
        return self._highs.getNumRow() - 1

    def require(self, variable: int, least: float) -> None:
        self._highs.changeColBounds(variable, least, math.inf)

    def solve(self, deadline: float) -> bool:
        """Whether it reached the optimum by the deadline."""
        highs, left = self._highs, deadline - time.monotonic()
        if left <= 0:
            return False
        highs.setOptionValue("time_limit", highs.getRunTime() + left)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        solution = highs.getSolution()
        self.value, self.values, self.duals = (
            highs.getObjectiveValue(),
            solution.col_value,
            solution.row_dual,
        )
        return True


def _sparse(weights: Mapping[int, float]) -> tuple[int, np.ndarray, np.ndarray]:
    kept = {index: weight for index, weight in weights.items() if abs(weight) > _NEGLIGIBLE}
    return len(kept), np.fromiter(kept, np.int32), np.fromiter(kept.values(), np.float64)
