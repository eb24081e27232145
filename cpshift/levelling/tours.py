"""A scenario's work as tours: shifts without breaks that last as long as the work goes on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario, ShiftLimit, ShiftType, Task
from cpshift.model.setting import Setting

_ROUNDS_OF_THE_BOUND = 60


class Busy(NamedTuple):
    """The minutes of one seat, from setting out for it."""

    task: Task
    leave: int
    start: int


def as_tours(scenario: Scenario) -> Scenario:
    """There is one type of tour for each spell of work, such as a day. Only crews still bind."""
    setting, kinds = Setting(scenario), []
    for number, (first, last) in enumerate(_spells(setting), 1):
        begin = setting.instant(first)
        if begin.replace(tzinfo=None) != begin and setting.calendar.doubt(
            begin.replace(tzinfo=None)
        ):
            begin = setting.instant(first := first - 120)  # before the clocks change
        kinds.append(
            ShiftType.model_construct(
                id=f"spell {number}",
                start=begin.time(),
                length=last - first,
                cost=1,
                days=[str(begin.date())],
            )
        )
    plain: dict[str, object] = {
        "qualifications": [],
        "subcrew": None,
        "min_split": None,
        "max_overlap": 0,
    }
    days = [task.start.date() for task in scenario.tasks] + [
        t.last_start.date() for t in scenario.tasks
    ]
    return Scenario.model_construct(
        name=scenario.name,
        first_day=min(days),
        days=(max(days) - min(days)).days + 1,
        timezone=scenario.timezone,
        travel=scenario.travel,
        tasks=[task.model_copy(update=plain) for task in scenario.tasks],
        shift_types=kinds,
    )


def _spells(setting: Setting) -> Iterator[tuple[int, int]]:
    """Two spells are apart if a worker can go home between them, whatever the starts."""
    minute, trip = setting.calendar.minute, setting.trip
    spans = sorted(
        (
            minute(task.start) - trip(None, task.location),
            minute(task.last_start) + task.length + trip(task.location, None),
        )
        for task in setting.scenario.tasks
    )
    first, last = spans[0]
    for leave, back in spans:
        if leave >= last + 180:
            yield first, last
            first = leave
        last = max(last, back)
    yield first, last


def held_to(tours: Scenario, plan: Plan, penalty: float) -> Scenario:
    """With no more tours than the plan has, which then cost nothing."""
    counts = Counter(shift.type for shift in plan.shifts)
    update = {
        "shift_types": [kind.model_copy(update={"cost": 0}) for kind in tours.shift_types],
        "shift_limits": [
            ShiftLimit(id=kind.id, shift_types=[kind.id], max=counts[kind.id])
            for kind in tours.shift_types
        ],
        "penalties": tours.penalties.model_copy(
            update={"shift_limit": penalty, "unassigned_minute": penalty}
        ),
    }
    return tours.model_copy(update=update)


def busy_times(setting: Setting, plan: Plan) -> Iterator[Busy]:
    tasks = {task.id: task for task in setting.scenario.tasks}
    for shift in plan.shifts:
        place = None
        for activity in shift.activities:
            task, start = tasks[activity.task or ""], setting.calendar.minute(activity.start)
            yield Busy(task, start - setting.trip(place, task.location), start)
            place = task.location


def sum_of_squares(setting: Setting, plan: Plan) -> int:
    load = Counter(
        m
        for task, leave, start in busy_times(setting, plan)
        for m in range(leave, start + task.length)
    )
    return sum(count * count for count in load.values())


def least_sum_of_squares(setting: Setting) -> int:
    """A proven bound, which leaves out travel, tours and crews.

    For any curve c, a workload w has w * w >= 2 * c * w - c * c in each minute. The right side is
    least with each task where c is lowest. Frank and Wolfe's method finds a good c.
    """
    minute, tasks = setting.calendar.minute, setting.scenario.tasks
    origin = min(minute(task.start) for task in tasks)
    shapes = Counter[tuple[int, int, int]]()
    for task in tasks:
        shapes[minute(task.start) - origin, minute(task.last_start) - origin, task.length] += (
            task.workers
        )
    curve = np.zeros(max(last + length for _, last, length in shapes))
    best = 0.0
    for number in range(_ROUNDS_OF_THE_BOUND):
        load = _lowest(curve, shapes)
        best = max(best, float(2 * curve @ load - curve @ curve))
        way = load - curve
        curve += way * (np.clip(-(curve @ way) / (way @ way), 0, 1) if number and way.any() else 1)
    return int(np.ceil(best * (1 - 1e-9)))


def _lowest(
    curve: NDArray[np.float64], shapes: Counter[tuple[int, int, int]]
) -> NDArray[np.float64]:
    sums, changes = np.concatenate(([0], np.cumsum(curve))), np.zeros(len(curve) + 1)
    for (first, last, length), count in shapes.items():
        if first < last:
            first += int(
                (sums[first + length : last + length + 1] - sums[first : last + 1]).argmin()
            )
        changes[first] += count
        changes[first + length] -= count
    return np.cumsum(changes[:-1])
