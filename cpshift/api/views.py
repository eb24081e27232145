"""What a rule sees: shifts with concrete times. Everything here is read-only.

A view notes which of its aspects were read. If a rule fails without looking at the times, the
search knows that no other timetable can help, and does not try one.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from datetime import date, datetime
from types import MappingProxyType
from typing import NamedTuple

from cpshift.model.calendar import Option
from cpshift.model.errors import PluginError
from cpshift.model.period import Owner
from cpshift.model.scenario import Task
from cpshift.model.setting import Setting

READ_OPTION = 1  # the shift's type, start or end
READ_BREAKS = 2  # which breaks there are, and between which tasks
READ_BREAK_TIMES = 4
READ_TASK_TIMES = 8
# What a verdict can depend on besides, which no other timetable would change.
READ_WORK = 16  # the minutes of work
READ_ROUTE = 32  # anything else about the tasks, or the names of the shift and its team
READ_LENGTH = 64  # of an activity
READ_PERSON = 128
# The same as C constants.
_READ_OPTION, _READ_WORK, _READ_ROUTE, _READ_LENGTH = (
    READ_OPTION,
    READ_WORK,
    READ_ROUTE,
    READ_LENGTH,
)


class Reads:
    def __init__(self) -> None:
        self.aspects = self.content = 0
        self.details = False  # whether an id, a place, a qualification or an attribute was read


class ActivityView:
    """A task or a break. `start` and `end` are datetimes, `length` is minutes."""

    _length: int
    _location: str | None
    _end_location: str | None
    _minute: int
    _shift_start: int
    _aspect: int
    _setting: Setting
    _reads: Reads

    @property
    def length(self) -> int:
        self._reads.content |= _READ_LENGTH
        return self._length

    @property
    def location(self) -> str | None:
        self._reads.details = True
        self._reads.content |= _READ_ROUTE
        return self._location

    @property
    def end_location(self) -> str | None:
        """Where it leaves the worker. It is the `location`, but for a task such as towing."""
        self._reads.details = True
        self._reads.content |= _READ_ROUTE
        return self._end_location

    @property
    def start(self) -> datetime:
        self._reads.aspects |= self._aspect
        return self._setting.instant(self._minute)

    @property
    def end(self) -> datetime:
        self._reads.aspects |= self._aspect
        return self._setting.instant(self._minute + self.length)

    def _seen_minute(self) -> int:
        """Its start on the plan's clock."""
        self._reads.aspects |= self._aspect
        return self._minute

    @property
    def offset(self) -> int:
        """The minutes from the shift's start to its own."""
        self._reads.aspects |= self._aspect | _READ_OPTION
        return self._minute - self._shift_start


class BreakView(ActivityView):
    """Its `location` is where the worker last was."""

    def __repr__(self) -> str:
        return f"<break {self.start:%H:%M}-{self.end:%H:%M}>"


class TaskView(ActivityView):
    """A task, or the part of it that this shift does in one go."""

    _task: Task

    @property
    def id(self) -> str:
        self._reads.details = True
        return self._task.id

    def _name(self) -> str:
        """Its id, for a message. That is no reading of it."""
        return self._task.id

    @property
    def qualifications(self) -> tuple[str, ...]:
        self._reads.details = True
        return tuple(self._task.qualifications)

    @property
    def attributes(self) -> Mapping[str, int | float | str]:
        self._reads.details = True
        return MappingProxyType(self._task.attributes)

    @property
    def workers(self) -> int:
        return self._task.workers

    @property
    def priority(self) -> float:
        self._reads.details = True
        return self._task.priority

    @property
    def whole_length(self) -> int:
        """More than `length` for a part of a split task."""
        return self._task.length

    def __repr__(self) -> str:
        return f"<task {self._task.id} {self.start:%H:%M}-{self.end:%H:%M}>"


class Trip(NamedTuple):
    origin: str | None
    destination: str | None
    minutes: int


class Gap(NamedTuple):
    """The time between two activities. None stands for the shift's start or end."""

    before: ActivityView | None
    after: ActivityView | None
    minutes: int  # negative where tasks overlap
    travel: int

    @property
    def idle(self) -> int:
        return max(0, self.minutes - self.travel)


class PersonView(NamedTuple):
    """Who works a shift. `skills` are those that are listed, less any that expire too soon."""

    id: str
    name: str
    contract: str | None
    skills: frozenset[str]


class NoPersonError(PluginError):
    """A rule has asked for the person of a shift that has none. The rule then does not apply."""


class ShiftView:
    """One shift. While the search runs, `id` and `team` are provisional."""

    def __init__(
        self,
        setting: Setting,
        id: str,
        option: Option,
        team: str | None,
        owner: Owner | None = None,
    ) -> None:
        self._id = id
        self._owner = owner
        self._team = team
        self._setting = setting
        self._option = option
        self._start = option.start
        self._place = setting.depot
        self._reads = Reads()
        self._activities: list[ActivityView] = []
        self._tasks: list[TaskView] = []
        self._breaks: list[BreakView] = []
        self._work_minutes = self._break_minutes = 0

    def _add(self, task: Task | None, start: int, length: int, movable: bool) -> None:
        """Appends an activity; a break has no task."""
        activity: ActivityView
        if task is None:
            activity = BreakView.__new__(BreakView)
            activity._aspect = READ_BREAK_TIMES
            self._breaks.append(activity)
            self._break_minutes += length
        else:
            activity = view = TaskView.__new__(TaskView)
            view._task = task
            view._aspect = READ_TASK_TIMES if movable else 0
            self._place = task.location or self._setting.depot
            self._tasks.append(view)
            self._work_minutes += length
        activity._length = length
        activity._location = self._place
        if task is not None and task.end_location is not None:
            self._place = task.end_location
        activity._end_location = self._place
        activity._minute = start
        activity._shift_start = self._start
        activity._setting = self._setting
        activity._reads = self._reads
        self._activities.append(activity)

    def _aspects_read(self) -> int:
        return self._reads.aspects

    def _all_read(self) -> int:
        return self._reads.aspects | self._reads.content

    def _read_details(self) -> bool:
        return self._reads.details

    def _get_setting(self) -> Setting:
        return self._setting

    def _seen_option(self) -> Option:
        self._reads.aspects |= _READ_OPTION
        return self._option

    @property
    def id(self) -> str:
        self._reads.content |= _READ_ROUTE
        return self._id

    @property
    def team(self) -> str | None:
        self._reads.content |= _READ_ROUTE
        return self._team

    @property
    def person(self) -> PersonView:
        """A rule that reads this applies only to plans with people."""
        self._reads.content |= READ_PERSON
        if (owner := self._owner) is None:
            raise NoPersonError("a rule reads the person of a shift that has none")
        option = self._seen_option() if owner.expiries else self._option
        skills = [name for name in owner.terms.skills or () if owner.holds(name, option)]
        name = owner.person.name if owner.person else ""
        return PersonView(owner.id, name, owner.contract, frozenset(skills))

    @property
    def work_minutes(self) -> int:
        self._reads.content |= _READ_WORK
        return self._work_minutes

    @property
    def day(self) -> date:
        return self._option.day

    @property
    def type(self) -> str:
        return self._seen_option().shift_type.id

    @property
    def start(self) -> datetime:
        return self._setting.instant(self._seen_option().start)

    @property
    def end(self) -> datetime:
        return self._setting.instant(self._seen_option().end)

    @property
    def length(self) -> int:
        return self._seen_option().end - self._start

    @property
    def tasks(self) -> tuple[TaskView, ...]:
        self._reads.content |= _READ_ROUTE
        return tuple(self._tasks)

    @property
    def activities(self) -> tuple[ActivityView, ...]:
        """Tasks and breaks, in time order."""
        self._reads.aspects |= READ_BREAKS
        self._reads.content |= _READ_ROUTE
        return tuple(self._activities)

    @property
    def breaks(self) -> tuple[BreakView, ...]:
        self._reads.aspects |= READ_BREAKS
        return tuple(self._breaks)

    @property
    def break_minutes(self) -> int:
        self._reads.aspects |= READ_BREAKS
        return self._break_minutes

    @property
    def qualifications(self) -> frozenset[str]:
        return frozenset([name for task in self.tasks for name in task.qualifications])

    @property
    def trips(self) -> tuple[Trip, ...]:
        """From the depot to each task in turn, and back."""
        depot = self._setting.depot
        origins = [depot, *[task.end_location for task in self.tasks]]
        goals = [*[task.location for task in self.tasks], depot]
        return tuple([Trip(a, b, self.trip(a, b)) for a, b in zip(origins, goals, strict=True)])

    @property
    def travel_minutes(self) -> int:
        return sum([trip.minutes for trip in self.trips])

    @property
    def gaps(self) -> tuple[Gap, ...]:
        """One before each activity, and one before the shift's end."""
        return self._find_gaps()

    def _find_gaps(self) -> tuple[Gap, ...]:
        self._reads.aspects |= READ_OPTION | READ_BREAKS
        self._reads.content |= _READ_ROUTE
        gaps = []
        before: ActivityView | None = None
        free, place = self._start, self._setting.depot
        for after in self._activities:
            self._reads.aspects |= after._aspect
            travel = self.trip(place, after._location) if isinstance(after, TaskView) else 0
            gaps.append(Gap(before, after, after._minute - free, travel))
            before, free, place = after, after._minute + after._length, after._end_location
        gaps.append(Gap(before, None, self._option.end - free, self.trip(place, None)))
        return tuple(gaps)

    @property
    def idle_minutes(self) -> int:
        return sum([gap.idle for gap in self.gaps])

    def trip(self, origin: str | None, destination: str | None) -> int:
        """The travel minutes between any two locations; None is the depot."""
        return self._setting.trip(origin, destination)

    def __repr__(self) -> str:
        doing = [repr(activity).strip("<>") for activity in self.activities] or ["empty"]
        return f"{self.type} on {self.day}: {', '.join(doing)}"


class PlanView(NamedTuple):
    """The shifts of one group, by their start. See `PlanRule.groups`."""

    shifts: tuple[ShiftView, ...]
    group: Hashable = None
