"""Shift limits and qualification limits, as rows of an LP over shifts."""

from __future__ import annotations

import math
from collections.abc import Collection

from cpshift.columns.certificate import limit_rows
from cpshift.mip.lp import Lp
from cpshift.model.fields import on_day
from cpshift.model.problem import Problem


class Limits:
    """Adds the rows, and a priced variable for the excess over each maximum."""

    def __init__(self, problem: Problem, lp: Lp, whole: bool = False) -> None:
        self._problem = problem
        self.on_shifts = limit_rows(problem)
        self.excess = {
            limit: lp.add_variable(problem.prices.shift_limit, whole=whole)
            for limit in dict.fromkeys(row.limit for row in self.on_shifts if row.priced)
        }
        self.shift_rows = [
            lp.add_row(row.least, math.inf, {self.excess[row.limit]: 1} if row.priced else {})
            for row in self.on_shifts
        ]
        self.holder_rows = [
            (limit, lp.add_row(-limit.max, math.inf, {}))
            for limit in problem.scenario.qualifications.limits
        ]
        for _, row in self.holder_rows:
            lp.add_variable(problem.prices.qualification_limit, rows={row: 1})
        self._by_option: dict[int, dict[int, float]] = {}
        for row, limit in zip(self.shift_rows, self.on_shifts, strict=True):
            for option, weight in limit.weights.items():
                self._by_option.setdefault(option, {})[row] = weight

    def weights(self, option: int, tasks: Collection[int]) -> dict[int, float]:
        """Of one shift, by row."""
        problem, weights = self._problem, dict(self._by_option.get(option, {}))
        for limit, row in self.holder_rows:
            holds = any(limit.qualification in problem.tasks[t].qualifications for t in tasks)
            if holds and on_day(limit.days, problem.options[option].day):
                weights[row] = -1
        return weights
