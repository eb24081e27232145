"""The commands `tasks`, `replan` and `simulate`."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, time
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

import cpshift
from cpshift.cli.inputs import read_inputs, require_apart
from cpshift.cli.questions import change_row
from cpshift.cli.solving import Options, solving
from cpshift.cli.summary import aligned, listed, money, plural
from cpshift.delays.simulation import Simulation, simulate
from cpshift.flights.generation import make_tasks
from cpshift.io.files import save_scenario
from cpshift.io.schedules import load_flights
from cpshift.model.errors import InputError
from cpshift.model.fields import Clock, Instant
from cpshift.model.flight import Flight
from cpshift.model.scenario import Scenario
from cpshift.replanning.pins import Pins
from cpshift.replanning.replanner import Replanning, replan

_MOST_FRAGILE = 10


def run_tasks(
    schedule: Path, standards: Path, output: Path, delayed: bool, plugins: list[Path]
) -> Iterator[str]:
    require_apart(output, [schedule])
    inputs = read_inputs(standards, [], plugins, output)
    flights = load_flights(schedule, inputs.scenario)
    with inputs.blaming_scenario():
        made = make_tasks(flights, inputs.scenario, delayed=delayed)
    save_scenario(scenario := made.scenario, output)
    seats = plural(sum(task.workers for task in scenario.tasks), "seat")
    tasks = plural(len(scenario.tasks), "task")
    yield f"From {plural(len(flights), 'flight')}: {tasks} with {seats}"
    yield f"Days: {scenario.days}, from {scenario.first_day}"
    for title, lines in (
        ("Too little time on the ground", made.notes),
        ("Cancelled", list(map(_flight, made.cancelled))),
        ("No standard matches", list(map(_flight, made.unmatched))),
    ):
        if lines:
            yield from (f"\n{title} ({len(lines)}):", *listed(lines, title == "Cancelled"))
    yield f"\nWrote {output}"


def _flight(flight: Flight) -> str:
    facts = [
        flight.aircraft,
        flight.seats and f"{flight.seats} seats",
        flight.destination or flight.origin,
        flight.stand,
    ]
    return ", ".join(
        [f"{flight.flight} at {flight.time:%Y-%m-%d %H:%M}", *map(str, filter(None, facts))]
    )


def run_replan(
    scenario_file: Path,
    old_file: Path,
    options: Options,
    shifts: list[str],
    tasks: list[str],
    before: str | None,
    staffed_only: bool,
    absent: list[str],
    change_cost: float | None,
) -> None:
    with solving(options) as run:
        scenario = run.read(scenario_file, [old_file])
        moment = None if before is None else _moment(before, scenario)
        pins = Pins(
            shifts=shifts,
            tasks=_pinned(tasks, scenario),
            before=moment,
            staffed_only=staffed_only,
            absent=absent,
        )
        # A draft in the old plan's place would be taken for it, if the command were run again.
        is_in_place = options.output.resolve() == old_file.resolve()
        with run.searching(None if is_in_place else run.save_plan) as arguments:
            found = replan(
                scenario, run.inputs.plans[0], pins, change_cost=change_cost, **arguments
            )
        print(*_what_moved(found), sep="\n", end="\n\n")
        run.finish(found.plan)


def _moment(text: str, scenario: Scenario) -> datetime:
    try:
        found: datetime | time = TypeAdapter(
            Instant | Clock if scenario.days == 1 else Instant
        ).validate_python(text)
    except ValidationError:
        raise InputError(
            [f"--pin-before: is {text!r}; write it like {scenario.first_day}T10:30"]
        ) from None
    return found if isinstance(found, datetime) else datetime.combine(scenario.first_day, found)


def _pinned(texts: list[str], scenario: Scenario) -> dict[str, str | None]:
    known, pins = {task.id for task in scenario.tasks}, dict[str, str | None]()
    for text in texts:
        task, _, shift = (
            (text, "", "") if text in known or "=" not in text else text.rpartition("=")
        )
        if pins.setdefault(task, shift or None) != (shift or None):
            raise InputError([f"the pin {text} contradicts another of task {task}; keep one"])
    return pins


def _what_moved(found: Replanning) -> Iterator[str]:
    moved = sum(bool(one.moved and one.before and one.after) for one in found.changes)
    yield f"Assignments moved to another shift: {moved}"
    for title, names in (
        ("New", found.added),
        ("Dropped", found.dropped),
        ("Retyped", found.retyped),
    ):
        if names:
            yield f"{title} shifts: {', '.join(names)}"
    ordered = sorted(found.changes, key=lambda change: (not change.moved, change.task))
    yield from aligned(list(map(change_row, ordered)), "  ")


def run_simulate(
    scenario_file: Path,
    plan_file: Path,
    schedule: Path,
    samples: int,
    seed: int,
    report: Path | None,
    plugins: list[Path],
) -> Iterator[str]:
    if report:
        require_apart(report, [schedule])
    inputs = read_inputs(scenario_file, [plan_file], plugins, page=report)
    scenario, (plan,) = inputs.scenario, inputs.plans
    flights = load_flights(schedule, scenario)
    with inputs.blaming_scenario():
        found = simulate(scenario, plan, flights, samples=samples, seed=seed, plugins=plugins)
    yield from _trouble(found)
    if report:
        cpshift.write_report(scenario, plan, report, plugins=plugins, simulation=found)
        yield f"\nWrote {report}"


def _trouble(found: Simulation) -> Iterator[str]:
    source = f"the mean of {plural(found.samples, 'sample')}" if found.samples else "as recorded"
    yield f"Delays of {plural(found.flights, 'flight')}, {source}"
    if found.unrecorded:
        yield f"The schedule lacks {found.unrecorded} of them, which count as on time"
    worst = f" (at worst {found.worst_knock_on:g})" if found.samples else ""
    yield f"{'Late starts':<24}{money(found.late_starts)}"
    yield f"{'Knock-on minutes':<24}{money(found.knock_on)}{worst}"
    yield f"{'Missed breaks':<24}{money(found.missed_breaks)}"
    yield f"{'Overtime minutes':<24}{money(found.overtime)}"
    rows = [
        [
            one.shift,
            one.before,
            "->",
            one.after,
            f"{money(one.minutes)} minutes"
            + (f", in {one.share:.0%} of the samples" if found.samples else ""),
        ]
        for one in found.fragile[:_MOST_FRAGILE]
    ]
    yield from ["\nThe most fragile hand-overs:", *aligned(rows, "  ")] if rows else ()
