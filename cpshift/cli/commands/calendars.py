"""The command `calendars`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cpshift.cli.options import PlanToRoster, PluginFiles, ScenarioFile
from cpshift.model.errors import InputError
from cpshift.report.numbers import plural


def calendars(
    scenario: ScenarioFile,
    roster: Annotated[Path, typer.Argument(metavar="ROSTER", help="A roster for named staff.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where to write them.")
    ],
    plan: PlanToRoster = None,
    plugin: PluginFiles = None,
) -> None:
    """Write each person's shifts as an iCalendar file."""
    from cpshift.cli.inputs import read_inputs
    from cpshift.io.calendars import write_calendars

    inputs = read_inputs(scenario, [plan] if plan else [], plugin or [], result_file=roster)
    if inputs.roster is None:
        raise InputError(["it is a plan; give a roster, which cpshift roster makes"], str(roster))
    with inputs.blaming_scenario():
        files = write_calendars(
            inputs.scenario, inputs.roster, output, plan=inputs.plan, plugins=inputs.plugins
        )
    print(f"Wrote {plural(len(files), 'calendar')} to {output}")
