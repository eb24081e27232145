"""What the summary of a plan with people adds: who is used, and which skills are short when."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from cpshift.cli.text import section
from cpshift.model.plan import Plan, Unassigned
from cpshift.model.scenario import Scenario
from cpshift.report.headline import uncovered_tasks


def people_summary(scenario: Scenario, plan: Plan) -> list[str]:
    used = len({shift.person for shift in plan.shifts})
    return [
        *section("Uncovered, by skill and day", _shortages(scenario, plan), True),
        "",
        f"{used} of the {len(scenario.staff)} people have shifts.",
    ]


def _shortages(scenario: Scenario, plan: Plan) -> Iterator[str]:
    tasks = {task.id: task for task in scenario.tasks}
    groups: dict[tuple[date, str], list[Unassigned]] = defaultdict(list)
    for item in plan.unassigned:
        task = tasks[item.task]
        groups[task.start.date(), " and ".join(sorted(task.qualifications))].append(item)
    for (day, skills), items in sorted(groups.items()):
        own = [tasks[item.task] for item in items]
        first = min(task.start for task in own)
        last = max(task.last_start + timedelta(minutes=task.length) for task in own)
        when = f"{day:%a %Y-%m-%d}, between {first:%H:%M} and {last:%H:%M}"
        yield f"{skills or 'no skill'} on {when}: {uncovered_tasks(items)}"
