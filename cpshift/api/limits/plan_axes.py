"""The axes that only plans have: keys such as a day or a task, recent starts, and pairs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from cpshift.api.limits.axes import Moments
from cpshift.api.limits.expressions import Axis, Selection, Statistic
from cpshift.api.limits.spans import Slice, Span
from cpshift.api.views import PlanView, ShiftView, TaskView


class OneKey(NamedTuple):
    """As a plan's `group`, it has an axis give only this key's slices."""

    key: Hashable


@dataclass(frozen=True)
class Keys:
    """Files items under the keys that `find` gives for their shift, or else for their task."""

    find: Callable[[Any], Any]
    is_of_shift: bool
    wording: str  # for messages, with {} for the key

    def of(self, owner: ShiftView | TaskView) -> list[Hashable]:
        """`find` may give one key, None, or a list, a set or an iterator of several."""
        found = self.find(owner)
        if isinstance(found, list | set | Iterator):
            return list(dict.fromkeys(found))
        return [] if found is None else [found]

    def file(self, spans: Sequence[Span], plan: PlanView) -> dict[Hashable, list[Span]]:
        filed: dict[Hashable, list[Span]] = {}
        for span in spans:
            for key in self.of(span.shift if self.is_of_shift else span.item):
                filed.setdefault(key, []).append(span)
        if isinstance(plan.group, OneKey):
            return {key: found for key, found in filed.items() if key == plan.group.key}
        return filed


class PlanSelection(Selection):
    """What the axes here ask of the items of a plan."""

    def _on_any_shift(self) -> PlanSelection:
        """The same items, had no test picked their shifts."""
        raise NotImplementedError

    def _all_shifts(self) -> PlanSelection:
        raise NotImplementedError

    def _tasks_of(self, shift: ShiftView) -> list[TaskView]:
        """Those that it would hold, had no test picked their shifts."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class _Found(Selection):
    """Some of another selection's spans, for an axis of time to cut into slices."""

    spans: list[Span]
    source: Selection

    def _spans(self, subject: Any) -> list[Span]:
        return self.spans

    def _clock(self, subject: Any, minute: int) -> str:
        return self.source._clock(subject, minute)


@dataclass(frozen=True)
class Grid(Axis):
    """An axis of time, or keys, or both: the axis of time is then taken for each key apart."""

    time: Axis | None = None
    keys: Keys | None = None

    def occasions(self, statistics: Sequence[Statistic]) -> list[Selection]:
        """The selections whose items make a slice exist.

        They are wider than those measured, or "at least one supervisor" would have no slice at
        just the times and on just the days that lack one.
        """
        measured = [statistic.selection for statistic in statistics]
        if self.time is not None and not isinstance(self.time, Moments):
            return list(dict.fromkeys(measured))
        by_shift = self.time is None and self.keys is not None and self.keys.is_of_shift
        plans = [one for one in measured if isinstance(one, PlanSelection)]
        return list({one._all_shifts() if by_shift else one._on_any_shift(): 0 for one in plans})

    def slices(self, statistics: Sequence[Statistic], subject: PlanView) -> Iterator[Slice]:
        measured = [statistic.selection for statistic in statistics]
        wider = [one for one in self.occasions(statistics) if one not in measured]
        every = [*statistics, *(replace(statistics[0], selection=one) for one in wider)]
        filed = [self._file(statistic.selection._spans(subject), subject) for statistic in every]
        for key in dict.fromkeys(key for spans in filed for key in spans):
            found = [spans.get(key, []) for spans in filed]
            for one in self._slices_of_key(every, found, subject):
                where = partial(self._where, key, one.where)
                yield Slice(one.spans[: len(statistics)], where, one.weight, one.culprit)

    def groups(self, statistics: Sequence[Statistic], shift: ShiftView) -> list[Hashable]:
        """The keys whose slices a shift bears on."""
        assert self.keys is not None
        if self.keys.is_of_shift:
            return self.keys.of(shift)
        selections = [one.selection for one in statistics]
        plans = [one for one in selections if isinstance(one, PlanSelection)]
        return [key for one in plans for task in one._tasks_of(shift) for key in self.keys.of(task)]

    def _file(self, spans: list[Span], plan: PlanView) -> dict[Hashable, list[Span]]:
        return {None: spans} if self.keys is None else self.keys.file(spans, plan)

    def _slices_of_key(
        self, statistics: Sequence[Statistic], found: list[list[Span]], plan: PlanView
    ) -> Iterator[Slice]:
        if self.time is None:
            by_task = self.keys is not None and not self.keys.is_of_shift
            first = next(span for spans in found for span in spans)
            return iter([Slice(found, culprit=first if by_task else None)])
        narrowed = [
            replace(statistic, selection=_Found(spans, statistic.selection))
            for statistic, spans in zip(statistics, found, strict=True)
        ]
        return self.time.slices(narrowed, plan)

    def _where(self, key: Hashable, when: Callable[[], str]) -> str:
        return when() if self.keys is None else f" {self.keys.wording.format(key)}{when()}"


@dataclass(frozen=True)
class RecentStarts(Axis):
    """One slice for each span: itself, and those before it that start within `length` of it."""

    length: int
    selection: Selection  # so that the axes of two selections differ, and are not mixed

    def slices(self, statistics: Sequence[Statistic], subject: Any) -> Iterator[Slice]:
        spans, oldest = statistics[0].selection._spans(subject), 0
        for at, span in enumerate(spans):
            while span.start - spans[oldest].start > self.length:
                oldest += 1
            where = partial(self._where, statistics[0], subject, span)
            yield Slice([spans[oldest : at + 1]] * len(statistics), where, culprit=span)

    def _where(self, statistic: Statistic, subject: Any, span: Span) -> str:
        clock = statistic.selection._clock(subject, span.start)
        return f" in the {self.length} minutes up to {clock}" if self.length else f" at {clock}"


@dataclass(frozen=True)
class Pairs(Axis):
    """One slice for each `first` task and each other `then` task that share a key.

    Its span reaches from the end of the one to the start of the other, and may be negative.
    """

    first: PlanSelection
    then: PlanSelection
    keys: Keys

    def slices(self, statistics: Sequence[Statistic], subject: PlanView) -> Iterator[Slice]:
        firsts = self.keys.file(self.first._spans(subject), subject)
        for key, thens in self.keys.file(self.then._spans(subject), subject).items():
            for then in thens:
                for first in firsts.get(key, ()):
                    if first.item.id != then.item.id:
                        yield self._slice(first, then, len(statistics))

    def groups(self, statistics: Sequence[Statistic], shift: ShiftView) -> list[Hashable]:
        """The keys whose slices a shift bears on."""
        tasks = self.first._tasks_of(shift) + self.then._tasks_of(shift)
        return [key for task in tasks for key in self.keys.of(task)]

    def _slice(self, first: Span, then: Span, statistics: int) -> Slice:
        gap = Span(then.item, then.shift, then.start - first.end, lambda: first.end)
        return Slice([[gap]] * statistics, lambda: f" for {first.item.id} to be done", culprit=gap)
