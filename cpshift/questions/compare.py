"""What differs between two plans: in go both, and out come the assignments that changed.

A search renumbers shifts, so they are paired by their work: a maximum-weight bipartite matching,
in which a pair weighs as much as the tasks that it shares.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import zip_longest
from typing import NamedTuple

from cpshift.model.plan import Plan, Shift


class Spot(NamedTuple):
    """Where and when one worker does a task, or a part of it."""

    shift: str
    start: datetime
    length: int


class Change(NamedTuple):
    """Of one worker's share of a task. It is uncovered in a plan where it has no spot."""

    task: str
    before: Spot | None
    after: Spot | None
    moved: bool  # to another shift, rather than to another time on the same one


def matched_shifts(first: Plan, second: Plan) -> dict[int, int]:
    """By their positions, so that as many tasks as possible stay where they are."""
    from cpshift.mip.matching import best_matching  # slow to load

    holders = defaultdict(list)
    for at, shift in enumerate(second.shifts):
        for task in _tasks(shift):
            holders[task].append(at)
    gains = {}
    for at, shift in enumerate(first.shifts):
        shared = Counter(other for task in _tasks(shift) for other in holders[task])
        for other, count in shared.items():
            twin = second.shifts[other]
            gains[at, other] = 4 * count + 2 * (twin.id == shift.id) + (twin.type == shift.type)
    return best_matching(gains)


def changes(first: Plan, second: Plan, by_id: bool = False) -> Iterator[Change]:
    """Seats are interchangeable. With `by_id`, a shift's twin is the one with its id."""
    twins = _shifts_with_one_id(first, second) if by_id else matched_shifts(first, second)
    ours, theirs = _spots(first), _spots(second)
    for task in ours | theirs:
        left, arrivals = [], theirs.get(task, [])
        for position, old in ours.get(task, []):
            twin = twins.get(position)
            on_twin = [spot for at, spot in arrivals if at == twin]
            if twin is None or not on_twin:
                left.append(old)
                continue
            new = next((spot for spot in on_twin if _is_simultaneous(old, spot)), on_twin[0])
            arrivals.remove((twin, new))
            if not _is_simultaneous(old, new):
                yield Change(task, old, new, moved=False)
        for before, after in zip_longest(left, [spot for _, spot in arrivals]):
            yield Change(task, before, after, moved=True)


def _shifts_with_one_id(first: Plan, second: Plan) -> dict[int, int]:
    positions = {shift.id: at for at, shift in enumerate(second.shifts)}
    return {at: positions[one.id] for at, one in enumerate(first.shifts) if one.id in positions}


def _is_simultaneous(one: Spot, other: Spot) -> bool:
    return (one.start, one.length) == (other.start, other.length)


def _tasks(shift: Shift) -> list[str]:
    return list(dict.fromkeys(activity.task for activity in shift.activities if activity.task))


def _spots(plan: Plan) -> dict[str, list[tuple[int, Spot]]]:
    """Each task's spots, with the positions of their shifts in the plan."""
    spots = defaultdict(list)
    for at, shift in enumerate(plan.shifts):
        for one in shift.activities:
            if one.task:
                spots[one.task].append((at, Spot(shift.id, one.start, one.length)))
    return spots
