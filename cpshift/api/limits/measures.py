"""The measures: each turns the spans of a selection, or of one slice of it, into a number."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from cpshift.api.limits.expressions import Measure, Selection
from cpshift.api.limits.spans import Span


@dataclass(frozen=True)
class Count(Measure):
    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        return len(spans)

    def describe(self, noun: str) -> str:
        return noun


@dataclass(frozen=True)
class Duration(Measure):
    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        return sum(span.length for span in spans)

    def describe(self, noun: str) -> str:
        return f"minutes of {noun}"


@dataclass(frozen=True)
class Total(Measure):
    value: Callable[[Any], float]
    name: str

    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        return sum(self.value(span.item) for span in spans)

    def describe(self, noun: str) -> str:
        return f"{self.name} of {noun}"


@dataclass(frozen=True)
class DistinctLabels(Measure):
    """A label of None is none."""

    label: Callable[[Any], Hashable]
    name: str

    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        return len({self.label(span.item) for span in spans} - {None})

    def describe(self, noun: str) -> str:
        return f"different values of {self.name}"


@dataclass(frozen=True)
class DistinctOfSeveral(Measure):
    """For items that have any number of labels each."""

    labels: Callable[[Any], Iterable[Hashable]]

    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        return len({label for span in spans for label in self.labels(span.item)})

    def describe(self, noun: str) -> str:
        return f"different labels of {noun}"


@dataclass(frozen=True)
class LabelChanges(Measure):
    """A span whose label is None changes nothing."""

    label: Callable[[Any], Hashable]
    name: str

    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        labels = [label for span in spans if (label := self.label(span.item)) is not None]
        return sum(before != after for before, after in pairwise(labels))

    def describe(self, noun: str) -> str:
        return f"changes of {self.name}"


@dataclass(frozen=True)
class TravelDue(Measure):
    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        return sum(span.item.travel for span in spans)

    def describe(self, noun: str) -> str:
        return f"minutes of travel in {noun}"


@dataclass(frozen=True)
class FirstStart(Measure):
    """From the subject's start. With no span, it is the subject's end."""

    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        first, last = selection._origin(subject)
        return min((span.start for span in spans), default=last) - first

    def describe(self, noun: str) -> str:
        return f"minutes until the start of {noun}"


@dataclass(frozen=True)
class LastEnd(Measure):
    """From the subject's start. With no span, it is 0."""

    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        first, _ = selection._origin(subject)
        return max((span.end for span in spans), default=first) - first

    def describe(self, noun: str) -> str:
        return f"minutes until the end of {noun}"


@dataclass(frozen=True)
class Extent(Measure):
    """From the first start to the last end."""

    def of(self, spans: Sequence[Span], selection: Selection, subject: Any) -> float:
        return max(span.end for span in spans) - min(span.start for span in spans) if spans else 0

    def describe(self, noun: str) -> str:
        return f"minutes from the first to the last of {noun}"
