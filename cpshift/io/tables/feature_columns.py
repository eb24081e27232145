"""The columns that features' fields add to a sheet: their headings, and a row's values."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from datetime import date, datetime, time
from types import NoneType
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from cpshift.io.tables import times, values
from cpshift.io.tables.columns import CLOCK, DATE, INSTANT, ColumnKind, notes_of
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.field_kinds import kind_of
from cpshift.io.tables.reading import Read, TableRow
from cpshift.io.tables.sheets import BadCell, Cell, key_of, squeezed
from cpshift.model.extension import Extension
from cpshift.model.fields import Record

_NULL = "null"


def _read_instant(cell: Cell, conventions: Conventions) -> datetime:
    moment = times.read_moment(cell, conventions)
    if moment.day is None:
        raise BadCell("it has no date; write it like 2013-07-08 05:15")
    return moment.on(moment.day)


def _time_kind(read: Read, parse: Callable[[str], time | datetime]) -> ColumnKind:
    """A cell holds whole minutes of local time. Any other time is text in double quotes."""

    def reader(cell: Cell, conventions: Conventions) -> object:
        return values.read_text(cell) if str(cell).startswith('"') else read(cell, conventions)

    def writer(text: str) -> Cell:
        value = parse(text)
        return f'"{text}"' if value.second or value.microsecond or value.tzinfo else value

    return ColumnKind(reader, writer)


# Values are written from their form in JSON, where dates and times are text.
_TIMES = {
    DATE: ColumnKind(DATE.read, date.fromisoformat),
    CLOCK: _time_kind(CLOCK.read, time.fromisoformat),
    INSTANT: _time_kind(_read_instant, datetime.fromisoformat),
}


class FieldColumns:
    """A column for each of these fields of a model.

    A field's heading is its name. If that is `taken` on the sheet, `field_` stands before it.
    """

    def __init__(
        self, model: type[BaseModel], keys: Iterable[str], taken: Collection[str] = ()
    ) -> None:
        self.headings = {key: free_name(key, taken) for key in keys}
        fields, notes = model.model_fields, notes_of(model)
        self.columns = {heading: _kind_of(fields[key]) for key, heading in self.headings.items()}
        self.notes = {heading: notes[key] for key, heading in self.headings.items() if key in notes}

    def read(self, row: TableRow) -> dict[str, Any]:
        """The row's values, by field."""
        return {
            key: row.get(heading, self.columns[heading].read)
            for key, heading in self.headings.items()
            if row.has(heading) and row.is_readable(heading, self.columns[heading].read)
        }

    def record(self, item: BaseModel, with_defaults: bool = False) -> dict[str, Any]:
        """The item's values, by heading."""
        if not self.headings:
            return {}
        keys = set(self.headings)
        data = item.model_dump(mode="json", include=keys, exclude_defaults=True)
        if with_defaults:
            full = item.model_dump(mode="json", include=keys)
            data = {key: value for key, value in full.items() if value is not None} | data
        return {self.headings[key]: value for key, value in data.items()}


class FeatureColumns:
    """The columns that an extension adds to each sheet: for all its features, or the `shown`."""

    def __init__(self, extension: Extension, shown: Collection[str] | None = None) -> None:
        self.extension = extension
        self.shown = [
            feature.name for feature in extension.features if shown is None or feature.name in shown
        ]

    def keys(self, base: type[Record]) -> list[str]:
        return [key for key, owner in self.extension.owners(base).items() if owner in self.shown]

    def of(self, base: type[Record], taken: Collection[str]) -> FieldColumns:
        return FieldColumns(self.extension.model(base), self.keys(base), taken)


def free_name(key: str, taken: Collection[str]) -> str:
    """The name of a field as a heading. Headings are told apart without case and underscores."""
    name = key_of(key)
    is_taken = squeezed(name) in map(squeezed, taken)
    return f"field_{name}" if is_taken else name


def _kind_of(field: FieldInfo) -> ColumnKind:
    kind = kind_of(field)
    kind = _TIMES.get(kind, kind)
    may_be_none = NoneType in get_args(field.annotation)
    return _with_null(kind) if may_be_none and field.default is not None else kind


def _with_null(kind: ColumnKind) -> ColumnKind:
    """A blank cell means the default. Where that is not None, None needs a word."""

    def read(cell: Cell, conventions: Conventions) -> Any:
        return None if cell == _NULL else kind.read(cell, conventions)

    def write(value: Any) -> Cell:
        if value is None:
            return _NULL
        cell = kind.write(value)
        return values.write_parameter(value) if cell == _NULL else cell

    return ColumnKind(read, write)
