"""The days of a roster, the shifts on offer on each, and whose lines there are."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import NamedTuple

from cpshift.model.attendance import Window, leave_of, windows_of
from cpshift.model.calendar import Option, clock_lengths
from cpshift.model.fields import DAY, WEEKDAYS
from cpshift.model.public_holidays import is_holiday
from cpshift.model.scenario import Scenario, ShiftType
from cpshift.model.setting import Setting
from cpshift.model.staff import Absence, AgreedShift, AllTerms, Person, PreviousShift, merged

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
    # Leave for part of a day has only that part.
    leave: tuple[tuple[int, int], ...] = ()
    unpaid: frozenset[int] = frozenset()  # those of the `absent` days that are no paid leave
    paid_leave: Mapping[int, int] = {}  # minutes by column, which is negative before the period
    windows: Sequence[Window] | None = None  # one of which a shift must fit, if there are any
    agreed: Mapping[int, Sequence[Option]] = {}  # by column: the shifts to choose from; none is off
    expiries: Mapping[str, int] = {}  # by skill: the minute at which it ends

    @property
    def crew(self) -> int:
        """How many people work this line together."""
        return self.terms.crew_size or 1

    def is_absent_during(self, start: int, end: int) -> bool:
        """Whether an absence overlaps these minutes. One that only touches them does not."""
        return any(first < end and start < last for first, last in self.leave)

    def is_available_during(self, start: int, end: int) -> bool:
        """Whether the term `availability` allows a shift with these times."""
        return self.windows is None or any(
            one.start <= start < one.starts_before and end <= one.end for one in self.windows
        )

    def holds(self, skill: str, option: Option | None = None) -> bool:
        """Whether the owner has the skill, and keeps it to the end of the shift if one is given."""
        if option is not None and self.has_expired(skill, option):
            return False
        return self.terms.skills is None or skill in self.terms.skills

    def has_expired(self, skill: str, option: Option) -> bool:
        """Whether the skill ends before the shift does."""
        return option.end > self.expiries.get(skill, option.end)

    def wages(self, option: Option) -> float:
        """Of one worker for this shift, with premiums."""
        return (self.terms.wage or 0) * (option.working_minutes + option.premium_minutes) / 60


class Period(Setting):
    """A *column* is a day of the horizon. In a cycle there are seven, from Monday.

    Families can make very many options, so `require_time` is called meanwhile, and may raise.
    `with_eve`, the day before the horizon is a column too, with the shifts that reach into it.
    """

    def __init__(
        self, scenario: Scenario, require_time: Callable[[], object] = bool, with_eve: bool = False
    ) -> None:
        self.cyclic = scenario.roster.cyclic
        super().__init__(scenario.model_copy(update={"days": 7}) if self.cyclic else scenario)
        self.types = {kind.id: kind for kind in scenario.shift_types}
        dates = self.calendar.days()[0 if with_eve else 1 :]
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
        weekend = [WEEKDAYS.index(day) for day in scenario.roster.weekend]
        self.weekend = range(weekend[0], weekend[-1] + 1)  # its weekdays; Monday is 0
        self.holidays = {day for day in self.dates if is_holiday(scenario.public_holidays, day)}
        self.overruled: list[AgreedShift] = []  # those that an absence keeps from being worked
        self.owners = list(self._rotations() if self.cyclic else self._people())

    def is_absent_on(self, owner: Owner, day: date) -> bool:
        """For any day from the earliest previous shift on. Leave for a part of it is not enough."""
        return (self.midnight(day), self.midnight(day + _ONE_DAY)) in owner.leave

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
            terms = merged(roster, contract)
            yield Owner(contract.id, terms, contract.id, windows=self._windows(terms))
        if not roster.contracts:
            yield Owner("", merged(roster), windows=self._windows(merged(roster)))

    def _people(self) -> Iterator[Owner]:
        scenario = self.scenario
        contracts = {contract.id: contract for contract in scenario.roster.contracts}
        worked = {(one.person, one.day): self._as_option(one) for one in scenario.previous_shifts}
        absences: dict[str, list[Absence]] = defaultdict(list)
        for absence in scenario.absences:
            absences[absence.person].append(absence)
        agreed: dict[str, list[AgreedShift]] = defaultdict(list)
        for shift in scenario.agreed_shifts:
            if shift.day in self.column:
                agreed[shift.person].append(shift)
        for person in scenario.staff:
            terms = merged(scenario.roster, contracts.get(person.contract or ""), person)
            owner = Owner(
                person.id,
                terms,
                person.contract,
                person,
                past=tuple(worked.get((person.id, day)) for day in self.past_dates),
                windows=self._windows(terms),
                expiries={
                    skill: self.midnight(day + _ONE_DAY)
                    for skill, day in person.skills_until.items()
                },
            )
            owner = self._with_leave(owner, absences[person.id])
            yield self._with_agreed(owner, agreed[person.id])

    def _windows(self, terms: AllTerms) -> list[Window] | None:
        if terms.availability is None:
            return None
        first, last = min(self.dates) - _ONE_DAY, max(self.dates) + _LONGEST_SHIFT * _ONE_DAY
        return windows_of(terms.availability, self.calendar, first, last)

    def _with_leave(self, owner: Owner, absences: Sequence[Absence]) -> Owner:
        """Paid leave counts from the Monday before the period, as previous shifts do."""
        first_day = self.dates[0]
        first = first_day - max(len(self.past_dates), first_day.weekday()) * _ONE_DAY
        leave = leave_of(absences, self.calendar, first, self.dates[-1] + _LONGEST_SHIFT * _ONE_DAY)
        absent, unpaid = (
            frozenset(self.column[day] for day in days if day in self.column)
            for days in (leave.whole_days, leave.unpaid_days)
        )
        paid = {
            (day - first_day).days: minutes
            for day, minutes in leave.paid_minutes.items()
            if day <= self.dates[-1]
        }
        spans = tuple(leave.spans)
        return owner._replace(absent=absent, leave=spans, unpaid=unpaid, paid_leave=paid)

    def _with_agreed(self, owner: Owner, shifts: Sequence[AgreedShift]) -> Owner:
        """An absence prevails, because one can fall ill after a shift is agreed."""
        agreed = {}
        for shift in shifts:
            kind = None if shift.type is None else self.types[shift.type]
            options = self.calendar.agreed_options(kind, shift) if kind else []
            if kind and all(owner.is_absent_during(one.start, one.end) for one in options):
                self.overruled.append(shift)
            else:
                agreed[self.column[shift.day]] = options
        return owner._replace(agreed=agreed)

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
