"""The sheet of travel minutes: a matrix, or a list with the columns from, to and minutes."""

from __future__ import annotations

import json
from collections import Counter
from itertools import product
from typing import Any

from cpshift.io.tables.reading import REMARKS, Origin, Reading, Table, name_unread_columns
from cpshift.io.tables.sheets import Cell, Page, Sheet, key_of
from cpshift.io.tables.times import read_minutes
from cpshift.io.tables.totals import is_label
from cpshift.io.tables.values import read_text, write_text
from cpshift.model.errors import suggestion
from cpshift.model.flaws import Place
from cpshift.model.letter_case import folded
from cpshift.model.scenario import Travel

KEYS = ["from", "to", "minutes"]
_Trips = dict[tuple[str, str], Origin]


def read_travel(reading: Reading, sheet: Sheet, depot: str | None) -> dict[str, Any] | None:
    """A trip that is left out takes as long as the way back, and one to the same place no time."""
    is_list = any({"from", "to"} <= _folded(row) for row in sheet.rows.values())
    names, trips = (_from_list if is_list else _from_matrix)(reading, sheet)
    if not names:
        return None
    origins = {}
    for a, b in product(names, names):
        given = (trips.get(pair) for pair in [(a, b), (b, a)])
        origins[a, b] = next((one for one in given if one and one.cell is not None), None)
        if origins[a, b] is None and a < b:
            text = f"the minutes from {a!r} to {b!r} are missing; add them"
            reading.complain(trips.get((a, b), Origin(sheet)), text)

    def minutes(origin: Origin | None) -> int:
        return (origin and reading.value(origin, read_minutes)) or 0

    def locate(rest: Place) -> Origin:
        origin = origins[names[int(rest[0])], names[int(rest[1])]] if len(rest) > 1 else None
        return origin or Origin(sheet)

    reading.trace(("travel", "minutes"), locate)
    if depot is None and (depot := next((n for n in names if key_of(n) == "depot"), None)) is None:
        depot, reading.conventions.sheet = names[0], sheet
        reading.conventions.warn(f"shifts start at {depot!r}; if not, give the setting 'depot'")
    matrix = [[minutes(origins[a, b]) for b in names] for a in names]
    return {"depot": depot, "locations": names, "minutes": matrix}


def _from_list(reading: Reading, sheet: Sheet) -> tuple[list[str], _Trips]:
    table = Table(reading, sheet, KEYS, {"duration": "minutes", "time": "minutes"})
    trips: _Trips = {}
    table.refuse_extras()
    rows = [(row, row.get("from", read_text), row.get("to", read_text)) for row in table.rows()]
    spelt = (
        _commonest_spellings([(a, b) for _, a, b in rows if a and b])
        if reading.ignores_case
        else {}
    )
    for row, start, end in rows:
        a, b = spelt.get(start or "", start), spelt.get(end or "", end)
        if a is None or b is None:
            row.complain("from" if a is None else "to", "is missing; add it")
        elif (a, b) in trips:
            row.complain("to", f"row {trips[a, b].row} has this trip too; keep one")
        else:
            trips[a, b] = row.origin("minutes")
    return list(dict.fromkeys(name for pair in trips for name in pair)), trips


def _commonest_spellings(trips: list[tuple[str, str]]) -> dict[str, str]:
    """By each spelling of a place. Two that have a trip between them are two places."""
    apart = {folded(a) for a, b in trips if a != b and folded(a) == folded(b)}
    counts = Counter(name for trip in trips for name in trip if folded(name) not in apart)
    chosen: dict[str, str] = {}
    return {name: chosen.setdefault(folded(name), name) for name, _ in counts.most_common()}


def _from_matrix(reading: Reading, sheet: Sheet) -> tuple[list[str], _Trips]:
    """The header is the first row with a name that also begins a row, or else the widest."""
    firsts = {number: _first(row) for number, row in sheet.rows.items()}
    labels = {str(sheet.rows[number][column]).casefold() for number, column in firsts.items()}
    wide = [number for number, row in sheet.rows.items() if len(row) > 1]
    if not wide:
        return [], {}
    top = next((n for n in wide if labels & _folded(sheet.rows[n][firsts[n] + 1 :])), wide[0])
    top = min(top, wide[0]) if len(sheet.rows[wide[0]]) >= len(sheet.rows[top]) else top
    left = min((firsts[number] for number in sheet.rows if number > top), default=0)
    places = range(left + 1, len(sheet.rows[top]))
    if key_of(sheet.rows[top][-1]) == "from" and sheet.rows[top][-1] not in _column(sheet, left):
        left, places = places.stop - 1, range(left, places.stop - 1)  # the names are on the right
    columns: dict[str, int] = {}
    below = [str(row[left]) for number, row in sheet.rows.items() if number > top and row[left:]]
    spelt = {folded(label): read_text(label) for label in below}
    for column in places:
        origin = Origin(sheet, top, column, "header")
        name = reading.value(origin, read_text)
        if name is not None and str(origin.cell) not in below:  # the header may be in capitals
            name = spelt.get(folded(name), name)
        if name is not None and columns.setdefault(name, column) != column:
            reading.complain(origin, "this place stands twice; keep one")
    numbers = [number for number in sheet.rows if number > top]
    sheet.spread(set(numbers), len(sheet.rows[top]) - 1)
    _drop_margins(reading, sheet, columns, numbers, (top, left))
    trips: _Trips = {}
    for number in numbers:
        origin = Origin(sheet, number, left, "from")
        if (name := reading.value(origin, read_text)) not in columns:
            reading.complain(origin, f"it is not in the header; {suggestion(name or '', columns)}")
        elif (name, name) in trips:
            reading.complain(origin, "this place has a row already; keep one")
        elif len(sheet.rows[number]) > len(sheet.rows[top]):
            reading.complain(origin, "the row is longer than the header; name every column")
        else:
            trips |= {(name, to): Origin(sheet, number, at, to) for to, at in columns.items()}
    return list(columns), trips


def _drop_margins(
    reading: Reading,
    sheet: Sheet,
    columns: dict[str, int],
    numbers: list[int],
    corner: tuple[int, int],
) -> None:
    """Takes out the rows and columns of totals, and a column of remarks, and names them.

    A place may be called `Total` too. It has a row and a column, and no way from itself to itself.
    """
    top, left = corner
    labels = {number: Origin(sheet, number, left).cell for number in numbers}
    rows = {_name(label): number for number, label in labels.items()}
    for name, column in list(columns.items()):
        is_place = name in rows and (
            reading.is_first_release or Origin(sheet, rows[name], column).cell in (None, 0, "0")
        )
        is_remark = key_of(name) in REMARKS and name not in rows
        if (is_label(Origin(sheet, top, column).cell) and not is_place) or is_remark:
            name_unread_columns(sheet, [name])
            del columns[name]
    for number, label in labels.items():
        if is_label(label) and _name(label) not in columns:
            reading.warn(Origin(sheet, number), "it holds totals, and is not read")
            numbers.remove(number)


def _column(sheet: Sheet, column: int) -> list[Cell]:
    return [Origin(sheet, number, column).cell for number in sheet.rows]


def _name(cell: Cell) -> str:
    return read_text(cell) if isinstance(cell, str) else str(cell)


def _folded(cells: list[Cell]) -> set[str]:
    return {str(cell).casefold() for cell in cells}


def _first(row: list[Cell]) -> int:
    return next(at for at, cell in enumerate(row) if cell is not None)


def travel_page(travel: Travel | None) -> Page:
    names = [_label(name) for name in travel.locations] if travel else []
    minutes = travel.minutes if travel else []
    rows: list[list[Cell]] = [[name, *row] for name, row in zip(names, minutes, strict=True)]
    title = "Minutes from the place in each row to the place in each column. It may stay empty."
    return Page("travel", ["from", *names], rows, title)


def _label(name: str) -> str:
    """A place must not make the matrix look like a list, or pass for its totals."""
    is_quoted = name.lower() == "to" or is_label(name)
    return json.dumps(name, ensure_ascii=False) if is_quoted else str(write_text(name))
