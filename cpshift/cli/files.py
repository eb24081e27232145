"""The commands `init` and `convert`."""

from __future__ import annotations

import json
import warnings
from importlib.resources import files
from pathlib import Path

from cpshift.cli.inputs import require_apart
from cpshift.io.documents import read_document
from cpshift.io.files import form_of, require_savable, save_plan, save_roster, save_scenario
from cpshift.model.errors import InputError, InputWarning
from cpshift.model.parsing import parse_scenario

_NEXT = {
    "tasks": "solve {} -o plan.xlsx --report plan.html --time-limit 5",
    "roster": "roster {} -o roster.xlsx --report roster.html --time-limit 5",
    "standards": "tasks FLIGHTS.csv {} -o tasks.xlsx",
}


def write_example(path: Path, kind: str) -> str:
    """Returns what to tell the user."""
    if path.is_file() or (path.is_dir() and any(path.iterdir())):
        raise InputError(["is there already, and would be lost; choose another name"], str(path))
    example = json.loads(files("cpshift.cli").joinpath("examples", f"{kind}.json").read_bytes())
    save_scenario(parse_scenario(example), path, comments=True)
    return f"Wrote {path}\n\n  cpshift {_NEXT[kind].format(path)}"


def convert(source: Path, target: Path) -> str:
    """Returns what the file holds."""
    require_apart(target, [source])
    require_savable(target)
    document = read_document(source, None)
    if document.is_roster:
        roster = document.roster()
        if form_of(target) == "csv" and (roster.cost or roster.shifts):
            text = "one CSV file holds only the lines; to keep times and breaks, name a folder"
            warnings.warn(f"{target}: {text}", InputWarning, stacklevel=1)
        save_roster(roster, target)
        return "roster"
    if not document.is_plan:
        save_scenario(document.scenario(), target)
        return "scenario"
    plan = document.plan()
    if form_of(target) == "csv" and (plan.cost or plan.unassigned):
        text = "one CSV file holds only the shifts; to keep the cost and the bound, name a folder"
        warnings.warn(f"{target}: {text}", InputWarning, stacklevel=1)
    save_plan(plan, target)
    return "plan"
