"""A sheet of names and values, such as a scenario's settings."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.reading import Origin, Read, Reading, name_unread_columns
from cpshift.io.tables.sheets import BadCell, Cell, Sheet, column_letter, key_of, squeezed
from cpshift.io.tables.values import read_text
from cpshift.model.errors import suggestion

HEADER = ["setting", "value"]
_HEADINGS = ("setting", "settings", "key", "name", "parameter")
HOW_TO_READ = {
    "date_order": "dmy or mdy. Needed only if a date like 03/04/2027 could be either.",
    "decimal_mark": "point or comma. Needed only if a number like 1,234 could be either.",
    "doubled_hour": "first or second: which is meant, in the hour that a clock change doubles.",
    "encoding": "The code page of CSV files that are not in UTF-8, such as cp1252.",
}
_CHOICES = {
    "date_order": {"dmy": "dmy", "mdy": "mdy", "day_first": "dmy", "month_first": "mdy"},
    "decimal_mark": {"point": "point", "comma": "comma", ".": "point", ",": "comma"},
    "doubled_hour": {"first": "first", "second": "second"},
}


def encoding_in(sheet: Sheet) -> str | None:
    """The setting `encoding`, which is needed before any other file can be read."""
    columns = _header_of(sheet)[1]
    for number, cells in sheet.rows.items():
        for at in (at for at, cell in enumerate(cells) if key_of(cell) == "encoding"):
            value = Origin(sheet, number, columns[1] if columns else at + 1).cell
            return None if value is None else str(value)
    return None


class SettingsSheet:
    """Names have dots where JSON nests. Those of `HOW_TO_READ` go to the conventions at once.

    If `traced`, each name is a place in the scenario, and a flaw there is blamed on its cell.
    """

    def __init__(
        self,
        reading: Reading,
        sheet: Sheet | None,
        readers: Mapping[str, Read],
        traced: bool = True,
    ) -> None:
        self._sheet = sheet
        self._is_traced = traced
        self._reading = reading
        self._readers = readers
        self._origins: dict[str, Origin] = {}
        if sheet is not None:
            self._find(sheet, [*readers, *HOW_TO_READ])
        for name, choices in _CHOICES.items():
            if name in self._origins:
                chosen = reading.value(self._origins[name], _one_of(choices))
                setattr(reading.conventions, name, chosen)

    def has_row(self, name: str) -> bool:
        return name in self._origins

    def has(self, name: str) -> bool:
        return name in self._origins and self._origins[name].cell is not None

    def origin(self, name: str) -> Origin:
        assert self._sheet is not None
        return self._origins.get(name) or Origin(self._sheet)

    def get(self, name: str) -> Any:
        origin = self._origins.get(name)
        return origin and self._reading.value(origin, self._readers[name])

    def record(self, names: Iterable[str] | None = None) -> dict[str, Any]:
        """The values of these settings, or of all, nested as in JSON."""
        data: dict[str, Any] = {}
        for name in names or self._readers:
            if (value := self.get(name)) is not None:
                section, _, key = name.rpartition(".")
                (data.setdefault(section, {}) if section else data)[key] = value
        return data

    def _find(self, sheet: Sheet, names: list[str]) -> None:
        """Notes the cell of each setting. The part of a name before its dot may be left out."""
        known = {squeezed(name.rpartition(".")[2]): name for name in names}
        known |= {squeezed(name): name for name in names}
        top, columns = _header_of(sheet)
        unread: set[int] = set()
        for number, cells in sheet.rows.items():
            first = next(at for at, cell in enumerate(cells) if cell is not None)
            column, beside = columns or (first, first + 1)
            key = key_of((origin := Origin(sheet, number, column, "setting")).cell)
            if number <= top or cells == sheet.rows.get(top):
                continue
            if (name := known.get(squeezed(origin.cell))) is not None:
                self._add(name, Origin(sheet, number, beside, name))
                unread |= {at for at, c in enumerate(cells) if c is not None} - {column, beside}
            elif top or self._origins or cells[first + 1 :]:  # or else it is a title
                self._reading.complain(
                    origin, f"there is no such setting; {suggestion(key, names)}"
                )
        headings = [Origin(sheet, top, at).cell or column_letter(at) for at in sorted(unread)]
        # The column `note` is our own, which explains each setting.
        name_unread_columns(sheet, [str(name) for name in headings if key_of(name) != "note"])

    def _add(self, name: str, origin: Origin) -> None:
        if name in self._origins:
            self._reading.complain(origin, f"row {self._origins[name].row} sets it too; keep one")
        self._origins[name] = origin
        if self._is_traced:
            self._reading.trace_all(tuple(name.split(".")), origin)


def _header_of(sheet: Sheet) -> tuple[int, tuple[int, int] | None]:
    """Its row, and the columns of the names and of the values. A sheet may do without one."""
    for number, cells in sheet.rows.items():
        keys = list(map(key_of, cells))
        if "value" in keys and (names := [at for at, key in enumerate(keys) if key in _HEADINGS]):
            return number, (names[0], keys.index("value"))
    return 0, None


def _one_of(choices: Mapping[str, str]) -> Callable[[Cell, Conventions], str]:
    def read(cell: Cell, _: Conventions) -> str:
        text = read_text(cell)
        if (chosen := choices.get(text) or choices.get(key_of(text))) is None:
            raise BadCell("give " + " or ".join(dict.fromkeys(choices.values())))
        return chosen

    return read
