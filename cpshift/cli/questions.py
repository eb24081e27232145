"""The answers of `explain` and `compare`, as text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from cpshift.api.manager import Plugins
from cpshift.check.design import checker_for
from cpshift.check.verdict import COST_PARTS, Verdict
from cpshift.cli.inputs import read_inputs
from cpshift.cli.summary import aligned, money, plural
from cpshift.model.curves import is_design
from cpshift.model.errors import InputError
from cpshift.model.plan import Plan
from cpshift.model.scenario import Task
from cpshift.questions.compare import Change, Spot, changes
from cpshift.questions.explain import Alternative, Explanation

_MOST_CHANGES = 20


def explanation(
    scenario_file: Path, plan_file: Path, task: str, plugins: list[Path]
) -> Iterator[str]:
    scenario, (plan,), *_ = read_inputs(scenario_file, [plan_file], plugins)
    if is_design(scenario, plan):
        problem = (
            "it is a design for curves; explain takes a plan from solve, and check prices this"
        )
        raise InputError([problem], str(plan_file))
    found = Explanation(scenario, plan, task, Plugins.of(plugins))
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
    facts += [f"at {task.location}"] if task.location else []
    facts += [f"needs {' and '.join(task.qualifications)}"] if task.qualifications else []
    return f"Task {task.id}: {', '.join(facts)}"


def _alternative(one: Alternative) -> list[str]:
    return [
        one.name,
        "not possible" if one.rise is None else f"cost {_signed(one.rise)}",
        one.detail,
    ]


def _signed(amount: float) -> str:
    return ("-" if amount < 0 else "+") + money(round(abs(amount), 6))


def comparison(
    scenario_file: Path, plan_files: list[Path], plugins: list[Path], everything: bool
) -> Iterator[str]:
    scenario, plans, *_ = read_inputs(scenario_file, plan_files, plugins)
    loaded = Plugins.of(plugins)
    checkers = [checker_for(scenario, plan, loaded) for plan in plans]
    figures = [_figures(one.judge(plan), plan) for one, plan in zip(checkers, plans, strict=True)]
    rows = [["", *map(str, plan_files), "change"]]
    for label in _labels(figures):
        a, b = (one.get(label, 0) for one in figures)
        if a != b or (not label.startswith("  type") and (a or not label.startswith(" "))):
            rows.append([label, money(a), money(b), _signed(b - a) if a != b else ""])
    yield from aligned(rows, numbers=True)
    first, second = (one.restate(plan) for one, plan in zip(checkers, plans, strict=True))
    found = list(changes(first, second))
    moved = sum(change.moved for change in found)
    if not found and not scenario.tasks:
        return
    if not found:
        yield "\nBoth plans group and time the tasks alike."
        return
    yield f"\nAssignments on another shift: {moved}. Only at another time: {len(found) - moved}."
    yield "Shifts are matched by their work, whatever their ids."
    found.sort(key=lambda change: (not change.moved, change.task))
    yield from aligned(
        [change_row(one) for one in found[: None if everything else _MOST_CHANGES]], "  "
    )
    if len(found) > _MOST_CHANGES and not everything:
        yield f"  and {len(found) - _MOST_CHANGES} more; --all lists them"


def _figures(verdict: Verdict, plan: Plan) -> dict[str, float]:
    return {
        "Violations": len(verdict.violations),
        "Total cost": verdict.cost.total,
        **{f"  {label}": getattr(verdict.cost, part) for part, label in COST_PARTS.items()},
        "Utilisation (%)": round(100 * verdict.utilisation, 1),
        "Uncovered minutes": sum(item.length for item in verdict.unassigned),
        "Overlap minutes": verdict.overlap,
        "Split parts": verdict.split_parts,
        "Shifts": verdict.shifts,
        **Counter(f"  type {shift.type}" for shift in plan.shifts),
    }


def _labels(figures: Sequence[dict[str, float]]) -> list[str]:
    labels = list(figures[0] | figures[1])
    return sorted(labels, key=lambda label: label if label.startswith("  type") else "")


def change_row(change: Change) -> list[str]:
    def text(spot: Spot | None) -> str:
        return f"{spot.shift} at {spot.start:%a %H:%M} for {spot.length}" if spot else "none"

    return [
        "placed"
        if not change.before
        else "removed"
        if not change.after
        else "moved"
        if change.moved
        else "retimed",
        change.task,
        text(change.before),
        "->",
        text(change.after),
    ]
