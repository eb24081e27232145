"""The command `duty-sheets`."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from cpshift.cli.commands.calendars import StaffedResult
from cpshift.cli.options import PlanToRoster, PluginFiles, ScenarioFile
from cpshift.report.numbers import plural


def duty_sheets(
    scenario: ScenarioFile,
    result: StaffedResult,
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="FOLDER",
            help="A folder for each person's sheet and calendar, or PAGE.html for one page.",
        ),
    ],
    person: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Only this person, by id or by name. May be repeated."),
    ] = None,
    day: Annotated[
        list[datetime] | None,
        typer.Option(
            formats=["%Y-%m-%d"], metavar="DATE", help="Show only this day. May be repeated."
        ),
    ] = None,
    plan: PlanToRoster = None,
    plugin: PluginFiles = None,
) -> None:
    """Write each person's duty sheet, for paper or a phone, and their calendar."""
    from cpshift.cli.inputs import read_inputs
    from cpshift.report.duty_sheets import EVERYONE, is_one_page, write_duty_sheets

    page = output if is_one_page(output) else None
    inputs = read_inputs(
        scenario, [plan] if plan else [], plugin or [], page=page, result_file=result
    )
    with inputs.blaming_scenario():
        files = write_duty_sheets(
            inputs.scenario,
            inputs.roster or inputs.plans[0],
            output,
            plan=inputs.plan if inputs.roster else None,
            people=person or [],
            days=[one.date() for one in day or []],
            plugins=inputs.plugins,
        )
    if page:
        print(f"Wrote {page}")
        return
    people = sum(file.suffix.lower() == ".ics" for file in files)
    print(f"Wrote {plural(people, 'duty sheet')} and {plural(people, 'calendar')} to {output}")
    if not person:
        print(f"To print them all, open {output / EVERYONE}")
