"""The command `schema`."""

from __future__ import annotations

import json
from enum import StrEnum
from typing import Annotated

import typer

from cpshift.cli.options import PluginFiles


class FileKind(StrEnum):
    scenario = "scenario"
    plan = "plan"
    roster = "roster"


def schema(
    kind: Annotated[FileKind, typer.Argument(help="Which kind of file.")] = FileKind.scenario,
    plugin: PluginFiles = None,
) -> None:
    """Print JSON Schema, for an editor to complete and check files with."""
    from cpshift.api.manager import Plugins
    from cpshift.io.schema import result_schema, scenario_schema
    from cpshift.model.plan import Plan
    from cpshift.model.roster import Roster

    plugins = Plugins(plugin or [])
    if kind == FileKind.scenario:
        found = scenario_schema(plugins)
    else:
        found = result_schema(Plan if kind == FileKind.plan else Roster)
    print(json.dumps(found, indent=2))
