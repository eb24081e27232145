"""The command `compare`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cpshift.cli.options import PlanToRoster, PluginFiles, ResultFile, ScenarioFile
from cpshift.cli.text import aligned, print_lines
from cpshift.report.numbers import money, signed

if TYPE_CHECKING:
    from cpshift.check.verdict import Verdict
    from cpshift.model.plan import Plan
    from cpshift.model.scenario import Scenario
    from cpshift.questions.compare import Change

_MOST_CHANGES = 20


def compare(
    scenario: ScenarioFile,
    first: ResultFile,
    other: Annotated[Path, typer.Argument(metavar="OTHER", help="A second one of the same kind.")],
    everything: Annotated[bool, typer.Option("--all", help="List every change.")] = False,
    plan: PlanToRoster = None,
    plugin: PluginFiles = None,
) -> None:
    """Set two plans, or two rosters, side by side."""
    from cpshift.check.design import checker_for
    from cpshift.cli.inputs import read_inputs
    from cpshift.cli.summary import notes_section
    from cpshift.io.files import load_plan, load_roster
    from cpshift.questions.compare import changes

    inputs = read_inputs(scenario, [plan] if plan else [], plugin or [], result_file=first)
    if inputs.roster:
        from cpshift.cli.commands import _of_rosters

        rosters = [inputs.roster, load_roster(other, inputs.scenario)]
        _of_rosters.compare(inputs, rosters, [str(first), str(other)], everything)
        return
    inputs.plans.append(load_plan(other, inputs.scenario))
    verdicts, restated = [], []
    for one in inputs.plans:
        checker = checker_for(inputs.scenario, one, inputs.plugins)
        verdicts.append(checker.judge(one))
        restated.append(checker.restate(one))
    rows = [["", str(first), str(other), "change"], *_figures(*verdicts), *_types(*inputs.plans)]
    print_lines(aligned(rows, numbers=True))
    if found := list(changes(restated[0], restated[1])):
        print_lines(_changes(found, None if everything else _MOST_CHANGES))
    elif inputs.scenario.tasks:
        print("\nBoth plans group and time the tasks alike.")
    if any(one.has_people for one in restated):
        print_lines(_whose_days(restated, inputs.scenario, None if everything else _MOST_CHANGES))
    print_lines(notes_section(*(verdict.notes for verdict in verdicts)))


def _whose_days(plans: list[Plan], scenario: Scenario, most: int | None) -> Iterator[str]:
    from cpshift.cli.people_changes import person_table
    from cpshift.questions.people_changes import changes_of_plans

    if all(plan.has_people or not plan.shifts for plan in plans):
        yield from person_table(list(changes_of_plans(*plans)), scenario, most)
    else:
        yield "\nOnly one of the plans has people, so only its total has their wages and terms."


def _figures(*verdicts: Verdict) -> Iterator[list[str]]:
    yield _row("Uncovered minutes", *(sum(u.length for u in one.unassigned) for one in verdicts))
    if any(one.staffing for one in verdicts):
        yield _row("Worker-steps short", *(sum(s.under for s in one.staffing) for one in verdicts))
    yield _row("Violations", *(len(one.violations) for one in verdicts))
    yield _row("Total cost", *(one.cost.total for one in verdicts))
    for title, is_penalty in (("Money", False), ("Penalties", True)):
        first, second = (
            {part.label: part.amount for part in one.cost_parts if part.is_penalty == is_penalty}
            for one in verdicts
        )
        yield _row(f"  {title}", sum(first.values()), sum(second.values()))
        for label in first | second:
            if first.get(label) or second.get(label):
                yield _row(f"    {label}", first.get(label, 0), second.get(label, 0))
    yield _row("Utilisation (%)", *(round(100 * one.utilisation, 1) for one in verdicts))
    yield _row("Overlap minutes", *(one.overlap for one in verdicts))
    yield _row("Split parts", *(one.split_parts for one in verdicts))
    yield _row("Shifts", *(one.shifts for one in verdicts))


def _types(*plans: Plan) -> Iterator[list[str]]:
    """The shift types that the two plans use a different number of times."""
    first, second = (Counter(shift.type for shift in plan.shifts) for plan in plans)
    for name in sorted(first | second):
        if first[name] != second[name]:
            yield _row(f"  type {name}", first[name], second[name])


def _row(label: str, first: float, second: float) -> list[str]:
    return [label, money(first), money(second), "" if first == second else signed(second - first)]


def _changes(found: list[Change], most: int | None) -> Iterator[str]:
    from cpshift.cli.changes import change_table

    moved = sum(change.moved for change in found)
    yield f"\nAssignments on another shift: {moved}. Only at another time: {len(found) - moved}."
    yield "Shifts are matched by their work, whatever their ids."
    yield from change_table(found, most)
    if most is not None and len(found) > most:
        yield f"  and {len(found) - most} more; --all lists them"
