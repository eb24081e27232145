"""The command `calendars`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cpshift.cli.options import PlanToRoster, PluginFiles, ScenarioFile
from cpshift.report.numbers import plural

StaffedResult = Annotated[
    Path, typer.Argument(metavar="RESULT", help="A plan with people, or a roster for named staff.")
]


def calendars(
    scenario: ScenarioFile,
    result: StaffedResult,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where to write them.")
    ],
    plan: PlanToRoster = None,
    plugin: PluginFiles = None,
) -> None:
    """Write each person's shifts as an iCalendar file."""
    from cpshift.cli.inputs import read_inputs
    from cpshift.io.calendars import write_calendars

    inputs = read_inputs(scenario, [plan] if plan else [], plugin or [], result_file=result)
    with inputs.blaming_scenario():
        files = write_calendars(
            inputs.scenario,
            inputs.roster or inputs.plans[0],
            output,
            plan=inputs.plan if inputs.roster else None,
            plugins=inputs.plugins,
        )
    print(f"Wrote {plural(len(files), 'calendar')} to {output}")
