"""The step in which the costs of task plans go up, to which their bounds are rounded."""

from __future__ import annotations

from cpshift.model.problem import Problem
from cpshift.runtime.gap import common_step


def cost_step(problem: Problem) -> float:
    """Every total without rules is a multiple of it; 0 if there is no such step."""
    return common_step({option.cost for option in problem.options} | set(problem.prices))
