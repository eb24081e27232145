"""A schedule's cells: times like 905 and 06:30+1, days of operation, marks and flight numbers.

Each `read_` function raises `BadCell` with the remedy.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from datetime import UTC, date, timedelta
from functools import lru_cache
from typing import NamedTuple

from cpshift.io.schedules.vocabulary import ARRIVAL, DEPARTURE, side_named, words_in
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.sheets import BadCell, Cell
from cpshift.io.tables.standard_table import OFFSET
from cpshift.io.tables.times import Moment, read_date, read_moment
from cpshift.io.tables.values import read_flag, read_text, read_whole
from cpshift.model.fields import DAY

# What stands for "nothing" in any column, and what does in a column of times or numbers.
DASHES = frozenset(["-", "--", "---", "\u2013", "\u2014", "--:--"])
NO_VALUE = frozenset(["NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "NaT"])
EVERY_DAY = frozenset(range(7))

_DAYS_LATER = re.compile(r"(.*\d.*?) ?[(\[]?([-+]) ?(\d) ?(?:d|days?)?[)\]]?")
_ZONE_MARK = re.compile(r"(.*?[\dm]) ?\(?(?:(z|utc|gmt)|lt?|loc|local)\)?")
_COMPACT = re.compile(r"(\d{1,4})(?:[.,]0+)?")
_DOTTED = re.compile(r"\d\d?\.[0-5]\d")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_A_DATE = re.compile(
    rf"\d[./-] ?\d\d?[./-] ?\d\d|\d(st|nd|rd|th)?[ ./-]*{_MONTH}|{_MONTH}[a-z.]* \d"
    r"|^([3-6]\d{4}([.,]\d+)?|20\d{6}(t.*)?)$"
)
_DESIGNATOR = re.compile(r"([A-Z]{3}|[A-Z][A-Z\d]|\d[A-Z])[ -]*0*(\d{1,4}) ?([A-Z]?)\b")
_CABINS = re.compile(r"(?:[A-Z]\d{1,3}[ /]?)+(?=VV|$)|(?:\d{1,3}[A-Z][ /]?)+$")
_WEEKDAYS = [
    "monday montag lundi",
    "tuesday dienstag mardi",
    "wednesday mittwoch mercredi",
    "thursday donnerstag jeudi",
    "friday freitag vendredi",
    "saturday samstag samedi",
    "sunday sonntag dimanche",
]
_MARKS = dict.fromkeys(["a", "i", "l", "an"], ARRIVAL) | dict.fromkeys(
    ["d", "o", "s", "p", "ab", "start"], DEPARTURE
)
_STATUSES = {
    "cancelled": r"(flight )?(cancel|annul|gestrichen|storniert|geannuleerd|entfallt|fallt aus"
    r"|not operating|no ?op\b|deleted)|(cn[lx]|cx(ld?|d|x)|cncl|cnld|can[cx]|xld)\b|(can|cx|dx|x)$",
    "diverted": r"divert|umgeleitet|deroute|desviado|(div|dv)\b",
    "codeshare": r"code ?share|op(erated)? (as|by) \w\w\w? ?\d",
    "late": r"delay|late\b|dly|verspatet|retard|retrasado",
    "flying": r"on ?time|sch|sked|plan|confirm|activ|operat|ok\b|normal|expect|est|depart|dep\b|arr"
    r"|land|airborne|en ?route|in ?(air|flight)|board|gate|go to|final|last call|check|closed|open"
    r"|taxi|early|o(n|ff) ?block|approach|bag|complete|flown|new time|punktlich|gelandet|gestartet",
}


class Time(NamedTuple):
    """What a cell says of a time. `days_later` is None unless it has a mark like +1."""

    moment: Moment
    days_later: int | None = None
    is_local: bool = False  # whatever its heading says


def notation_of(cells: Collection[Cell]) -> str:
    """Of a column of times: `compact` for 905, `dotted` for 9.05, or else `plain`.

    Only the column can tell whether 1 is a minute past midnight or Excel's whole day.
    """
    texts = [str(cell) for cell in cells]
    if any(re.fullmatch(r"\d{3,4}([.,]0+)?", text) for text in texts):
        return "compact"
    decimals = [text for text in texts if re.fullmatch(r"\d+\.\d+", text)]
    if all(map(_DOTTED.fullmatch, decimals)) and any(float(text) >= 2 for text in decimals):
        return "dotted"
    return "plain"


def read_time(cell: Cell, conventions: Conventions, notation: str = "plain") -> Time:
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        return _checked(Time(read_moment(cell, conventions)))
    text = " ".join(unicodedata.normalize("NFKC", str(cell)).lower().split())
    text = text.replace("\u2212", "-")
    days_later, is_utc, is_local = None, False, False
    if len(text) > 60:
        raise BadCell("give a time like 05:15")
    if later := _DAYS_LATER.fullmatch(text):
        text, days_later = later[1], int(later[2] + later[3])
        if text.endswith(("utc", "gmt")) and days_later:
            raise BadCell("it may be a time zone or a day; write 06:30+01:00, or 0630Z+1")
    if marked := _ZONE_MARK.fullmatch(text):
        text, is_utc, is_local = marked[1], bool(marked[2]), not marked[2]
    if (compact := _COMPACT.fullmatch(text)) and (notation == "compact" or len(compact[1]) > 2):
        hours, minutes = divmod(int(compact[1]), 100)
        if minutes > 59 or hours * 60 + minutes > 2 * DAY:
            raise BadCell("give a time like 05:15 or 0515")
        text = f"{hours}:{minutes:02}"
    elif notation == "dotted" and _DOTTED.fullmatch(text):
        text = text.replace(".", ":")
    moment = read_moment(text, conventions)
    return _checked(Time(moment._replace(zone=UTC) if is_utc else moment, days_later, is_local))


def _checked(time: Time) -> Time:
    if time.moment.minutes is None:
        raise BadCell("it has no time of day; write it like 2013-07-08 05:15")
    if not 0 <= time.moment.minutes < 7 * DAY:
        raise BadCell("give a time like 05:15")
    return time


def looks_like_date(cell: Cell) -> bool:
    """By its looks, since the order of day and month may be unknown yet. A time may follow."""
    return isinstance(cell, date) or _A_DATE.search(str(cell).lower()) is not None


def read_utc_offset(cell: Cell, _: Conventions) -> timedelta:
    found = re.fullmatch(r"([-+]?)(\d\d?):?([0-5]\d)?", read_text(cell))
    if not found or int(found[2]) > 14:
        raise BadCell("give the hours ahead of UTC, like +0100 or -05:00")
    span = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
    return -span if found[1] == "-" else span


def read_time_mode(cell: Cell, _: Conventions) -> str:
    text = read_text(cell).lower()
    if text in ("utc", "gmt", "z", "u", "zulu"):
        return "utc"
    if text in ("local", "l", "lt", "loc"):
        return "local"
    raise BadCell("give utc or local")


def read_day_offset(cell: Cell, conventions: Conventions) -> int:
    """A number of days, or yes for one."""
    text = read_text(cell)
    if re.fullmatch(r"[-+]?\d([.,]0+)?", text):
        return read_whole(text, conventions)
    if text.isalpha():
        return int(read_flag(cell, conventions))
    raise BadCell("give a number of days from -9 to 9, like +1")


def read_delay(cell: Cell, conventions: Conventions) -> int:
    minutes: int = OFFSET.read(cell, conventions)
    return minutes


def read_yes(cell: Cell, conventions: Conventions) -> bool:
    """Also 1.00 and 0.00, and a word that says `cancelled`."""
    if number := re.fullmatch(r"([01])[.,]0+", read_text(cell)):
        return number[1] == "1"
    return status_of(read_text(cell)) in ("cancelled", "diverted") or read_flag(cell, conventions)


def read_seats(cell: Cell, conventions: Conventions) -> int:
    """A number, or the sum over a cabin configuration like C12Y150."""
    if isinstance(cell, str) and (cabins := _CABINS.match(cell.upper())):
        return sum(map(int, re.findall(r"\d+", cabins[0])))
    return read_whole(cell, conventions)


def read_direction(cell: Cell, _: Conventions) -> str:
    if side := _MARKS.get("".join(words_in(cell))) or side_named(cell):
        return side
    raise BadCell("give A or D, or list your own marks in the settings 'arrivals' and 'departures'")


@lru_cache(maxsize=4096)
def status_of(text: str) -> str | None:
    """One of cancelled, diverted, codeshare, late and flying, by its first words."""
    words = " ".join(words_in(text))
    return next((name for name, start in _STATUSES.items() if re.match(start, words)), None)


def read_code(cell: Cell, _: Conventions | None = None) -> str:
    """Of a carrier: in plain letters, and without a full stop. A name stays as it is."""
    text = read_text(cell)
    plain = unicodedata.normalize("NFKC", text).removesuffix(".")
    return plain if re.fullmatch("[A-Za-z0-9]{2,4}", plain) else text


def read_airport(cell: Cell, _: Conventions | None = None) -> str:
    """A code in capitals, or a name."""
    text = read_code(cell)
    return text.upper() if len(text) == 3 else text


def read_flight(cell: Cell, _: Conventions) -> str:
    """A bare number may have been saved as 1001.0 or as 1,001."""
    text = unicodedata.normalize("NFKC", read_text(cell))
    if re.fullmatch(r"\d[,.' \u2019]\d{3}([.,]0+)?|\d{1,4}[.,]0+", text):
        return re.sub(r"\D", "", re.sub(r"(?<=\d)[.,]0{1,2}$", "", text))
    return text


def read_route(cell: Cell, _: Conventions) -> tuple[str, ...]:
    """Its airports, of HAM-OPO or OPO/HAM/MAD."""
    text = read_text(cell).upper()
    codes = re.findall("...", text) if re.fullmatch("[A-Z]{6}", text) else re.split(r"\W+", text)
    if not 2 <= len(codes) <= 3 or not all(re.fullmatch("[A-Z]{3,4}", code) for code in codes):
        raise BadCell("give a leg's two airports, like HAM-OPO")
    return tuple(codes)


def read_period(cell: Cell, conventions: Conventions) -> tuple[date, date]:
    """Like 15MAR27-28MAR27, or 2027-03-15 to 2027-03-28."""
    text = read_text(cell)[:80]
    for mark in re.finditer(r" *(?:[-\u2013/ ]|to|bis|\.\.) *", text):
        first, last = text[: mark.start()], text[mark.end() :]
        try:
            return read_date(first, conventions), read_date(last, conventions)
        except ValueError:
            continue
    raise BadCell("give two dates, like 2027-03-15 to 2027-03-28")


def read_weekdays(cell: Cell, _: Conventions) -> frozenset[int]:
    """Days of operation, with Monday as 0. In the cell, Monday is 1, as IATA counts."""
    text = read_text(cell).lower().replace("\u2026", "...").replace("\u2013", "-")
    if text in ("daily", "dly", "all", "every day", "täglich", "tgl", "quotidien", "diario"):
        return EVERY_DAY
    if but := re.fullmatch(r"(?:daily )?(?:x|ex|exc|except) ?([1-7]+|(?<= )[a-z ,]+)", text):
        return EVERY_DAY - _listed_days(but[1])
    if re.fullmatch("1[01]+|0[01]{6}", text) and len(text) <= 7:
        text = text.zfill(7)  # a spreadsheet drops the leading zeros
    for marks in ("1111111", "1234567", "xxxxxxx", "yyyyyyy", "mtwtfss"):
        fits = len(text) == 7 and all(text[at] in marks[at] + "0n.-_ " for at in range(7))
        if fits and (days := frozenset(at for at in range(7) if text[at] == marks[at])):
            return days
    return _listed_days(text)


def _listed_days(text: str) -> frozenset[int]:
    """Like 135, 1.3.5, 1-5, Mon Wed or Mo-Fr."""
    days: list[int | None] = []
    for first, last in re.findall(r"([^\W\d_]+|[1-9])(?: ?- ?([^\W\d_]+|[1-9]))?", text):
        start, end = _weekday(first), _weekday(last or first)
        if start is None or end is None:
            days.append(None)
        else:
            days += [(start + step) % 7 for step in range((end - start) % 7 + 1)]
    is_chain = re.search(r"\w-+\w+-|\d\d-|-\d\d|^-|-$", text)  # 1-3-5 is no span
    if not days or None in days or len(set(days)) < len(days) or is_chain:
        raise BadCell("give days of operation like 1.3.5.., 135 or Mon-Fri, with Monday as 1")
    return frozenset(day for day in days if day is not None)


def _weekday(word: str) -> int | None:
    if word.isdigit():
        return int(word) - 1 if word <= "7" else None
    fitting = [
        at for at, names in enumerate(_WEEKDAYS) if any(n.startswith(word) for n in names.split())
    ]
    return fitting[0] if fitting and len(word) > 1 else None


def designators_in(text: str) -> list[str]:
    """The flight numbers in it, each in one spelling: `xy 0101` is XY101."""
    return ["".join(parts) for parts in _DESIGNATOR.findall(text.upper())]


def registration_in(text: str | None) -> str | None:
    """In one spelling: D-AIXY is DAIXY. None for a word that stands in for one, such as TBA."""
    letters = re.sub(r"\W", "", (text or "").upper())
    return None if re.fullmatch("TB[ACDN]|UNKN?OWN?|UNK|NAN?|NONE|NULL|[X0]*", letters) else letters


def is_designator(text: str) -> bool:
    return _DESIGNATOR.fullmatch(text.upper()) is not None
