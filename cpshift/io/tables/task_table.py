"""The sheet of tasks."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from cpshift.io.tables.columns import ColumnKind, notes_of, page, readers
from cpshift.io.tables.extras import heading_for, names_of
from cpshift.io.tables.feature_columns import FeatureColumns, FieldColumns
from cpshift.io.tables.field_kinds import columns_of
from cpshift.io.tables.instants import read_instant, read_length
from cpshift.io.tables.reading import Origin, Reading, Table, TableRow
from cpshift.io.tables.sheets import BadCell, Page, Sheet, key_of, shown
from cpshift.io.tables.times import read_date
from cpshift.io.tables.values import read_attribute, write_among_numbers, write_attribute
from cpshift.model.errors import InputWarning
from cpshift.model.scenario import Task

_COLUMNS = columns_of(Task, but=["attributes"])
KEYS = [*_COLUMNS, "end", "start_date", "end_date", "latest_start_date"]
_ALIASES = {
    "id": ["task", "task_id"],
    "start": ["time", "start_time", "earliest_start"],
    "start_date": ["date", "day"],
    "length": ["duration", "minutes"],
    "end": ["end_time"],
    "latest_start": ["latest_start_time"],
    "qualifications": ["qualification"],
}
ALIASES = {alias: key for key, aliases in _ALIASES.items() for alias in aliases}
_TAKEN = [*KEYS, *ALIASES]
_PLAIN = readers(_COLUMNS, but=("start", "length", "latest_start"))
_LATER = "priority", "end_location", "equipment"  # in release 0.1.0, such a column was an attribute
_PREFIX = "attributes."
_LONGEST_WINDOW_PAST_MIDNIGHT = timedelta(hours=12)  # a longer one is more likely a slip


def read_tasks(
    reading: Reading,
    sheet: Sheet,
    day: date | None,
    wanted: Collection[str],
    added: FeatureColumns,
    may_be_old: bool = False,
) -> list[dict[str, Any]]:
    """`day` serves for times without a date. `wanted` are the attributes that rules may name.

    An attribute that is neither `wanted` nor listed in the settings gets a warning.
    In a file of release 0.1.0, a column with the name of a later key is an attribute. A file
    `may_be_old` if nothing in it shows that it was made for a later release.
    """
    fields = added.of(Task, _TAKEN)
    keys = [*KEYS, *fields.columns]
    table = Table(reading, sheet, keys, ALIASES)
    if old := _old_attributes(table, fields, wanted, may_be_old):
        table = Table(reading, sheet, [key for key in keys if key not in old], ALIASES)
    names = names_of(table, _PREFIX, table.has_lowercase_headings, wanted)
    tasks: list[dict[str, Any]] = []
    for row in table.rows():
        reading.trace(("tasks", len(tasks)), row.locate)
        task = row.record(_PLAIN) | _times(row, day) | fields.read(row)
        attributes = row.extras(names, read_attribute)
        task["attributes"] = {name: one for name, one in attributes.items() if one is not None}
        tasks.append(task)
    _name_unexpected_attributes(
        table, names, {key_of(name) for name in (*wanted, *reading.attributes, *old)}
    )
    for column, name in names.items():
        _warn_of_text_among_numbers(table, column, [t["attributes"].get(name) for t in tasks])
    return tasks


def _old_attributes(
    table: Table, fields: FieldColumns, wanted: Collection[str], may_be_old: bool
) -> list[str]:
    """The keys that this sheet does not have, because such a column is still an attribute.

    In a file that was typed by hand, that is so if a rule reads it, or if no cell suits the key.
    """
    kinds, reading = _COLUMNS | fields.columns, table.reading
    if reading.is_first_release:
        old, why = [*dict.fromkeys([*_LATER, *fields.columns])], "as when the file was saved"
    elif may_be_old:
        named = set(map(key_of, [*wanted, *reading.attributes]))
        present = [key for key in _LATER if key in table.columns]
        old = [key for key in present if key in named or _suits_no_cell(table, key, kinds[key])]
        why = "because a rule or the setting 'attributes' names it, or no cell suits the key"
    else:
        return []
    for key in (key for key in old if key in table.columns):
        what = "a plugin's field" if key not in _LATER else f"the key {key}"
        table.warn(
            f"the column {key!r} is read as an attribute, {why}; to have it read as {what},"
            " add a blank setting 'features'"
        )
    return old


def _suits_no_cell(table: Table, key: str, kind: ColumnKind) -> bool:
    """Such as priorities that are all words."""
    rows, column = table.sheet.rows, table.columns[key]
    top = table.heading_origin(column).row or 0
    cells = {Origin(table.sheet, number, column).cell for number in rows if number > top} - {None}
    for cell in cells:
        with suppress(BadCell):
            kind.read(cell, table.reading.conventions)
            return False
    return bool(cells)


def _name_unexpected_attributes(
    table: Table, names: dict[int, str], expected: Collection[str]
) -> None:
    """A column such as `Skills` may have been meant to count for more. A slip is named already."""
    headings = [
        table.extra[column]
        for column in table.with_data(names)
        if key_of(names[column]) not in expected
        and not table.extra[column].lower().startswith(_PREFIX)
        and not table.lookalike(table.extra[column])
    ]
    if headings and not table.reading.is_first_release:
        listed = ", ".join(map(shown, headings))
        what = f"columns {listed} are" if headings[1:] else f"column {listed} is"
        table.warn(
            f"the {what} only kept for rules to read; if that is meant, say so in the setting"
            " 'attributes'"
        )


def _warn_of_text_among_numbers(table: Table, column: int, values: list[object]) -> None:
    """In a column that is at least half numbers, a text is likely a slip. The first is named."""
    texts = [value for value in values if isinstance(value, str)]
    if not texts or 2 * len(texts) > len(values) - values.count(None):
        return
    distinct = set(texts)
    for row in table.rows():
        origin = Origin(table.sheet, row.number, column, table.extra[column])
        if origin.cell in distinct:
            text = f"{origin}: it is text among numbers; correct it, or put it in double quotes"
            warnings.warn(text, InputWarning, stacklevel=1)
            return


def _times(row: TableRow, day: date | None) -> dict[str, Any]:
    start = read_instant(row, "start", day)
    length, until_end = read_length(row, start)
    if until_end is not None and until_end <= 0:
        row.complain("end", "it is not after the start; correct one of them")
    elif length is not None and until_end not in (None, length):
        row.complain("end", f"it is {until_end} minutes after the start, not {length}; keep one")
    elif not row.has("length") and not row.has("end"):
        key = "end" if row.table.columns.keys() & {"length", "end"} == {"end"} else "length"
        row.complain(key, "is missing; give a length or an end")
    latest = None
    if start is not None and row.has("latest_start"):
        day = row.get("start_date", read_date) or start.date()
        latest = read_instant(row, "latest_start", day, start, _LONGEST_WINDOW_PAST_MIDNIGHT)
    # A length that was complained of needs no second complaint, so any will do in its place.
    length = max(1, until_end or 1) if length is None else length
    found = {"start": start, "length": length, "latest_start": latest}
    return {key: value for key, value in found.items() if value is not None}


def task_page(tasks: Sequence[Task], added: FeatureColumns) -> Page:
    fields = added.of(Task, _TAKEN)
    taken = [*_TAKEN, *FeatureColumns(added.extension).of(Task, _TAKEN).columns]
    names = dict.fromkeys(name for task in tasks for name in task.attributes)
    headings = {name: heading_for(name, _PREFIX, taken) for name in names}
    numeric = {
        n for task in tasks for n, one in task.attributes.items() if not isinstance(one, str)
    }
    columns = _COLUMNS | fields.columns
    for name, heading in headings.items():
        write = write_among_numbers if name in numeric else write_attribute
        columns[heading] = ColumnKind(read_attribute, write)
    records = (
        task.model_dump(include=set(_COLUMNS), exclude_defaults=True)
        | fields.record(task)
        | {headings[name]: value for name, value in task.attributes.items()}
        for task in tasks
    )
    title = "The work. Only id, start and length (or end) are needed. Other columns are attributes."
    return page("tasks", columns, records, title, notes_of(Task) | fields.notes)
