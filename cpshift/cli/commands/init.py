"""The command `init`."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from cpshift.cli.options import FORMS, PluginFiles
from cpshift.model.errors import InputError

_NEXT_COMMAND = {
    "tasks": "solve {} -o plan.xlsx --report plan.html --time-limit 5",
    "roster": "roster {} -o roster.xlsx --report roster.html --time-limit 5",
    "standards": "tasks FLIGHTS.csv {} -o tasks.xlsx",
}


def init(
    path: Annotated[Path, typer.Argument(help=f"Where to write it: {FORMS}.")] = Path(
        "scenario.xlsx"
    ),
    roster: Annotated[bool, typer.Option("--roster", help="One with staff to roster.")] = False,
    standards: Annotated[
        bool, typer.Option("--standards", help="One with engagement standards.")
    ] = False,
    plugin: PluginFiles = None,
) -> None:
    """Write a filled, commented example scenario."""
    if roster and standards:
        raise InputError(["--roster and --standards are two examples; choose one"])
    kind = "roster" if roster else "standards" if standards else "tasks"
    write_example(path, kind, plugin or [])
    loads = "".join(f" --plugin {file}" for file in plugin or [])
    print(f"Wrote {path}\n\n  cpshift {_NEXT_COMMAND[kind].format(path)}{loads}")


def write_example(path: Path, kind: str, plugin_files: Sequence[Path] = ()) -> None:
    """`kind` names a file in `cli/examples`. Its sheets get a column for each plugin's field."""
    from importlib.resources import files

    from cpshift.io.files import save_scenario
    from cpshift.model.parsing import parse_scenario

    if path.is_file() or (path.is_dir() and any(path.iterdir())):
        raise InputError(["is there already, and would be lost; choose another name"], str(path))
    example = json.loads(files("cpshift.cli").joinpath("examples", f"{kind}.json").read_bytes())
    save_scenario(parse_scenario(example), path, comments=True, plugins=plugin_files)
