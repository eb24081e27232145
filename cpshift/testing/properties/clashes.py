"""The smallest set of hard rules that blocks some work, by implicit hitting sets.

Sets are tried in order of size. Each plan that does the work is a *witness*: a set can only block
the work if it holds a rule which that plan breaks. So most sets need no search. A set blocks the
work if neither the solver nor brute force can do it under that set.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

from cpshift.check.checker import Checker
from cpshift.model.errors import NoPlanError
from cpshift.model.plan import Plan
from cpshift.model.scenario import Penalties, Scenario, Task
from cpshift.search.solver import solve
from cpshift.testing.brute_force import brute_force
from cpshift.testing.trials import PlanTrial

_STEPS = 50
_EFFORT = 400


def with_only(trial: PlanTrial, work: Sequence[Task], rules: Sequence[int]) -> Scenario:
    """The trial's scenario with these tasks and these of its rules, where cover comes first."""
    uses = [trial.scenario.rules[at] for at in rules]
    update = {"tasks": list(work), "rules": uses, "shift_limits": [], "penalties": Penalties()}
    return trial.scenario.model_copy(update=update)


def smallest_clash(trial: PlanTrial, work: Sequence[Task]) -> tuple[int, ...]:
    """The rules' places in the scenario. None are named if the work can be done, or never could."""
    hard = [at for at, rule in enumerate(trial.rules) if rule.is_hard]
    checker = Checker(with_only(trial, work, []), trial.plugins, [])
    witnesses: list[set[int]] = []  # for each, the rules that it breaks
    for size in range(len(hard) + 1):
        for rules in combinations(hard, size):
            if any(broken.isdisjoint(rules) for broken in witnesses):
                continue
            plan = _plan_that_covers(trial, with_only(trial, work, rules))
            if plan is None:
                return rules
            views = checker.views(plan)
            broken = {
                at for at in hard if any(x.violations for x in trial.rules[at].findings(views))
            }
            if not broken:
                return ()
            witnesses.append(broken)
    return ()


def _plan_that_covers(trial: PlanTrial, scenario: Scenario) -> Plan | None:
    with suppress(NoPlanError):
        plan = solve(scenario, plugins=trial.plugins, strategy="lns", steps=_STEPS, seed=trial.seed)
        if not plan.unassigned:
            return plan
    best = brute_force(scenario, trial.plugins, grid=30, effort=_EFFORT).plan
    return best if best is not None and not best.unassigned else None
