"""The command `convert`."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Annotated

import typer

from cpshift.cli.options import FORMS, PluginFiles
from cpshift.model.errors import InputWarning


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A scenario, a plan or a roster.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help=f"{FORMS}.")],
    plugin: PluginFiles = None,
) -> None:
    """Write a scenario, a plan or a roster in another form."""
    from cpshift.api.manager import Plugins
    from cpshift.cli.inputs import require_apart
    from cpshift.io.documents import read_document
    from cpshift.io.endings import form_of, require_savable
    from cpshift.io.files import save_plan, save_roster, save_scenario

    def warn_if_one_csv_file(kept: str, lost: str) -> None:
        if form_of(target) == "csv":
            text = f"one CSV file holds only {kept}; to keep {lost}, name a folder"
            warnings.warn(f"{target}: {text}", InputWarning, stacklevel=1)

    require_apart(target, [source, *(plugin or [])])
    require_savable(target)
    plugins = Plugins(plugin or [])
    document = read_document(source, None, plugins=plugins)
    if document.is_roster:
        what, roster = "roster", document.roster()
        if roster.cost or roster.shifts:
            warn_if_one_csv_file("the lines", "times and breaks")
        save_roster(roster, target)
    elif document.is_plan:
        what, plan = "plan", document.plan()
        if plan.cost or plan.unassigned:
            warn_if_one_csv_file("the shifts", "the cost and the bound")
        save_plan(plan, target)
    else:
        what = "scenario"
        save_scenario(document.scenario(), target, plugins=plugins)
    print(f"Wrote the {what} to {target}")
