"""A scenario's terms of work, contracts and people. See docs/reference/rosters.md."""

from __future__ import annotations

from typing import Annotated, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from cpshift.model.fields import (
    MOST_DAYS,
    WEEKDAYS,
    Amount,
    Clock,
    ClosingClock,
    Count,
    Date,
    Day,
    HeadCount,
    Minutes,
    Money,
    Name,
    Record,
    ShiftLength,
    Whole,
)

_N = TypeVar("_N", int, float)
MOST_WEEKS = 1000  # in one rotation


def _pair(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("give the least and the most, like [2, 6], with null for no most")
    return value


def _in_order(span: tuple[_N, _N | None]) -> tuple[_N, _N | None]:
    if span[1] is not None and span[0] > span[1]:
        raise ValueError("its least is above its most, so swap them")
    return span


def _in_a_row(days: list[str]) -> list[str]:
    numbers = sorted({WEEKDAYS.index(day) for day in days if day in WEEKDAYS})
    if not days or len(numbers) != len(days) or numbers[-1] - numbers[0] >= len(days):
        raise ValueError("give weekdays in a row between Monday and Sunday, like fri and sat")
    return [WEEKDAYS[number] for number in numbers]


Hours = Annotated[Money, Field(le=100_000)]
_Days = Annotated[Whole, Field(ge=0, le=MOST_DAYS)]
_Weeks = Annotated[Whole, Field(ge=0, le=MOST_WEEKS)]
Span = Annotated[tuple[_Days, _Days | None], BeforeValidator(_pair), AfterValidator(_in_order)]
HourSpan = Annotated[tuple[Hours, Hours | None], BeforeValidator(_pair), AfterValidator(_in_order)]
WeekSpan = Annotated[
    tuple[_Weeks, _Weeks | None], BeforeValidator(_pair), AfterValidator(_in_order)
]


class Availability(Record):
    """A time of the week in which one can work."""

    days: list[Day] | None = None
    """Weekdays or dates on which it begins. Default: all."""
    start: Clock | None = None
    """The time of day. Default 00:00."""
    end: ClosingClock | None = None
    """On the next day, if it is not later than the start. Default: when that day's shift ends."""


class Terms(Record):
    """What holds for one line of a roster. Hours are working hours, without breaks."""

    skills: list[Name] | None = None
    """The curves and qualifications that one can serve. Default: all."""
    shift_types: list[Name] | None = None
    """The types that one works. Default: all."""
    wage: Money | None = None
    """For each hour, on top of the shift's cost."""
    days_on: Span | None = None
    """Working days in a row."""
    days_off: Span | None = None
    """Days off in a row."""
    runs: dict[Name, Span] | None = None
    """Days in a row on one type."""
    forbidden: list[Annotated[list[Name | None], Field(min_length=1, max_length=14)]] | None = None
    """Sequences of types and days off that may not occur."""
    min_rest: Minutes | None = None
    """Minutes between two shifts."""
    rest_over_days_off: Minutes | None = None
    """Days off give 24 hours of rest each, and so many minutes more."""
    max_start_change: Minutes | None = None
    """By how many minutes the start may differ from the day before."""
    earlier_start_cost: Money | None = None
    """For each hour that a shift starts earlier than the day before."""
    later_start_cost: Money | None = None
    """For each hour that it starts later."""
    weekly_hours: HourSpan | None = None
    """Hours from Monday to Sunday."""
    weekend_off_every: Annotated[Whole, Field(ge=1, le=52)] | None = None
    """Of so many weekends in a row, one is off."""
    work_days: Span | None = None
    """For named staff: working days in the whole period."""
    hours: HourSpan | None = None
    """For named staff: hours in the whole period."""
    overtime_cost: Money | None = None
    """Allows more than the most hours, at this much extra for each."""
    max_shifts: dict[Name, Count] | None = None
    """For named staff: the most shifts of a type."""
    max_weekends: Count | None = None
    """For named staff: the most weekends with a shift."""
    availability: Annotated[list[Availability], Field(min_length=1)] | None = None
    """The times within which a shift must lie. Default: any."""
    weekly_overtime_cost: Money | None = None
    """For named staff: allows more than the most weekly hours, at this much extra for each."""
    max_weekly_overtime: Hours | None = None
    """The most such hours in a week. Default: no limit."""
    contract_hours: Annotated[Amount, Field(gt=0, le=168)] | None = None
    """For named staff: the hours of a usual week, by which fair shares are measured."""
    complete_weekends: bool | None = None
    """Whether one works all the days of a weekend, or none."""
    soft: dict[Name, Money] | None = None
    """For named staff: terms that may be broken, each with the price of a unit."""


class AllTerms(Terms):
    weeks: WeekSpan | None = None
    """For a cyclic roster: its length."""
    average_hours: Annotated[Amount, Field(gt=0, le=168)] | None = None
    """For a cyclic roster: the mean of a week."""
    hours_tolerance: Hours | None = None
    """By how many hours the whole cycle may miss that mean. Default 0."""
    crew_size: HeadCount | None = None
    """For a cyclic roster: how many work each line together. Default 1."""


FOR_CYCLES = [key for key in AllTerms.model_fields if key not in Terms.model_fields]
FOR_PEOPLE = ["work_days", "hours", "overtime_cost", "max_shifts", "max_weekends"]
FOR_PEOPLE += ["weekly_overtime_cost", "max_weekly_overtime", "contract_hours", "soft"]
CAN_BE_SOFT = ["days_on", "days_off", "runs", "forbidden", "min_rest", "max_start_change"]
CAN_BE_SOFT += ["weekend_off_every", "max_weekends", "complete_weekends"]
CAN_BE_SOFT += ["work_days", "max_shifts", "hours", "weekly_hours"]


class Contract(AllTerms):
    id: Name
    """A name that no other contract has. In a cyclic roster, each contract has its own cycle."""


class Person(Terms):
    id: Name
    """A name or a number that nobody else has."""
    name: str = ""
    """Shown beside the id."""
    contract: Name | None = None
    """Its terms hold where the person has none."""
    skills_until: dict[Name, Date] = {}
    """For each skill that expires, its last day."""
    carried_nights: Count | None = None
    """Night shifts in earlier periods, for fair shares. Default: neither more nor less than due."""
    carried_weekends: Count | None = None
    """The same for weekend shifts."""
    carried_holidays: Count | None = None
    """The same for shifts on public holidays."""
    carried_hours: Hours | None = None
    """The same for hours."""


class Rostering(AllTerms):
    """Its terms hold where a contract has none."""

    cyclic: bool = False
    """Whether it is a rotating pattern of weeks, and not for named staff."""
    shifts_needed: Annotated[dict[Name, list[Count]], Field(min_length=1)] | None = None
    """For each type: 7 counts from Monday, or for named staff one for each day."""
    outsourcing_per_hour: Money | dict[Name, Money] | None = None
    """The price of demand that the roster does not meet; may differ by curve."""
    outsourcing_per_shift: Money | None = None
    """The same, where the demand is for whole shifts."""
    surplus_per_shift: Money | None = None
    """The price of a shift that is not needed, on top of its cost."""
    night_types: list[Name] | None = None
    """Default: shifts with over 2 hours between 23:00 and 06:00."""
    unfair_night_cost: Money = 0
    """For each night that a person is away from a fair share."""
    unfair_weekend_cost: Money = 0
    """The same for each shift at the weekend."""
    unfair_holiday_cost: Money = 0
    """The same for each shift on a public holiday."""
    unfair_hours_cost: Money = 0
    """For each hour that a person is away from a share that goes by contract."""
    share_by: Literal["availability", "shifts"] | None = None
    """availability or shifts. Default: shifts if nights or weekends have a price."""
    weekend: Annotated[list[Day], AfterValidator(_in_a_row)] = ["sat", "sun"]
    """Its days. Default: sat and sun."""
    contracts: list[Contract] = []


class Absence(Record):
    person: Name
    first_day: Date
    last_day: Date | None = None
    """Default: the first."""
    reason: str = ""
    start: Clock | None = None
    """The time at which it begins on the first day. Default 00:00."""
    end: ClosingClock | None = None
    """The time at which it ends on the last day. Default 24:00."""
    paid_hours: Annotated[Money, Field(le=24)] | None = None
    """The hours that each of its days counts for, as if worked."""
    paid_days: list[Day] | None = None
    """The weekdays or dates on which those hours count. Default: all."""


class Wish(Record):
    person: Name
    day: Day
    """A date, or a weekday."""
    wants: Literal["off", "work"] = "off"
    """off or work."""
    shift_type: Name | None = None
    """Default: any."""
    weight: Money | None = None
    """The price of not granting it. Default: a tenth of the dearest shift."""


class PreviousShift(Record):
    """Worked before the first day."""

    person: Name
    day: Date
    type: Name
    start: Clock | None = None
    """Default: the type's."""
    length: ShiftLength | None = None
    """Default: the type's."""


class AgreedShift(Record):
    """Settled already, so that a roster must have it."""

    person: Name
    day: Date
    type: Name | None = None
    """Default: a day off."""
    start: Clock | None = None
    """For a family. Default: any of its starts."""
    length: ShiftLength | None = None
    """For a family. Default: any of its lengths."""


def merged(*layers: Terms | None) -> AllTerms:
    """Later layers prevail."""
    given = ((key, getattr(layer, key, None)) for layer in layers for key in AllTerms.model_fields)
    return AllTerms().model_copy(update={key: value for key, value in given if value is not None})


def shares_by_shifts(roster: Rostering) -> bool:
    """Whether a fair share of nights, weekends or holidays goes by a person's number of shifts."""
    if roster.share_by is None:
        return bool(roster.unfair_night_cost or roster.unfair_weekend_cost)
    return roster.share_by == "shifts"
