"""What `solve`, `improve` and `replan` share: `--robust`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from cpshift.cli.inputs import require_apart
from cpshift.cli.options import RobustOptions
from cpshift.cli.solving import Solving
from cpshift.model.plan import Plan
from cpshift.report.headline import is_cut_short


def search_plan(run: Solving, search: Callable[..., Plan], robustness: RobustOptions) -> Plan:
    """With `--robust`, the search has half of the time, and its plan is made robust in the rest."""
    against_delays = robust_arguments(run, robustness)
    with run.searching(run.save_plan) as arguments:
        if robustness.robust and arguments["time_limit"] is not None:
            arguments["time_limit"] /= 2
        plan = search(**arguments)
    if not robustness.robust or run.signals or is_cut_short(plan):
        return plan
    from cpshift.delays.robust import make_robust

    run.output_file.draft(run.save_plan, plan)
    with run.searching(run.save_plan) as arguments:
        del arguments["gap"], arguments["strategy"]  # they were for the first half
        return make_robust(run.inputs.scenario, plan, **against_delays, **arguments)


def robust_arguments(run: Solving, robustness: RobustOptions) -> dict[str, Any]:
    """The `flights` and `allowance` of a robust search. Bad ones are refused before any search."""
    if not robustness.robust:
        return {}
    from cpshift.delays.robust import Robustness
    from cpshift.io.schedules import load_flights

    scenario, flights, allowance = run.inputs.scenario, None, robustness.allowance or 0
    if robustness.delays:
        for output in filter(None, [run.output, run.report]):
            require_apart(output, [robustness.delays])
        flights = load_flights(
            robustness.delays, scenario, station=robustness.station, plugins=run.inputs.plugins
        )
    with run.inputs.blaming_scenario():
        Robustness.of(scenario, flights, allowance)
    return {"flights": flights, "allowance": allowance}
