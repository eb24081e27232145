"""What the limits of a shift rule are about: one shift's tasks, its breaks, and the time between.

The time between two activities is a wait and then a trip, which ends as the next task starts.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal, Self

from cpshift.api.limits import measures
from cpshift.api.limits.expressions import Axis, Quantity, Statistic
from cpshift.api.limits.parameters import Vocabulary
from cpshift.api.limits.selections import ClockBand, Items, Measured
from cpshift.api.limits.spans import Slice, Span
from cpshift.api.matching import TaskPick, as_test
from cpshift.api.views import ActivityView, Gap, ShiftView, TaskView

_Test = Callable[[TaskView], object] | None  # None picks every task
Where = Literal["start", "middle", "end"]


class SymbolicShift(Vocabulary):
    """Stands for every shift that the rule binds."""

    def tasks(self, pick: TaskPick = None) -> ShiftTasks:
        """Those that a `TaskMatch`, an id with `*` in it, or a test of their fixed data picks."""
        return ShiftTasks(_pick=as_test(pick))

    def breaks(self, shortest: int = 0) -> ShiftBreaks:
        """Those of at least so many minutes."""
        return ShiftBreaks(_shortest=shortest)

    def duty(self) -> ShiftDuty:
        """The shift itself, from its start to its end."""
        return ShiftDuty()

    def trips(self) -> ShiftTrips:
        """To each task and back to the depot, where that takes any time."""
        return ShiftTrips()

    def waits(self, where: Where | None = None, shortest: int = 0) -> ShiftWaits:
        """The idle time before each activity and before the shift's end, even if there is none.

        `where` keeps only the wait before the first activity ("start"), those between the first
        task and the last ("middle"), or the one after the last activity ("end").
        """
        if where not in (None, "start", "middle", "end"):
            raise ValueError(f"no waits are at {where!r}; give 'start', 'middle' or 'end'")
        return ShiftWaits(_where=where, _shortest=shortest)

    def gaps(self, after: TaskPick = None, before: TaskPick = None) -> ShiftGaps:
        """From the end of each `after` task to the start of the next `before` task."""
        return ShiftGaps(_after=as_test(after), _before=as_test(before))

    def successions(self, first: TaskPick, then: TaskPick) -> ShiftGaps:
        """The gaps in which a `then` task is the very next task after a `first` task."""
        return ShiftGaps(_after=as_test(first), _before=as_test(then), _is_direct=True)

    def detours(self, location: str, shortest: int = 0) -> ShiftDetours:
        """The time for going to a place for each break of `shortest` minutes, and on from there."""
        return ShiftDetours(_location=location, _shortest=shortest)

    @property
    def length(self) -> Quantity:
        return self.duty().minutes

    def value(self, function: Callable[[ShiftView], float]) -> Quantity:
        """Any function of the shift's type, day, hours and lengths of breaks."""
        return self.duty().total(function)


class ShiftMeasured(Measured):
    def per_run(self, pause: int | None = None, until: TaskPick = None) -> Quantity:
        """In each run of tasks. A break ends a run; so do a wait of `pause` and an `until` task."""
        if not isinstance(self._terms[0][1].selection, ShiftTasks):
            raise ValueError("a run is made of tasks; take per_run of a measure of shift.tasks()")
        return self._over(Runs(pause, as_test(until)))


@dataclass(frozen=True)
class Runs(Axis):
    """One slice for each run of tasks, with the spans of those tasks."""

    pause: int | None
    until: _Test  # None picks no task

    def slices(self, statistics: Sequence[Statistic], subject: Any) -> Iterator[Slice]:
        every = [statistic.selection._spans(subject) for statistic in statistics]
        for run in self._runs(subject):
            inside = [[span for span in spans if span.item in run] for spans in every]
            yield Slice(inside, lambda: " in one run", culprit=_span_of(run[-1], subject))

    def _runs(self, shift: ShiftView) -> Iterator[list[TaskView]]:
        run: list[TaskView] = []
        for gap in shift.gaps:
            task = gap.after if isinstance(gap.after, TaskView) else None
            if task and self.until and self.until(task):
                task = None
            if run and (task is None or (self.pause is not None and gap.idle >= self.pause)):
                yield run
                run = []
            if task:
                run.append(task)


@dataclass(frozen=True)
class ShiftBand:
    """In minutes from the shift's start, or from its end if negative. None is the end itself."""

    begins: int
    ends: int | None

    def on(self, start: int, end: int) -> tuple[int, int]:
        """Its first and last minute on a shift with these hours."""
        begins = self.begins + (start if self.begins >= 0 else end)
        return begins, end if self.ends is None else self.ends + (start if self.ends >= 0 else end)


@dataclass(frozen=True)
class ShiftItems(Items[ShiftMeasured]):
    """Minutes are those of the whole plan, so that plan rules can use the same spans."""

    _measured = ShiftMeasured
    _bands: tuple[ClockBand | ShiftBand, ...] = ()  # type: ignore[assignment]

    def during(self, begins: int, ends: int | None = None) -> Self:
        """Only their minutes in this band of the shift. Negative minutes count from its end."""
        return replace(self, _bands=(*self._bands, ShiftBand(begins, ends)))

    def _in_band(self, span: Span, band: ClockBand | ShiftBand, subject: Any) -> Iterator[Span]:
        if isinstance(band, ClockBand):
            yield from super()._in_band(span, band, subject)
        elif part := span.within(*band.on(*self._origin(subject))):
            yield part

    def _origin(self, subject: ShiftView) -> tuple[int, int]:
        option = _bare(subject)._seen_option()
        return option.start, option.end

    def _instant(self, subject: ShiftView, minute: int) -> datetime:
        return _bare(subject)._get_setting().instant(minute)

    def _minute(self, subject: ShiftView, local: datetime) -> int:
        return _bare(subject)._get_setting().calendar.minute(local)

    def _start_of(self, gap: Gap, subject: ShiftView) -> int:
        if gap.before is None:
            return self._origin(subject)[0]
        return gap.before._seen_minute() + gap.before.length


@dataclass(frozen=True)
class ShiftTasks(ShiftItems):
    _pick: _Test = None

    def _whole_spans(self, subject: ShiftView) -> list[Span]:
        return [_span_of(task, subject) for task in subject.tasks if _picks(self._pick, task)]

    def _noun(self) -> str:
        return "tasks" if self._pick is None else "such tasks"


@dataclass(frozen=True)
class ShiftBreaks(ShiftItems):
    _shortest: int = 0

    def _whole_spans(self, subject: ShiftView) -> list[Span]:
        return [_span_of(one, subject) for one in subject.breaks if one.length >= self._shortest]

    def _noun(self) -> str:
        return f"breaks of {self._shortest} minutes or more" if self._shortest else "breaks"


@dataclass(frozen=True)
class ShiftDuty(ShiftItems):
    def _whole_spans(self, subject: ShiftView) -> list[Span]:
        start, end = self._origin(subject)
        return [_span_at(subject, subject, start, end - start)]

    def _noun(self) -> str:
        return "duty"


@dataclass(frozen=True)
class ShiftTrips(ShiftItems):
    """Each item is a `Trip`."""

    def _whole_spans(self, subject: ShiftView) -> list[Span]:
        def span(trip: Any, goal: TaskView | None) -> Span:
            def start() -> int:
                arrival = goal._seen_minute() if goal else self._origin(subject)[1]
                return arrival - int(trip.minutes)

            return Span(trip, subject, trip.minutes, start, goal)

        legs = zip(subject.trips, (*subject.tasks, None), strict=True)
        return [span(trip, goal) for trip, goal in legs if trip.minutes]

    def _noun(self) -> str:
        return "trips"


@dataclass(frozen=True)
class ShiftWaits(ShiftItems):
    """Each item is the `Gap` that the wait is in."""

    _where: Where | None = None
    _shortest: int = 0

    def _whole_spans(self, subject: ShiftView) -> list[Span]:
        return [
            _span_at(gap, subject, self._start_of(gap, subject), gap.idle, gap.after)
            for gap in self._gaps(subject.gaps)
            if gap.idle >= self._shortest
        ]

    def _gaps(self, gaps: Sequence[Gap]) -> Sequence[Gap]:
        if self._where is None:
            return gaps
        if self._where == "start":
            return gaps[:-1][:1]
        if self._where == "end":
            return gaps[1:][-1:]
        to_tasks = [at for at, gap in enumerate(gaps) if isinstance(gap.after, TaskView)]
        return gaps[to_tasks[0] + 1 : to_tasks[-1] + 1] if to_tasks else ()

    def _noun(self) -> str:
        long = f" of {self._shortest} minutes or more" if self._shortest else ""
        place = {"middle": " between tasks", None: ""}.get(self._where, f" at the {self._where}")
        return f"waits{long}{place}"


@dataclass(frozen=True)
class ShiftGaps(ShiftItems):
    """Each item is the task that the gap follows. A violation names the task that ends it."""

    _after: _Test = None
    _before: _Test = None
    _is_direct: bool = False

    def _whole_spans(self, subject: ShiftView) -> list[Span]:
        tasks, spans = subject.tasks, []
        for at, first in enumerate(tasks, 1):
            if _picks(self._after, first):
                later = tasks[at : at + 1] if self._is_direct else tasks[at:]
                if then := next((task for task in later if _picks(self._before, task)), None):
                    spans.append(_SpanBetween(first, then, subject))
        return list(spans)

    def _noun(self) -> str:
        return "such successions" if self._is_direct else "gaps between such tasks"


class _SpanBetween(Span):
    """Its length, too, is looked up only when it is asked for."""

    def __init__(self, first: TaskView, then: TaskView, shift: ShiftView) -> None:
        self.item, self.shift, self.named = first, shift, then
        self._locate = lambda: first._seen_minute() + first.length

    @property
    def length(self) -> int:  # type: ignore[override]
        return int(self.named._seen_minute()) - self.start


@dataclass(frozen=True)
class ShiftDetours(ShiftItems):
    """Each item is a `Gap` whose `travel` is the way to the place, or on from it."""

    _location: str = ""
    _shortest: int = 0

    @property
    def travel(self) -> ShiftMeasured:
        """The minutes that those ways take."""
        return self._measure(measures.TravelDue())

    def _whole_spans(self, subject: ShiftView) -> list[Span]:
        spans, place, is_away = [], None, False
        for gap in subject.gaps:
            if gap.after is None or isinstance(gap.after, TaskView):
                goal, goes, is_away = gap.after.location if gap.after else None, is_away, False
            elif gap.after.length >= self._shortest and not is_away:
                goal, goes, is_away = self._location, True, True
            else:
                continue
            if goes:
                detour = gap._replace(travel=subject.trip(place, goal))
                spans.append(_span_at(detour, subject, self._start_of(gap, subject), gap.minutes))
            place = gap.after.end_location if isinstance(gap.after, TaskView) else goal
        return spans

    def _noun(self) -> str:
        return f"the time to go to or from {self._location}"


def _picks(test: _Test, task: TaskView) -> bool:
    return test is None or bool(test(task))


def _span_of(activity: ActivityView, shift: ShiftView) -> Span:
    return Span(activity, shift, activity.length, activity._seen_minute)


def _span_at(item: object, shift: ShiftView, start: int, length: int, named: object = None) -> Span:
    return Span(item, shift, length, lambda: start, named)


def _bare(shift: ShiftView) -> ShiftView:
    """A design wraps a view to note whether its work is read. The hours are no part of the work."""
    return getattr(shift, "view", shift)
