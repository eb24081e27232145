"""The arguments and options that several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

FORMS = ".json, .json.gz, .xlsx, or a folder of CSV files"

ScenarioFile = Annotated[
    Path, typer.Argument(metavar="SCENARIO", help=f"The work and the shift types: {FORMS}.")
]
PlanFile = Annotated[Path, typer.Argument(metavar="PLAN", help="A plan, whoever wrote it.")]
ResultFile = Annotated[
    Path, typer.Argument(metavar="PLAN", help="A plan or a roster, whoever wrote it.")
]
PlanToRoster = Annotated[
    Path | None, typer.Option(metavar="PLAN", help="For a roster: the plan whose shifts it staffs.")
]
Output = Annotated[
    Path,
    typer.Option(
        "--output", "-o", metavar="PLAN", help=f"Where to write the plan: {FORMS}, or .csv."
    ),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="S", help="Seconds for the whole command. [default: 30, or none with --steps]"
    ),
]
Steps = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="Search steps for each worker. With a seed, this repeats a run."
    ),
]
Seed = Annotated[int, typer.Option(metavar="N", help="Seeds the search.")]
Workers = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="Processes that search. [default: all cores, or 1 with --steps]"
    ),
]
Gap = Annotated[
    float,
    typer.Option(
        metavar="SHARE", help="Stop once the plan is proven this near the optimum: 0.01 is 1%."
    ),
]
StrategyName = Annotated[str, typer.Option(metavar="NAME", help="auto, exact, lns, or a plugin's.")]
PluginFiles = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Load a plugin. Repeatable."),
]
Verify = Annotated[
    bool, typer.Option("--verify", help="Recompute everything after each step. Very slow.")
]
Report = Annotated[
    Path | None, typer.Option(metavar="PAGE.html", help="Also draw the plan, as one HTML page.")
]
Robust = Annotated[
    bool, typer.Option("--robust", help="Spend half the time on withstanding delays.")
]
Allowance = Annotated[
    float | None,
    typer.Option(
        metavar="SHARE", help="What --robust may add to the cost: 0.02 is 2%. [default: 0]"
    ),
]
Delays = Annotated[
    Path | None,
    typer.Option(metavar="FLIGHTS", help="Past flights with their delays, for --robust."),
]
FlightFile = Annotated[Path, typer.Argument(metavar="FLIGHTS", help="A schedule: .csv or .xlsx.")]
Cluster = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="A Dask scheduler whose workers join the search."),
]
