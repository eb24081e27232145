"""A roster's sheet `roster_shifts`: each shift's times, breaks and curves, a row for each.

The grid says who works which type, and a shift's rows count only while they agree with it. Rows
that an edit of the grid has left behind are passed over. Rows that were themselves edited, and do
not count, get a warning.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import partial
from typing import Any, NamedTuple

from cpshift.io.tables import plans
from cpshift.io.tables.checksums import Checksums, checksum, rows_text
from cpshift.io.tables.columns import DATE, TEXT, WHOLE, page, readers
from cpshift.io.tables.instants import read_instant
from cpshift.io.tables.reading import Reading, Table, TableRow
from cpshift.io.tables.sheets import Page, Sheet
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario

NAME = "roster_shifts"
_OF_SHIFT = {"line": WHOLE, "person": TEXT, "type": TEXT, "day": DATE, "plan_shift": TEXT}
_OF_ACTIVITY = {"break": WHOLE, "curve": TEXT}
COLUMNS = {"shift": WHOLE, **_OF_SHIFT, **plans.SHIFT_TIMES, **_OF_ACTIVITY, **plans.TIMES}
_CHECKED = [*_OF_SHIFT, *plans.SHIFT_TIMES, *_OF_ACTIVITY, "start", "length"]  # by a checksum
_NOTES = {
    "person": "Only shown. The sheet lines says who works.",
    "type": "Only shown. To change it, use the sheet lines.",
    "shift_start": "It counts for a family of shifts. Other types have fixed times.",
    "start": "To move a break, change this cell and the end.",
}


class Grid(NamedTuple):
    """What the sheet `lines` says. `places` has each line's position, from 1, by its number."""

    places: Mapping[int, int]
    lines: Sequence[Sequence[str | None]]
    owners: Sequence[str]
    first_day: date | None  # None for a rotation, whose columns are weekdays


def details_page(roster: Roster) -> tuple[Page, list[str]]:
    """The sheet, and the checksums of its rows."""
    records = [
        record
        for number, shift in enumerate(roster.shifts, 1)
        for record in plans.rows_of(
            shift, {"shift": number, **shift.model_dump(include=set(_OF_SHIFT))}, {}
        )
    ]
    sums = [checksum(map(record.get, _CHECKED)) for record in records]
    return page(NAME, COLUMNS, records, notes=_NOTES), sums


class DetailsReader:
    def __init__(
        self,
        reading: Reading,
        sheet: Sheet,
        grid: Grid,
        checksums: Checksums,
        scenario: Scenario | None,
    ) -> None:
        self._reading, self._grid, self._checksums = reading, grid, checksums
        self._scenario = scenario
        self._table = Table(reading, sheet, COLUMNS)
        self._table.refuse_extras()

    def shifts(self) -> Iterator[dict[str, Any]]:
        by_shift: dict[object, list[TableRow]] = defaultdict(list)
        for row in self._table.rows():
            by_shift[tuple(row.record(readers({"shift": WHOLE, **_OF_SHIFT})).items())].append(row)
        described = set()
        for at, rows in enumerate(by_shift.values()):
            values = {row: _values(row) for row in rows}
            edited = [r for r in rows if self._checksums.is_edited(NAME, values[r].values())]
            model = self._row_with_times(values, edited)
            shift = model.record(readers(_OF_SHIFT))
            if "line" in shift:
                shift["line"] = self._grid.places.get(shift["line"], 0)
            shift |= {"start": values[model]["shift_start"], "end": values[model]["shift_end"]}
            found = plans.activities(rows, shift)
            shift["activities"] = [activity for activity, _ in found]
            locate = partial(plans.locate, model, [row for _, row in found])
            self._reading.trace(("shifts", at), locate)
            if {"line", "day", "type"} <= shift.keys():  # or else it is refused later
                described.add((shift["line"], self._column(shift["day"])))
                if edited and (reason := self._why_ignored(shift)):
                    place = rows_text([row.number for row in edited])
                    self._table.warn(f"{place}: the edit does not count, since {reason}")
            yield shift
        if sum(map(len, by_shift.values())) < self._checksums.count(NAME):
            self._name_deletions(described)

    def _row_with_times(
        self, values: Mapping[TableRow, dict[str, Any]], edited: Sequence[TableRow]
    ) -> TableRow:
        """Each row repeats its shift's times. It is enough to change them in one."""
        times = {row: (own["shift_start"], own["shift_end"]) for row, own in values.items()}
        untouched = [row for row in values if row not in edited]
        stated = [row for row in values if any(times[row])] or list(values)
        if edited and untouched:
            stated = [row for row in stated if times[row] != times[untouched[0]]] or stated
        first, *others = stated
        if differing := [row.number for row in others if times[row] != times[first]]:
            text = f"the shift's times differ from those in row {first.number}, which count"
            self._table.warn(f"{rows_text(differing)}: {text}")
        return first

    def _column(self, day: date) -> int:
        first = self._grid.first_day
        return day.weekday() if first is None else (day - first).days

    def _why_ignored(self, shift: Mapping[str, Any]) -> str | None:
        grid, line, day = self._grid, shift["line"], shift["day"]
        cells = dict(enumerate(grid.lines[line - 1])) if line else {}
        if self._column(day) not in cells:
            return "the sheet lines has no such line and day; give the shift a cell there"
        owner = grid.owners[line - 1] if grid.owners else None
        if owner and shift.get("person", owner).casefold() != owner.casefold():
            return f"the line is that of {owner}; move the shift on the sheet lines"
        if ((cell := cells[self._column(day)]) or "").casefold() != shift["type"].casefold():
            whose = f"{owner} has" if shift.get("person") else "the line has"
            return f"{whose} {cell or 'a day off'} on {day} on the sheet lines; change it there"
        if self._scenario is None:
            return None
        kind = next((one for one in self._scenario.shift_types if one.id == cell), None)
        if kind and kind.breaks and not shift["activities"]:
            return f"type {cell} has breaks, which are placed anew; choose another type"
        return plans.fixed_times(self._scenario, shift, "change the type on the sheet lines")

    def _name_deletions(self, described: set[tuple[int, int]]) -> None:
        grid = self._grid
        for number, place in grid.places.items():
            for column, cell in enumerate(grid.lines[place - 1]):
                if cell and (place, column) not in described:
                    day = grid.first_day and grid.first_day + timedelta(days=column)
                    self._table.warn(
                        f"rows were deleted, but line {number} still has {cell} on"
                        f" {day or f'day {column + 1}'}; for a day off, put - on the sheet lines"
                    )


def _values(row: TableRow) -> dict[str, Any]:
    """Those that the row's checksum is of, in order."""
    values = row.record(readers({**_OF_SHIFT, **_OF_ACTIVITY, "length": plans.TIMES["length"]}))
    start = values["shift_start"] = read_instant(row, "shift_start", values.get("day"))
    values["shift_end"] = read_instant(row, "shift_end", values.get("day"), start)
    values["start"] = read_instant(row, "start", values.get("day"), start)
    return {key: values.get(key) for key in _CHECKED}
