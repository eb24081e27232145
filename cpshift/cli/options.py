"""The arguments and options that several commands share, each declared once.

Options that go together are the fields of a dataclass, an option group. A command takes a whole
group as one keyword-only parameter, and `with_option_groups` shows Typer its fields.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, get_type_hints

import typer

from cpshift.model.errors import InputError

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
FlightFile = Annotated[
    Path, typer.Argument(metavar="FLIGHTS", help="A schedule: .csv, .xlsx or an SSIM file.")
]
Report = Annotated[
    Path | None, typer.Option(metavar="PAGE.html", help="Also draw the plan, as one HTML page.")
]
Station = Annotated[
    str | None, typer.Option(metavar="CODE", help="Your airport, in a schedule of legs.")
]
WithStaff = Annotated[
    bool, typer.Option("--with-staff", help="Give every shift one of the scenario's people.")
]
Seed = Annotated[int, typer.Option(metavar="N", help="Seeds the search.")]
PluginFiles = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Load a plugin. Repeatable."),
]


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """What every command that searches takes. But for `plugin`, the library has the same names."""

    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="Seconds for the whole command. [default: 30, or none with --steps]"
        ),
    ] = None
    steps: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Search steps for each worker. With a seed, this repeats a run."
        ),
    ] = None
    seed: Seed = 0
    workers: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Processes that search. [default: all cores, or 1 with --steps]"
        ),
    ] = None
    cluster: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="A Dask scheduler whose workers join the search."),
    ] = None
    plugin: PluginFiles = None


@dataclass(frozen=True, kw_only=True)
class BoundOptions(SearchOptions):
    """For a search that proves a lower bound."""

    gap: Annotated[
        float,
        typer.Option(
            metavar="SHARE", help="Stop once the plan is proven this near the optimum: 0.01 is 1%."
        ),
    ] = 0


@dataclass(frozen=True, kw_only=True)
class StrategyFlags(BoundOptions):
    strategy: Annotated[
        str, typer.Option(metavar="NAME", help="auto, exact, lns, or a plugin's.")
    ] = "auto"


@dataclass(frozen=True, kw_only=True)
class PlanOptions(StrategyFlags):
    """For a search that puts tasks on shifts."""

    verify: Annotated[
        bool, typer.Option("--verify", help="Recompute everything after each step. Very slow.")
    ] = False


@dataclass(frozen=True, kw_only=True)
class RobustOptions:
    robust: Annotated[
        bool, typer.Option("--robust", help="Spend half the time on withstanding delays.")
    ] = False
    allowance: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE", help="What --robust may add to the cost: 0.02 is 2%. [default: 0]"
        ),
    ] = None
    delays: Annotated[
        Path | None,
        typer.Option(metavar="FLIGHTS", help="Past flights with their delays, for --robust."),
    ] = None
    station: Station = None

    def __post_init__(self) -> None:
        if not self.robust and (self.allowance is not None or self.delays):
            raise InputError(["--allowance and --delays go with --robust; add it"])
        if self.station and not self.delays:
            raise InputError(["--station goes with --delays; add it"])


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer needs it: with a parameter for each field of its option groups."""
    parameters: list[inspect.Parameter] = []
    groups: dict[str, type[Any]] = {}
    for parameter in inspect.signature(command, eval_str=True).parameters.values():
        if isinstance(group := parameter.annotation, type) and is_dataclass(group):
            groups[parameter.name] = group
            hints = get_type_hints(group, include_extras=True)
            for name, field in inspect.signature(group).parameters.items():
                parameters.append(field.replace(annotation=hints[name]))
        else:
            parameters.append(parameter)

    @wraps(command)
    def run(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        command(**values)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
