"""Site rules on a design, where work on a curve is shown to them as tasks.

Such work has no id, place or attributes. A rule that asks for those is run on the real tasks alone,
and is named.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from itertools import groupby

from cpshift.api.rulebook import BoundRule
from cpshift.api.views import ShiftView
from cpshift.check.facts import Duty, Entry
from cpshift.model.calendar import Option
from cpshift.model.curves import Curves
from cpshift.model.errors import PluginError
from cpshift.model.scenario import Task
from cpshift.model.violation import Violation

Shown = tuple[Option, ShiftView]


@lru_cache(1024)
def _work(length: int) -> Task:
    return Task(id="work", start=datetime(2000, 1, 1), length=length)


def view_of(
    curves: Curves, name: str, option: Option, entries: Iterable[Entry], work: bool
) -> ShiftView:
    """With `work`, all working time that is no task, trip or break is a task too."""
    role, view = curves.roles[option.shift_type.id], ShiftView(curves.setting, name, option, None)
    free, closing = option.start + role.preparation, option.end - role.wrap_up

    def work_until(minute: int) -> None:
        if work and role.curves and (length := min(minute, closing) - free) > 0:
            view._add(_work(length), free, length, True)

    for start, end, task, _ in entries:
        leave, back = curves.away(task) if task else (start, end)
        work_until(leave)
        view._add(task, start, end - start, True)
        free = max(free, back)
    work_until(closing)
    return view


class DesignRules:
    """`on_work` are the rules that see the curves' work, and `on_tasks` those that cannot."""

    def __init__(
        self, curves: Curves, rules: Sequence[BoundRule], options: Sequence[Option]
    ) -> None:
        self._curves = curves
        samples = [next(group) for _, group in groupby(options, lambda o: (o.shift_type.id, o.day))]
        asking = [rule for rule in rules if self._asks_for_details(rule, samples)]
        self.on_work = [rule for rule in rules if rule not in asking]
        self.on_tasks = asking if curves.setting.scenario.tasks else []
        fate = "applies to the tasks alone" if self.on_tasks else "does not apply"
        self.notes = [
            f"rule {rule.label} {fate}: it asks for ids, places or attributes, which curves lack"
            for rule in asking
        ]

    def shown(self, duties: Iterable[Duty], work: bool) -> list[Shown]:
        return [
            (duty.option, view_of(self._curves, duty.shift.id, duty.option, duty.entries, work))
            for duty in duties
            if duty.option and (work or any(entry.task for entry in duty.entries))
        ]

    def broken(
        self, duties: Sequence[Duty], about_shifts: bool | None = None
    ) -> Iterator[tuple[Violation, float | None]]:
        """Each violation with its rule's weight, of the rules of one kind or of both."""
        for rules, work in ((self.on_work, True), (self.on_tasks, False)):
            rules = [rule for rule in rules if about_shifts in (None, rule.is_about_shifts)]
            shifts = self.shown(duties, work) if rules else []
            for rule in rules:
                for _, views, violations in rule.findings(shifts):
                    for one in violations:
                        shift = views[0].id if rule.is_about_shifts else one.shift
                        task = None if one.task == "work" else one.task
                        message = f"rule {rule.label}: {one.message}"
                        yield (
                            replace(one, shift=shift, task=task, message=message),
                            rule.rule.weight,
                        )

    def _asks_for_details(self, rule: BoundRule, samples: Sequence[Option]) -> bool:
        curves, shifts = self._curves, list[Shown]()
        for option in samples:
            pairs = zip(curves.break_starts(option), option.shift_type.breaks, strict=True)
            breaks = [Entry(starts[0], starts[0] + one.length, None, 0) for starts, one in pairs]
            shifts.append((option, view_of(curves, f"#{len(shifts)}", option, breaks, True)))
        try:
            list(rule.findings(shifts))
        except PluginError:  # it may count on an attribute
            if not any(view._read_details() for _, view in shifts):
                raise
        return any(view._read_details() for _, view in shifts)
