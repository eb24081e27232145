"""`CurveStaffing` with a running cost. Nothing in the product uses it."""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.coverage.problem import CoverageProblem
from cpshift.coverage.staffing import CurveStaffing


class Staffing:
    def __init__(
        self,
        demand: Sequence[Sequence[int]],
        prices: Sequence[Sequence[float]],
        surplus: float,
        groups: Sequence[int],
    ) -> None:
        self._staffing = CurveStaffing(CoverageProblem(demand, prices, surplus, groups))
        self.cost, self.gain = self._staffing.cost(), self._staffing.gain

    def change(self, group: int, first: int, last: int, workers: int) -> None:
        self.cost += self._staffing.change(group, first, last, workers)
