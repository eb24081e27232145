"""The kinds of value in scenario and plan files, and how each is read and written."""

from __future__ import annotations

import re
import unicodedata
from datetime import date, datetime, time
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    WithJsonSchema,
)

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_FULL_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAY = 24 * 60
YEAR = 366 * DAY
MOST_DAYS = 3660
IS_DURATION = "duration"  # marks a number of minutes, which a spreadsheet may give as 1:30


class Record(BaseModel):
    """A part of a scenario."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )


def _in_range(day: date) -> None:
    if not 1900 <= day.year <= 2999:
        raise ValueError("give a year from 1900 to 2999")


def _date(value: object) -> date:
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value.strip()):
        try:
            value = date.fromisoformat(value.strip())
        except ValueError:
            raise ValueError("there is no such date; write one like 2013-07-08") from None
    if not isinstance(value, date) or isinstance(value, datetime):
        raise ValueError("write a date like 2013-07-08")
    _in_range(value)
    return value


def _instant(value: object) -> datetime:
    if isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d", value.strip()):
        try:
            value = datetime.fromisoformat(value.strip())
        except ValueError:
            raise ValueError("there is no such time; write one like 2013-07-08T05:15") from None
    if not isinstance(value, datetime):
        raise ValueError("write a date and time like 2013-07-08T05:15")
    if value.second or value.microsecond:
        raise ValueError("give whole minutes, like 2013-07-08T05:15")
    _in_range(value)
    return value


def _clock(value: object) -> time:
    if isinstance(value, time) and not (value.second or value.microsecond or value.tzinfo):
        return value
    match = isinstance(value, str) and re.fullmatch(r"(\d\d?):([0-5]\d)(:00)?", value.strip())
    if not match or int(match[1]) > 23:
        raise ValueError("write a time of day from 00:00 to 23:59")
    return time(int(match[1]), int(match[2]))


def _closing_clock(value: object) -> time:
    return time(0) if value == "24:00" else _clock(value)


def _day(value: object) -> str:
    name = value.strip().lower() if isinstance(value, str) else None
    if name in WEEKDAYS or name in _FULL_WEEKDAYS:
        return name[:3]
    try:
        return _date(value).isoformat()
    except ValueError:
        raise ValueError(f"write one of {', '.join(WEEKDAYS)}, or a date like 2013-07-08") from None


def composed(value: Any) -> Any:
    """An accent may be saved as part of its letter or after it; both are the same name.

    It gives the first form, also for the text within lists and objects.
    """
    if type(value) is str:
        return unicodedata.normalize("NFC", value)
    if type(value) is list:
        return list(map(composed, value))
    if type(value) is dict:
        return {composed(key): composed(item) for key, item in value.items()}
    return value


def _number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("give a number")
    return value


def _minutes_text(value: datetime | time) -> str:
    return value.isoformat(timespec="minutes")


def _plain_number(value: float) -> float:
    return int(value) if value == int(value) else value


_IN_MINUTES = PlainSerializer(_minutes_text, return_type=str, when_used="json")

_DATE, _TIME = r"\d{4}-\d\d-\d\d", r"\d\d?:[0-5]\d(:00)?"
_WEEKDAY = "|".join(WEEKDAYS + _FULL_WEEKDAYS)


def _like(pattern: str, *examples: str) -> WithJsonSchema:
    return WithJsonSchema(
        {"type": "string", "pattern": f"^({pattern})$", "examples": list(examples)}
    )


Name = Annotated[str, Field(min_length=1), AfterValidator(composed)]
Date = Annotated[date, BeforeValidator(_date)]
Instant = Annotated[
    datetime,
    BeforeValidator(_instant),
    _IN_MINUTES,
    _like(rf"{_DATE}[T ]{_TIME}(Z|[-+]\d\d:\d\d)?", "2013-07-08T05:15"),
]
Clock = Annotated[time, BeforeValidator(_clock), _IN_MINUTES, _like(_TIME, "05:15")]
ClosingClock = Annotated[time, BeforeValidator(_closing_clock), _IN_MINUTES, _like(_TIME, "05:15")]
Day = Annotated[str, BeforeValidator(_day), _like(f"{_DATE}|{_WEEKDAY}", *WEEKDAYS)]
Whole = Annotated[int, BeforeValidator(_number)]
Minutes = Annotated[int, Field(ge=0, le=YEAR), BeforeValidator(_number), IS_DURATION]
Length = Annotated[int, Field(ge=1, le=YEAR), BeforeValidator(_number), IS_DURATION]
ShiftLength = Annotated[int, Field(ge=1, le=7 * DAY), BeforeValidator(_number), IS_DURATION]
Count = Annotated[int, Field(ge=0, le=1_000_000), BeforeValidator(_number)]
HeadCount = Annotated[int, Field(ge=1, le=10_000), BeforeValidator(_number)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_number)]
Amount = Annotated[float, PlainSerializer(_plain_number, return_type=int | float, when_used="json")]
Money = Annotated[Amount, Field(ge=0, le=1e12), BeforeValidator(_number)]
Priority = Annotated[Amount, Field(gt=0, le=1e6), BeforeValidator(_number)]


def on_day(days: list[str] | None, day: date) -> bool:
    """Whether an item's `days` include this one."""
    return days is None or WEEKDAYS[day.weekday()] in days or day.isoformat() in days
