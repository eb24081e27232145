"""Cuts a plan into windows of time that can be improved side by side, and puts it together again.

A window has whole shifts with their seats, and a share of each limit's room. That is only nearly
exact, so the checker judges what comes of it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from statistics import fmean
from typing import NamedTuple

from cpshift.api.facts import Duty, PlanFacts
from cpshift.api.features import Tie
from cpshift.check.checker import Checker
from cpshift.model.fields import on_day
from cpshift.model.plan import Plan
from cpshift.model.scenario import Penalties, Scenario, Task

_Node = int | tuple[str, str]  # a shift by its index; a task or a team by its name


class Window(NamedTuple):
    scenario: Scenario
    plan: Plan
    seats: Mapping[str, Sequence[int]]  # by task: the numbers that its seats have in the whole

    def restored(self, plan: Plan) -> Plan:
        """A plan for this window, with the whole's seats."""
        numbers = {(t, at): n for t, own in self.seats.items() for at, n in enumerate(own, 1)}
        return _reseated(plan, numbers)


def windows_of(checker: Checker, plan: Plan, count: int, offset: float) -> list[Window]:
    """Of about equal work. The cuts lie `offset` windows later; the first also takes the rest."""
    duties, scenario = checker.read(plan), checker.facts.scenario
    ties = checker.features.ties(list(checker.facts.options))
    groups = _groups(checker, duties, ties)
    total, before = sum(weight for _, weight, _ in groups), 0
    own: list[list[Duty]] = [[] for _ in range(count)]
    home: dict[str, int] = {}  # by task: the window for its uncovered seats
    for _, weight, nodes in groups:
        at = int((before + weight / 2) / total * count + 1 - offset) % count
        own[at] += [duties[node] for node in sorted(n for n in nodes if isinstance(n, int))]
        home |= {node[1]: at for node in nodes if isinstance(node, tuple) and node[0] == "task"}
        before += weight
    holder = {
        (entry.task.id, entry.seat): at
        for at in range(count)
        for duty in own[at]
        for entry in duty.entries
        if entry.task
    }
    home |= {task: at for (task, _), at in holder.items()}
    starts: dict[str, int] = {}  # by task; of a split one, that of the run in which its parts lie
    for (name, _), parts in PlanFacts(duties).seats.items():
        latest = starts.get(name, checker.facts.window(parts[0].task)[1])
        starts[name] = min(latest, parts[0].start)
    seats: list[dict[str, list[int]]] = [{} for _ in range(count)]
    sharers: dict[str, set[int]] = defaultdict(set)  # by task: the windows that have its seats
    for task in scenario.tasks:
        for number in range(1, task.workers + 1):
            at = holder.get((task.id, number), home[task.id])
            seats[at].setdefault(task.id, []).append(number)
            sharers[task.id].add(at)
    shared = {task for task, windows in sharers.items() if len(windows) > 1}
    for tie in ties:
        if len({at for task in tie.tasks for at in sharers[task]}) > 1:
            shared.update(tie.tasks)

    def tasks(at: int) -> Iterator[Task]:
        """What moves together with work in another window stays put, or stays out."""
        for task in (task for task in scenario.tasks if task.id in seats[at]):
            update: dict[str, int | datetime | None] = {"workers": len(seats[at][task.id])}
            if task.id in shared:
                if task.id not in starts:
                    continue
                start = checker.facts.calendar.instant(starts[task.id])
                update |= {"start": start, "latest_start": None}
            yield task.model_copy(update=update)

    return [
        _window(checker, list(tasks(at)), seats[at], own[at], duties, count) for at in range(count)
    ]


def _groups(
    checker: Checker, duties: Sequence[Duty], ties: Sequence[Tie]
) -> list[tuple[float, int, set[_Node]]]:
    """What cannot be parted, in order: each with its time, and its amount of work."""
    from networkx.utils import UnionFind  # slow to load

    scenario, sets = checker.facts.scenario, UnionFind(range(len(duties)))
    together, covered = set[str](), set[str]()
    for tie in ties:
        if tie.in_one_window:
            together.update(tie.tasks)
            sets.union(*(("task", task) for task in tie.tasks))
    for at, duty in enumerate(duties):
        tasks = [task.id for task in duty.tasks]
        covered.update(tasks)
        sets.union(at, *(("task", task) for task in tasks if task in together))
        if duty.shift.team:
            sets.union(at, ("team", duty.shift.team))
    marks: dict[_Node, tuple[int, int]] = {
        at: ((duty.option.start + duty.option.end) // 2, 1 + len(duty.entries))
        for at, duty in enumerate(duties)
        if duty.option
    }
    for task in (task for task in scenario.tasks if task.id not in covered):
        sets.union(("task", task.id))
        marks["task", task.id] = checker.facts.window(task)[0], task.workers
    groups = []
    for nodes in sets.to_sets():
        times, weights = zip(*(marks[node] for node in nodes if node in marks), strict=True)
        first = min(str(node) for node in nodes)  # so that no hash decides the order
        groups.append((fmean(times), first, sum(weights), nodes))
    return [(time, weight, nodes) for time, _, weight, nodes in sorted(groups)]


def _window(
    checker: Checker,
    tasks: list[Task],
    seats: Mapping[str, Sequence[int]],
    own: Sequence[Duty],
    duties: Sequence[Duty],
    count: int,
) -> Window:
    scenario = checker.facts.scenario
    dates = {duty.shift.day for duty in own} | {task.start.date() for task in tasks}
    days = sorted(dates | {day - timedelta(days=1) for day in dates})
    update: dict[str, object] = {
        "tasks": tasks,
        "shift_types": [
            kind.model_copy(update={"days": [str(d) for d in days if on_day(kind.days, d)]})
            for kind in scenario.shift_types
        ],
        "penalties": Penalties.model_construct(None, **checker.prices._asdict()),
    }
    ours, whole = PlanFacts(own), PlanFacts(duties)
    for keys in checker.features.answers(lambda feature: feature.for_window(ours, whole, count)):
        update.update(keys)
    numbers = {(task, n): at for task in seats for at, n in enumerate(seats[task], 1)}
    plan = _reseated(Plan(shifts=[duty.shift for duty in own]), numbers)
    return Window(scenario.model_copy(update=update), plan, seats)


def _reseated(plan: Plan, numbers: Mapping[tuple[str, int], int]) -> Plan:
    shifts = []
    for shift in plan.shifts:
        activities = [
            one.model_copy(update={"seat": seat})
            if one.task and (seat := numbers[one.task, one.seat_number]) != one.seat
            else one
            for one in shift.activities
        ]
        shifts.append(shift.model_copy(update={"activities": activities}))
    return Plan(shifts=shifts)
