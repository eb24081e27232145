"""The command `convert`."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Annotated

import typer

from cpshift.cli.options import FORMS, PlanToRoster, PluginFiles
from cpshift.model.errors import InputError, InputWarning


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A scenario, a plan or a roster.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help=f"{FORMS}.")],
    scenario: Annotated[
        Path | None,
        typer.Option(
            "--scenario",
            metavar="SCENARIO",
            help="That of the plan or the roster, to add places, names and hours to its sheets.",
        ),
    ] = None,
    plan: PlanToRoster = None,
    plugin: PluginFiles = None,
) -> None:
    """Write a scenario, a plan or a roster in another form."""
    from cpshift.api.manager import Plugins
    from cpshift.cli.inputs import require_apart
    from cpshift.io.documents import read_document
    from cpshift.io.endings import form_of, require_savable
    from cpshift.io.files import load_plan, load_scenario, save_plan, save_roster, save_scenario

    def warn_if_one_csv_file(kept: str, lost: str) -> None:
        if form_of(target) == "csv":
            text = f"one CSV file holds only {kept}; to keep {lost}, name a folder"
            warnings.warn(f"{target}: {text}", InputWarning, stacklevel=1)

    require_apart(target, [source, *filter(None, [scenario, plan]), *(plugin or [])])
    require_savable(target)
    plugins = Plugins(plugin or [])
    work = load_scenario(scenario, plugins=plugins) if scenario else None
    document = read_document(source, None, work, plugins=plugins)
    if plan and not (work and document.is_roster):
        raise InputError(["--plan goes with a roster and its --scenario; leave it out"])
    if work and not (document.is_roster or document.is_plan):
        raise InputError(["it is a scenario; leave out --scenario"], str(source))
    if document.is_roster:
        what, roster = "roster", document.roster(work)
        if roster.cost or roster.shifts:
            warn_if_one_csv_file("the lines", "times and breaks")
        planned = load_plan(plan, work) if plan else None
        save_roster(roster, target, work, plan=planned, plugins=plugins)
    elif document.is_plan:
        what, result = "plan", document.plan(work)
        if result.cost or result.unassigned:
            warn_if_one_csv_file("the shifts", "the cost and the bound")
        save_plan(result, target, work)
    else:
        what = "scenario"
        save_scenario(document.scenario(), target, plugins=plugins)
    print(f"Wrote the {what} to {target}")
