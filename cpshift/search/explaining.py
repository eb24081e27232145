"""Gives each uncovered seat of a finished plan its reason."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cpshift.api.facts import PlanFacts
from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.model.plan import Plan, Unassigned
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.planning.constraint import all_constraints
from cpshift.planning.reasons import NOT_WORTH_IT, Reasons
from cpshift.planning.rules.blockers import Blockers

CUT_SHORT = "not placed: the run ended before the reason was found"


def explained(
    unassigned: Sequence[Unassigned],
    plan: Plan,
    scenario: Scenario,
    plugins: Plugins,
    is_overdue: Callable[[], bool],
) -> list[Unassigned]:
    if not unassigned or is_overdue():
        return [item.model_copy(update={"reason": CUT_SHORT}) for item in unassigned]
    problem, checker = Problem(scenario), Checker(scenario, plugins)
    constraints, whole = all_constraints(scenario, plugins), PlanFacts(checker.read(plan))
    reasons = Reasons(problem, constraints)
    blockers = Blockers(problem, constraints, checker.site_rules, whole.duties, is_overdue)

    def reason(item: Unassigned) -> str:
        if is_overdue():
            return CUT_SHORT
        seat = problem.seat_index[item.task, item.seat]
        covered = [(part.start, part.end) for part in whole.seats.get((item.task, item.seat), [])]
        found = reasons.explain(seat, covered, blockers)
        if found == NOT_WORTH_IT:  # a feature may know better
            task = problem.task_of(seat)
            if known := checker.features.answers(lambda one: one.why_uncovered(whole, task)):
                found = f"not placed: {'; '.join(known)}"
        return CUT_SHORT if is_overdue() else found  # a step that is cut short proves nothing

    return [item.model_copy(update={"reason": reason(item)}) for item in unassigned]
