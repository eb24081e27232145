"""The command `replan`."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, datetime, time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cpshift.cli.options import (
    Output,
    PlanOptions,
    PlanToRoster,
    Report,
    RobustOptions,
    ScenarioFile,
)
from cpshift.model.errors import InputError

if TYPE_CHECKING:
    from cpshift.model.scenario import Scenario
    from cpshift.replanning.replanner import Replanning


def replan(
    scenario: ScenarioFile,
    old_plan: Annotated[
        Path, typer.Argument(metavar="OLD", help="The plan or the roster to stay close to.")
    ],
    output: Output,
    pin_shift: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Keep this shift as it is. Repeatable.")
    ] = None,
    pin_task: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TASK[=SHIFT]", help="Keep a task where it is, or put it there. Repeatable."
        ),
    ] = None,
    pin_before: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Keep all that begins before this time, or date."),
    ] = None,
    staffed_only: Annotated[
        bool, typer.Option("--staffed-only", help="Add no shift, and change no type.")
    ] = False,
    absent: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="This shift's worker is away. Repeatable."),
    ] = None,
    change_cost: Annotated[
        float | None,
        typer.Option(
            metavar="AMOUNT", help="The price of one change. [default: a fifth of a shift]"
        ),
    ] = None,
    plan: PlanToRoster = None,
    report: Report = None,
    *,
    options: PlanOptions,
    robustness: RobustOptions,
) -> None:
    """Adapt a plan or a roster to a changed scenario, with few changes."""
    from cpshift.cli.robustness import robust_arguments
    from cpshift.cli.solving import solving
    from cpshift.replanning import replanner
    from cpshift.replanning.pins import Pins

    with solving(options, output, report) as run:
        changed = run.read(scenario, [plan] if plan else [], old_plan)
        before = None if pin_before is None else _moment(pin_before, changed)
        # A draft in the old plan's place would be taken for it, if the command were run again.
        if output.resolve() == old_plan.resolve():
            run.output_file.writes_drafts = False
        if run.inputs.roster:
            from cpshift.cli.commands import _of_rosters

            if absent:
                raise InputError(
                    ["--absent is for a plan; list the person in the scenario's absences"]
                )
            flags = {
                "--pin-shift": pin_shift,
                "--pin-task": pin_task,
                "--robust": robustness.robust,
            }
            _of_rosters.refuse(flags | {"--staffed-only": staffed_only})
            _of_rosters.replan(run, plan, before, change_cost)
        (old,) = run.inputs.plans
        pins = Pins(
            shifts=pin_shift or [],
            tasks=_pinned_tasks(pin_task or [], changed),
            before=before,
            staffed_only=staffed_only,
            absent=absent or [],
        )
        against_delays = robust_arguments(run, robustness)
        with run.searching(run.save_plan) as arguments:
            found = replanner.replan(
                changed,
                old,
                pins,
                change_cost=change_cost,
                robust=robustness.robust,
                **against_delays,
                **arguments,
            )
        run.finish(found.plan, [*_what_moved(found), *_whose_days(found, changed)])


def _moment(text: str, scenario: Scenario) -> datetime:
    """A date stands for its 00:00. In a scenario of one day, the time of day is enough."""
    from pydantic import TypeAdapter, ValidationError

    from cpshift.model.fields import Clock, Date, Instant

    reader: TypeAdapter[datetime | date | time] = TypeAdapter(
        Instant | Date | Clock if scenario.days == 1 else Instant | Date
    )
    try:
        found = reader.validate_python(text)
    except ValidationError:
        problem = f"--pin-before: is {text!r}; write it like {scenario.first_day}T10:30"
        raise InputError([problem]) from None
    if isinstance(found, time):
        return datetime.combine(scenario.first_day, found)
    return found if isinstance(found, datetime) else datetime.combine(found, time())


def _pinned_tasks(texts: list[str], scenario: Scenario) -> dict[str, str | None]:
    """Each task's shift, or None for the one that it has. A task's own id may hold a `=`."""
    known = {task.id for task in scenario.tasks}
    pins: dict[str, str | None] = {}
    for text in texts:
        task, shift = text, ""
        if "=" in text and text not in known:
            task, _, shift = text.rpartition("=")
        if pins.setdefault(task, shift or None) != (shift or None):
            raise InputError([f"the pin {text} contradicts another of task {task}; keep one"])
    return pins


def _what_moved(found: Replanning) -> Iterator[str]:
    from cpshift.cli.changes import change_table

    moved = sum(bool(one.moved and one.before and one.after) for one in found.changes)
    yield f"\nAssignments moved to another shift: {moved}"
    shifts = {"New": found.added, "Dropped": found.dropped, "Retyped": found.retyped}
    for title, ids in shifts.items():
        if ids:
            yield f"{title} shifts: {', '.join(ids)}"
    yield from change_table(found.changes)


def _whose_days(found: Replanning, scenario: Scenario) -> Iterator[str]:
    from cpshift.cli.people_changes import person_table

    if found.plan.has_people or found.by_person:
        yield from person_table(found.by_person, scenario)
