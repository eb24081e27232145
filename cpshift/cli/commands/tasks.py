"""The command `tasks`."""

from __future__ import annotations

import textwrap
import warnings
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cpshift.cli.options import PluginFiles
from cpshift.cli.text import print_lines, section
from cpshift.model.errors import InputError, InputWarning
from cpshift.report.numbers import plural

if TYPE_CHECKING:
    from cpshift.io.schedules.account import Account
    from cpshift.model.flight import Flight

_WIDTH = 100


def tasks(
    flights: Annotated[
        Path, typer.Argument(metavar="FLIGHTS", help="A schedule: .csv, .xlsx or an SSIM file.")
    ],
    standards: Annotated[
        Path, typer.Argument(metavar="STANDARDS", help="A scenario with engagement standards.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="SCENARIO", help="Where to write it.")
    ],
    station: Annotated[
        str | None,
        typer.Option(metavar="CODE", help="Only flights to and from this airport make work."),
    ] = None,
    first_day: Annotated[
        str | None, typer.Option("--from", metavar="DATE", help="The first day of flights.")
    ] = None,
    last_day: Annotated[
        str | None, typer.Option("--to", metavar="DATE", help="The last day of flights.")
    ] = None,
    shape: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="What the rows are, if that is in doubt: legs, turnarounds, movements, arrivals"
            " or departures.",
        ),
    ] = None,
    settings: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="How to read the schedule, such as your own headings."),
    ] = None,
    seats: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of seats by aircraft type.")
    ] = None,
    delayed: Annotated[
        bool, typer.Option("--delayed", help="Apply the schedule's delays and cancellations.")
    ] = False,
    plugin: PluginFiles = None,
) -> None:
    """Make a scenario from a flight schedule and engagement standards."""
    from cpshift.cli.inputs import read_inputs, require_apart
    from cpshift.flights.generation import make_tasks
    from cpshift.io.endings import require_scenario_name
    from cpshift.io.files import save_scenario
    from cpshift.io.schedules.loading import read_schedule
    from cpshift.io.schedules.request import Request

    request = Request(station, _day("--from", first_day), _day("--to", last_day), shape)
    require_apart(output, [flights, *filter(None, [settings, seats])])
    inputs = read_inputs(standards, [], plugin or [], output)
    require_scenario_name(output)
    schedule, account = read_schedule(
        flights, inputs.scenario, request, settings, seats, inputs.plugins
    )
    print_lines(_understanding(flights, account))
    _warn(flights, account.doubts)
    with inputs.blaming_scenario():
        made = make_tasks(schedule, inputs.scenario, delayed=delayed, plugins=inputs.plugins)
    _warn(flights, [*made.doubts, *([] if delayed else _unheeded(schedule))])
    save_scenario(scenario := made.scenario, output, plugins=inputs.plugins)
    places = plural(sum(task.workers for task in scenario.tasks), "seat")
    work = f"{plural(len(scenario.tasks), 'task')} with {places}"
    print(f"From {plural(len(schedule), 'flight')}: {work}")
    print(f"Days: {scenario.days}, from {scenario.first_day}")
    for title, items in (
        ("Too little time on the ground", made.notes),
        ("Cancelled", list(map(_flight, made.cancelled))),
        ("No standard matches", list(map(_flight, made.unmatched))),
    ):
        print_lines(section(f"{title} ({len(items)})", items, is_brief=title == "Cancelled"))
    print(f"\nWrote {output}")


def _day(flag: str, text: str | None) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise InputError([f"{flag} is {text!r}; give a date like 2027-03-15"]) from None


def _understanding(file: Path, account: Account) -> Iterator[str]:
    """What the schedule was taken for, and an empty line."""
    yield f"Read {file}: {'; '.join(account.shapes)}"
    lines = [f"Columns: {text}" for text in account.columns] + account.findings
    for line in lines + [f"Passed over: {text}" for text in account.passed_over]:
        wrapped = textwrap.wrap(
            line.replace(" = ", "\xa0=\xa0"),  # so that no line ends between a heading and its use
            _WIDTH,
            initial_indent="  ",
            subsequent_indent="    ",
            break_long_words=False,
            break_on_hyphens=False,
        )
        yield from (part.replace("\xa0", " ") for part in wrapped)
    yield ""


def _unheeded(flights: list[Flight]) -> Iterator[str]:
    """Without --delayed, the tasks are those of the schedule as it was published."""
    cancelled = sum(one.cancelled for one in flights)
    late = sum(max(one.lateness(True), one.lateness(False)) > 0 for one in flights)
    counts = {"cancelled": cancelled, "late": late}
    if what := " and ".join(plural(n, f"{kind} flight") for kind, n in counts.items() if n):
        yield f"the tasks are as scheduled, even for {what}; give --delayed to apply that"


def _warn(file: Path, doubts: list[str]) -> None:
    for text in doubts:
        warnings.warn(f"{file}: {text}", InputWarning, stacklevel=1)


def _flight(flight: Flight) -> str:
    facts = [
        f"{flight.flight} at {flight.time:%Y-%m-%d %H:%M}",
        flight.aircraft,
        f"{flight.seats} seats" if flight.seats else None,
        flight.destination or flight.origin,
        flight.stand,
    ]
    return ", ".join(filter(None, facts))
