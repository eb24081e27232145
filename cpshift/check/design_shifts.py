"""Checks within one shift of a design, and works out which curve it serves in each step."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from cpshift.api.facts import Facts
from cpshift.api.feature_set import FeatureSet
from cpshift.check.shifts import ShiftCheck
from cpshift.model.calendar import Option
from cpshift.model.curves import Curves
from cpshift.model.errors import suggestion
from cpshift.model.plan import Shift
from cpshift.model.violation import Violation


class DesignShiftCheck(ShiftCheck):
    """In a design, work is timed in whole steps, and a worker is at the depot between tasks."""

    def __init__(self, facts: Facts, features: FeatureSet, curves: Curves, shift: Shift) -> None:
        self._curves = curves
        super().__init__(facts, features, shift)
        if self.duty.option is not None:
            self.violations += self._serve(self.duty.option)

    def _stretch(self, name: str, start: int, end: int) -> Iterator[Violation]:
        if name in self._curves.names:
            self.duty.stretches.append((start, end, self._curves.names.index(name)))
        else:
            remedy = suggestion(name, self._curves.names)
            yield self._fault("curves", f"there is no curve {name!r}; {remedy}")

    def _due_breaks(self, option: Option) -> list[int]:
        """A break that a task may stand in for is due only if it is taken all the same."""
        tasks = self.duty.tasks
        taken, due = self.duty.breaks, list[int]()
        for number, rule in enumerate(option.shift_type.breaks):
            is_taken = any(
                rule.earliest <= one.start - option.start <= rule.latest
                and one.end - one.start == rule.length
                for one in taken[len(due) : len(due) + 1]
            )
            if is_taken or not any(self._curves.stands_in(t, option, number) for t in tasks):
                due.append(number)
        return due

    def _timing(self, option: Option) -> Iterator[Violation]:
        curves, role = self._curves, self._curves.roles[option.shift_type.id]
        if not curves.offers(option):
            yield self._fault("shift_type", "in a cycle, no shift starts before the first day")
        starts = curves.break_starts(option)
        for number, entry in zip(self.duty.due_breaks, self.duty.breaks, strict=False):
            if entry.start % curves.step and entry.start != starts[number][0]:
                text = f"the break at {self._at(entry.start)} starts within a step of the demand"
                yield self._fault("breaks", text)
        for before, after in pairwise(self.duty.breaks):
            if after.start - after.start % curves.step < before.end:
                text = f"the break at {self._at(after.start)} shares a step with the one before"
                yield self._fault("breaks", text)
        if self.duty.breaks and self.duty.breaks[-1].end > option.end:
            yield self._fault("breaks", "a break lasts beyond the shift's end")
        taken = {step for one in self.duty.breaks for step in curves.touched(one.start, one.end)}
        for task in self.duty.tasks:
            leave, back = curves.away(task)
            if leave < option.start + role.preparation or back > option.end - role.wrap_up:
                yield self._fault("shift_end", "it lies outside the working hours", task.id)
            if not taken.isdisjoint(curves.touched(leave, back)):
                yield self._fault("travel", "it shares a step with a break or a task", task.id)
            taken.update(curves.touched(leave, back))

    def _serve(self, option: Option) -> Iterator[Violation]:
        curves, duty = self._curves, self.duty
        able = curves.roles[option.shift_type.id].curves
        spans = (curves.away(e.task) if e.task else (e.start, e.end) for e in duty.entries)
        free = curves.free_steps(option, spans)
        if len(able) == 1 and not duty.stretches:
            duty.serves = dict.fromkeys(sorted(free), able[0])
            return
        for start, end, curve in duty.stretches:
            name, steps = curves.names[curve], curves.touched(start, end)
            if curve not in able:
                yield self._fault("curves", f"type {option.shift_type.id} cannot serve {name}")
            if start % curves.step or end % curves.step or not free.issuperset(steps):
                text = (
                    f"serves {name} from {self._at(start)}, but is not free for those whole steps"
                )
                yield self._fault("curves", text)
            duty.serves |= dict.fromkeys(free.intersection(steps), curve)
            free.difference_update(steps)
        if free and able:
            text = f"does not say which curve it serves at {self._at(min(free) * curves.step)}"
            yield self._fault("curves", text)
        if curves.design.switching == "free":
            return
        for step, curve in duty.serves.items():
            if duty.serves.get(step - 1, curve) != curve:
                text = f"changes curve at {self._at(step * curves.step)}, after no break or task"
                yield self._fault("curves", text)
