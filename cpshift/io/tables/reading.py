"""Finds a sheet's header and reads its rows, remembering the cell that each value came from."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.sheets import (
    BadCell,
    Broken,
    Cell,
    Sheet,
    column_letter,
    key_of,
    shown,
    squeezed,
)
from cpshift.io.tables.totals import (
    Totals,
    ends_with_sums,
    is_label,
    is_plain_label,
    is_sum_of_columns,
    totals_among,
)
from cpshift.model.errors import InputWarning, nearest
from cpshift.model.flaws import Flaw, Place

_T = TypeVar("_T")
Read = Callable[[Cell, Conventions], Any]
_ROWS_ABOVE_A_HEADER = 30
_MOST_PROBLEMS_A_COLUMN = 50
_IS_AN_ITEM = "is read like the other rows; if it holds totals, delete it"
_PREFIXED = re.compile(r"[a-z]+\.\S")  # as in curves.total, which is a name for sure
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
# The sheets in which release 0.1.0 may have saved a name with nothing but numbers beside it.
_SHEETS_OF_NAMES = ("staff", "contracts", "groups", "standards", "rules")


class Origin(NamedTuple):
    """Where a value stands: a sheet, a row, or a cell. As text it opens an error message."""

    sheet: Sheet
    row: int | None = None
    column: int | None = None
    heading: str = ""

    @property
    def cell(self) -> Cell:
        cells = self.sheet.rows.get(self.row or 0, [])
        return cells[self.column] if self.column is not None and self.column < len(cells) else None

    def __str__(self) -> str:
        text = self.sheet.source + (f", row {self.row}" if self.row else "")
        if self.column is not None:
            text += f", column {column_letter(self.column)} ({self.heading})"
        elif self.heading:
            text += f", column {self.heading!r}"
        return text if self.cell is None else f"{text}, value {shown(self.cell)}"


class Reading:
    """One workbook or folder as it is read: what is wrong with it, and where its values stand."""

    def __init__(self, source: str, sheets: Iterable[Sheet]) -> None:
        self.source = source
        self.conventions = Conventions(sheets)
        self.is_first_release = False  # whether release 0.1.0 saved it, which quoted no `Total`
        self.match_case: bool | None = None  # the setting: whether `fuel` and `Fuel` differ
        self.attributes: list[str] = []  # the setting: the user's own columns of tasks
        # Alike problems are grouped by sheet, heading and first words, so that they can be capped.
        self._problems: dict[tuple[str, str, str], list[str]] = {}
        self._origins: dict[Place, Callable[[Place], Origin]] = {}
        self._faulty: set[tuple[str, int | None, int | None]] = set()

    def complain(self, origin: Origin | None, text: str) -> None:
        """A cell gets one complaint. So does a missing column, however many rows lack it."""
        if origin is None:
            self._problems["", "", text] = [f"{self.source}: {text}"]
            return
        if origin.column is None and origin.heading:
            origin = origin._replace(row=None)
        elif origin.column is not None:
            if (origin.sheet.source, origin.row, origin.column) in self._faulty:
                return
            self._faulty.add((origin.sheet.source, origin.row, origin.column))
        alike = self._problems.setdefault((origin.sheet.source, origin.heading, text[:12]), [])
        if (line := f"{origin}: {text}") not in alike[-1:]:
            alike.append(line)

    def warn(self, origin: Origin, text: str) -> None:
        warnings.warn(f"{origin}: {text}", InputWarning, stacklevel=1)

    @property
    def problems(self) -> list[str]:
        lines = []
        for (source, heading, _), alike in self._problems.items():
            lines += alike[:_MOST_PROBLEMS_A_COLUMN]
            if (more := len(alike) - _MOST_PROBLEMS_A_COLUMN) > 0:
                lines.append(f"{source}, column {heading!r}: {more} more rows are like those")
        return lines

    @property
    def ignores_case(self) -> bool:
        """Whether the spellings of a skill or a place are merged. Release 0.1.0 kept them apart."""
        return not (self.is_first_release if self.match_case is None else self.match_case)

    def trace(self, place: Place, locate: Callable[[Place], Origin]) -> None:
        """`locate` is given the rest of any place that begins like this one."""
        self._origins[place] = locate

    def trace_all(self, place: Place, origin: Origin) -> None:
        """Every place that begins like this one stands at this origin."""
        self.trace(place, lambda _: origin)

    def origin(self, place: Place) -> Origin | None:
        for size in range(len(place), 0, -1):
            if place[:size] in self._origins:
                return self._origins[place[:size]](place[size:])
        return None

    def add_flaws(self, flaws: Iterable[Flaw]) -> None:
        """Reports what validation found in the data, at the cells that the data came from."""
        for place, text in flaws:
            origin = self.origin(place)
            if origin is None:
                text = f"{'.'.join(map(str, place))}: {text}"
            elif origin.cell is not None:  # the origin shows the value, so keep only the remedy
                text = re.sub(r"^is (?!missing).*; (?=[^;]*$)", "", text)
            if origin is None or origin.column is not None or not self._has_failed(origin):
                self.complain(origin, self.relabelled(text))

    def relabelled(self, text: str) -> str:
        """With rows of sheets in place of items of JSON lists."""

        def label(match: re.Match[str]) -> str:
            origin = self.origin((match[1], int(match[2])))
            return f"{origin.sheet.name}, row {origin.row}" if origin else match[0]

        text = text.replace("travel.locations", "the travel table")
        return re.sub(r"\b(\w+)\[(\d+)\]", label, text)

    def _has_failed(self, origin: Origin) -> bool:
        """Whether a cell of the row could not be read, so that the row is bound to seem wrong."""
        width = len(origin.sheet.rows.get(origin.row or 0, []))
        return any((origin.sheet.source, origin.row, at) in self._faulty for at in range(width))

    def is_readable(self, origin: Origin, read: Read) -> bool:
        """Complains if it is not. This tells a cell that means None from one that is faulty."""
        self.value(origin, read)
        return (origin.sheet.source, origin.row, origin.column) not in self._faulty

    def value(self, origin: Origin, read: Callable[[Cell, Conventions], _T]) -> _T | None:
        """None for a blank, and for a cell that is complained of."""
        if (cell := origin.cell) is None:
            return None
        self.conventions.sheet = origin.sheet
        try:
            if isinstance(cell, Broken):
                raise BadCell(cell.remedy)
            return read(cell, self.conventions)
        except BadCell as error:
            self.complain(origin, str(error))
        except (OverflowError, ValueError):
            self.complain(origin, "it is out of range; correct it")
        return None


def name_unread_columns(sheet: Sheet, headings: Sequence[str]) -> None:
    """Warns once for them all."""
    if headings:
        names = ", ".join(map(shown, headings))
        text = f"the columns {names} are" if headings[1:] else f"the column {names} is"
        warnings.warn(f"{sheet.source}: {text} not read", InputWarning, stacklevel=1)


class Table:
    """A sheet with a header. `columns` are those of the known keys, and `extra` the others.

    An alias counts only where the key itself is not there.
    """

    def __init__(
        self,
        reading: Reading,
        sheet: Sheet,
        keys: Collection[str],
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        self.reading = reading
        self.sheet = sheet
        self.columns: dict[str, int] = {}
        self.extra: dict[int, str] = {}
        self.may_name_total = False  # whether an item is likely to be called so
        self._keys = keys
        self._names = {squeezed(alias): key for alias, key in (aliases or {}).items()}
        self._names |= {squeezed(key): key for key in keys}
        top = dict(islice(sheet.rows.items(), _ROWS_ABOVE_A_HEADER))
        self._top = max(top, key=lambda number: self._score(top[number]), default=0)
        self._header = top.get(self._top, [])
        if top and not self._score(self._header)[0]:
            remedy = f"add a row that names the columns: {', '.join(islice(keys, 5))} and so on"
            reading.complain(Origin(sheet), f"found no header; {remedy}")
            self._top, self._header = max(sheet.rows), []
        self._assign_columns()

    def rows(self) -> Iterator[TableRow]:
        """Those of items. Totals and captions are passed over, with a warning."""
        for number, cells in self._body.items():
            for column, cell in enumerate(cells):
                if cell is not None and self._heading(column) is None:
                    origin = Origin(self.sheet, number, column, "no header")
                    remedy = "name the column, or put quotes around a cell that has a delimiter"
                    self.reading.complain(origin, remedy)
            yield TableRow(self, number)

    def items(self, place: Place) -> Iterator[TableRow]:
        """The rows as the items of the list at this place, if the sheet takes no other columns."""
        self.refuse_extras()
        for at, row in enumerate(self.rows()):
            self.reading.trace((*place, at), row.locate)
            yield row

    @property
    def has_lowercase_headings(self) -> bool:
        """Of the known columns. If so, capitals in another heading are meant."""
        return all(str(self._header[column]).islower() for column in self.columns.values())

    def warn(self, text: str) -> None:
        warnings.warn(f"{self.sheet.source}: {text}", InputWarning, stacklevel=1)

    def heading_origin(self, column: int) -> Origin:
        return Origin(self.sheet, self._top, column, "header")

    def lookalike(self, heading: str) -> str | None:
        """The missing key that this heading may be a slip for."""
        missing = [key for key in self._keys if key not in self.columns]
        return nearest(key_of(heading), missing, cutoff=0.75)

    def with_data(self, columns: Iterable[int]) -> list[int]:
        """Those of the columns in which an item has a value."""
        rows = self._body.values()
        return [at for at in columns if any(row[at:] and row[at] is not None for row in rows)]

    def pass_over(self, columns: Iterable[int]) -> None:
        """Takes the columns out of `extra`, and names those with data in a warning."""
        headings = {at: self.extra.pop(at) for at in list(columns)}
        name_unread_columns(self.sheet, [headings[at] for at in self.with_data(headings)])

    def drop_remarks(self) -> None:
        self.pass_over(at for at, name in self.extra.items() if key_of(name) in REMARKS)

    def drop_totals(self) -> None:
        """For a sheet whose extra columns are numbers: passes over a column of their sums."""
        labelled = [at for at, name in self.extra.items() if is_label(name)]
        for column in (at for at in labelled if not _PREFIXED.match(self.extra[at])):
            others = self.extra.keys() - {column}
            if not is_sum_of_columns(self._body.values(), column, others):
                continue
            if self.reading.is_first_release:
                self.warn(f"the column {self.extra[column]!r} is read; if it is a sum, delete it")
            else:
                self.warn(f"the column {self.extra.pop(column)!r} holds totals, and is not read")

    def refuse_extras(self) -> None:
        """For a sheet that has no place for other columns. A slip for a key is an error."""
        slips = {at: key for at, name in self.extra.items() if (key := self.lookalike(name))}
        for column, key in slips.items():
            self.reading.complain(self.heading_origin(column), f"did you mean {key!r}?")
        self.pass_over(at for at in self.extra if at not in slips)

    @cached_property
    def _body(self) -> dict[int, list[Cell]]:
        """The rows of items, by their numbers."""
        rows = self.sheet.rows
        body = {n: cells for n, cells in rows.items() if n > self._top and cells != self._header}
        self._name_rows_above()
        first = next((at for at, cell in enumerate(self._header) if cell is not None), 0)
        left = self.columns.get("id", first)
        clocks = [self.columns[key] for key in ("start", "end") if key in self.columns]
        for totals in totals_among(body, left, clocks):
            if self._is_passed_over(totals):
                del body[totals.number]
        self._doubt_last_row(body, left)
        for number, _ in self.sheet.spans:
            if number in body and len(cells := [c for c in body[number] if c is not None]) == 1:
                self.warn(f"row {number}, {shown(cells[0])}, is a caption, and is not read")
                del body[number]
        self.sheet.spread(body, len(self._header) - 1)
        return body

    def _name_rows_above(self) -> None:
        """A title needs no mention. A row with values in most columns may be an item."""
        width = sum(cell is not None for cell in self._header)
        for number, cells in islice(self.sheet.rows.items(), _ROWS_ABOVE_A_HEADER):
            filled = sum(cell is not None for cell in cells)
            if self._header and number < self._top and filled > max(1, width // 2):
                self.warn(f"row {number} stands above the header, and is not read")

    def _doubt_last_row(self, body: dict[int, list[Cell]], left: int) -> None:
        """It may hold totals all the same: beside a remark, or under a word that we do not know."""
        if "id" not in self.columns or self.may_name_total or self.reading.is_first_release:
            return
        name = Origin(self.sheet, max(body, default=0), left)
        if is_plain_label(name.cell) or (
            not str(name.cell).startswith('"') and ends_with_sums(list(body.values()), left)
        ):
            self.warn(f"row {name.row}, {shown(name.cell)}, {_IS_AN_ITEM}")

    def _is_passed_over(self, totals: Totals) -> bool:
        """Says what becomes of a row that looks like totals."""
        row = f"row {totals.number}" + (f", {totals.label!r}," if totals.label else "")
        was_saved = self.reading.is_first_release and self.sheet.name in _SHEETS_OF_NAMES
        if totals.label and (was_saved or self.may_name_total):
            if totals.adds_up:
                self.warn(f"{row} {_IS_AN_ITEM}")
            return False
        remedy = "; if that is a name, put it in double quotes" if totals.label else ""
        self.warn(f"{row} holds totals, and is not read{remedy}")
        return True

    def _heading(self, column: int) -> Cell:
        return self._header[column] if column < len(self._header) else None

    def _score(self, cells: list[Cell]) -> tuple[int, ...]:
        """How much a row looks like the header: chiefly by its number of known headings."""
        known = len({self._names.get(squeezed(cell)) for cell in cells} - {None})
        return known, len(cells) > 1

    def _assign_columns(self) -> None:
        names = {at: squeezed(cell) for at, cell in enumerate(self._header) if cell}
        for at, name in names.items():
            key = self._names.get(name)
            if key is None or (squeezed(key) != name and squeezed(key) in names.values()):
                self.extra[at] = str(self._header[at])
            elif self.columns.setdefault(key, at) != at:
                text = f"column {column_letter(self.columns[key])} is {key!r} already; keep one"
                self.reading.complain(self.heading_origin(at), text)


class TableRow:
    """A row below a table's header. Its cells are asked for by the keys of their columns."""

    def __init__(self, table: Table, number: int) -> None:
        self.table = table
        self.number = number
        self._cells = table.sheet.rows[number]

    def has(self, key: str) -> bool:
        column = self.table.columns.get(key, len(self._cells))
        return column < len(self._cells) and self._cells[column] is not None

    def origin(self, key: str) -> Origin:
        return Origin(self.table.sheet, self.number, self.table.columns.get(key), key)

    def locate(self, rest: Place) -> Origin:
        """The cell of a place within the record that was read from this row."""
        return self.origin(str(rest[0])) if rest else Origin(self.table.sheet, self.number)

    def get(self, key: str, read: Callable[[Cell, Conventions], _T]) -> _T | None:
        return self.table.reading.value(self.origin(key), read) if self.has(key) else None

    def is_readable(self, key: str, read: Read) -> bool:
        return self.table.reading.is_readable(self.origin(key), read)

    def record(self, readers: Mapping[str, Read]) -> dict[str, Any]:
        found = ((key, self.get(key, read)) for key, read in readers.items())
        return {key: value for key, value in found if value is not None}

    def extras(self, names: Mapping[int, str], read: Read) -> dict[str, Any]:
        """The values in columns that the user has named. `names` are by column."""
        reading, sheet = self.table.reading, self.table.sheet
        origins = ((name, Origin(sheet, self.number, at, name)) for at, name in names.items())
        return {name: reading.value(at, read) for name, at in origins if at.cell is not None}

    def complain(self, key: str, text: str) -> None:
        self.table.reading.complain(self.origin(key), text)
