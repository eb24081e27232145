"""The kinds of column, each with the way into a cell and the way out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from pydantic import BaseModel

from cpshift.io.tables import times, values
from cpshift.io.tables.reading import Read
from cpshift.io.tables.sheets import Cell, Page
from cpshift.io.tables.totals import guarded


class ColumnKind(NamedTuple):
    """How a cell becomes a value, and a value a cell."""

    read: Read
    write: Callable[[Any], Cell] = lambda value: value


TEXT = ColumnKind(values.read_text, values.write_text)
NAMES = ColumnKind(values.read_list, values.write_list)
DAYS = ColumnKind(times.read_days, values.write_list)
NUMBER = ColumnKind(values.read_number, values.write_number)
WHOLE = ColumnKind(values.read_whole)
FLAG = ColumnKind(values.read_flag, lambda flag: "yes" if flag else "no")
DURATION = ColumnKind(times.read_duration)
DATE = ColumnKind(times.read_date)
CLOCK = ColumnKind(times.read_clock)
INSTANT = ColumnKind(times.read_moment)
ANYTHING = ColumnKind(values.read_parameter, values.write_parameter)

Columns = Mapping[str, ColumnKind]


def readers(columns: Columns, but: Iterable[str] = ()) -> dict[str, Read]:
    return {key: kind.read for key, kind in columns.items() if key not in but}


def notes_of(model: type[BaseModel]) -> dict[str, str]:
    """The fields' descriptions, which become the comments on a sheet's headings."""
    fields = model.model_fields.items()
    return {key: " ".join(field.description.split()) for key, field in fields if field.description}


def page(
    name: str,
    columns: Columns,
    records: Iterable[Mapping[str, Any]],
    title: str = "",
    notes: Mapping[str, str] | None = None,
) -> Page:
    """A row for each record. A key that a record lacks is a blank cell."""
    rows = [
        guarded(
            [kind.write(record[key]) if key in record else None for key, kind in columns.items()]
        )
        for record in records
    ]
    kept = {key: note for key, note in (notes or {}).items() if key in columns}
    return Page(name, list(columns), rows, title, kept)


def flattened(data: Mapping[str, Any], columns: Columns) -> list[list[Cell]]:
    """Names and values, for a sheet of settings."""
    rows: list[list[Cell]] = []
    for name, kind in columns.items():
        section, _, key = name.rpartition(".")
        value = (data.get(section, {}) if section else data).get(key)
        rows.append([name, None if value is None else kind.write(value)])
    return rows
