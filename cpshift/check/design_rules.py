"""Site rules on shifts whose tasks are not known, because they serve demand curves or counts.

A rule is written for tasks, so it is shown a stand-in: a task that fills the time between the
breaks. That is an approximation. A rule that refuses the stand-in might accept the real work, so
each verdict is *exact* or not, and a bound or a proof of infeasibility may rest only on exact ones.

The stand-in has no id, place or attributes. A rule that asks for those is run on the real tasks
alone, and is named in the notes.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from itertools import groupby
from typing import cast

from cpshift.api.facts import Duty, Entry
from cpshift.api.lines import LineView
from cpshift.api.rulebook import BoundRule
from cpshift.api.views import PlanView, ShiftView
from cpshift.check.rules import violations_of
from cpshift.model.calendar import Option
from cpshift.model.curves import Curves
from cpshift.model.errors import PluginError
from cpshift.model.scenario import Task
from cpshift.model.setting import Setting
from cpshift.model.violation import Violation

Shown = tuple[Option, ShiftView]
Span = tuple[int, int]  # from one minute until another
_WORK = "work"  # the id of a stand-in
# The members of a `ShiftView` that are the same whichever tasks the shift has.
_WHATEVER_THE_WORK = {
    "id",
    "team",
    "type",
    "day",
    "start",
    "end",
    "length",
    "breaks",
    "break_minutes",
    "trip",
    "_seen_option",  # declared limits read the shift's hours through these two
    "_get_setting",
}


@lru_cache(1024)
def _stand_in(model: type[Task], length: int) -> Task:
    return model.model_construct(id=_WORK, start=datetime(2000, 1, 1), length=length)


class FilledShift:
    """A shift with real tasks and breaks (`entries`), and a stand-in task in each of `spans`.

    To a rule it passes for its `view`, a class that cannot be subclassed. `was_work_read` tells
    whether the rule has looked at anything that other work in the shift could alter.
    """

    def __init__(
        self,
        setting: Setting,
        name: str,
        option: Option,
        entries: Sequence[Entry],
        spans: Sequence[Span],
    ) -> None:
        self.setting, self.option, self.entries, self.spans = setting, option, entries, spans
        self.view, self.was_work_read = ShiftView(setting, name, option, None), False
        model = setting._extension.model(Task)
        stand_ins = [Entry(start, end, _stand_in(model, end - start), 0) for start, end in spans]
        for start, end, task, _ in sorted([*entries, *stand_ins], key=lambda entry: entry.start):
            self.view._add(task, start, end - start, True)

    def refilled(self, spans: Sequence[Span]) -> FilledShift:
        """The same shift, with stand-ins in other spans."""
        return FilledShift(self.setting, self.view.id, self.option, self.entries, spans)

    @property  # type: ignore[misc]
    def __class__(self) -> type[ShiftView]:  # type: ignore[override]
        return ShiftView

    def __getattr__(self, name: str) -> object:
        self.was_work_read |= name not in _WHATEVER_THE_WORK
        return getattr(self.view, name)

    def __repr__(self) -> str:
        return repr(self.view)


def break_entries(breaks: Iterable[tuple[int, int]]) -> list[Entry]:
    """From the start and the length of each."""
    return [Entry(start, start + length, None, 0) for start, length in breaks]


def free_spans(start: int, end: int, busy: Iterable[Span]) -> list[Span]:
    """What is left from `start` to `end` without the `busy` spans, which are in time order."""
    spans = []
    for leave, back in [*busy, (end, end)]:
        if start < min(leave, end):
            spans.append((start, min(leave, end)))
        start = max(start, back)
    return spans


def view_of(
    curves: Curves, name: str, option: Option, entries: Iterable[Entry], work: bool
) -> ShiftView:
    """With `work`, all working time that is no task, trip or break is a stand-in task."""
    role, entries, spans = curves.roles[option.shift_type.id], list(entries), []
    if work and role.curves:
        busy = [curves.away(task) if task else (start, end) for start, end, task, _ in entries]
        spans = free_spans(option.start + role.preparation, option.end - role.wrap_up, busy)
    return cast(ShiftView, FilledShift(curves.setting, name, option, entries, spans))


def milder(first: list[Violation], second: list[Violation]) -> list[Violation]:
    """Of two verdicts on one shift, the one that is lawful or else cheaper."""
    return min(first, second, key=lambda found: (bool(found), sum(one.amount for one in found)))


class _RuleOnCurves(BoundRule):
    """A shift rule that notes whether its verdicts are exact.

    A shift that it refuses gets a second reading, in which the worker is idle wherever there is no
    demand to serve. Either way of working covers the same demand, so the milder verdict counts.
    """

    def __init__(self, bound: BoundRule, curves: Curves) -> None:
        super().__init__(bound.rule, "", bound.label)
        self.title, self._curves = bound.title, curves
        self.is_exact = True

    def check(self, subject: ShiftView | PlanView | LineView) -> list[Violation]:
        shift = cast(FilledShift, subject)
        shift.was_work_read = False
        found = super().check(subject)
        if not (found and shift.was_work_read and shift.spans):
            return found
        if (needed := list(self._with_demand(shift))) != shift.spans:
            second = self._attempt(shift.refilled(needed))
            found = found if second is None else milder(found, second)
        if found and self.is_exact:
            # A monotone rule that refuses the shift without the stand-ins refuses any work in it.
            is_sure = self.is_hard and self.rule.monotone
            self.is_exact = is_sure and bool(self._attempt(shift.refilled([])))
        return found

    def _attempt(self, shift: FilledShift) -> list[Violation] | None:
        """None if the rule fails, as one may that counts on a shift having a task."""
        try:
            return super().check(cast(ShiftView, shift))
        except PluginError:
            return None

    def _with_demand(self, shift: FilledShift) -> Iterator[Span]:
        """The parts of the stand-ins in which a curve of this shift type has demand."""
        curves, step = self._curves, self._curves.step
        demands = [curves.demand[at] for at in curves.roles[shift.option.shift_type.id].curves]

        def has_demand(at: int) -> bool:
            row = curves.row(at)
            return row < 0 or any(demand[row] for demand in demands)

        for start, end in shift.spans:
            for is_needed, group in groupby(curves.touched(start, end), has_demand):
                steps = list(group)
                if is_needed:
                    yield max(start, steps[0] * step), min(end, (steps[-1] + 1) * step)


class DesignRules:
    """`on_work` are the rules that see the curves' work, and `on_tasks` those that cannot."""

    def __init__(
        self, curves: Curves, rules: Sequence[BoundRule], options: Sequence[Option]
    ) -> None:
        self._curves = curves
        samples = [next(group) for _, group in groupby(options, lambda o: (o.shift_type.id, o.day))]
        asking = [rule for rule in rules if self._asks_for_details(rule, samples)]
        self.on_work = [
            _RuleOnCurves(rule, curves) if rule.is_about_shifts else rule
            for rule in rules
            if rule not in asking
        ]
        self.on_tasks = asking if curves.setting.scenario.tasks else []
        fate = "applies to the tasks alone" if self.on_tasks else "does not apply"
        self.notes = [
            f"rule {rule.label} {fate}: it asks for ids, places or attributes, which curves lack"
            for rule in asking
        ]

    @property
    def approximated(self) -> list[str]:
        """The shift rules that have so far refused or priced a shift for its stand-in work."""
        watched = (rule for rule in self.on_work if isinstance(rule, _RuleOnCurves))
        return [rule.label for rule in watched if not rule.is_exact]

    @property
    def is_exact(self) -> bool:
        """Whether every refusal and price so far would hold whatever the real work is.

        It covers all calls of `broken`, and of `check` on a rule of `on_work`, so ask after the
        shifts on offer have been judged. If it is False, a search over the shifts that were
        accepted proves no bound and no infeasibility. Plan rules play no part: bounds omit them.
        """
        return not self.approximated

    def shown(self, duties: Iterable[Duty], work: bool) -> list[Shown]:
        """Each shift as rules see it. Without `work`, only those that have real tasks."""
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
            unwatched = [(option, cast(FilledShift, shift).view) for option, shift in shifts]
            for rule in rules:
                subjects = shifts if rule.is_about_shifts else unwatched  # which are faster
                for one in violations_of(rule, subjects):
                    yield replace(one, task=None) if one.task == _WORK else one, rule.rule.weight

    def _asks_for_details(self, rule: BoundRule, samples: Sequence[Option]) -> bool:
        curves, shifts = self._curves, list[Shown]()
        for option in samples:
            breaks = break_entries(option.early_breaks)
            shifts.append((option, view_of(curves, f"#{len(shifts)}", option, breaks, True)))
        try:
            list(rule.findings(shifts))
        except PluginError:  # it may count on an attribute
            if not any(view._read_details() for _, view in shifts):
                raise
        return any(view._read_details() for _, view in shifts)
