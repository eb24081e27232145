"""The axes that shifts, plans and lines share: each item, running totals, windows and moments."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

from cpshift.api.limits.expressions import Axis, Statistic
from cpshift.api.limits.measures import Duration
from cpshift.api.limits.spans import Slice, Span


def _only_selection(statistics: Sequence[Statistic], subject: Any) -> list[Span]:
    if len({statistic.selection for statistic in statistics}) > 1:
        raise ValueError("each and running compare measures of one selection; name it once")
    return statistics[0].selection._spans(subject)


@dataclass(frozen=True)
class Each(Axis):
    """One slice for each span."""

    def slices(self, statistics: Sequence[Statistic], subject: Any) -> Iterator[Slice]:
        for span in _only_selection(statistics, subject):
            yield Slice([[span]] * len(statistics), culprit=span)


@dataclass(frozen=True)
class Running(Axis):
    """One slice for each span, with all the spans before it."""

    def slices(self, statistics: Sequence[Statistic], subject: Any) -> Iterator[Slice]:
        spans = _only_selection(statistics, subject)
        for count, span in enumerate(spans, 1):
            yield Slice([spans[:count]] * len(statistics), lambda: " so far", culprit=span)


@dataclass(frozen=True)
class Windows(Axis):
    """A window of `length` minutes opens at the start of each span.

    Minutes count as far as they lie in the window. For any other measure, a span counts if it
    starts there.
    """

    length: int

    def slices(self, statistics: Sequence[Statistic], subject: Any) -> Iterator[Slice]:
        every = [statistic.selection._spans(subject) for statistic in statistics]
        openers = {span.start: span for spans in every for span in spans}
        for start, opener in sorted(openers.items()):
            inside = [
                self._inside(spans, start, isinstance(statistic.measure, Duration))
                for statistic, spans in zip(statistics, every, strict=True)
            ]
            where = partial(self._where, statistics[0], subject, start)
            yield Slice(inside, where, culprit=opener)

    def _inside(self, spans: Sequence[Span], start: int, is_cut: bool) -> list[Span]:
        if is_cut:
            return [part for span in spans if (part := span.within(start, start + self.length))]
        return [span for span in spans if start <= span.start < start + self.length]

    def _where(self, statistic: Statistic, subject: Any, start: int) -> str:
        return f" in the {self.length} minutes from {statistic.selection._clock(subject, start)}"


@dataclass(frozen=True)
class Moments(Axis):
    """One slice for each stretch in which something is under way, and nothing starts or ends."""

    def slices(self, statistics: Sequence[Statistic], subject: Any) -> Iterator[Slice]:
        events: dict[int, list[tuple[int, Span, bool]]] = {}
        for number, statistic in enumerate(statistics):
            for span in statistic.selection._spans(subject):
                if span.length > 0:
                    events.setdefault(span.start, []).append((number, span, True))
                    events.setdefault(span.end, []).append((number, span, False))
        under_way: list[dict[Span, None]] = [{} for _ in statistics]
        for start, end in pairwise(sorted(events)):
            for number, span, opens in events[start]:
                if opens:
                    under_way[number][span] = None
                else:
                    del under_way[number][span]
            if any(under_way):
                where = partial(self._where, statistics[0], subject, start, end)
                newest = next(reversed(under_way[0]), None)
                yield Slice([list(spans) for spans in under_way], where, end - start, newest)

    def _where(self, statistic: Statistic, subject: Any, start: int, end: int) -> str:
        clock = statistic.selection._clock
        return f" from {clock(subject, start)} to {clock(subject, end)}"
