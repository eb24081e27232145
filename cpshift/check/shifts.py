"""Checks within one shift: its type, the time for its trips, and what the features ask of it."""

from __future__ import annotations

from collections.abc import Iterator

from cpshift.api.facts import Duty, Entry, Facts
from cpshift.api.feature_set import FeatureSet
from cpshift.model.calendar import Option
from cpshift.model.errors import suggestion
from cpshift.model.plan import Shift
from cpshift.model.scenario import Task
from cpshift.model.violation import Violation


class ShiftCheck:
    """Reads one shift into `duty`, and gathers what is wrong with it in `violations`."""

    def __init__(self, facts: Facts, features: FeatureSet, shift: Shift) -> None:
        self._facts = facts
        self._features = features
        self._at = facts.calendar.text
        self.duty = Duty(shift)
        self._fault = self.duty.violation
        self.violations = list(self._read_activities())
        options = self._options()
        if len(options) > 1:  # it is taken to mean the cheapest of those with the fewest faults
            options = [min(options, key=lambda option: (len(self._as(option)), option.cost))]
        self.violations += self._as(options[0]) if options else features.check_shift(self.duty)

    def _as(self, option: Option) -> list[Violation]:
        """Takes the shift to be this option, and returns what is then wrong with it."""
        self.duty.option, self.duty.due_breaks = option, self._due_breaks(option)
        timing = list(self._timing(option))
        return self._features.check_shift(self.duty) + timing

    def _read_activities(self) -> Iterator[Violation]:
        entries = self.duty.entries
        for activity in self.duty.shift.activities:
            task = self._facts.tasks.get(activity.task) if activity.task else None
            if activity.task and task is None:
                yield self._fault("unknown_task", "the scenario has no such task", activity.task)
                continue
            start = self._facts.calendar.minute(activity.start)
            if activity.curve is not None:
                yield from self._stretch(activity.curve, start, start + activity.length)
                continue
            if entries and start < entries[-1].start:
                message = f"the activity at {self._at(start)} is listed out of time order"
                yield self._fault("order", message, activity.task)
            entries.append(Entry(start, start + activity.length, task, activity.seat_number))
        entries.sort(key=lambda entry: entry.start)

    def _stretch(self, name: str, start: int, end: int) -> Iterator[Violation]:
        yield self._fault("curves", f"it serves the curve {name!r}, but the plan is one of tasks")

    def _due_breaks(self, option: Option) -> list[int]:
        return list(range(len(option.shift_type.breaks)))

    def _options(self) -> list[Option]:
        """The shifts on offer that the plan's entry may mean. If there is none, it says why."""
        shift, facts = self.duty.shift, self._facts
        options = facts.options.get((shift.type, shift.day), [])
        if shift.type not in facts.types:
            fault = f"there is no shift type {shift.type!r}; {suggestion(shift.type, facts.types)}"
        elif not options:
            fault = f"type {shift.type} is not offered on {shift.day}"
        elif not facts.types[shift.type].is_family:
            return options
        else:
            start, end = (at and facts.calendar.minute(at) for at in (shift.start, shift.end))
            fitting = [o for o in options if start in (None, o.start) and end in (None, o.end)]
            if fitting:
                return fitting
            fault = f"family {shift.type} has no such start and end"
        self.violations.append(self._fault("shift_type", fault))
        return []

    def _timing(self, option: Option) -> Iterator[Violation]:
        free, place = option.start, None
        previous: Task | None = None  # the task directly before, with no break between
        doing = "the shift's start"
        self.duty.overlap = self.duty.travel = 0
        for start, end, task, _ in self.duty.entries:
            if task is None:
                if start < free:
                    message = f"the break at {self._at(start)} is before {doing}, {self._at(free)}"
                    yield self._fault("breaks", message, previous.id if previous else None)
                free, previous, doing = end, None, "the end of the break"
                continue
            arrival = free + self._facts.trip(place, task.location)
            self.duty.travel += arrival - free
            allowed = self._features.leeway(previous, task) if previous and start < arrival else 0
            if start < arrival - allowed:
                message = (
                    f"starts at {self._at(start)}, but after {doing} the worker cannot be there"
                    f" before {self._at(arrival - allowed)}"
                )
                yield self._fault("travel", message, task.id)
            self.duty.overlap += max(0, arrival - start)
            free, place, previous, doing = (
                end,
                task.last_location,
                task,
                f"the end of task {task.id}",
            )
        back = free + self._facts.trip(place, None)
        self.duty.travel += back - free
        if back > option.end:
            message = f"ends at {self._at(option.end)}, but the worker is back at {self._at(back)}"
            yield self._fault("shift_end", message, previous.id if previous else None)
