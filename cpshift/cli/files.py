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


def write_example(path: Path, has_staff: bool) -> None:
    if path.is_file() or (path.is_dir() and any(path.iterdir())):
        raise InputError(["is there already, and would be lost; choose another name"], str(path))
    name = "example-roster.json" if has_staff else "example.json"
    example = json.loads(files("cpshift.cli").joinpath(name).read_bytes())
    save_scenario(parse_scenario(example), path, comments=True)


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
