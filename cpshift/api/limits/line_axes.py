"""The axes of a roster's line: windows of days, weeks or minutes, runs, and weeks of rests.

They reach back into the previous period, and round the end of a cycle. Each slice has a culprit,
whose day says whether a violation belongs to this period or to the one before.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from enum import Enum, auto
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import Any

from cpshift.api.limits.expressions import Axis, Selection, Statistic
from cpshift.api.limits.measures import Duration
from cpshift.api.limits.spans import Slice, Span
from cpshift.api.lines import LineView
from cpshift.model.fields import DAY

WEEK = 7  # days


class DaySpan(Span):
    """A span that belongs to one day of a line. Its minutes are on the line's clock."""

    __slots__ = ("day",)

    def __init__(self, item: Any, day: int, start: int, end: int) -> None:
        super().__init__(item, None, end - start, partial(int, start))
        self.day = day


class LineSelection(Selection):
    def _known_spans(self, line: LineView) -> list[DaySpan]:
        """In order of time, with those of the previous period."""
        raise NotImplementedError


class Sense(Enum):
    """How a limit answers to more items. That decides on which slices it can be judged."""

    CAP = auto()  # they never cure a violation, so even a part of a slice can be judged
    FLOOR = auto()  # they make up what is missing, which nobody can do during an absence
    MIXED = auto()


@dataclass(frozen=True, kw_only=True)
class LineAxis(Axis):
    """The evaluation sets `sense`, since only the whole limit shows it."""

    sense: Sense = Sense.CAP

    def _is_judged(self, line: LineView, first: int, last: int) -> bool:
        """Whether a limit that is no cap binds on these days: all known, and for a floor worked."""
        if not line.cyclic and not -line._known <= first <= last < len(line.days):
            return False
        if line.cyclic or self.sense is not Sense.FLOOR:
            return True
        days = line._placed_days[line._known + first : line._known + last + 1]
        return not any(day.facts.is_absent for day in days)


@dataclass(frozen=True)
class DayWindows(LineAxis):
    """Windows of `days` days. With a `stride` of a week they open on Mondays, else on any day.

    For a cap, only those are taken that have an item within their first stride.
    """

    days: int
    stride: int = 1

    def slices(self, statistics: Sequence[Statistic], subject: LineView) -> Iterator[Slice]:
        every = _unrolled(statistics, subject, self.days)
        earliest = -subject._known - subject._dates[0].weekday() % self.stride
        for first in range(earliest, len(subject.days), self.stride):
            last = first + self.days - 1
            inside = [[span for span in spans if first <= span.day <= last] for spans in every]
            where = partial(self._where, subject, first)
            if self.sense is not Sense.CAP:
                if self._is_judged(subject, first, last):
                    yield Slice(inside, where, culprit=_day(last))
            elif any(spans and spans[0].day < first + self.stride for spans in inside):
                yield Slice(inside, where, culprit=_latest(inside))

    def _where(self, line: LineView, first: int) -> str:
        length = "week" if self.days == self.stride == WEEK else f"{self.days} days"
        return f" in the {length} from {day_name(line, first)}"


@dataclass(frozen=True)
class MinuteWindows(LineAxis):
    """A window of `length` minutes opens at the start of each span. It is only for caps.

    Minutes count as far as they lie in the window. For any other measure, a span counts if it
    starts there.
    """

    length: int

    def slices(self, statistics: Sequence[Statistic], subject: LineView) -> Iterator[Slice]:
        every = _unrolled(statistics, subject, self.length // DAY + 2)
        openers = {
            one.start: one for spans in every for one in spans if one.day < len(subject.days)
        }
        for start, opener in sorted(openers.items()):
            end, whole, inside = start + self.length, [], list[Sequence[Span]]()
            for statistic, spans in zip(statistics, every, strict=True):
                if isinstance(statistic.measure, Duration):
                    whole.append([span for span in spans if span.within(start, end)])
                    inside.append([part for span in spans if (part := span.within(start, end))])
                else:
                    whole.append([span for span in spans if start <= span.start < end])
                    inside.append(whole[-1])
            where = partial(self._where, subject, opener)
            yield Slice(inside, where, culprit=_latest([[opener], *whole]))

    def _where(self, line: LineView, opener: DaySpan) -> str:
        return f" in {self.length} minutes from {day_name(line, opener.day)}"


@dataclass(frozen=True)
class DayRuns(LineAxis):
    """One slice for each run: the days in a row on which any of the selections has an item."""

    def slices(self, statistics: Sequence[Statistic], subject: LineView) -> Iterator[Slice]:
        every = _unrolled(statistics, subject, len(subject.days))
        busy, length = {span.day for spans in every for span in spans}, len(subject.days)
        if self.is_endless(statistics, subject):
            if self.sense is Sense.CAP:
                lap = [[span for span in spans if span.day < length] for spans in every]
                yield Slice(lap, lambda: " in a run without end", culprit=_latest(lap))
            return
        for _, pairs in groupby(enumerate(sorted(busy)), lambda pair: pair[1] - pair[0]):
            days = [day for _, day in pairs]
            first, last = days[0], days[-1]
            if subject.cyclic and (first >= length or (first - 1) % length in busy):
                continue  # it is a part of a run that is taken elsewhere
            inside = [[span for span in spans if first <= span.day <= last] for spans in every]
            where = partial(self._where, subject, first)
            if self.sense is Sense.CAP:
                yield Slice(inside, where, culprit=_latest(inside))
            elif self._is_judged(subject, first - 1, last + 1):
                yield Slice(inside, where, culprit=_day(last + 1))

    def is_endless(self, statistics: Sequence[Statistic], line: LineView) -> bool:
        """Whether one run goes right round a cycle."""
        busy = {span.day for spans in _unrolled(statistics, line, 0) for span in spans}
        return line.cyclic and len(busy) == len(line.days)

    def _where(self, line: LineView, first: int) -> str:
        return f" in a row from {day_name(line, first)}"


@dataclass(frozen=True)
class WeeksOfRests(Axis):
    """Each week, with the rests of at least `shortest` minutes that have 24 hours in it.

    What is not known, before and after the line, is rest. The culprit is the first shift that
    leaves no time for another.
    """

    shortest: int

    def slices(self, statistics: Sequence[Statistic], subject: LineView) -> Iterator[Slice]:
        long = [rest for rest in subject.rests if rest.end - rest.start >= self.shortest]
        shifts = subject.earlier + subject.shifts
        for week in subject.weeks:
            parts = [(max(one.start, week.start), min(one.end, week.end)) for one in long]
            held = [DaySpan(None, 0, int(a), int(b)) for a, b in parts if b - a >= DAY]
            late = [shift for shift in shifts if shift.end_minute > week.end - DAY] or shifts
            culprit = _day(late[0].number) if late else None
            yield Slice([held] * len(statistics), lambda: " in a week", culprit=culprit)


def day_name(line: LineView, number: int) -> str:
    """The day as a planner reads it."""
    if line.cyclic:
        number %= len(line.days)
        return f"{line._dates[number]:%A} of week {number // WEEK + 1}"
    return str(line._period.dates[0] + timedelta(days=number))


def _unrolled(statistics: Sequence[Statistic], line: LineView, ahead: int) -> list[list[DaySpan]]:
    """Each statistic's spans. Those of a cycle are repeated, for so many days past its end."""
    days, minutes, every = len(line.days), line._midnights[-1], []
    for statistic in statistics:
        assert isinstance(statistic.selection, LineSelection)
        spans = statistic.selection._known_spans(line)
        if line.cyclic:
            spans = [
                DaySpan(s.item, s.day + lap * days, s.start + lap * minutes, s.end + lap * minutes)
                for lap in range(1 + (ahead + days - 1) // days)
                for s in spans
            ]
        every.append(spans)
    return every


def _latest(every: Sequence[Sequence[DaySpan]]) -> DaySpan:
    return max((span for spans in every for span in spans), key=attrgetter("day"))


def _day(number: int) -> DaySpan:
    """Names a day as the culprit."""
    return DaySpan(None, number, 0, 0)
