"""Checks within one shift: its type, its breaks, its trips and its qualifications."""

from __future__ import annotations

from collections.abc import Iterator

from cpshift.check.facts import Duty, Entry, Facts
from cpshift.model.calendar import Option
from cpshift.model.errors import suggestion
from cpshift.model.plan import Shift
from cpshift.model.scenario import Task
from cpshift.model.violation import Violation


class ShiftCheck:
    """Reads one shift into `duty`, and gathers what is wrong with it in `violations`."""

    def __init__(self, facts: Facts, shift: Shift) -> None:
        self._facts = facts
        self._at = facts.calendar.text
        self.duty = Duty(shift)
        self.violations = list(self._read_activities())
        self.violations += self._read_type()
        self.violations += self._qualifications()

    def _fault(self, constraint: str, message: str, task: str | None = None) -> Violation:
        return Violation(
            constraint=constraint, message=message, shift=self.duty.shift.id, task=task
        )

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

    def _read_type(self) -> list[Violation]:
        """Of the shifts that the entry may mean, takes the cheapest with the fewest faults."""
        shift, facts = self.duty.shift, self._facts
        if shift.type not in facts.types:
            remedy = suggestion(shift.type, facts.types)
            return [self._fault("shift_type", f"there is no shift type {shift.type!r}; {remedy}")]
        options = facts.options.get((shift.type, shift.day), [])
        if not options:
            return [self._fault("shift_type", f"type {shift.type} is not offered on {shift.day}")]
        if facts.types[shift.type].is_family:
            start, end = (at and facts.calendar.minute(at) for at in (shift.start, shift.end))
            options = [o for o in options if start in (None, o.start) and end in (None, o.end)]
        if not options:
            return [self._fault("shift_type", f"family {shift.type} has no such start and end")]
        judged = [([*self._breaks(option), *self._timing(option)], option) for option in options]
        faults, self.duty.option = min(judged, key=lambda pair: (len(pair[0]), pair[1].cost))
        return faults

    def _breaks(self, option: Option) -> Iterator[Violation]:
        due, taken = self._due_breaks(option), self.duty.breaks
        rules = [option.shift_type.breaks[number] for number in due]
        if len(taken) != len(rules):
            yield self._fault("breaks", f"has {len(taken)} breaks, but its type has {len(rules)}")
        for at, (rule, entry) in enumerate(zip(rules, taken, strict=False)):
            name = f"break {at + 1}"
            if entry.end - entry.start != rule.length:
                message = f"{name} lasts {entry.end - entry.start} minutes, not {rule.length}"
                yield self._fault("breaks", message)
            first, last = option.start + rule.earliest, option.start + rule.latest
            if not first <= entry.start <= last:
                window = f"its window {self._at(first)} to {self._at(last)}"
                yield self._fault(
                    "breaks", f"{name} at {self._at(entry.start)} is outside {window}"
                )
            follows = at and due[at - 1] == due[at] - 1
            if follows and 0 <= (gap := entry.start - taken[at - 1].end) < rule.gap_before:
                message = f"{name} comes {gap} minutes after the last, but needs {rule.gap_before}"
                yield self._fault("breaks", message)

    def _timing(self, option: Option) -> Iterator[Violation]:
        free, place = option.start, None
        previous: Task | None = None  # the task directly before, with no break between
        doing = "the shift's start"
        self.duty.overlap = 0
        for start, end, task, _ in self.duty.entries:
            if task is None:
                if start < free:
                    message = f"the break at {self._at(start)} is before {doing}, {self._at(free)}"
                    yield self._fault("breaks", message, previous.id if previous else None)
                free, previous, doing = end, None, "the end of the break"
                continue
            arrival = free + self._facts.trip(place, task.location)
            allowed = min(_allowance(previous), _allowance(task)) if previous else 0
            if start < arrival - allowed:
                message = (
                    f"starts at {self._at(start)}, but after {doing} the worker cannot be there"
                    f" before {self._at(arrival - allowed)}"
                )
                yield self._fault("travel", message, task.id)
            self.duty.overlap += max(0, arrival - start)
            free, place, previous, doing = end, task.location, task, f"the end of task {task.id}"
        back = free + self._facts.trip(place, None)
        if back > option.end:
            message = f"ends at {self._at(option.end)}, but the worker is back at {self._at(back)}"
            yield self._fault("shift_end", message, previous.id if previous else None)

    def _qualifications(self) -> Iterator[Violation]:
        held, rules = self.duty.qualifications, self._facts.scenario.qualifications
        shift_type = self._facts.types.get(self.duty.shift.type)
        if shift_type is not None and shift_type.qualifications is not None:
            for name in sorted(held.difference(shift_type.qualifications)):
                message = f"needs qualification {name}, which type {shift_type.id} may not hold"
                yield self._fault("qualifications", message, self._last_to_bring({name}))
        if rules.max_per_shift is not None and len(held) > rules.max_per_shift:
            names = ", ".join(sorted(held))
            message = f"holds {len(held)} qualifications ({names}), above {rules.max_per_shift}"
            yield self._fault("qualifications", message, self._last_to_bring(held))
        for group in rules.incompatible:
            if held.issuperset(group):
                message = f"holds the incompatible qualifications {', '.join(group)}"
                yield self._fault("qualifications", message, self._last_to_bring(set(group)))

    def _last_to_bring(self, names: set[str]) -> str | None:
        """The task with which the shift comes to hold all of these qualifications."""
        for entry in self.duty.entries:
            if entry.task and not (names := names.difference(entry.task.qualifications)):
                return entry.task.id
        return None


def _allowance(task: Task) -> int:
    return min(task.max_overlap, min(task.min_split or task.length, task.length) // 2)
