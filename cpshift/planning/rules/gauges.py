"""Compiled measures: each turns some spans of a selector into a number.

`cpshift.api.limits.measures` defines what each means. Values and labels are by task.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import floats_of, ints, ints_of, packed
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.selectors import Selector

_FOREVER = 2**40


class Gauge:
    """Measures the spans from `first` up to `last` that start from `opens` and before `closes`.

    Where a value is a difference of two times, `measure` also says which stops move it: the value
    rises with the start of `plus` and falls with that of `minus`. -1 is no stop.
    """

    def __init__(self, spans: Selector) -> None:
        self.spans = spans
        self.opens, self.closes = -_FOREVER, _FOREVER
        self.plus = self.minus = -1

    def measure(self, candidate: CandidateTimetable, first: int, last: int) -> float:
        """The sum of the spans' shares, unless a subclass measures otherwise."""
        total = 0.0
        for at in range(first, last):
            if self.counts(at):
                total += self.share(at)
        return total

    def share(self, at: int) -> float:
        """This base class counts the spans."""
        return 1.0

    def counts(self, at: int) -> bool:
        return self.opens <= self.spans.start[at] < self.closes


class TotalGauge(Gauge):
    def __init__(self, spans: Selector, values: Sequence[float]) -> None:
        super().__init__(spans)
        self._values = floats_of(values)

    def share(self, at: int) -> float:
        return self._values[self.spans.task[at]]


class TravelGauge(Gauge):
    def share(self, at: int) -> float:
        return self.spans.travel[at]


class MinutesGauge(Gauge):
    """In a window, minutes count as far as they lie in it."""

    def measure(self, candidate: CandidateTimetable, first: int, last: int) -> float:
        spans, minutes = self.spans, 0
        if self.closes < _FOREVER:
            for at in range(first, last):
                end = min(spans.start[at] + spans.length[at], self.closes)
                minutes += max(0, end - max(spans.start[at], self.opens))
            return minutes
        for at in range(first, last):
            minutes += spans.length[at]
            self.plus, self.minus = spans.closer[at], spans.opener[at]
        return minutes

    def share(self, at: int) -> float:
        return self.spans.length[at]


class DistinctGauge(Gauge):
    def __init__(self, spans: Selector, labels: list[list[int]]) -> None:
        super().__init__(spans)
        self._at, self._labels = packed(labels)
        self._seen_in = ints(max(self._labels, default=0) + 1)
        self._round = 0

    def measure(self, candidate: CandidateTimetable, first: int, last: int) -> float:
        self._round += 1
        count = 0
        for at in range(first, last):
            if self.counts(at):
                task = self.spans.task[at]
                for entry in range(self._at[task], self._at[task + 1]):
                    count += self._seen_in[self._labels[entry]] != self._round
                    self._seen_in[self._labels[entry]] = self._round
        return count


class ChangesGauge(Gauge):
    """A task without a label, which is -1, changes nothing."""

    def __init__(self, spans: Selector, labels: Sequence[int]) -> None:
        super().__init__(spans)
        self._labels = ints_of(labels)

    def measure(self, candidate: CandidateTimetable, first: int, last: int) -> float:
        count, before = 0, -1
        for at in range(first, last):
            label = self._labels[self.spans.task[at]]
            if label >= 0 and self.counts(at):
                count += before >= 0 and label != before
                before = label
        return count


class ExtentGauge(Gauge):
    """From the first start to the last end, or from the shift's start to just one of the two."""

    def __init__(self, spans: Selector, has_start: bool, has_end: bool) -> None:
        super().__init__(spans)
        self._has_start, self._has_end = has_start, has_end

    def measure(self, candidate: CandidateTimetable, first: int, last: int) -> float:
        spans, start, end, opener, closer = self.spans, _FOREVER, -_FOREVER, -1, -1
        for at in range(first, last):
            if self.counts(at):
                if spans.start[at] < start:
                    start, opener = spans.start[at], spans.opener[at]
                if spans.start[at] + spans.length[at] > end:
                    end, closer = spans.start[at] + spans.length[at], spans.closer[at]
        if not self._has_end:
            self.plus = opener
            return (start if start < _FOREVER else candidate.closes) - candidate.opens
        self.plus, self.minus = closer, opener if self._has_start else -1
        if start == _FOREVER:
            return 0
        return end - (start if self._has_start else candidate.opens)


class OptionGauge(Gauge):
    """A statistic that is known for each option before the search."""

    def __init__(self, spans: Selector, values: Sequence[float]) -> None:
        super().__init__(spans)
        self._values = floats_of(values)

    def measure(self, candidate: CandidateTimetable, first: int, last: int) -> float:
        return self._values[candidate.option]
