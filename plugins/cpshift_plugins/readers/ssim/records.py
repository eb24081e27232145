"""The records of an SSIM file: lines of 200 characters, with each field at a fixed place."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

WIDTH = 200
OPEN_END = "00XXX00"
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


class Field(NamedTuple):
    """`first` and `last` are columns, counted from 1 as the manual counts."""

    name: str
    first: int
    last: int
    pattern: str
    example: str


_DATE = rf"\d\d({'|'.join(_MONTHS)})\d\d|{OPEN_END}"
_TIME = r"([01]\d|2[0-3])[0-5]\d|2400"
_VARIATION = r"[-+](0\d|1[0-4])[0-5]\d"

# Of the carrier record, type 2.
TIME_MODE = Field("time mode", 2, 2, "[UL]", "U or L")
VALID_FROM = Field("start of validity", 15, 21, f"{_DATE}| *", "28MAR27")
VALID_TO = Field("end of validity", 22, 28, f"{_DATE}| *", "30OCT27")

# Of the flight leg record, type 3.
SUFFIX = Field("operational suffix", 2, 2, "[A-Z ]", "a letter or a space")
AIRLINE = Field("airline", 3, 5, "[A-Z0-9]{2}[A-Z ]", "XY")
NUMBER = Field("flight number", 6, 9, r" *\d+ *", "101")
SERVICE = Field("service type", 14, 14, ".", "J")
FIRST_DATE = Field("start of the period", 15, 21, _DATE, "28MAR27")
LAST_DATE = Field("end of the period", 22, 28, _DATE, "30OCT27")
DAYS = Field(
    "days of operation",
    29,
    35,
    "(?=.*[1-7])" + "".join(f"[{n} .0]" for n in range(1, 8)),
    "'1 3 5  '",
)
RATE = Field("frequency rate", 36, 36, "[1-9 ]", "2 or a space")
ORIGIN = Field("departure station", 37, 39, "[A-Z0-9]{3}", "HAM")
DEPARTURE = Field("aircraft's time of departure", 44, 47, _TIME, "0630")
DEPARTURE_VARIATION = Field("UTC variation of the departure", 48, 52, _VARIATION, "+0100")
DESTINATION = Field("arrival station", 55, 57, "[A-Z0-9]{3}", "OPO")
ARRIVAL = Field("aircraft's time of arrival", 58, 61, _TIME, "0905")
ARRIVAL_VARIATION = Field("UTC variation of the arrival", 66, 70, _VARIATION, "+0000")
AIRCRAFT = Field("aircraft type", 73, 75, ".*", "320")
BOOKING_CLASSES = Field("booking classes", 76, 95, ".*", "C12Y150")
ONWARD = Field("onward flight", 138, 144, r"[A-Z0-9]{2}[A-Z ] *\d+ *| *", "'XY  102'")
LAYOVER = Field("aircraft rotation layover", 145, 145, r"[\d ]", "a digit or a space")
ONWARD_SUFFIX = Field("onward flight's suffix", 146, 146, "[A-Z ]", "a letter or a space")
TRANSIT_LAYOVER = Field("flight transit layover", 148, 148, r"[\d ]", "a digit or a space")
DISCLOSURE = Field("operating airline disclosure", 149, 149, ".", "L")
CONFIGURATION = Field("aircraft configuration", 173, 192, ".*", "C12Y150")
DATE_VARIATION = Field("date variation", 193, 194, r"[\dAJ ]{2}", "01")

# Of the segment data record, type 4.
BOARD_POINT = Field("board point", 34, 36, ".*", "HAM")
OFF_POINT = Field("off point", 37, 39, ".*", "OPO")
ELEMENT = Field("data element identifier", 31, 33, ".*", "050")
OPERATING_FLIGHT = Field(
    "operating flight", 40, 47, r"[A-Z0-9]{2}[A-Z ]? *\d+[A-Z]? *", "'XY  101'"
)


class BadRecord(ValueError):
    """Its message names the line, the value and the remedy."""


class Record(NamedTuple):
    line: int
    text: str  # padded to the full width

    def raw(self, field: Field) -> str:
        return self.text[field.first - 1 : field.last]

    def get(self, field: Field) -> str:
        """Without the spaces around it. Raises `BadRecord` if it is not what the field holds."""
        if not _fits(field.pattern, text := self.raw(field)):
            raise self._fault(field, f"write it like {field.example}")
        return text.strip()

    def day(self, field: Field) -> date | None:
        """None for an open end."""
        try:
            return _day(self.get(field))
        except BadRecord:
            raise
        except ValueError:
            raise self._fault(field, "there is no such date; correct it") from None

    def _fault(self, field: Field, remedy: str) -> BadRecord:
        columns = f"column {field.first}"
        if field.last > field.first:
            columns = f"columns {field.first}-{field.last}"
        return BadRecord(
            f"line {self.line}, {columns} ({field.name}), value {self.raw(field)!r}: {remedy}"
        )


@lru_cache(maxsize=50_000)
def _fits(pattern: str, text: str) -> bool:
    return re.fullmatch(pattern, text, re.ASCII) is not None


@lru_cache(maxsize=5_000)
def _day(text: str) -> date | None:
    if text in (OPEN_END, ""):
        return None
    year = int(text[5:])
    return date(year + (1900 if year >= 80 else 2000), _MONTHS.index(text[2:5]) + 1, int(text[:2]))


def text_of(content: bytes) -> str:
    """The format is ASCII, but editors save it as they please."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    return content.decode("utf-8-sig", "replace")


def records_of(text: str) -> Iterator[Record]:
    """Without blank lines and the lines of zeros that fill blocks. Line ends may be missing."""
    if re.search("[\r\n]", text.rstrip("\r\n")) or len(text) <= WIDTH:
        lines = (found[1] for found in re.finditer(r"([^\r\n]*)(?:\r\n|\r|\n|$)", text))
    else:
        lines = (text[at : at + WIDTH] for at in range(0, len(text), WIDTH))
    for number, line in enumerate(lines, 1):
        if line.strip("0 \t\r\n\x1a"):
            yield Record(number, line.rstrip().ljust(WIDTH))
