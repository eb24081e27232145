"""The sheet of engagement standards."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cpshift.io.tables import values
from cpshift.io.tables.columns import (
    ANYTHING,
    CLOCK,
    DAYS,
    DURATION,
    FLAG,
    NAMES,
    NUMBER,
    TEXT,
    WHOLE,
    Kind,
    notes_of,
    page,
    records_of,
)
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.reading import Reading, Table
from cpshift.io.tables.sheets import Cell, Page, Sheet, key_of
from cpshift.io.tables.times import read_minutes
from cpshift.model.standards import Standard


def read_offset(cell: Cell, conventions: Conventions) -> int:
    """Minutes that may be negative: -90, or -1:30."""
    if isinstance(cell, str) and cell[0] in "-\u2212+":
        return read_minutes(cell[1:].strip(), conventions) * (1 if cell[0] == "+" else -1)
    if isinstance(cell, int | float) and cell < 0:
        return -read_minutes(-cell, conventions)
    return read_minutes(cell, conventions)


def _read_profile(cell: Cell, conventions: Conventions) -> object:
    if isinstance(cell, str) and cell.startswith("["):
        return values.read_parameter(cell, conventions)
    parts = re.split(r"[|;]|,?\s+(?=\d)", cell) if isinstance(cell, str) else [cell]
    return [values.read_number(part, conventions) for part in parts if str(part).strip()]


def _write_profile(shares: list[float]) -> Cell:
    is_whole = all(share == int(share) for share in shares)
    return " | ".join(f"{share:.0f}" for share in shares) if is_whole else json.dumps(shares)


COLUMNS = {
    "id": TEXT,
    "kind": Kind(lambda cell, _: key_of(cell).replace("checkin", "check_in") or cell),
    "task": TEXT,
    **dict.fromkeys(["carriers", "aircraft", "origins", "destinations", "stands"], NAMES),
    **dict.fromkeys(["min_seats", "max_seats"], WHOLE),
    "days": DAYS,
    **dict.fromkeys(["start", "latest_start", "end"], Kind(read_offset)),
    "length": DURATION,
    "length_per_seat": NUMBER,
    "workers": WHOLE,
    "location": TEXT,
    "qualifications": NAMES,
    **dict.fromkeys(["crew", "subcrew"], TEXT),
    **dict.fromkeys(["min_split", "max_overlap"], DURATION),
    "profile": Kind(_read_profile, _write_profile),
    **dict.fromkeys(["desk_share", "service_rate"], NUMBER),
    "step": DURATION,
    "per_flight": FLAG,
    **dict.fromkeys(["opens", "closes"], CLOCK),
    "attributes": ANYTHING,
}
_ALIASES = {key.removesuffix("s"): key for key in ("carriers", "origins", "destinations", "stands")}


def read_standards(reading: Reading, sheet: Sheet) -> list[dict[str, Any]]:
    table = Table(reading, sheet, COLUMNS, _ALIASES | {"name": "id", "duration": "length"})
    return records_of(table, COLUMNS, ("standards",))


def standard_page(standards: Sequence[Standard]) -> Page:
    records = (standard.model_dump(exclude_defaults=True) for standard in standards)
    title = "How flights make tasks. A blank carrier, aircraft, place or size matches every flight."
    return replace(
        page("standards", COLUMNS, records, title, notes_of(Standard)), is_optional=not standards
    )
