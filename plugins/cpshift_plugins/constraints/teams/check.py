"""Checks that teams are whole and alike, and that seats which belong together share one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from cpshift import Violation
from cpshift.features import Assignment, Duty, PlanFacts, Task


def needs_team(task: Task) -> bool:
    """In a scenario that has teams."""
    return bool(task.subcrew) or (task.workers > 1 and task.min_split is None)


def seats_apart(plan: PlanFacts, size: int) -> Iterator[Violation]:
    """A subcrew goes to one team, and so does each run of `size` seats of a task."""
    leaders: dict[str | tuple[str, int], Assignment] = {}
    for parts in plan.seats.values():
        if not needs_team(task := parts[0].task):
            continue
        for part in parts:
            leader = leaders.setdefault(task.subcrew or (task.id, (part.seat - 1) // size), part)
            if part.duty.shift.team is None:
                yield part.violation("teams", f"seat {part.seat} needs a shift that is in a team")
            elif part.duty.shift.team != leader.duty.shift.team:
                yield part.violation("teams", f"seat {part.seat} must be in one team with {leader}")


def unequal_teams(plan: PlanFacts, size: int) -> Iterator[Violation]:
    teams: dict[str, list[Duty]] = defaultdict(list)
    for duty in plan.duties:
        if duty.shift.team is not None:
            teams[duty.shift.team].append(duty)
    for team, (lead, *others) in teams.items():
        if len(others) + 1 != size:
            message = f"team {team} has {len(others) + 1} shifts, but needs {size}"
            yield lead.violation("teams", message)
        for duty in others:
            if duty.option != lead.option:
                difference = "type, day or hours"
            elif duty.breaks != lead.breaks:
                difference = "breaks"
            else:
                continue
            message = f"differs in its {difference} from shift {lead.shift.id} of team {team}"
            yield duty.violation("teams", message)
