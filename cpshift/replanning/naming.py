"""Gives the shifts of a new plan the old plan's ids. An id stands for a worker.

A shift that the board reserved for an old one has that one's id. But the search may drop an old
shift and open a new one for the same work, and where changes are free it has no reason to keep any
work on its shift. Such shifts are paired with old ones by a maximum-weight bipartite matching on
the tasks that they share.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, product

from cpshift.model.plan import Plan, Shift
from cpshift.planning import Timetable
from cpshift.questions.compare import matched_shifts
from cpshift.replanning.anchors import Anchors
from cpshift.replanning.pins import Block, OldShift


def named(timetable: Timetable, anchors: Anchors, before: Plan) -> Plan:
    """A new shift or team gets the next number that the old plan has not used."""
    shifts = dict(zip(timetable.in_order(), timetable.to_plan().shifts, strict=True))
    forerunners = _forerunners(shifts, anchors)
    ids = _unused("S", [shift.id for shift in before.shifts])
    labels = _unused("T", [shift.team or "" for shift in before.shifts])
    teams: dict[str | None, str | None] = {None: None}
    renamed = []
    for at, shift in shifts.items():
        old = forerunners.get(at)
        if shift.team not in teams:
            teams[shift.team] = (old and old.duty.shift.team) or next(labels)
        name = old.id if old and not old.has_stand_in else next(ids)
        renamed.append(shift.model_copy(update={"id": name, "team": teams[shift.team]}))
    order = {shift.id: at for at, shift in enumerate(before.shifts)}
    return Plan(shifts=sorted(renamed, key=lambda shift: order.get(shift.id, len(order))))


def _unused(letter: str, names: Sequence[str]) -> Iterator[str]:
    numbers = (int(name[1:]) for name in names if re.fullmatch(rf"{letter}\d{{1,9}}", name))
    return (f"{letter}{number}" for number in count(max(numbers, default=0) + 1))


def _forerunners(shifts: dict[int, Shift], anchors: Anchors) -> dict[int, OldShift]:
    """For each of the board's open shifts, the old shift whose worker it is, if any."""
    found = {at: anchors.old[at] for at in shifts if at in anchors.old}
    if anchors.anchoring.staffed_only:
        return found  # each worker keeps their hours, and there is no new shift
    unmatched = []
    for lead, block, _ in anchors.reservations:
        is_settled = lead in shifts and anchors.anchoring.price > 0
        if not (is_settled or any(old.is_bound for old in block)):
            unmatched.append(block)
    loose = {old for block in unmatched for old in block}
    found = {at: old for at, old in found.items() if old not in loose}
    by_lead: dict[int, dict[int, Shift]] = defaultdict(dict)
    for at in shifts:
        if at not in found:
            by_lead[anchors.board.lead[at]][at] = shifts[at]
    for size in {len(block) for block in unmatched}:
        old_blocks = [block for block in unmatched if len(block) == size]
        new_blocks = [block for block in by_lead.values() if len(block) == size]
        for old_block, new_block in _paired_blocks(old_blocks, new_blocks):
            found.update(_paired_members(old_block, new_block))
    return found


def _paired_blocks(
    old: Sequence[Block], new: Sequence[dict[int, Shift]]
) -> Iterator[tuple[Block, dict[int, Shift]]]:
    """Those that share no task are paired within their day: first by type, then in any way."""
    if not new:
        return
    ours = [_as_one([shift.duty.shift for shift in block]) for block in old]
    theirs = [_as_one(list(block.values())) for block in new]
    pairs = matched_shifts(Plan(shifts=ours), Plan(shifts=theirs))
    for key in (lambda shift: (shift.day, shift.type), lambda shift: shift.day):
        taken, left = set(pairs.values()), defaultdict(list)
        for at, shift in enumerate(theirs):
            if at not in taken:
                left[key(shift)].append(at)
        for at, shift in enumerate(ours):
            if at not in pairs and left[key(shift)]:
                pairs[at] = left[key(shift)].pop(0)
    for at, other in pairs.items():
        yield old[at], new[other]


def _as_one(team: Sequence[Shift]) -> Shift:
    activities = [activity for shift in team for activity in shift.activities]
    return team[0].model_copy(update={"id": "", "activities": activities})


def _paired_members(old: Block, new: dict[int, Shift]) -> dict[int, OldShift]:
    """Greedily, by the tasks that they share."""

    def shared(pair: tuple[int, OldShift]) -> int:
        at, shift = pair
        return len({one.task for one in new[at].activities} & {s.task.id for s in shift.stays})

    found: dict[int, OldShift] = {}
    for at, shift in sorted(product(new, old), key=shared, reverse=True):
        if at not in found and shift not in found.values():
            found[at] = shift
    return found
