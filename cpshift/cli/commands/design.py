"""The command `design`."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from cpshift.cli.options import BoundOptions, Output, Report, ScenarioFile
from cpshift.cli.text import aligned

if TYPE_CHECKING:
    from cpshift.cli.solving import Solving
    from cpshift.model.plan import Plan


@dataclass(frozen=True, kw_only=True)
class DesignOptions(BoundOptions):
    strategy: Annotated[
        str, typer.Option(metavar="NAME", help="A designer; see cpshift plugins.")
    ] = "auto"


def design(
    scenario: ScenarioFile,
    output: Output,
    sweep: Annotated[
        bool, typer.Option("--sweep", help="Show the cost for each number of shift types.")
    ] = False,
    report: Report = None,
    *,
    options: DesignOptions,
) -> None:
    """Find cheap shifts for demand curves."""
    from cpshift.cli.solving import solving
    from cpshift.demand import designing

    with solving(options, output, report) as run:
        curves = run.read(scenario)
        if sweep:
            _sweep(run)
        with run.searching(run.save_plan) as arguments:
            plan = designing.design(curves, **arguments)
        run.finish(plan)


def _sweep(run: Solving) -> NoReturn:
    """Tabulates a design for each cap on the number of shift types, and writes the last one."""
    from cpshift.cli.summary import COST_COLUMNS, cost_cells
    from cpshift.demand.designing import sweep
    from cpshift.report.headline import is_cut_short

    def uncapped(plan: Plan) -> Plan:
        """Without a bound that is proven only under the cap."""
        if plan.scenario_digest in (None, run.inputs.scenario._digest()):
            return plan
        return plan.model_copy(update={"lower_bound": None, "scenario_digest": None})

    def save(plan: Plan, path: Path) -> None:
        run.save_plan(uncapped(plan), path)

    rows = [["Most types", *COST_COLUMNS]]
    with run.searching(save) as arguments:
        for cap, plan in sweep(run.inputs.scenario, **arguments):
            label = f"{cap} (cut short)" if is_cut_short(plan) else str(cap)
            rows.append([label, *cost_cells(run.check(plan), plan.lower_bound)])
    run.finish(uncapped(plan), ["", *aligned(rows, numbers=True)])
