"""The command `explain`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from cpshift.cli.options import PlanFile, PluginFiles, ScenarioFile
from cpshift.cli.text import aligned, print_lines
from cpshift.model.errors import InputError
from cpshift.report.numbers import money, plural, signed

if TYPE_CHECKING:
    from cpshift.model.scenario import Task
    from cpshift.questions.explain import Alternative, Explanation


def explain(
    scenario: ScenarioFile,
    plan: PlanFile,
    task: Annotated[str, typer.Option(metavar="ID", help="The task to explain.")],
    plugin: PluginFiles = None,
) -> None:
    """Say why a task is where it is, and what else it could do."""
    from cpshift.cli.inputs import read_inputs
    from cpshift.cli.summary import notes_section
    from cpshift.model.curves import is_design
    from cpshift.questions.explain import Explanation

    inputs = read_inputs(scenario, [plan], plugin or [])
    if is_design(inputs.scenario, inputs.plans[0]):
        remedy = "explain takes a plan from solve, and check prices this"
        raise InputError([f"it is a design for curves; {remedy}"], str(plan))
    found = Explanation(inputs.scenario, inputs.plans[0], task, inputs.plugins)
    print_lines([*_lines(found), *notes_section(found.verdict.notes)])


def _lines(found: Explanation) -> Iterator[str]:
    yield _introduction(found.task)
    if violations := found.verdict.violations:
        yield f"The plan has {plural(len(violations), 'violation')}; costs are for the rest."
        yield from (f"  {one}" for one in violations if one.task == found.task.id)
    for placement in found.placements():
        first, last = placement.seats[0], placement.seats[-1]
        seats = f"Seat {first} is" if first == last else f"Seats {first} to {last} are"
        yield f"\n{seats if found.task.workers > 1 else 'It is'} {placement.facts[0]}"
        yield from (f"  {fact}" for fact in placement.facts[1:])
        rises = [one.rise for one in placement.alternatives if one.rise is not None]
        if rises and min(rises) < 0:
            yield f"  a change would save {money(-min(rises))}; run cpshift improve"
        elif placement.alternatives:
            yield "  no move of it alone makes the plan cheaper"
        yield from aligned([_alternative(one) for one in placement.alternatives], "    ")


def _introduction(task: Task) -> str:
    start = f"at {task.start:%Y-%m-%d %H:%M}"
    if task.last_start != task.start:
        start = f"starting between {task.start:%Y-%m-%d %H:%M} and {task.last_start:%H:%M}"
    facts = [plural(task.length, "minute"), start, plural(task.workers, "worker")]
    if task.location:
        facts.append(f"at {task.location}")
    if task.end_location:
        facts.append(f"ending at {task.end_location}")
    if task.priority != 1:
        facts.append(f"priority {task.priority:g}")
    if task.qualifications:
        facts.append(f"needs {' and '.join(task.qualifications)}")
    return f"Task {task.id}: {', '.join(facts)}"


def _alternative(one: Alternative) -> list[str]:
    outcome = "not possible" if one.rise is None else f"cost {signed(one.rise)}"
    return [one.name, outcome, one.detail]
