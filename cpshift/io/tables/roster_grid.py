"""A roster as planners keep it, with people down the side and dates across.

Its days before the scenario's first become previous shifts, and the others agreed shifts.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any

from cpshift.io.tables.columns import NAMES
from cpshift.io.tables.grid_codes import Codes, Entry
from cpshift.io.tables.grid_days import DateRow, are_weekdays, find_date_row
from cpshift.io.tables.later_keys import is_unread
from cpshift.io.tables.reading import Origin, Reading, name_unread_columns
from cpshift.io.tables.settings import SettingsSheet
from cpshift.io.tables.sheets import Cell, Sheet, column_letter, key_of, shown
from cpshift.io.tables.totals import is_amount, is_label
from cpshift.io.tables.values import read_text
from cpshift.model.flaws import Place
from cpshift.model.letter_case import folded, speller

SHEETS = {"roster_grid": ["roster_grid", "grid", "rota", "duty_roster"]}
SETTINGS = {"off_codes": NAMES, "absence_codes": NAMES}
_PREVIOUS, _AGREED = "previous_shifts", "agreed_shifts"
_PERSON_HEADINGS = {"id", "person", "owner", "name", "employee", "staff"}


def grids_among(sheets: Mapping[str, Sheet]) -> dict[str, Sheet]:
    """By their roles. Three sheets that have another layout too are told by a row of dates."""
    return {
        role: sheet
        for role, sheet in sheets.items()
        if role in SHEETS or (role in (_PREVIOUS, _AGREED, "roster") and _is_grid(sheet))
    }


def _is_grid(sheet: Sheet) -> bool:
    if (header := find_date_row(sheet)) is None:
        return False
    for number, cells in sheet.rows.items():
        keys = set(map(key_of, cells))
        if number == header.number:
            return len(header.headings) > 1 or bool(keys & _PERSON_HEADINGS)
        if "value" in keys or (keys & {"day", "date"} and keys & {"type", "shift_type"}):
            break  # it is the header of settings, or of a list
    return False


def read_grids(
    reading: Reading,
    grids: Mapping[str, Sheet],
    settings: SettingsSheet,
    data: dict[str, Any],
    base: Mapping[str, Any],
) -> None:
    """Adds to the scenario's data. `base` is that of the scenario of which it is a variant."""
    if not grids or "first_day" not in data:
        return
    off, absent = (settings.get(name) or [] for name in SETTINGS)
    codes = Codes(data.get("shift_types") or base.get("shift_types", []), off, absent)
    people = _People(data.get("staff") or base.get("staff", []))
    for role, sheet in grids.items():
        if reading.is_first_release and is_unread(_AGREED if role in SHEETS else role, sheet):
            continue
        for person, day, origin in _Grid(reading, sheet, people, codes).cells(data["first_day"]):
            name, entry = people.id_of(person.cell), reading.value(origin, codes.read)
            is_past = day < data["first_day"]
            if role == _PREVIOUS and not is_past:
                remedy = (
                    "delete the column, or call the sheet roster_grid to have its shifts agreed"
                )
                heading = Origin(sheet, heading=origin.heading)
                reading.complain(heading, f"it is not before {data['first_day']}; {remedy}")
                continue
            if entry is None or (is_past and entry.shift is None):
                continue
            key, item = _item(entry, day, is_past)
            items = data.setdefault(key, list(base.get(key, [])) if key == "absences" else [])
            reading.trace((key, len(items)), partial(_locate, person, origin))
            items.append({"person": name, **item})


def _item(entry: Entry, day: date, is_past: bool) -> tuple[str, dict[str, Any]]:
    """The scenario's list for the entry, and what stands there beside the person."""
    if entry.absence is not None:
        return "absences", {"first_day": day, "reason": entry.absence}
    return _PREVIOUS if is_past else _AGREED, {"day": day, **(entry.shift or {})}


def _locate(person: Origin, cell: Origin, rest: Place) -> Origin:
    return person if rest[:1] == ("person",) else cell


class _People:
    """The staff, who may be called by their ids or, if nobody shares it, by their names."""

    def __init__(self, staff: Sequence[Mapping[str, Any]]) -> None:
        self._ids = {person["id"] for person in staff if "id" in person}
        self._spelt = speller(self._ids)
        named = [(folded(one["name"]), one["id"]) for one in staff if one.keys() >= {"id", "name"}]
        counts = Counter(name for name, _ in named)
        self._by_name = {name: person for name, person in named if counts[name] == 1}

    def id_of(self, cell: Cell) -> str:
        """For a stranger, the cell's text."""
        text = self._spelt(read_text(cell) if isinstance(cell, str | int | float) else str(cell))
        return text if text in self._ids else self._by_name.get(folded(text), text)

    def has(self, cell: Cell) -> bool:
        return cell is not None and self.id_of(cell) in self._ids


class _Grid:
    """Finds the rows and the columns of one sheet, and names those that it passes over."""

    def __init__(self, reading: Reading, sheet: Sheet, people: _People, codes: Codes) -> None:
        self._reading = reading
        self._sheet = sheet
        self._people = people
        self._codes = codes

    def cells(self, near: date) -> Iterator[tuple[Origin, date, Origin]]:
        """For each filled cell: where its person stands, its day, and where it stands itself."""
        sheet = self._sheet
        if (header := find_date_row(sheet)) is None:
            if sheet.rows:
                text = "found no row of dates; head each day's column like 2027-03-15"
                self._reading.complain(Origin(sheet), text)
            return
        if not (days := header.days(self._reading, near)):
            return
        top = sheet.rows[header.number]
        body = [n for n, cells in sheet.rows.items() if n > header.number and cells != top]
        column = self._person_column(header, body)
        numbers = [number for number in body if self._is_of_a_person(number, column, header)]
        sheet.spread(set(numbers), max(days))
        self._name_other_columns(header, numbers, column)
        rows: dict[str, int] = {}
        for number in numbers:
            person = Origin(sheet, number, column, "person")
            if person.cell is None:
                self._reading.complain(person, "is missing; name the person, or delete the row")
            elif (first := rows.setdefault(self._people.id_of(person.cell), number)) != number:
                self._reading.complain(person, f"row {first} is for that person too; keep one")
            else:
                origins = ((day, Origin(sheet, number, at, str(day))) for at, day in days.items())
                yield from ((person, day, one) for day, one in origins if one.cell is not None)

    def _cell(self, number: int, column: int) -> Cell:
        return Origin(self._sheet, number, column).cell

    def _heading(self, header: DateRow, column: int) -> str:
        """It may stand in a row of weekdays, above the dates or below them."""
        numbers = [header.number]
        for number in (header.number - 1, header.number + 1):
            cells = [self._cell(number, at) for at in header.headings]
            if are_weekdays(cells) and not all(map(self._codes.is_type, cells)):
                numbers.append(number)
        found = (cell for number in numbers if (cell := self._cell(number, column)) is not None)
        return str(next(found, column_letter(column)))

    def _other_columns(self, header: DateRow, numbers: Sequence[int]) -> list[int]:
        """Those with data that are no days."""
        rows = (self._sheet.rows[number] for number in numbers)
        filled = {at for cells in rows for at, cell in enumerate(cells) if cell is not None}
        return sorted(filled - header.headings.keys())

    def _person_column(self, header: DateRow, numbers: Sequence[int]) -> int:
        """The one that names the most people. A heading like `name` prevails, if any is known."""

        def fit(column: int) -> tuple[bool, int, bool]:
            heading = key_of(self._heading(header, column))
            known = sum(self._people.has(self._cell(number, column)) for number in numbers)
            is_headed = heading in _PERSON_HEADINGS
            return is_headed and known > 0, known, is_headed

        past_the_days = max(header.headings) + 1
        return max(self._other_columns(header, numbers), key=fit, default=past_the_days)

    def _is_of_a_person(self, number: int, column: int, header: DateRow) -> bool:
        """Or else it names the weekdays, counts the shifts, or is a caption or a legend."""
        name = self._cell(number, column)
        if self._people.has(name):
            return True
        cells = [cell for at in header.headings if (cell := self._cell(number, at)) is not None]
        is_nameless = name is None or key_of(name) in _PERSON_HEADINGS
        are_shifts = all(map(self._codes.is_type, cells))
        if is_nameless and number == header.number + 1 and not are_shifts and are_weekdays(cells):
            return False  # the second row of the header
        is_count = all(map(is_amount, cells)) and not are_shifts
        if cells and not is_count and not is_label(name):
            return True
        first = next(cell for cell in self._sheet.rows[number] if cell is not None)
        text = f"{shown(first)} is nobody on the staff, and the row is not read"
        self._reading.warn(Origin(self._sheet, number), text)
        return False

    def _name_other_columns(self, header: DateRow, numbers: Sequence[int], persons: int) -> None:
        """A column that only calls the same people by their other name tells nothing more."""
        headings = []
        for column in self._other_columns(header, numbers):
            pairs = ((self._cell(n, column), self._cell(n, persons)) for n in numbers)
            if any(
                a is not None and self._people.id_of(a) != self._people.id_of(b) for a, b in pairs
            ):
                headings.append(self._heading(header, column))
        name_unread_columns(self._sheet, headings)
