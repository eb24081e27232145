"""The property that the faster form of a shift rule or plan rule agrees with its `check`.

A faster form is what `post` gives the search, or what the search compiles from `limits`. The
planner is treated as a black box, which is built once with faster forms and once without.
"""

from __future__ import annotations

import math
from functools import lru_cache

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule
from cpshift.api.rules import Rule
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.planning.constraint import all_constraints
from cpshift.planning.loading import Loader
from cpshift.planning.planner import Planner
from cpshift.testing.examples.shifts import SamplePlan, as_plan
from cpshift.testing.trials import Fault, PlanTrial

_FAILURES = 5000  # that an exhaustive search may meet


def has_own_post(rule: BoundRule) -> bool:
    """Whether the rule's class writes a faster form itself."""
    return type(rule.rule).post is not Rule.post


def has_faster_form(rule: BoundRule) -> bool:
    return has_own_post(rule) or rule.limits is not None


def disagreement_with_check(trial: PlanTrial, rule: BoundRule, case: SamplePlan) -> Fault | None:
    """Puts the shifts on the board. A difference that stays without the faster form is no fault."""
    difference = _difference(trial, rule, case, compiled=True)
    if difference is None or _difference(trial, rule, case, compiled=False):
        return None
    if has_own_post(rule):
        remedy = "make `post` state the same as `check`, or remove it: `check` alone is enough"
    else:
        remedy = (
            "the functions in `limits` may read only a task's fixed data, not its times or the"
            " length of a part; if they do no more, the fault is cpshift's, so please report it"
        )
    return Fault("compiled", f"the compiled form of {rule.label} {difference}", remedy)


def lost_solution(scenario: Scenario, plugins: Plugins, rule: BoundRule) -> Fault | None:
    """On a tiny scenario, exhaustive search must do as well with `post` as through `check`."""
    problem, costs = Problem(scenario), []
    for compiled in (True, False):
        planner = Planner(problem, all_constraints(scenario, plugins), 0, [rule], compiled)
        planner.optimise(math.inf, _FAILURES)
        if not planner.search.complete or planner.board.objective.breach():
            return None
        costs.append(planner.board.objective.cost() / problem.scale)
    if costs[0] <= costs[1] + 1e-4:
        return None
    return Fault(
        "compiled",
        f"the compiled form of {rule.label} loses a solution: its best plan costs {costs[0]:g},"
        f" and that of `check` {costs[1]:g}",
        "a propagator must not refuse a shift that more tasks could cure; refuse less, or remove"
        " `post`",
    )


def _difference(trial: PlanTrial, rule: BoundRule, case: SamplePlan, compiled: bool) -> str | None:
    """How the board's opinion of the shifts differs from that of `check`, if it does."""
    planner, checker = _planner(trial, rule, compiled), trial.checker
    planner.board.engine.trail.rewind()
    is_loaded = Loader(planner).load(checker.read(as_plan(checker.facts, case)))
    planner.release(planner.default_order)  # plan rules are judged only at the end of a step
    if not (is_loaded and planner.complete()):
        planner.undo()
        is_lawful = not (rule.is_hard and trial.violations(rule, case))
        return "refuses what `check` passes" if is_lawful else None
    planner.keep()
    # Completing may have moved something, so `check` is asked about what is on the board.
    findings = rule.findings(checker.views(planner.plan()))
    amounts = [violation.amount for finding in findings for violation in finding.violations]
    objective, scale = planner.board.objective, planner.board.problem.scale
    if rule.rule.weight is None:
        if bool(objective.breach()) == bool(amounts):
            return None
        return "passes what `check` refuses" if amounts else "refuses what `check` passes"
    price = sum(term.total() for name, term in objective.parts if name == "rules") / scale
    expected = rule.rule.weight * math.fsum(amounts)
    if math.isclose(price, expected, rel_tol=1e-5, abs_tol=(trial.size(case) + 1) / scale):
        return None
    return f"gives another amount than `check`: a price of {price:g}, not {expected:g}"


@lru_cache(maxsize=2)
def _planner(trial: PlanTrial, rule: BoundRule, compiled: bool) -> Planner:
    constraints = all_constraints(trial.scenario, trial.plugins)
    return Planner(Problem(trial.scenario), constraints, 0, [rule], compiled)
