"""The sheets and columns that release 0.1.0 did not know.

A file which that release saved may have a planner's own sheet or column with such a name. It was
not read then, so it is not read now, and a warning says so.
"""

from __future__ import annotations

import warnings

from cpshift.io.tables.columns import Columns
from cpshift.io.tables.sheets import Sheet
from cpshift.model.errors import InputWarning

_SHEETS = "agreed_shifts", "premiums", "public_holidays"
_TERMS = "availability", "weekly_overtime_cost", "max_weekly_overtime", "contract_hours"
_SOFT = "complete_weekends", "soft"
_CARRIED = "carried_nights", "carried_weekends", "carried_holidays", "carried_hours"
_COLUMNS = {
    "staff": (*_TERMS, *_SOFT, *_CARRIED, "skills_until"),
    "contracts": (*_TERMS, *_SOFT),
    "limits": ("hard",),
    "standards": ("priority", "end_location", "equipment"),
    "absences": ("start", "end", "paid_hours", "paid_days"),
}
_REMEDY = "to have it read, add a blank setting 'features'"


def is_unread(name: str, sheet: Sheet) -> bool:
    """Whether the sheet is a later one. If so, it warns."""
    if name in _SHEETS:
        warn_of_unread(sheet)
    return name in _SHEETS


def warn_of_unread(sheet: Sheet) -> None:
    text = f"{sheet.source}: it is not read, as when the file was saved; {_REMEDY}"
    warnings.warn(text, InputWarning, stacklevel=1)


def released(name: str, columns: Columns) -> Columns:
    """The columns of this sheet that release 0.1.0 read."""
    return {key: kind for key, kind in columns.items() if key not in _COLUMNS.get(name, ())}
