"""Shift limits and qualification limits, as rows of an LP over the shifts of a task plan."""

from __future__ import annotations

import math
from collections.abc import Collection

from cpshift.mip.limits import ShiftLimitRows
from cpshift.mip.lp import Lp
from cpshift.model.fields import on_day
from cpshift.model.problem import Problem


class PlanLimitRows:
    """Adds the rows, and a priced variable for the excess over each maximum."""

    def __init__(self, problem: Problem, lp: Lp) -> None:
        self._problem, scenario = problem, problem.scenario
        self.on_shifts = ShiftLimitRows(lp, scenario.shift_limits, problem.prices.shift_limit)
        self.on_qualifications = [
            (limit, lp.add_row(-limit.max, math.inf, {}))
            for limit in scenario.qualifications.limits
        ]
        for _, row in self.on_qualifications:
            lp.add_variable(problem.prices.qualification_limit, rows={row: 1})

    def weights(self, option: int, tasks: Collection[int] = ()) -> dict[int, float]:
        """Of one shift, by row."""
        problem = self._problem
        weights = dict(self.on_shifts.weights(problem.limits_of_option[option]))
        for limit, row in self.on_qualifications:
            holds = any(limit.qualification in problem.tasks[t].qualifications for t in tasks)
            if holds and on_day(limit.days, problem.options[option].day):
                weights[row] = -1
        return weights
