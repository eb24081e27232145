"""The function behind `cpshift what-if`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Unpack

from cpshift.api.rulebook import bind_rules
from cpshift.api.scenarios import parse_scenario
from cpshift.demand.designing import design
from cpshift.model.curves import has_own_curves
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.questions.trials import ENDED, Trial, Trials
from cpshift.runtime.options import StrategyOptions, settings_of
from cpshift.runtime.portfolio import open_portfolio
from cpshift.search.job import find_strategy
from cpshift.search.solver import solve
from cpshift.staffing import solver
from cpshift.staffing.solver import require_staff


@dataclass(frozen=True, kw_only=True)
class WhatIf:
    """Without a `plan`, there is a `reason`."""

    scenario: Scenario
    plan: Plan | None = None
    reason: str = ""


def what_if(
    scenarios: Sequence[Scenario], *, with_staff: bool = False, **options: Unpack[StrategyOptions]
) -> list[WhatIf]:
    """Solves each with the same effort. They share the time limit and the workers.

    `with_staff`, each is planned for its own people.
    """
    settings = settings_of(options, StrategyOptions)
    scenarios = [parse_scenario(scenario, plugins=settings.plugins) for scenario in scenarios]
    for scenario in scenarios:
        bind_rules(scenario, settings.plugins, scenario.name)
        if not has_own_curves(scenario):
            find_strategy(settings.strategy, settings.plugins)
        if with_staff:
            require_staff(scenario, scenario.name or None)
    if with_staff:
        wanted = [Trial(one, partial(solver.solve, with_staff=True)) for one in scenarios]
    else:
        wanted = [Trial(one, design if has_own_curves(one) else solve) for one in scenarios]
    # Neither the variants' costs nor their progress add up, so the portfolio reports none.
    with open_portfolio(replace(settings, on_progress=None)) as portfolio:
        trials = Trials(wanted, settings, portfolio)
        for _ in trials.waves():
            found = list(_found(scenarios, trials))
            if settings.on_result and any(one.plan for one in found):
                settings.on_result(found)
    return list(_found(scenarios, trials))


def _found(scenarios: Sequence[Scenario], trials: Trials) -> Iterator[WhatIf]:
    for at, scenario in enumerate(scenarios):
        if isinstance(plan := trials.result(at), Plan):
            yield WhatIf(scenario=scenario, plan=plan)
        else:
            yield WhatIf(scenario=scenario, reason=trials.failure(at) or ENDED)
