"""Terms of work as columns. A range takes two, since Excel would make a date of 2-6."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from datetime import time, timedelta
from typing import Any

from pydantic import BaseModel

from cpshift.io.tables import times, values
from cpshift.io.tables.columns import NUMBER, WHOLE, ColumnKind, Columns, notes_of
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.field_kinds import kind_of
from cpshift.io.tables.sheets import BadCell, Cell
from cpshift.io.tables.shorthand import mapping_of, read_pairs, short_or_json
from cpshift.model.fields import DAY
from cpshift.model.staff import AllTerms

_OFF = "off"
_TIMES_OF_THE_WEEK = "mon-fri 06:00-14:00 | sat"
_CLOCK = r"\d\d?[:.]\d\d"
_BAND = re.compile(rf"(?:^|\s)({_CLOCK})?\s*(?:[-\u2013]|to)\s*({_CLOCK})?$")


def _read_hours(cell: Cell, conventions: Conventions) -> float:
    if isinstance(cell, time | timedelta) or ":" in str(cell):
        return times.read_duration(cell, conventions) / 60
    return values.read_number(cell, conventions)


def _read_runs(text: str, _: Conventions) -> dict[str, list[int | None]]:
    example, runs = "early=2-6 | night=2-4", {}
    for name, span in read_pairs(text, example).items():
        if not (match := re.fullmatch(r"(\d{1,9})\s*(?:[-\u2013]|to)\s*(\d{0,9})", span)):
            raise BadCell(f"write it like {example}")
        runs[name] = [int(match[1]), int(match[2]) if match[2] else None]
    return runs


def _read_sequences(text: str, _: Conventions) -> list[list[str | None]]:
    sequences = (re.split("[,>]", one) for one in re.split(r"[|;\n]", text) if one.strip())
    names = [[name.strip() for name in one] for one in sequences]
    return [[None if name.lower() in (_OFF, "-") else name for name in one] for one in names]


def _read_availability(text: str, conventions: Conventions) -> list[dict[str, Any]]:
    found = []
    for item in filter(None, map(str.strip, re.split(r"[|;\n]", text))):
        band = _BAND.search(item)
        days = item[: band.start()].strip() if band else item
        record: dict[str, Any] = {}
        if days:
            try:
                record["days"] = list(map(str, times.read_days(days, conventions)))
            except BadCell:
                raise BadCell(f"write it like {_TIMES_OF_THE_WEEK}") from None
        for key, clock in zip(("start", "end"), band.groups() if band else (), strict=False):
            if clock:
                minute = times.read_minute_of_day(clock.replace(".", ":"), conventions) % DAY
                record[key] = f"{minute // 60:02}:{minute % 60:02}"
        found.append(record)
    return found


def _write_availability(found: list[dict[str, Any]]) -> str:
    def text(one: dict[str, Any]) -> str:
        band = f"{one.get('start', '')}-{one.get('end', '')}"
        return f"{', '.join(one.get('days', []))} {'' if band == '-' else band}".strip()

    return " | ".join(map(text, found))


def _read_closing_clock(cell: Cell, conventions: Conventions) -> time:
    """It may be 24:00."""
    if times.read_minute_of_day(cell, conventions) == DAY:
        return time()
    return times.read_clock(cell, conventions)


CLOSING_CLOCK = ColumnKind(_read_closing_clock)
HOURS = ColumnKind(_read_hours, NUMBER.write)
_RUNS = short_or_json(
    _read_runs,
    lambda runs: " | ".join(f"{n}={a}-{'' if b is None else b}" for n, (a, b) in runs.items()),
)
_BY_NAME = mapping_of(values.read_number, "early=10 | night=4")
_SEQUENCES = short_or_json(
    _read_sequences, lambda found: " | ".join(", ".join(n or _OFF for n in one) for one in found)
)


def _read_number_or_by_name(cell: Cell, conventions: Conventions) -> Any:
    kind = _BY_NAME if re.search("[={]", str(cell)) else NUMBER
    return kind.read(cell, conventions)


NUMBER_OR_BY_NAME = ColumnKind(
    _read_number_or_by_name,
    lambda value: (_BY_NAME if isinstance(value, dict) else NUMBER).write(value),
)
_RANGES = {
    **dict.fromkeys(["days_on", "days_off", "work_days", "weeks"], WHOLE),
    **dict.fromkeys(["weekly_hours", "hours"], HOURS),
}
_SPECIAL = {
    **dict.fromkeys(["average_hours", "hours_tolerance"], HOURS),
    **dict.fromkeys(["max_weekly_overtime", "contract_hours"], HOURS),
    "availability": short_or_json(_read_availability, _write_availability),
    "runs": _RUNS,
    "forbidden": _SEQUENCES,
    "max_shifts": _BY_NAME,
    "soft": mapping_of(values.read_number, "days_on=30 | max_weekends=20"),
}
_EXAMPLES = {
    "runs": "Like early=2-6 | night=2-4",
    "forbidden": "Like night, early | night, off, early",
    "max_shifts": "Like night=4",
    "soft": "Like days_on=30 | max_weekends=20",
    "availability": f"Like {_TIMES_OF_THE_WEEK}",
    "skills_until": "Like pushback=2027-03-31 | deicing=2027-10-31",
}


def term_columns(model: type[BaseModel]) -> Columns:
    """For those of the model's fields that are terms of work."""
    columns: dict[str, ColumnKind] = {}
    for key, field in model.model_fields.items():
        if key in _RANGES:
            columns |= {f"min_{key}": _RANGES[key], f"max_{key}": _RANGES[key]}
        elif key in AllTerms.model_fields:
            columns[key] = _SPECIAL.get(key) or kind_of(field)
    return columns


def term_notes(model: type[BaseModel]) -> dict[str, str]:
    notes = {
        key: f"{note} {_EXAMPLES.get(key, '')}".strip() for key, note in notes_of(model).items()
    }
    return notes | {
        f"{end}_{key}": notes[key] for key in _RANGES if key in notes for end in ("min", "max")
    }


def column_of(key: object, has: Callable[[str], bool]) -> str:
    """The column that stands for a key."""
    if key in _RANGES:
        return f"min_{key}" if has(f"min_{key}") else f"max_{key}"
    return str(key)


def with_ranges(record: dict[str, Any]) -> dict[str, Any]:
    """Joins `min_hours` and `max_hours` into the pair `hours`, and so on."""
    for key in _RANGES:
        if f"min_{key}" in record or f"max_{key}" in record:
            record[key] = [record.pop(f"min_{key}", 0), record.pop(f"max_{key}", None)]
    return record


def without_ranges(record: Mapping[str, Any]) -> dict[str, Any]:
    """Undoes `with_ranges`."""
    ends = {
        f"{end}_{key}": value
        for key in _RANGES
        for end, value in zip(("min", "max"), record.get(key, ()), strict=False)
    }
    return {key: value for key, value in {**record, **ends}.items() if value is not None}
