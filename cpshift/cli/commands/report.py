"""The command `report`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cpshift.cli.options import PlanToRoster, PluginFiles, ResultFile, ScenarioFile


def report(
    scenario: ScenarioFile,
    result: ResultFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="PAGE.html", help="Where to write the page.")
    ],
    plan: PlanToRoster = None,
    plugin: PluginFiles = None,
) -> None:
    """Draw a plan or a roster as one HTML page that works offline."""
    from cpshift.cli.inputs import read_inputs

    inputs = read_inputs(
        scenario, [plan] if plan else [], plugin or [], page=output, result_file=result
    )
    with inputs.blaming_scenario():
        if inputs.roster is None:
            from cpshift.report.page import write_report

            write_report(inputs.scenario, inputs.plans[0], output, plugins=inputs.plugins)
        else:
            from cpshift.report.roster_page import write_roster_report

            write_roster_report(
                inputs.scenario, inputs.roster, output, plan=inputs.plan, plugins=inputs.plugins
            )
    print(f"Wrote {output}")
