"""What a rule can measure of any selection, and what it can take a measure over."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NoReturn, Self, TypeVar

from cpshift.api.limits import axes, measures
from cpshift.api.limits.expressions import Axis, Measure, Quantity, Selection, Statistic
from cpshift.api.limits.parameters import TaskAttribute, Vocabulary, days_named
from cpshift.api.limits.spans import Span
from cpshift.model.fields import on_day


class Measured(Quantity):
    """One measure of one selection. It is of the whole subject, unless it is taken over an axis."""

    @property
    def each(self) -> Quantity:
        """Of each item on its own."""
        return self._over(axes.Each())

    @property
    def running(self) -> Quantity:
        """Of the first item, of the first two, and so on: a running total."""
        return self._over(axes.Running())

    def in_any(self, minutes: int) -> Quantity:
        """In every window of so many minutes that opens with an item."""
        if not isinstance(minutes, int | float) or minutes < 1:
            raise ValueError(f"{minutes!r} is no window; give its minutes, 1 or more")
        return self._over(axes.Windows(minutes))

    def _over(self, axis: Axis) -> Quantity:
        ((weight, statistic),) = self._terms
        return Quantity(((weight, replace(statistic, axis=axis)),))


M = TypeVar("M", bound=Measured)


@dataclass(frozen=True)
class ClockBand:
    """From `begins` to the next `ends`, on each of `days`. Equal times make a whole day."""

    begins: time
    ends: time
    days: tuple[str, ...] | None

    def stretches(self, first: date, last: date) -> Iterator[tuple[datetime, datetime]]:
        """On the local clock: all that can touch these days."""
        for offset in range(-1, (last - first).days + 1):
            day = first + timedelta(days=offset)
            if on_day(None if self.days is None else list(self.days), day):
                closes = day + timedelta(days=self.ends <= self.begins)
                yield datetime.combine(day, self.begins), datetime.combine(closes, self.ends)


@dataclass(frozen=True)
class Items(Selection, Vocabulary, Generic[M]):
    """Some tasks, breaks, waits or shifts. A subclass says which; `bands` then cut them down."""

    _measured: ClassVar[type[Any]] = Measured  # with the axes that its kind of subject has
    _bands: tuple[ClockBand, ...] = ()

    def between(self, begins: time | str, ends: time | str, days: list[str] | None = None) -> Self:
        """Only their minutes in this band of the clock, which may pass midnight.

        With `days`, weekdays or dates, the band is only there where it begins on one of them.
        """
        band = ClockBand(_time_of(begins), _time_of(ends), days_named(days))
        return replace(self, _bands=(*self._bands, band))

    @property
    def count(self) -> M:
        return self._measure(measures.Count())

    @property
    def minutes(self) -> M:
        return self._measure(measures.Duration())

    def total(self, value: str | Callable[[Any], float]) -> M:
        """The sum of a task attribute, which is 0 where it is missing, or of a function."""
        if isinstance(value, str):
            return self._measure(measures.Total(TaskAttribute(value, 0), value))
        return self._measure(measures.Total(value, _name_of(value, "the total")))

    def distinct(self, label: str | Callable[[Any], Hashable]) -> M:
        """How many different values a task attribute, or a function, has. None is no value."""
        return self._measure(measures.DistinctLabels(*_labelling(label)))

    def distinct_among(self, labels: Callable[[Any], Iterable[Hashable]]) -> M:
        """As `distinct`, where an item has several values, such as a task's qualifications."""
        return self._measure(measures.DistinctOfSeveral(labels))

    def changes(self, label: str | Callable[[Any], Hashable]) -> M:
        """How often that value differs from the one before."""
        return self._measure(measures.LabelChanges(*_labelling(label)))

    @property
    def first_start(self) -> M:
        """In minutes from the shift's start. With no item, it is the shift's length."""
        return self._measure(measures.FirstStart())

    @property
    def last_end(self) -> M:
        """In minutes from the shift's start. With no item, it is 0."""
        return self._measure(measures.LastEnd())

    @property
    def extent(self) -> M:
        """The minutes from the first start to the last end."""
        return self._measure(measures.Extent())

    def _needs_a_measure(self, *_: object) -> NoReturn:
        raise TypeError("in limits, items are no list or number; take a measure, such as .count")

    if not TYPE_CHECKING:  # a type checker would take these for valid
        __le__ = __ge__ = __lt__ = __gt__ = __iter__ = _needs_a_measure

    def _measure(self, measure: Measure) -> M:
        measured: M = self._measured(((1, Statistic(self, measure)),))
        return measured

    def _spans(self, subject: Any) -> list[Span]:
        spans = self._whole_spans(subject)
        for band in self._bands:
            spans = [part for span in spans for part in self._in_band(span, band, subject)]
        return spans

    def _in_band(self, span: Span, band: ClockBand, subject: Any) -> Iterator[Span]:
        first, last = (self._instant(subject, minute).date() for minute in (span.start, span.end))
        for begins, ends in band.stretches(first, last):
            if part := span.within(self._minute(subject, begins), self._minute(subject, ends)):
                yield part

    def _clock(self, subject: Any, minute: int) -> str:
        return f"{self._instant(subject, minute):%Y-%m-%d %H:%M}"

    def _whole_spans(self, subject: Any) -> list[Span]:
        """In order of time, before any band has cut them."""
        raise NotImplementedError

    def _instant(self, subject: Any, minute: int) -> datetime:
        raise NotImplementedError

    def _minute(self, subject: Any, local: datetime) -> int:
        raise NotImplementedError


def _labelling(label: str | Callable[[Any], Hashable]) -> tuple[Callable[[Any], Hashable], str]:
    return (
        (TaskAttribute(label), label)
        if isinstance(label, str)
        else (label, _name_of(label, "the label"))
    )


def _name_of(function: object, default: str) -> str:
    """For a message: a function called `heavy_lifts` gives "heavy lifts"."""
    name: str = getattr(function, "__name__", "")
    return name.replace("_", " ").strip() if name.isidentifier() else default


def _time_of(clock: time | str) -> time:
    if isinstance(clock, time):
        return clock
    try:
        return time() if clock == "24:00" else time.fromisoformat(clock.zfill(5))
    except ValueError:
        raise ValueError(f"{clock!r} is no time of day; give one such as '19:00'") from None
