"""The problem that a given plan is a solution of."""

from __future__ import annotations

from cpshift.api.manager import Plugins
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.model.staffed import is_staffed


def problem_of(scenario: Scenario, plan: Plan, plugins: Plugins) -> Problem:
    """With people, if the plan has them."""
    if not is_staffed(scenario, plan):
        return Problem(scenario)
    from cpshift.staffing.problem import StaffedProblem  # these load the roster's search
    from cpshift.staffing.workforce import Workforce

    return StaffedProblem(scenario, Workforce(scenario, plugins))
