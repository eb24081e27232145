"""Gives a new plan the old one's ids, and its times where nothing has changed."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from cpshift.check.checker import Checker
from cpshift.model.plan import Plan, Shift
from cpshift.planning import Timetable
from cpshift.replanning.pins import OldShift

_MOST_ROUNDS = 8


def named(timetable: Timetable, old: Mapping[int, OldShift], before: Plan) -> Plan:
    """A new shift or team gets the next number that the old plan has not used."""
    ids = _unused("S", [shift.id for shift in before.shifts])
    labels = _unused("T", [shift.team or "" for shift in before.shifts])
    teams: dict[str, str] = {}
    shifts = []
    for at, shift in zip(timetable.in_order(), timetable.to_plan().shifts, strict=True):
        was = old.get(at)
        if shift.team and shift.team not in teams:
            teams[shift.team] = (was and was.duty.shift.team) or next(labels)
        name = was.id if was and not was.has_stand_in else next(ids)
        shifts.append(shift.model_copy(update={"id": name, "team": teams.get(shift.team or "")}))
    order = {shift.id: at for at, shift in enumerate(before.shifts)}
    return Plan(shifts=sorted(shifts, key=lambda shift: order.get(shift.id, len(order))))


def _unused(letter: str, names: Sequence[str]) -> Iterator[str]:
    numbers = (int(name[1:]) for name in names if re.fullmatch(rf"{letter}\d{{1,9}}", name))
    return (f"{letter}{number}" for number in count(max(numbers, default=0) + 1))


def retimed_as_before(checker: Checker, plan: Plan, before: Plan, now: int) -> Plan:
    """A shift with the same type and tasks gets its old timetable, unless that breaks a rule."""
    old = {shift.id: shift for shift in checker.restate(before).shifts}
    tasks, minute = checker.facts.tasks, checker.facts.calendar.minute

    def outline(shift: Shift) -> object:
        work = [
            (a.task, a.length, min(now, minute(a.start)))
            for a in shift.activities
            if a.task in tasks
        ]
        return shift.type, shift.start, shift.end, shift.team, sorted(work)

    def as_before(shift: Shift) -> Shift:
        seats: dict[str | None, list[int | None]] = defaultdict(list)
        for one in shift.activities:
            seats[one.task].append(one.seat)
        own = [one for one in old[shift.id].activities if one.task is None or one.task in tasks]
        activities = [
            one.model_copy(update={"seat": seats[one.task].pop(0)}) if one.task else one
            for one in own
        ]
        return shift.model_copy(update={"activities": activities})

    kept = {
        s.id: as_before(s) for s in plan.shifts if s.id in old and outline(s) == outline(old[s.id])
    }
    total = checker.judge(plan).cost.total
    for _ in range(_MOST_ROUNDS):
        tried = Plan(shifts=[kept.get(shift.id, shift) for shift in plan.shifts])
        verdict = checker.judge(tried)
        if verdict.valid and verdict.cost.total <= total + 1e-9:
            return tried
        faults = verdict.violations or verdict.priced
        for name in _involved(plan, {one.shift for one in faults}, kept):
            del kept[name]
    return plan


def _involved(plan: Plan, faulty: set[str | None], kept: Mapping[str, Shift]) -> list[str]:
    """The kept ones among them; if there are none, those that share a team or a task with them."""
    if own := [name for name in kept if name in faulty]:
        return own
    shifts = [shift for shift in plan.shifts if shift.id in faulty]
    ties = {one.task for s in shifts for one in s.activities} | {s.team for s in shifts}
    tied = [
        s.id for s in kept.values() if (ties - {None}) & {s.team, *(a.task for a in s.activities)}
    ]
    return tied or list(kept)
