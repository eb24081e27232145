"""Names, lists and numbers in cells: each `read_` function has a `write_` one that it undoes.

Text that would be read as something else is written in double quotes, as in JSON.
"""

from __future__ import annotations

import json
import math
import re
import unicodedata
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.sheets import FAILURES, BadCell, Cell

_SEPARATORS = re.compile(r"[|,;\n]")
_NEEDS_QUOTES = re.compile(
    r"""^[\s"\ufeff\u200b-\u200f]|^'[-=+@]|^="|\xa0|[\s\ufeff\u200b-\u200f]$"""
)
_UNSTORABLE = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]|_x[0-9A-Fa-f]{4}_|^<r>")
_NUMBER = re.compile(
    r"([-+\u2212]?)([\d.,' \xa0\u202f\u2019]*\d[.,]?)([eE][-+]?\d{1,3})?", re.ASCII
)
_BARE_NUMBER = re.compile(r"[-\u2212]?(0|[1-9]\d{0,99})([.,]\d+)*([eE][-+]\d{1,3})?", re.ASCII)
_CURRENCY = re.compile(r"^(?:[$€£¥]|[A-Z]{3}\b) ?|\s?(?:[$€£¥]|\b[A-Z]{3})$")
_FLAGS = dict.fromkeys(["yes", "y", "true", "1", "x"], True) | dict.fromkeys(
    ["no", "n", "false", "0"], False
)
_LITERALS = {"true": True, "false": False, "null": None}


def _json(text: str, kind: type) -> Any:
    """The value, if the text is JSON of that kind; otherwise None."""
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, kind) else None


def _as_json(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return json.dumps(value).replace("_x", "_\\u0078") if _UNSTORABLE.search(text) else text


def read_text(cell: Cell, _: Conventions | None = None) -> str:
    if isinstance(cell, str):
        quoted = _json(cell, str) if cell.startswith('"') else None
        plain = unicodedata.normalize("NFC", cell.replace("\xa0", " "))
        return plain if quoted is None else str(quoted)
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return str(int(cell) if cell % 1 == 0 else cell)
    raise BadCell("Excel has made a date or a time of it; format the column as text, and retype it")


def write_text(text: str) -> Cell:
    plain = text and not _NEEDS_QUOTES.search(text) and not _UNSTORABLE.search(text)
    is_composed = unicodedata.is_normalized("NFC", text)
    return text if plain and is_composed and text not in FAILURES else _as_json(text)


def read_list(cell: Cell, _: Conventions | None = None) -> list[Any]:
    if (listed := _json(str(cell), list) if str(cell).startswith("[") else None) is not None:
        return list(listed)
    text = read_text(cell)
    return [item.strip() for item in _SEPARATORS.split(text) if item.strip()]


def write_list(items: list[str]) -> Cell:
    text = " | ".join(items)
    return text if write_text(text) == text and read_list(text) == items else _as_json(items)


def read_number(cell: Cell, conventions: Conventions) -> int | float:
    """Like 88.5, 88,5, 1.234,50, $88 or 30%."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return cell
    text = _CURRENCY.sub("", unicodedata.normalize("NFKC", cell)) if isinstance(cell, str) else ""
    match = _NUMBER.fullmatch(text.removesuffix("%").strip())
    if not match or len(text) > 400:
        raise BadCell("give a number")
    sign = "-" if match[1] in ("-", "\u2212") else ""
    digits = _plain_digits(match[2], conventions) + (match[3] or "")
    if text.endswith("%"):
        return float(Decimal(sign + digits) / 100)
    number = int(sign + digits) if digits.isdigit() else float(sign + digits)
    if isinstance(number, float) and not math.isfinite(number):
        raise BadCell("give a smaller number")
    return number


def _plain_digits(text: str, conventions: Conventions) -> str:
    """Without the marks between thousands, and with a point before the decimals."""
    if text.isdigit():
        return text
    if doubtful := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", text):
        return text.replace(doubtful[1], "." if conventions.is_decimal(doubtful[1]) else "")
    if re.fullmatch(r"\d*[.,]\d*", text):
        return text.replace(",", ".")
    grouped = re.fullmatch(r"(\d{1,3}(\D)\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", text)
    if not grouped:
        raise BadCell("give a number")
    return grouped[1].replace(grouped[2], "") + (f".{grouped[3]}" if grouped[3] else "")


def read_whole(cell: Cell, conventions: Conventions) -> int:
    if isinstance(cell, str) and re.fullmatch(r"[1-9]\d{0,2}[.,](?!000)\d{3}", cell):
        return int(re.sub(r"\D", "", cell))  # as decimals, it would not be whole
    number = read_number(cell, conventions)
    if abs(number - round(number)) > 1e-9:
        raise BadCell("give a whole number")
    return round(number)


def write_number(number: float) -> Cell:
    return int(number) if number % 1 == 0 and abs(number) < 1e15 else number


def read_flag(cell: Cell, _: Conventions) -> bool:
    text = read_text(cell).lower()
    if text not in _FLAGS:
        raise BadCell("give yes or no")
    return _FLAGS[text]


def read_attribute(cell: Cell, conventions: Conventions) -> int | float | str:
    """A number if it is written as one; 007 is not."""
    if isinstance(cell, datetime | time):
        return cell.isoformat(timespec="minutes").removesuffix("T00:00")
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        hours, minutes = divmod(round(abs(cell).total_seconds() / 60), 60)
        return f"{'-' if cell < timedelta() else ''}{hours}:{minutes:02}"
    if isinstance(cell, bool) or (isinstance(cell, str) and not _is_bare_number(cell)):
        return read_text(cell)
    return read_number(cell, conventions)


def _is_bare_number(text: str) -> bool:
    text = re.sub(r"(?<=\d)[\xa0\u202f'\u2019](?=\d{3}\b)", "", text)  # between thousands
    text = unicodedata.normalize("NFKC", text) if re.fullmatch("[\uff0c-\uff19]+", text) else text
    marks = re.findall("[.,]", text)
    several = len(marks) > 1 and not re.fullmatch(r"-?\d{1,3}(\D)\d{3}(\1\d{3})*(\D\d+)?", text)
    return bool(_BARE_NUMBER.fullmatch(text)) and not several


def write_among_numbers(value: float | str) -> Cell:
    """In quotes, text shows that it is meant."""
    return _as_json(value) if isinstance(value, str) else value


def write_attribute(value: float | str) -> Cell:
    if not isinstance(value, str):
        return value
    return _as_json(value) if _is_bare_number(value) else write_text(value)


def read_parameter(cell: Cell, conventions: Conventions) -> object:
    """A rule's parameter: an attribute, or true, false, or a list or an object in JSON."""
    if isinstance(cell, bool):
        return cell
    if isinstance(cell, str) and cell.lower() in _LITERALS:
        return _LITERALS[cell.lower()]
    if isinstance(cell, str) and cell.startswith(("[", "{")):
        if (value := _json(cell, list if cell[0] == "[" else dict)) is None:
            raise BadCell('it is not valid JSON; write it like {"location": "A*"} or ["a", "b"]')
        return value
    return read_attribute(cell, conventions)


def write_parameter(value: object) -> Cell:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        return _as_json(value)
    if isinstance(value, str) and (value.lower() in _LITERALS or value.startswith(("[", "{"))):
        return _as_json(value)
    return write_attribute(value)
