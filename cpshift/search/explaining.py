"""Gives each uncovered seat of a finished plan its reason."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.check.checker import Checker
from cpshift.model.plan import Plan, Unassigned
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.planning import Constraint
from cpshift.planning.reasons import Reasons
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
    problem, rules = Problem(scenario), bind_rules(scenario, plugins)
    constraints = list(plugins.provided("constraints", Constraint).values())
    reasons = Reasons(problem, constraints)
    duties = Checker(scenario, plugins).read(plan)
    blockers = Blockers(problem, constraints, rules, duties, is_overdue)
    covered = defaultdict(list)
    for duty in duties:
        for start, end, task, seat in duty.entries:
            covered[task and task.id, seat].append((start, end))

    def reason(item: Unassigned) -> str:
        if is_overdue():
            return CUT_SHORT
        seat = problem.seat_index[item.task, item.seat]
        found = reasons.explain(seat, covered[item.task, item.seat], blockers)
        return CUT_SHORT if is_overdue() else found  # a step that is cut short proves nothing

    return [item.model_copy(update={"reason": reason(item)}) for item in unassigned]
