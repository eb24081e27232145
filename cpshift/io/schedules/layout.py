"""A sheet of flights with a meaning for each column, and its rows read by those meanings."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from datetime import date
from difflib import get_close_matches
from functools import partial
from typing import Any, TypeVar

from cpshift.io.schedules import cells
from cpshift.io.schedules.account import Account, counted, some
from cpshift.io.schedules.headings import Header, choose_columns
from cpshift.io.schedules.request import Request
from cpshift.io.schedules.vocabulary import (
    KEYS,
    TIMES,
    field_of,
    meaning_of,
    name_of,
    zone_named,
)
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.reading import Origin, Reading
from cpshift.io.tables.sheets import Cell, Sheet, column_letter, key_of, shown, squeezed
from cpshift.io.tables.times import read_date
from cpshift.io.tables.totals import is_label
from cpshift.io.tables.values import read_text

_T = TypeVar("_T")
_TITLE_SAYS_UTC = re.compile(
    r"(\b(times?|zeiten|heures|in)\b\W*(are\W*)?(in\W*)?|\(|^)(utc|gmt|zulu)\b(?! ?[-+] ?\d)"
    r"|\b(utc|gmt|zulu) times",
    re.IGNORECASE,
)
_NUMERIC = (*TIMES, "delay", "diverted_delay", "seats", "passengers")
_IDENTIFYING = ("flight", "time", "date", "first_date", "origin", "destination", "route")


class Layout:
    """`columns` has the column of each key, and `rows` are those that should be flights."""

    def __init__(self, reading: Reading, sheet: Sheet, header: Header, request: Request) -> None:
        self.reading, self.sheet, self.header, self.request = reading, sheet, header, request
        heads = [sheet.rows[number] for number in header.numbers]
        self._body = {
            number: row
            for number, row in sheet.rows.items()
            if number > header.numbers[-1] and row not in heads  # a header may be on every page
        }
        self._values: dict[int, Collection[Cell]] = {}
        self.columns = choose_columns(reading, sheet, header, self._values_in, request)
        self.remembered: dict[tuple[str, object], dict[Cell, Any]] = {}  # cells that were read
        self.asked: set[str] = set()  # the keys whose cells were looked at
        self._time_readers: dict[str, Callable[[Cell, Conventions], cells.Time]] = {}
        self.is_us_export = any(name.upper().startswith("CRS") for name in header.headings.values())
        self._unasked: set[int] = set()  # columns
        self._no_flights = {n: row for n, row in sheet.rows.items() if n < header.numbers[0]}
        self.rows = list(self._flight_rows())
        self.idle_rows: list[int] = []  # series that have no day of operation in their period
        self._utc = self._keys_in_utc()
        self.date_zone = zone_named(self.heading("date")) if "date" in self.columns else None

    @property
    def titles(self) -> list[str]:
        """The sheet's name, and the text of the rows that are no flights."""
        texts = (cell for row in self._no_flights.values() for cell in row if isinstance(cell, str))
        return [self.sheet.name, *texts]

    def has(self, *fields: str) -> bool:
        """Whether there is a column for any of them, on either side or none."""
        return any(field_of(key) in fields for key in self.columns)

    def has_dates(self) -> bool:
        """In any column, whether it is read or not."""
        firsts = (next(iter(self._values_in(at)), None) for at in self.header.headings)
        return self.has("date", "year") or any(map(cells.looks_like_date, firsts))

    def values(self, key: str) -> Collection[Cell]:
        return self._values_in(self.columns[key]) if key in self.columns else ()

    def heading(self, key: str) -> str:
        return self.header.headings[self.columns[key]]

    def is_utc(self, key: str) -> bool:
        return key in self._utc

    def time_reader(self, key: str) -> Callable[[Cell, Conventions], cells.Time]:
        if key not in self._time_readers:
            notation = "compact" if self.is_us_export else cells.notation_of(self.values(key))
            self._time_readers[key] = partial(cells.read_time, notation=notation)
        return self._time_readers[key]

    def lacks(self, what: str, key: str) -> str:
        """The message for a column that is needed and was not found."""
        unread = (
            name for at, name in self.header.headings.items() if at not in self.columns.values()
        )
        others = some(map(repr, unread))
        return f"found no column {what}; add one" + (
            f", or name it in the setting 'column.{key}' if it is among {others}" if others else ""
        )

    def report_columns(self, account: Account) -> None:
        """Those that no row was asked for are of no use to the shape, and are passed over."""
        self._unasked = {at for key, at in self.columns.items() if key not in self.asked}
        self.columns = {key: at for key, at in self.columns.items() if key in self.asked}
        taken = [
            f"{self.heading(key)} = {name_of(key)}" + " in UTC" * self.is_utc(key)
            if squeezed(self.heading(key)) != squeezed(name_of(key)) or self.is_utc(key)
            else self.heading(key)
            for key in sorted(self.columns, key=self.columns.__getitem__)
        ]
        account.columns.append(", ".join(" ".join(text.split()) for text in taken))

    def report_passed_over(self, account: Account, place: str) -> None:
        """Columns with data, and rows, that are not read. `place` names the sheet, if need be."""
        ignored = set(map(squeezed, self.request.ignored))
        unread = [
            self._unread(at)
            for at in range(max(self.header.headings) + 1)
            if at not in self.columns.values()
            and squeezed(self.header.headings.get(at)) not in ignored
            and self._values_in(at)
        ]
        if unread:
            noun = "column" if len(unread) == 1 else "columns"
            account.passed_over.append(f"{place}the {noun} {', '.join(unread)}")
        rows = [
            f"row {number} ({shown(next(cell for cell in row if cell is not None))})"
            for number, row in self._no_flights.items()
        ]
        if rows:
            what = counted(len(rows), "row")
            account.passed_over.append(f"{place}{what} of titles, totals or remarks: {some(rows)}")
        if self.idle_rows:
            rows = [f"row {number}" for number in self.idle_rows]
            account.passed_over.append(
                f"{place}series with no day of operation in their period: {some(rows)}"
            )

    def _unread(self, column: int) -> str:
        if (heading := self.header.headings.get(column)) is None:
            return f"{column_letter(column)} (which has no heading)"
        if meaning := meaning_of(heading):
            rival = next((key for key in meaning.keys if key in self.columns), None)
            if rival and not meaning.is_loose and column not in self._unasked:
                return f"{heading!r} (as {self.heading(rival)!r} is read)"
            return repr(heading)
        shared = set(self._values_in(column)) & set(self.values("flight"))
        if any(cells.is_designator(str(cell)) for cell in shared):
            return f"{heading!r} (which names flights; did you mean 'operated_as' or 'onward'?)"
        lacking = [name_of(key) for key in KEYS if key not in self.columns]
        near = get_close_matches(key_of(heading), lacking, n=1, cutoff=0.85)
        return repr(heading) + (f" (did you mean {near[0]!r}?)" if near else "")

    def _values_in(self, column: int) -> Collection[Cell]:
        """The different cells of a column, in their order."""
        if column not in self._values:
            rows = self._body.values()
            found = dict.fromkeys(row[column] for row in rows if column < len(row))
            self._values[column] = [c for c in found if c is not None and c not in cells.DASHES]
        return self._values[column]

    def _flight_rows(self) -> Iterator[Row]:
        width = max(self.header.headings) + 1
        identifying = [at for key, at in self.columns.items() if field_of(key) in _IDENTIFYING]
        flights = [at for key, at in self.columns.items() if field_of(key) == "flight"]
        dates = [at for key, at in self.columns.items() if field_of(key) in ("date", "first_date")]
        # A label of totals stands in one of these. In another, SUM may be an airport.
        labelled = {0, *flights, *dates} - {
            self.columns.get(key) for key in ("origin", "destination", "airport", "station")
        }
        labels = {
            (at, cell)
            for at in labelled
            for cell in self._values_in(at)
            if is_label(cell) and not cells.is_designator(str(cell))
        }
        for number, row in self._body.items():
            size = len(row)
            is_total = bool(labels) and any(
                at < size and (at, row[at]) in labels for at in labelled
            )
            if is_total and any(cells.is_designator(str(row[at])) for at in flights if at < size):
                is_total = False  # but a flight with a remark
            if is_total or _is_remark(row, identifying):
                self._no_flights[number] = row
                continue
            if size > width:
                remedy = "name the column, or put quotes around a cell that has a delimiter"
                self.reading.complain(Origin(self.sheet, number, size - 1, "no header"), remedy)
            yield Row(self, number, row)
        if any(number in self._body for number in self._no_flights):
            self._body = {n: row for n, row in self._body.items() if n not in self._no_flights}
            self._values.clear()

    def _keys_in_utc(self) -> set[str]:
        """A time whose heading names no zone goes by the settings, its fellows, or the title."""
        zones = {key: zone_named(self.heading(key)) for key in self.columns}
        times = [key for key in self.columns if field_of(key) in TIMES]
        said = {zones[key] for key in zones if field_of(key) == "time"} - {None}
        said = said or {zones[key] for key in zones if field_of(key) == "date"} - {None}
        titles = self.titles[1:]
        if not said and any(_TITLE_SAYS_UTC.search(title) for title in titles):
            said = {"local" if any("local" in title.lower() for title in titles) else "utc"}
        default = self.request.times or ("utc" if said == {"utc"} else "local")
        return {key for key in times if (zones[key] or default) == "utc"}


def _is_remark(row: list[Cell], identifying: list[int]) -> bool:
    """Whether it has nothing of a flight, or is one cell of text that is no flight number."""
    if row.count(None) == len(row) - 1:
        return not (cells.is_designator(str(row[-1])) and len(row) - 1 in identifying)
    for at in identifying:
        if at < len(row) and row[at] is not None:
            return False
    return bool(identifying)


class Row:
    """A row's cells, by key. A cell that cannot be read is complained of, and `has_failed` set."""

    __slots__ = ("_cells", "has_failed", "layout", "number")

    def __init__(self, layout: Layout, number: int, row: list[Cell]) -> None:
        self.layout, self.number, self._cells = layout, number, row
        self.has_failed = False

    def cell(self, key: str) -> Cell:
        column = self.layout.columns.get(key)
        if column is None:
            return None
        self.layout.asked.add(key)
        if column >= len(self._cells):
            return None
        cell = self._cells[column]
        if cell in cells.DASHES or (cell in cells.NO_VALUE and field_of(key) in _NUMERIC):
            return None
        return cell

    def has(self, key: str) -> bool:
        return self.cell(key) is not None

    def key(self, side: str, field: str) -> str:
        """The side's own key if the row has a cell for it, or if there is no common column."""
        own = f"{side}_{field}"
        columns = self.layout.columns
        return own if own in columns and (field not in columns or self.has(own)) else field

    def get(self, key: str, read: Callable[[Cell, Conventions], _T]) -> _T | None:
        """A season repeats few different cells, so each is read once."""
        if (cell := self.cell(key)) is None:
            return None
        known: dict[Cell, _T] = self.layout.remembered.setdefault((key, read), {})
        if cell not in known:
            if (value := self.layout.reading.value(self.origin(key), read)) is None:
                self.has_failed = True
                return None
            known[cell] = value
        return known[cell]

    def text(self, key: str) -> str | None:
        return self.get(key, read_text)

    def time(self, key: str) -> cells.Time | None:
        return self.get(key, self.layout.time_reader(key)) if self.has(key) else None

    def day(self, key: str) -> date | None:
        return self.get(key, read_date)

    def ends(self) -> tuple[str | None, str | None]:
        """Its origin and its destination."""
        route = self.get("route", cells.read_route) or (None,)
        return self.airport("origin") or route[0], self.airport("destination") or route[-1]

    def airport(self, key: str) -> str | None:
        return self.get(key, cells.read_airport)

    def origin(self, key: str) -> Origin:
        return Origin(self.layout.sheet, self.number, self.layout.columns.get(key), name_of(key))

    def complain(self, key: str, text: str) -> None:
        self.has_failed = True
        self.layout.reading.complain(self.origin(key), text)
