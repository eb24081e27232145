"""The command `tasks`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cpshift.cli.options import FlightFile, PluginFiles
from cpshift.cli.text import print_lines, section
from cpshift.report.numbers import plural

if TYPE_CHECKING:
    from cpshift.model.flight import Flight


def tasks(
    flights: FlightFile,
    standards: Annotated[
        Path, typer.Argument(metavar="STANDARDS", help="A scenario with engagement standards.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="SCENARIO", help="Where to write it.")
    ],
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
    from cpshift.io.schedules import load_flights

    require_apart(output, [flights])
    inputs = read_inputs(standards, [], plugin or [], output)
    require_scenario_name(output)
    schedule = load_flights(flights, inputs.scenario)
    with inputs.blaming_scenario():
        made = make_tasks(schedule, inputs.scenario, delayed=delayed)
    save_scenario(scenario := made.scenario, output, plugins=inputs.plugins)
    seats = plural(sum(task.workers for task in scenario.tasks), "seat")
    work = f"{plural(len(scenario.tasks), 'task')} with {seats}"
    print(f"From {plural(len(schedule), 'flight')}: {work}")
    print(f"Days: {scenario.days}, from {scenario.first_day}")
    for title, items in (
        ("Too little time on the ground", made.notes),
        ("Cancelled", list(map(_flight, made.cancelled))),
        ("No standard matches", list(map(_flight, made.unmatched))),
    ):
        print_lines(section(f"{title} ({len(items)})", items, is_brief=title == "Cancelled"))
    print(f"\nWrote {output}")


def _flight(flight: Flight) -> str:
    facts = [
        f"{flight.flight} at {flight.time:%Y-%m-%d %H:%M}",
        flight.aircraft,
        f"{flight.seats} seats" if flight.seats else None,
        flight.destination or flight.origin,
        flight.stand,
    ]
    return ", ".join(filter(None, facts))
