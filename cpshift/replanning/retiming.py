"""Gives the shifts whose work has not changed their old timetables back.

The board starts everything as early as it can, which would move tasks and breaks for no reason.
Old timetables are put in place of its own, and taken back wherever the result is not lawful.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping

from cpshift.api.facts import Duty
from cpshift.check.checker import Checker
from cpshift.delays.robust import obeys_plain_constraints
from cpshift.model.plan import Plan, Shift
from cpshift.model.problem import Problem
from cpshift.planning.constraint import all_constraints
from cpshift.planning.loading import Loader
from cpshift.planning.planner import Planner

_MOST_ROUNDS = 8
_ROUNDING = 1e-9  # of a total


def retimed_as_before(
    checker: Checker,
    plan: Plan,
    before: Plan,
    now: int,
    is_overdue: Callable[[], bool],
    keeps_order: bool,
) -> Plan:
    """With `keeps_order`, a shift whose tasks come in another order counts as changed."""
    old = {shift.id: shift for shift in checker.restate(before).shifts}
    tasks, minute = checker.facts.tasks, checker.facts.calendar.minute

    def outline(shift: Shift) -> object:
        """A start counts only if it lies in the past."""
        work = [
            (one.task, one.length, min(now, minute(one.start)))
            for one in shift.activities
            if one.task in tasks
        ]
        return shift.type, shift.start, shift.end, shift.team, work if keeps_order else sorted(work)

    retimed = {
        shift.id: _with_times_of(old[shift.id], shift)
        for shift in plan.shifts
        if shift.id in old and outline(shift) == outline(old[shift.id])
    }
    total = checker.judge(plan).cost.total
    for _ in range(_MOST_ROUNDS):
        if not retimed:
            break
        tried = Plan(shifts=[retimed.get(shift.id, shift) for shift in plan.shifts])
        faulty = _faulty_shifts(checker, tried, total)
        if not faulty:
            return tried
        if is_overdue():
            break
        for name in _involved(plan, faulty, retimed):
            del retimed[name]
    return plan


def _with_times_of(old: Shift, new: Shift) -> Shift:
    """The seats' numbers are the new shift's. Cancelled tasks are left out."""
    seats: dict[str | None, list[int | None]] = defaultdict(list)
    for one in new.activities:
        seats[one.task].append(one.seat)
    activities = []
    for one in old.activities:
        if one.task is None:
            activities.append(one)
        elif seats[one.task]:
            activities.append(one.model_copy(update={"seat": seats[one.task].pop(0)}))
    return new.model_copy(update={"activities": activities})


def _faulty_shifts(checker: Checker, plan: Plan, most: float) -> set[str | None]:
    """Those that are unlawful or make it cost more. None stands for a fault of the whole plan."""
    verdict = checker.judge(plan)
    if not verdict.valid or verdict.cost.total > most + _ROUNDING:
        return {one.shift for one in verdict.violations or verdict.priced} or {None}
    if obeys_plain_constraints(checker.facts.scenario, plan, checker.plugins):
        return set()
    return _refused_by_the_board(checker, plan) or {None}


def _refused_by_the_board(checker: Checker, plan: Plan) -> set[str | None]:
    scenario = checker.facts.scenario
    loader = Loader(Planner(Problem(scenario), all_constraints(scenario, checker.plugins), 0))
    blocks: dict[object, list[Duty]] = defaultdict(list)
    for duty in checker.read(plan):
        blocks[duty.shift.team or duty].append(duty)
    refused = [block for block in blocks.values() if not loader.load(block)]
    return {duty.shift.id for block in refused for duty in block}


def _involved(plan: Plan, faulty: set[str | None], retimed: Mapping[str, Shift]) -> list[str]:
    """The retimed ones among them; failing that, those that share a team or a task; or else all."""
    if own := [name for name in retimed if name in faulty]:
        return own
    ties = {tie for shift in plan.shifts if shift.id in faulty for tie in _ties(shift)}
    return [name for name, shift in retimed.items() if ties & _ties(shift)] or list(retimed)


def _ties(shift: Shift) -> set[str | None]:
    return {shift.team, *(one.task for one in shift.activities)} - {None}
