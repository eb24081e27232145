"""A schedule's file as sheets of cells: a CSV file, a workbook, or what a plugin's reader makes."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from datetime import date, time, timedelta
from pathlib import Path

from cpshift.api.manager import Plugins, describe_exception
from cpshift.api.readers import ScheduleReader
from cpshift.io.disk import MOST_VALUES, read_bytes, require_few
from cpshift.io.schedules.account import Account
from cpshift.io.schedules.headings import find_header
from cpshift.io.schedules.request import NOTHING_WANTED, Request
from cpshift.io.schedules.vocabulary import field_of, meaning_of, side_named
from cpshift.io.tables.csv_files import read_csv
from cpshift.io.tables.sheets import MOST_ROWS, Cell, Sheet, key_of, squeezed, tidy
from cpshift.io.tables.workbooks import read_workbook
from cpshift.model.errors import InputError, PluginError, suggestion

_START = 4096  # bytes, by which a reader knows its files
_ROWS_KEPT_ANYWAY = 500  # by which the shape of a large CSV file is told
_OWN_SHEETS = ("settings", "seats")
_SHEETS_OF_FLIGHTS = ("flights", "schedule", "flightschedule")


class Source:
    """One schedule, with the settings and the table of seats that lie in it or beside it."""

    def __init__(self, path: Path, plugins: Plugins, account: Account) -> None:
        self.path, self._account = path, account
        self._content = read_bytes(path)
        self._plugins = plugins
        self.reader = self._recognising_reader()
        self._book: list[Sheet] = []
        self.unseen = 0  # rows of other airports, which were never stored
        if self.reader is None:
            if path.suffix.lower() == ".xlsx":
                self._book = read_workbook(self._content, str(path), bool)
            elif self._content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
                remedy = "unpack it if it is a zip file, or else save it as .xlsx or as CSV"
                raise InputError([f"it is not text, nor called .xlsx; {remedy}"], str(path))
            self._content = b""

    def companion(self, role: str, given: Path | None, words: Collection[str]) -> Sheet | None:
        """The `settings` or the `seats`: the file given, a sheet of that name, or NAME-ROLE.csv."""
        own = next((sheet for sheet in self._book if key_of(sheet.name) == role), None)
        stem = Path(self.path.name.removesuffix(".gz")).stem
        beside = self.path.with_name(f"{stem}-{role}.csv")
        if given is None and own is None:
            given = beside if beside.is_file() else None
        elif given is not None and (
            own or (beside.is_file() and beside.resolve() != given.resolve())
        ):
            unread = f"the sheet {own.name!r}" if own else str(beside)
            self._account.passed_over.append(f"{unread}, as {given} is given")
        if given is None:
            return own
        self._account.findings.append(f"The {role} are those in {given}.")
        if given.suffix.lower() != ".xlsx":
            return read_csv(given, words, "cp1252" if role == "settings" else None)
        sheets = [
            sheet for sheet in read_workbook(read_bytes(given), str(given), bool) if sheet.rows
        ]
        named = [sheet for sheet in sheets if key_of(sheet.name) == role] or sheets
        if len(named) != 1:
            raise InputError(
                [f"it has no sheet called {role!r}; add one, or rename one"], str(given)
            )
        return named[0]

    def sheets(self, request: Request, is_whole: bool = False) -> list[Sheet]:
        """Those with flights. Unless `is_whole`, legs between other airports may be left out."""
        if self.reader is not None:
            return [self._from_reader(self.reader, request)]
        if self._book:
            return self._from_book(request)
        sieve = _Sieve(request, frozenset() if is_whole else request.codes)
        sheet = read_csv(self.path, _Headings(request), request.encoding, sieve)
        self.unseen = sieve.refused
        top = next(iter(sheet.rows), 0)
        sheet.rows = {n: row for n, row in sieve.remarks.items() if n < top} | sheet.rows
        return [sheet]

    def _from_book(self, request: Request) -> list[Sheet]:
        filled = [one for one in self._book if one.rows and key_of(one.name) not in _OWN_SHEETS]
        by_name = {squeezed(sheet.name): sheet for sheet in filled}
        names = [sheet.name for sheet in filled]
        for name in request.sheets:
            if squeezed(name) not in by_name:
                problem = f"the setting 'sheets' names {name!r}; {suggestion(name, names)}"
                raise InputError([problem], str(self.path))
        chosen = [by_name[name] for name in dict.fromkeys(map(squeezed, request.sheets))]
        chosen = chosen or [by_name[name] for name in _SHEETS_OF_FLIGHTS if name in by_name][:1]
        if not chosen:
            chosen = [sheet for sheet in filled if len(filled) == 1 or _has_flights(sheet, request)]
            sides = [side_named(sheet.name) or "" for sheet in chosen]
            if len(chosen) != 1 and sorted(sides) != ["arrival", "departure"]:
                raise InputError(
                    [
                        "it has no sheet called 'flights'; rename one, or list those to read in"
                        f" the setting 'sheets' (it has {', '.join(map(repr, names)) or 'none'})"
                    ],
                    str(self.path),
                )
        unread = [sheet.name for sheet in filled if all(sheet is not one for one in chosen)]
        self._account.passed_over += [f"the sheet {name!r}" for name in unread]
        return chosen

    def _recognising_reader(self) -> type[ScheduleReader] | None:
        """Of several, the one loaded last: a site's comes before a built-in one."""
        for reader in reversed(self._plugins.provided("readers", ScheduleReader).values()):
            try:
                if reader.recognises(self.path.name, self._content[:_START]):
                    return reader
            except Exception as error:
                raise self._failure(reader, describe_exception(error)) from error
        return None

    def _from_reader(self, kind: type[ScheduleReader], request: Request) -> Sheet:
        """Its header is row 0, and each other row has the number of its line."""
        first, last = request.reach
        columns: dict[str, int] = {}
        rows: dict[int, list[Cell]] = {0: []}
        number = 0
        try:
            reader = kind(request.codes, first, last)
            for record in reader.rows(self._content):
                if not isinstance(record, Mapping):
                    raise self._failure(kind, f"rows() gave {record!r}; give a dict for each row")
                line = record.get("line")
                number = line if isinstance(line, int) and line > number else number + 1
                if row := _row(record, columns):
                    rows[number] = row
                require_few(len(rows), MOST_ROWS, "rows", str(self.path))
                require_few(len(rows) * len(columns), MOST_VALUES, "cells", str(self.path))
        except InputError as error:
            raise InputError(error.problems, str(self.path)) from None
        except PluginError:
            raise
        except Exception as error:
            raise self._failure(kind, describe_exception(error)) from error
        self._account.findings += reader.findings
        self._account.doubts += reader.doubts
        if len(rows) == 1:
            raise InputError([NOTHING_WANTED], str(self.path))
        rows[0] = list(columns)
        return Sheet("", str(self.path), rows)

    def _failure(self, reader: type[ScheduleReader], text: str) -> PluginError:
        plugin = next(offer.plugin for offer in self._plugins.offers if offer.provided is reader)
        return PluginError(f"plugin {plugin}: reader {reader.name} failed on {self.path}: {text}")


def _row(record: Mapping[str, object], columns: dict[str, int]) -> list[Cell]:
    """The record's cells by column. A new heading gets the next column."""
    placed = {
        columns.setdefault(str(key), len(columns)): record[key] for key in record if key != "line"
    }
    row = (placed.get(at) for at in range(len(columns)))
    plain = (str, int, float, date, time, timedelta)
    return tidy([cell if cell is None or isinstance(cell, plain) else str(cell) for cell in row])


def _has_flights(sheet: Sheet, request: Request) -> bool:
    header = find_header(sheet, request)
    meanings = map(meaning_of, header.headings.values()) if header else ()
    fields = {field_of(key) for meaning in meanings if meaning for key in meaning.keys}
    fields |= set(map(field_of, request.columns)) if header else set()
    return "flight" in fields and bool({"time", "estimated"} & fields)


class _Headings(Collection[str]):
    """Every known heading, by which `read_csv` tells the delimiter. Only the site's are listed."""

    def __init__(self, request: Request) -> None:
        self._own = set(map(key_of, request.columns.values()))

    def __contains__(self, key: object) -> bool:
        return key in self._own or meaning_of(str(key)) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self._own)

    def __len__(self) -> int:
        return len(self._own)


class _Sieve:
    """Refuses the legs between other airports as a CSV file is parsed, to save time and memory."""

    def __init__(self, request: Request, codes: frozenset[str]) -> None:
        self._request, self._codes = request, codes
        # Lines that start with #, which `read_csv` drops. One may say that the times are in UTC.
        self.remarks: dict[int, list[Cell]] = {}
        self._ends: list[int] = []  # the columns of the origin and the destination
        self.refused = 0

    def __call__(self, number: int, cells: list[str]) -> bool:
        if number <= _ROWS_KEPT_ANYWAY:
            if cells and cells[0].startswith("#"):
                self.remarks[number] = [cells[0]]
            elif self._codes and not self._ends:
                self._ends = self._find_ends(cells)
            return True
        if not self._ends or len(cells) <= max(self._ends):
            return True
        for column in self._ends:
            code = cells[column]
            if not (len(code) in (3, 4) and code.isalpha() and code.isupper()):
                return True
            if code in self._codes:
                return True
        self.refused += 1
        return False

    def _find_ends(self, cells: list[str]) -> list[int]:
        """None where a heading could be another's rival, which only `headings` can settle."""
        meanings = [meaning_of(cell.strip()) for cell in cells]
        keys = [meaning.keys[-1] if meaning else None for meaning in meanings]
        ends = ("origin", "destination")
        if set(ends) & set(self._request.columns) or any(keys.count(end) != 1 for end in ends):
            return []
        return [keys.index(end) for end in ends]
