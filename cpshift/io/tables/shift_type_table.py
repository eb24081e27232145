"""The sheet of shift types, with five columns for each break."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import time
from functools import partial
from itertools import product
from typing import Any

from cpshift.io.tables.columns import DAYS, Columns, notes_of, page, readers
from cpshift.io.tables.feature_columns import FeatureColumns
from cpshift.io.tables.field_kinds import columns_of
from cpshift.io.tables.reading import Origin, Reading, Table, TableRow
from cpshift.io.tables.sheets import Page, Sheet, key_of
from cpshift.io.tables.times import read_minute_of_day
from cpshift.model.fields import DAY
from cpshift.model.flaws import Place
from cpshift.model.scenario import Break, ShiftType

_KINDS = columns_of(ShiftType, but=["breaks"], days=DAYS)
# The two costs stand side by side.
_COLUMNS = {key: _KINDS[key] for key in ("id", "start", "length", "end", "cost", "cost_per_hour")}
_COLUMNS |= _KINDS
KEYS = list(_COLUMNS)
_BREAK = columns_of(Break)
_ALIASES = {
    **dict.fromkeys(["shift", "shift_type", "type", "name"], "id"),
    "start_time": "start",
    "end_time": "end",
    "duration": "length",
    **{f"break_{key}": f"break_1_{key}" for key in Break.model_fields},
}
_TAKEN = [*KEYS, *_ALIASES]
_PLAIN = readers(_COLUMNS, but=("end", "latest_end"))


def _break_columns(count: int, kinds: Columns = _BREAK) -> Columns:
    """Those of so many breaks."""
    return {f"break_{n}_{key}": kinds[key] for n, key in product(range(1, count + 1), kinds)}


def read_shift_types(reading: Reading, sheet: Sheet, added: FeatureColumns) -> list[dict[str, Any]]:
    kinds, aliases = dict(_BREAK), dict(_ALIASES)
    if reading.is_first_release:  # where such a column is the planner's own
        del kinds["unpaid"], aliases["break_unpaid"]
    found = (re.match(r"break_?(\d{1,3})(?!\d)", key_of(c)) for r in sheet.rows.values() for c in r)
    most = max([1, *(int(match[1]) for match in found if match)])
    fields = added.of(ShiftType, _TAKEN)
    table = Table(reading, sheet, [*KEYS, *_break_columns(most, kinds), *fields.columns], aliases)
    table.refuse_extras()
    shift_types: list[dict[str, Any]] = []
    for row in table.rows():
        record = row.record(_PLAIN) | fields.read(row)
        _read_ends(row, record)
        numbers = [n for n in range(1, most + 1) if _has_break(row, n)]
        record["breaks"] = [_read_break(row, number) for number in numbers]
        reading.trace(("shift_types", len(shift_types)), partial(_locate, row, numbers))
        shift_types.append(record)
    return shift_types


def _has_break(row: TableRow, number: int) -> bool:
    """A "no" under `unpaid` does not make a break of a row that has none."""
    given = [key for key in _BREAK if row.has(f"break_{number}_{key}")]
    return bool(given) and (given != ["unpaid"] or _read_break(row, number) != {"unpaid": False})


def _read_break(row: TableRow, number: int) -> dict[str, Any]:
    found = {key: row.get(f"break_{number}_{key}", kind.read) for key, kind in _BREAK.items()}
    return {key: value for key, value in found.items() if value is not None}


def _read_ends(row: TableRow, record: dict[str, Any]) -> None:
    """An end may be written as 25:30, and may stand beside a length that agrees with it."""
    start = record.get("start", time())
    begins = start.hour * 60 + start.minute
    for key in ("end", "latest_end"):
        if (minutes := row.get(key, read_minute_of_day)) is None:
            continue
        length = minutes - begins if minutes > begins else minutes + DAY - begins
        if key == "end" and "length" in record:
            if length != record["length"] and "start" in record:
                row.complain(key, f"it makes {length} minutes, not {record['length']}; keep one")
        elif length <= DAY:
            record[key] = time(*divmod(minutes % DAY, 60))
        elif key == "end":
            record["length"] = length
        else:
            row.complain(key, "give a time within 24 hours of the start")


def _locate(row: TableRow, numbers: list[int], rest: Place) -> Origin:
    if rest[:1] == ("breaks",) and len(rest) > 1:
        return row.origin(f"break_{numbers[int(rest[1])]}_{rest[2] if rest[2:] else 'latest'}")
    return row.locate(rest)


def shift_type_page(shift_types: Sequence[ShiftType], added: FeatureColumns) -> Page:
    fields = added.of(ShiftType, _TAKEN)
    of_breaks = _break_columns(max(1, *(len(kind.breaks) for kind in shift_types)))
    records = (
        kind.model_dump(include=set(_COLUMNS), exclude_defaults=True)
        | fields.record(kind)
        | {
            f"break_{number}_{key}": value
            for number, rule in enumerate(kind.breaks, 1)
            for key, value in rule.model_dump(exclude_defaults=True).items()
        }
        for kind in shift_types
    )
    notes = notes_of(ShiftType) | {f"break_1_{key}": n for key, n in notes_of(Break).items()}
    title = "The shifts on offer. Only id, start, length (or end) and cost are needed."
    columns = _COLUMNS | dict(of_breaks) | fields.columns
    return page("shift_types", columns, records, title, notes | fields.notes)
