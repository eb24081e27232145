"""What differs between two plans. Shifts are matched by their work, since ids are renumbered."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from cpshift.model.plan import Plan, Shift


class Spot(NamedTuple):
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
    """By their positions, so that as many tasks as possible stay where they are.

    This is a bipartite matching, so the LP's optimum is in whole numbers.
    """
    from cpshift.mip.lp import Lp  # slow to load

    holders = defaultdict(list)
    for at, shift in enumerate(second.shifts):
        for task in _tasks(shift):
            holders[task].append(at)
    lp, pairs = Lp(), {}
    ours, theirs = ([lp.add_row(0, 1, {}) for _ in plan.shifts] for plan in (first, second))
    for at, shift in enumerate(first.shifts):
        shared = Counter(other for task in _tasks(shift) for other in holders[task])
        for other, count in shared.items():
            twin = second.shifts[other]
            gain = 4 * count + 2 * (twin.id == shift.id) + (twin.type == shift.type)
            pairs[lp.add_variable(-gain, 1, {ours[at]: 1, theirs[other]: 1})] = at, other
    if not lp.solve():  # it has no variables
        return {}
    return dict(pair for variable, pair in pairs.items() if lp.values[variable] > 0.5)


def changes(first: Plan, second: Plan, by_id: bool = False) -> Iterator[Change]:
    places = {shift.id: at for at, shift in enumerate(second.shifts)}
    same = {at: places[shift.id] for at, shift in enumerate(first.shifts) if shift.id in places}
    twins = same if by_id else matched_shifts(first, second)
    ours, theirs = _spots(first), _spots(second)
    for task in ours | theirs:
        before, after = ours.get(task, []), theirs.get(task, [])
        for at, spot in list(before):
            kept = [pair for pair in after if pair[0] == twins.get(at)]
            if kept:
                pair = min(kept, key=lambda pair: pair[1][1:] != spot[1:])
                before.remove((at, spot))
                after.remove(pair)
                if pair[1][1:] != spot[1:]:
                    yield Change(task, spot, pair[1], moved=False)
        for at in range(max(len(before), len(after))):
            old, new = (side[at][1] if at < len(side) else None for side in (before, after))
            yield Change(task, old, new, moved=True)


def _tasks(shift: Shift) -> list[str]:
    return list(dict.fromkeys(activity.task for activity in shift.activities if activity.task))


def _spots(plan: Plan) -> dict[str, list[tuple[int, Spot]]]:
    spots = defaultdict(list)
    for at, shift in enumerate(plan.shifts):
        for one in shift.activities:
            if one.task:
                spots[one.task].append((at, Spot(shift.id, one.start, one.length)))
    return spots
