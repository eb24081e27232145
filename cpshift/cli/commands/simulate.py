"""The command `simulate`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from cpshift.cli.options import FlightFile, PlanFile, PluginFiles, Report, ScenarioFile, Station
from cpshift.cli.text import aligned, labelled, print_lines, section
from cpshift.report.numbers import money, plural

if TYPE_CHECKING:
    from cpshift.delays.simulation import Simulation

_MOST_FRAGILE = 10


def simulate(
    scenario: ScenarioFile,
    plan: PlanFile,
    flights: FlightFile,
    samples: Annotated[
        int,
        typer.Option(
            metavar="N", help="Draw so many sets of delays, in place of the recorded ones."
        ),
    ] = 0,
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the samples.")] = 0,
    station: Station = None,
    report: Report = None,
    plugin: PluginFiles = None,
) -> None:
    """Replay a plan under flight delays."""
    from cpshift.cli.inputs import read_inputs, require_apart
    from cpshift.cli.summary import coverage, notes_section
    from cpshift.delays import simulation
    from cpshift.io.schedules import load_flights
    from cpshift.report.headline import Headline
    from cpshift.report.page import write_report
    from cpshift.search.solver import check_plan

    inputs = read_inputs(scenario, [plan], plugin or [], page=report)
    work, (planned,), plugins = inputs.scenario, inputs.plans, inputs.plugins
    if report:
        require_apart(report, [flights])
    schedule = load_flights(flights, work, station=station, plugins=plugins)
    with inputs.blaming_scenario():
        found = simulation.simulate(
            work, planned, schedule, samples=samples, seed=seed, plugins=plugins
        )
    if report:
        write_report(work, planned, report, plugins=plugins, simulation=found)
    verdict = check_plan(work, planned, plugins=plugins)
    print_lines(labelled([coverage(Headline.of(verdict))]))
    if verdict.unassigned:
        print("It is not replayed, so the figures below leave it out.")
    print_lines([*_trouble(found), *notes_section([*verdict.notes, *found.notes])])
    if report:
        print(f"\nWrote {report}")


def _trouble(found: Simulation) -> Iterator[str]:
    source = f"the mean of {plural(found.samples, 'sample')}" if found.samples else "as recorded"
    yield f"\nDelays of {plural(found.flights, 'flight')}, {source}"
    if found.unrecorded:
        yield f"The schedule lacks {found.unrecorded} of them, which count as on time"
    worst = f" (at worst {found.worst_knock_on:g})" if found.samples else ""
    figures = {
        "Late starts": money(found.late_starts),
        "Knock-on minutes": money(found.knock_on) + worst,
        "Missed breaks": money(found.missed_breaks),
        "Overtime minutes": money(found.overtime),
    }
    yield from labelled(figures.items())
    rows = []
    for one in found.fragile[:_MOST_FRAGILE]:
        share = f", in {one.share:.0%} of the samples" if found.samples else ""
        delay = f"{money(one.minutes)} minutes{share}"
        rows.append([one.shift, one.before, "->", one.after, delay])
    yield from section("The most fragile hand-overs", aligned(rows))
