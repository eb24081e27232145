"""The sheet of engagement standards."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cpshift.io.tables.columns import DAYS, DURATION, ColumnKind, notes_of, page, readers
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.feature_columns import FeatureColumns
from cpshift.io.tables.field_kinds import columns_of
from cpshift.io.tables.later_keys import released
from cpshift.io.tables.reading import Reading, Table
from cpshift.io.tables.sheets import Cell, Page, Sheet, key_of
from cpshift.io.tables.times import read_minutes
from cpshift.model.standards import Standard


def _read_offset(cell: Cell, conventions: Conventions) -> int:
    """Minutes that may be negative: -90, or -1:30."""
    if isinstance(cell, str) and cell[0] in "-\u2212+":
        return read_minutes(cell[1:].strip(), conventions) * (1 if cell[0] == "+" else -1)
    if isinstance(cell, int | float) and cell < 0:
        return -read_minutes(-cell, conventions)
    return read_minutes(cell, conventions)


OFFSET = ColumnKind(_read_offset)
_KIND = ColumnKind(lambda cell, _: key_of(cell).replace("checkin", "check_in") or cell)
_OFFSETS = dict.fromkeys(["start", "latest_start", "end"], OFFSET)
COLUMNS = columns_of(Standard, (), kind=_KIND, days=DAYS, step=DURATION, **_OFFSETS)
_ALIASES = {
    **{key.removesuffix("s"): key for key in ("carriers", "origins", "destinations", "stands")},
    "name": "id",
    "duration": "length",
}
_TAKEN = [*COLUMNS, *_ALIASES]


def read_standards(reading: Reading, sheet: Sheet, added: FeatureColumns) -> list[dict[str, Any]]:
    fields = added.of(Standard, _TAKEN)
    columns = COLUMNS | fields.columns
    if reading.is_first_release:
        columns = dict(released("standards", columns))
    table = Table(reading, sheet, columns, _ALIASES)
    return [row.record(readers(COLUMNS)) | fields.read(row) for row in table.items(("standards",))]


def standard_page(standards: Sequence[Standard], added: FeatureColumns) -> Page:
    fields = added.of(Standard, _TAKEN)
    records = (
        standard.model_dump(include=set(COLUMNS), exclude_defaults=True) | fields.record(standard)
        for standard in standards
    )
    title = "How flights make tasks. A blank carrier, aircraft, place or size matches every flight."
    notes = notes_of(Standard) | fields.notes
    made = page("standards", COLUMNS | fields.columns, records, title, notes)
    return replace(made, is_optional=not standards)
