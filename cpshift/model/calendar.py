"""Time as whole elapsed minutes from the first day's midnight, and the shifts on offer each day."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cpshift.model.fields import DAY, on_day
from cpshift.model.pay import Premium
from cpshift.model.premiums import Tariff
from cpshift.model.scenario import Scenario, ShiftType
from cpshift.model.staff import AgreedShift

_MINUTE = timedelta(minutes=1)


class Option(NamedTuple):
    """A shift that could be worked: a shift type on one day, with one start and one length."""

    shift_type: ShiftType
    day: date
    start: int
    end: int
    cost: float  # with its premiums
    premium_minutes: float = 0  # of wages, that its premiums add to the working minutes

    @property
    def working_minutes(self) -> int:
        return self.end - self.start - sum(rule.length for rule in self.shift_type.breaks)

    @property
    def break_windows(self) -> list[range]:
        """For each break, the minutes at which it may start if those before it are early."""
        kind, start = self.shift_type, self.start
        return [
            range(start + first, min(start + rule.latest, self.end - rule.length) + 1)
            for first, rule in zip(earliest_breaks(kind), kind.breaks, strict=True)
        ]

    @property
    def early_breaks(self) -> list[tuple[int, int]]:
        """The start and the length of each break, if every one is taken as early as it may."""
        pairs = zip(earliest_breaks(self.shift_type), self.shift_type.breaks, strict=True)
        return [(self.start + first, rule.length) for first, rule in pairs]


def _minute_of_day(clock: time) -> int:
    return clock.hour * 60 + clock.minute


def _next_after(clock: time, start: time) -> int:
    """The minute of the day for `clock`, on the next day if it is not later than `start`."""
    return _minute_of_day(clock) + (DAY if clock <= start else 0)


def clock_starts(shift_type: ShiftType) -> range:
    """The minutes of the day at which the type may start."""
    last = _minute_of_day(shift_type.latest_start or shift_type.start)
    return range(_minute_of_day(shift_type.start), last + 1, shift_type.step)


def clock_lengths(shift_type: ShiftType) -> range:
    """The type's lengths on a day without a clock change."""
    first = shift_type.length
    if first is None:
        end = shift_type.end or shift_type.start
        first = _next_after(end, shift_type.start) - _minute_of_day(shift_type.start)
    return range(first, (shift_type.max_length or first) + 1, shift_type.step)


def closing_minute(shift_type: ShiftType) -> int | None:
    """`latest_end`, in minutes from the midnight before the shift starts."""
    if shift_type.latest_end is None:
        return None
    return _next_after(shift_type.latest_end, shift_type.start)


def earliest_breaks(shift_type: ShiftType) -> list[int]:
    """The start of each break, from the shift's start, if every one is taken as early as it may."""
    starts: list[int] = []
    end = None
    for rule in shift_type.breaks:
        starts.append(rule.earliest if end is None else max(rule.earliest, end + rule.gap_before))
        end = starts[-1] + rule.length
    return starts


class Calendar:
    """Converts between instants and elapsed minutes, and lists the shifts on offer."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._zone = ZoneInfo(scenario.timezone) if scenario.timezone else None
        self._origin = self._absolute(datetime.combine(scenario.first_day, time()))
        self.horizon = self._on_clock(scenario.first_day, scenario.days * DAY)  # in minutes

    def minute(self, instant: datetime) -> int:
        """A local time that a clock change skips or doubles is read by the clock before it."""
        return (self._absolute(instant) - self._origin) // _MINUTE

    def instant(self, minute: int) -> datetime:
        moment = self._origin + minute * _MINUTE
        if self._zone is None:
            return moment
        # With a fixed offset, subtracting two instants gives elapsed time, not clock time.
        return moment.astimezone(timezone(moment.astimezone(self._zone).utcoffset() or timedelta()))

    def text(self, minute: int) -> str:
        return self.instant(minute).isoformat(timespec="minutes")

    def midnight(self, day: date) -> int:
        """The minute at which the day begins."""
        return self._on_clock(day, 0)

    def band(self, day: date, start: time | None, end: time | None) -> tuple[int, int]:
        """The first minute and the end of a band of the clock. Either defaults to midnight."""
        start = start or time()
        last = _next_after(end or time(), start)
        return self._on_clock(day, _minute_of_day(start)), self._on_clock(day, last)

    def doubt(self, instant: datetime) -> str | None:
        """A message, with the remedy, if this instant names no single moment."""
        problem = self._problem_with(instant)
        return problem and f"{instant.isoformat(timespec='minutes')} {problem}"

    def _problem_with(self, instant: datetime) -> str | None:
        if self._zone is None:
            if instant.tzinfo is None:
                return None
            return "has an offset, but the scenario has no 'timezone'; set one, or drop the offset"
        if instant.tzinfo is not None:
            return None
        before, after = (instant.replace(tzinfo=self._zone, fold=fold) for fold in (0, 1))
        if before.utcoffset() == after.utcoffset():
            return None
        if before.timestamp() > after.timestamp():
            return f"does not exist in {self._zone}, where the clocks skip it; give another time"
        first, second = (moment.isoformat(timespec="minutes") for moment in (before, after))
        return f"happens twice in {self._zone}; write {first} or {second}"

    def days(self) -> list[date]:
        """The days on which a shift may start: the horizon, and the day before."""
        first = self._scenario.first_day
        return [first + timedelta(days=offset) for offset in range(-1, self._scenario.days)]

    def all_options(self) -> list[Option]:
        """Every shift on offer, day by day."""
        types = self._scenario.shift_types
        return [one for day in self.days() for kind in types for one in self.options(kind, day)]

    def options(self, shift_type: ShiftType, day: date) -> list[Option]:
        """Every shift of this type that may start on this day."""
        offset = (day - self._scenario.first_day).days
        if not (-1 <= offset < self._scenario.days and on_day(shift_type.days, day)):
            return []
        breaks = shift_type.breaks
        shortest = earliest_breaks(shift_type)[-1] + breaks[-1].length if breaks else 1
        fixed, hourly = shift_type.cost or 0, shift_type.cost_per_hour or 0
        options = [
            Option(shift_type, day, start, end, fixed + hourly * (end - start) / 60)
            for start, end in dict.fromkeys(self._spans(shift_type, day))
            if end > 0 and end - start >= shortest
        ]
        if options and (self._scenario.premiums or any(rule.unpaid for rule in breaks)):
            longest = max(one.end - one.start for one in options)
            tariff = Tariff(self._scenario, shift_type, day, longest, self._premium_band)
            return [
                Option(
                    shift_type,
                    day,
                    one.start,
                    one.end,
                    *tariff.pay(one.start, one.end, one.early_breaks),
                )
                for one in options
            ]
        return options

    def agreed_options(self, shift_type: ShiftType, agreed: AgreedShift) -> list[Option]:
        """The type's shifts that keep to the agreement: those with its start and its length."""
        return [
            one
            for one in self.options(shift_type, agreed.day)
            if agreed.start in (None, self.instant(one.start).time())
            and (
                agreed.length in (None, one.end - one.start)
                or (not shift_type.is_family and agreed.length in clock_lengths(shift_type))
            )
        ]

    def _premium_band(self, day: date, premium: Premium) -> tuple[int, int]:
        return self.band(day, premium.start, premium.end)

    def _spans(self, shift_type: ShiftType, day: date) -> Iterator[tuple[int, int]]:
        lengths, closing = clock_lengths(shift_type), closing_minute(shift_type)
        last_end = None if closing is None else self._on_clock(day, closing)
        ends_by_clock = shift_type.end is not None and not shift_type.is_family
        for clock in clock_starts(shift_type):
            start = self._on_clock(day, clock)
            for length in lengths:
                end = self._on_clock(day, clock + length) if ends_by_clock else start + length
                if last_end is None or end <= last_end:
                    yield start, end

    def _on_clock(self, day: date, minutes: int) -> int:
        return self.minute(datetime.combine(day, time()) + minutes * _MINUTE)

    def _absolute(self, instant: datetime) -> datetime:
        if self._zone is None:
            return instant
        return (instant if instant.tzinfo else instant.replace(tzinfo=self._zone)).astimezone(UTC)
