"""A scenario's work as tours: shifts without breaks that last as long as the work goes on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario, ShiftLimit, ShiftType, Task
from cpshift.model.setting import Setting

_BETWEEN_SPELLS = 180  # minutes without work, at least
_BEFORE_THE_CLOCKS_CHANGE = 120  # minutes
# Keys of a task.
_NOT_FOR_TOURS = ("qualifications", "subcrew", "min_split", "max_overlap", "priority")


class Busy(NamedTuple):
    """A seat is worked on from `leave`, when its worker sets out for it, to the task's end."""

    task: Task
    leave: int
    start: int


def as_tours(scenario: Scenario) -> Scenario:
    """There is one type of tour for each spell of work, such as a day. Only crews still bind."""
    setting = Setting(scenario)
    days = [start.date() for task in scenario.tasks for start in (task.start, task.last_start)]
    spells = enumerate(_spells(setting), 1)
    return Scenario.model_construct(
        name=scenario.name,
        first_day=min(days),
        days=(max(days) - min(days)).days + 1,
        timezone=scenario.timezone,
        travel=scenario.travel and scenario.travel.model_copy(update={"cost_per_minute": 0}),
        tasks=[_plain(task) for task in scenario.tasks],
        shift_types=[_tour_type(setting, number, *spell) for number, spell in spells],
    )


def _plain(task: Task) -> Task:
    """It has none of the fields that a site's feature adds, either."""
    kept = {key: getattr(task, key) for key in Task.model_fields if key not in _NOT_FOR_TOURS}
    return Task.model_construct(**kept)


def _tour_type(setting: Setting, number: int, first: int, last: int) -> ShiftType:
    """A type's start is a time on the clock, so it must not be one that happens twice."""
    if setting.calendar.doubt(setting.instant(first).replace(tzinfo=None)):
        first -= _BEFORE_THE_CLOCKS_CHANGE
    begin = setting.instant(first)
    return ShiftType.model_construct(
        id=f"spell {number}",
        start=begin.time(),
        length=last - first,
        cost=1,
        days=[str(begin.date())],
    )


def _spells(setting: Setting) -> Iterator[tuple[int, int]]:
    """Each one's first and last minute. They are apart if a worker can always go home between."""
    minute, trip = setting.calendar.minute, setting.trip
    spans = sorted(
        (
            minute(task.start) - trip(None, task.location),
            minute(task.last_start) + task.length + trip(task.last_location, None),
        )
        for task in setting.scenario.tasks
    )
    first, last = spans[0]
    for leave, back in spans:
        if leave >= last + _BETWEEN_SPELLS:
            yield first, last
            first = leave
        last = max(last, back)
    yield first, last


def held_to(tours: Scenario, plan: Plan, penalty: float) -> Scenario:
    """Tours cost nothing up to the plan's number. Any more, and uncovered work, cost `penalty`."""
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
            place = task.last_location


def sum_of_squares(setting: Setting, plan: Plan) -> int:
    """Over all minutes, of the number of workers who are at a task or on their way to one."""
    load = Counter[int]()
    for task, leave, start in busy_times(setting, plan):
        load.update(range(leave, start + task.length))
    return sum(count * count for count in load.values())
