"""The days of a roster, the shifts on offer on each, and whose lines there are."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import NamedTuple

from cpshift.model.calendar import Option, clock_lengths
from cpshift.model.fields import DAY
from cpshift.model.scenario import Scenario, ShiftType
from cpshift.model.setting import Setting
from cpshift.model.staff import AllTerms, Person, PreviousShift, merged

_NIGHT = -60, 6 * 60  # from 23:00 to 06:00, in minutes from midnight
_OVER = 120  # a shift with more minutes than this in the night is a night shift
_LONGEST_SHIFT = 8  # days after the period that one of its shifts can touch
_ONE_DAY = timedelta(days=1)


class DayShift(NamedTuple):
    """`start` and `end` are elapsed minutes from its day's midnight."""

    type: str
    start: int
    end: int
    clock: int  # its start on the clock, in minutes from 00:00
    working_minutes: int
    is_night: bool


class RosterDay(NamedTuple):
    """One day of a line, as a rule's `follow` sees it."""

    weekday: int  # Monday is 0
    minutes: int  # its length, which a clock change alters
    week_end: int  # minutes from its midnight to next Monday's
    shift: DayShift | None = None
    is_absent: bool = False


class Owner(NamedTuple):
    """A person, or a rotation of a cyclic roster. The only rotation has no id."""

    id: str
    terms: AllTerms
    contract: str | None = None
    person: Person | None = None
    absent: frozenset[int] = frozenset()  # the columns of the days of absence in the period
    past: tuple[Option | None, ...] = ()  # the days before the first, as far as they are known
    # Each day of absence, also just before and after the period: its first minute and its end.
    leave: tuple[tuple[int, int], ...] = ()

    @property
    def crew(self) -> int:
        """How many people work this line together."""
        return self.terms.crew_size or 1

    def is_absent_during(self, start: int, end: int) -> bool:
        """Whether an absence overlaps these minutes. One that only touches them does not."""
        return any(first < end and start < last for first, last in self.leave)


class Period(Setting):
    """A *column* is a day of the horizon. In a cycle there are seven, from Monday.

    Families can make very many options, so `require_time` is called meanwhile, and may raise.
    """

    def __init__(self, scenario: Scenario, require_time: Callable[[], object] = bool) -> None:
        self.cyclic = scenario.roster.cyclic
        super().__init__(scenario.model_copy(update={"days": 7}) if self.cyclic else scenario)
        self.types = {kind.id: kind for kind in scenario.shift_types}
        dates = self.calendar.days()[1:]
        self.dates = sorted(dates, key=date.weekday) if self.cyclic else dates
        self.column = {day: at for at, day in enumerate(self.dates)}
        self.options: list[list[Option]] = []  # by column
        for day in self.dates:
            require_time()
            types = scenario.shift_types
            self.options.append([one for kind in types for one in self.calendar.options(kind, day)])
        first = min((shift.day for shift in scenario.previous_shifts), default=scenario.first_day)
        self.past_dates = [first + n * _ONE_DAY for n in range((scenario.first_day - first).days)]
        self.midnight = cache(self.calendar.midnight)
        self._seen: dict[tuple[str, int, int], DayShift] = {}
        self.owners = list(self._rotations() if self.cyclic else self._people())

    def is_absent_on(self, owner: Owner, day: date) -> bool:
        """For any day from the earliest previous shift on."""
        return owner.is_absent_during(self.midnight(day), self.midnight(day + _ONE_DAY))

    def day_off(self, day: date) -> RosterDay:
        """The day without a shift, as a rule's `follow` sees it."""
        rest = [day + n * _ONE_DAY for n in range(7 - day.weekday())]
        rest = self.dates[day.weekday() :] if self.cyclic else rest
        lengths = [self.midnight(one + _ONE_DAY) - self.midnight(one) for one in rest]
        return RosterDay(day.weekday(), lengths[0], sum(lengths))

    def day_shift(self, option: Option) -> DayShift:
        """The shift as a rule's `follow` sees it."""
        key = option.shift_type.id, option.start, option.end
        if key not in self._seen:
            clock, nights = self.instant(option.start), self.scenario.roster.night_types
            start, length = clock.hour * 60 + clock.minute, option.end - option.start
            at_night = sum(
                max(0, min(start + length, day + _NIGHT[1]) - max(start, day + _NIGHT[0]))
                for day in range(0, start + length + DAY, DAY)
            )
            is_night = at_night > _OVER if nights is None else key[0] in nights
            first = option.start - self.midnight(option.day)
            self._seen[key] = DayShift(
                key[0], first, first + length, start, option.working_minutes, is_night
            )
        return self._seen[key]

    def _rotations(self) -> Iterator[Owner]:
        roster = self.scenario.roster
        for contract in roster.contracts:
            yield Owner(contract.id, merged(roster, contract), contract.id)
        if not roster.contracts:
            yield Owner("", merged(roster))

    def _people(self) -> Iterator[Owner]:
        scenario = self.scenario
        contracts = {contract.id: contract for contract in scenario.roster.contracts}
        worked = {(one.person, one.day): self._as_option(one) for one in scenario.previous_shifts}
        absent: dict[str, set[int]] = {person.id: set() for person in scenario.staff}
        near = range(-len(self.past_dates), scenario.days + _LONGEST_SHIFT)
        for one in scenario.absences:
            first, last = (
                (d - scenario.first_day).days
                for d in (one.first_day, one.last_day or one.first_day)
            )
            absent[one.person].update(range(max(near.start, first), min(last + 1, near.stop)))
        for person in scenario.staff:
            terms = merged(scenario.roster, contracts.get(person.contract or ""), person)
            past = tuple(worked.get((person.id, day)) for day in self.past_dates)
            days = [scenario.first_day + n * _ONE_DAY for n in sorted(absent[person.id])]
            columns = frozenset(self.column[day] for day in days if day in self.column)
            leave = tuple((self.midnight(day), self.midnight(day + _ONE_DAY)) for day in days)
            yield Owner(person.id, terms, person.contract, person, columns, past, leave)

    def _as_option(self, shift: PreviousShift) -> Option:
        """A previous shift in minutes. Its type need not be one of the scenario's."""
        kind = self.types.get(shift.type)
        if kind is None:
            model = self._extension.model(ShiftType)
            kind = model.model_construct(id=shift.type, start=time(), length=1)
        begins = datetime.combine(shift.day, kind.start if shift.start is None else shift.start)
        start = self.calendar.minute(begins)
        end = start + (shift.length or clock_lengths(kind)[0])
        if shift.length is None and kind.end is not None:
            end = self.calendar.minute(begins + timedelta(minutes=end - start))
        return Option(kind, shift.day, start, end, 0)
