"""How a file writes what could be read in two ways: by its settings, or else by its other cells."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone
from functools import cached_property
from zoneinfo import ZoneInfo

from cpshift.io.tables.sheets import EPOCH_1900, BadCell, Sheet
from cpshift.model.errors import InputWarning

SHORT_DATE = re.compile(r"(?<![\d/.-])(\d\d?)([/.-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d/.:-])")
_PLAIN_DECIMAL = re.compile(r"[-+]?(?:0([.,])\d+|\d+([.,])(?:\d\d?|\d{4,})) ?%?")


def full_year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


class Conventions:
    """The order of day and month, the decimal mark and the time zone, for one file."""

    def __init__(self, sheets: Iterable[Sheet]) -> None:
        self._sheets = list(sheets)
        self.date_order: str | None = None  # dmy or mdy
        self.decimal_mark: str | None = None  # point or comma
        self.doubled_hour: str | None = None  # first or second
        self.zone: ZoneInfo | None = None
        self.horizon: tuple[date, date] | None = None
        self.sheet: Sheet | None = None  # the one being read
        self._marks: dict[str, set[str]] = {}

    @property
    def epoch(self) -> datetime:
        """The day from which the sheet being read counts, where a date is a bare number."""
        return self.sheet.epoch if self.sheet else EPOCH_1900

    def warn(self, text: str) -> None:
        source = self.sheet.source if self.sheet else ""
        warnings.warn(f"{source}: {text}", InputWarning, stacklevel=1)

    def date_of(self, first: int, separator: str, second: int, year: int) -> date:
        """Dots put the day first, unless the file shows otherwise."""
        order = self.date_order
        if order is None and (first > 12 or second > 12 or first == second):
            order = "mdy" if second > 12 else "dmy"
        if order is None and len(self._orders_shown) == 1:
            (order,) = self._orders_shown
        if order is None and not self._orders_shown:
            order = "dmy" if separator == "." else self._order_within_horizon
        if order is None:
            a, b = date(year, second or 1, first or 1), date(year, first or 1, second or 1)
            raise BadCell(
                f"it may be {a.day} {a:%B} or {b.day} {b:%B}; give the setting 'date_order'"
                f" as dmy or mdy, or write it like {a}"
            )
        return date(year, second, first) if order == "dmy" else date(year, first, second)

    def is_decimal(self, mark: str) -> bool:
        """Whether this mark, before exactly three digits, begins the decimals."""
        if self.decimal_mark is not None:
            return mark == {"point": ".", "comma": ","}[self.decimal_mark]
        own = self._marks_shown([self.sheet] if self.sheet else [])
        if not own and mark == "." and self.sheet and self.sheet.delimiter == ",":
            return True
        if len(marks := own or self._marks_shown(self._sheets)) == 1:
            return mark in marks
        raise BadCell(
            f"the {mark!r} may mark decimals or thousands; give the setting 'decimal_mark'"
            " as point or comma"
        )

    def settled(self, instant: datetime) -> datetime:
        """With its offset, if it is in the hour that a clock change doubles."""
        if self.zone is None or instant.tzinfo is not None:
            return instant
        first, second = (instant.replace(tzinfo=self.zone, fold=fold) for fold in (0, 1))
        if first.timestamp() >= second.timestamp():
            return instant
        if self.doubled_hour is None:
            a, b = (moment.isoformat(timespec="minutes") for moment in (first, second))
            raise BadCell(
                f"it happens twice in {self.zone}; give the setting 'doubled_hour' as first or"
                f" second, or write {a} or {b}"
            )
        offset = (first if self.doubled_hour == "first" else second).utcoffset()
        return instant.replace(tzinfo=timezone(offset or timedelta()))

    def seconds(self, instant: datetime) -> float:
        """On a clock that never changes."""
        zone = instant.tzinfo or self.zone or timezone(timedelta())
        return instant.replace(tzinfo=zone).timestamp()

    @cached_property
    def _short_dates(self) -> set[tuple[int, str, int, int]]:
        found = (SHORT_DATE.match(text) for text in _texts(self._sheets))
        return {(int(m[1]), m[2], int(m[3]), full_year(m[4])) for m in found if m}

    @cached_property
    def _orders_shown(self) -> set[str]:
        dates = self._short_dates
        orders = {"dmy" for first, _, second, _ in dates if second <= 12 < first <= 31}
        return orders | {"mdy" for first, _, second, _ in dates if first <= 12 < second <= 31}

    @property
    def _order_within_horizon(self) -> str | None:
        fitting = [order for order in ("dmy", "mdy") if self._fits_horizon(order)]
        return fitting[0] if len(fitting) == 1 else None

    def _fits_horizon(self, order: str) -> bool:
        if self.horizon is None:
            return False
        begin, end = self.horizon
        with suppress(ValueError):
            return all(
                begin <= (date(year, b, a) if order == "dmy" else date(year, a, b)) <= end
                for a, separator, b, year in self._short_dates
                if separator != "."
            )
        return False

    def _marks_shown(self, sheets: Iterable[Sheet]) -> set[str]:
        marks: set[str] = set()
        for sheet in sheets:
            if sheet.source not in self._marks:
                found = map(_PLAIN_DECIMAL.fullmatch, _texts([sheet]))
                self._marks[sheet.source] = {match[1] or match[2] for match in found if match}
            marks |= self._marks[sheet.source]
        return marks


def _texts(sheets: Iterable[Sheet]) -> Iterator[str]:
    rows = (row for sheet in sheets for row in sheet.rows.values())
    return iter({cell for row in rows for cell in row if isinstance(cell, str)})
