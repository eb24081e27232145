"""The row of dates that heads a grid: `2027-03-15`, `Mon 15/03`, or `15` under a month's name."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from datetime import date, timedelta
from itertools import islice, pairwise

from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.reading import Origin, Reading
from cpshift.io.tables.sheets import BadCell, Cell, Sheet
from cpshift.io.tables.times import MONTHS, read_date
from cpshift.model.fields import WEEKDAYS

_ROWS_ABOVE_A_HEADER = 30
_FEWEST_DAY_NUMBERS = 3  # in a row, to be taken for days of a month
_MONTH = rf"(?:{'|'.join(name[:3] for name in MONTHS)})[a-z]*\.?"
_WEEKDAY = rf"\(?(?!{_MONTH})[^\W\d_]{{1,10}}\.?\)?,?"  # in any language
_WITHOUT_YEAR = (
    rf"\d\d?[./-]\d\d?\.?|\d\d?(?:st|nd|rd|th|\.)?[ /-]?{_MONTH}|{_MONTH} \d\d?(?:st|nd|rd|th)?"
)
_WITH_YEAR = rf"\d{{4}}[./-]\d\d?[./-]\d\d?|(?:{_WITHOUT_YEAR})[,./ -]{{0,2}}(?<!\d)(?:\d\d){{1,2}}"
_DIGITS_ONLY = r"[3-6]\d{4}|20\d{6}"  # Excel's count of days, or like 20270315
_HEADING = re.compile(
    rf"(?:(?P<before>{_WEEKDAY}) )?"
    rf"(?:(?P<whole>{_WITH_YEAR}|{_DIGITS_ONLY})(?:[ t]0?0:00(?::00)?)?"
    rf"|(?P<part>{_WITHOUT_YEAR})|(?P<number>[0-3]?\d)\.?)"
    rf"(?:,? (?P<after>{_WEEKDAY}))?"
)


class DateRow:
    """`headings` are those of its cells that name a day, by column."""

    def __init__(self, sheet: Sheet, number: int) -> None:
        self.sheet = sheet
        self.number = number
        found = (
            (at, _HEADING.fullmatch(_text(cell))) for at, cell in enumerate(sheet.rows[number])
        )
        self.headings = {at: match for at, match in found if match}
        numbers = [int(match["number"]) for match in self.headings.values() if match["number"]]
        is_month = len(numbers) >= _FEWEST_DAY_NUMBERS and all(
            after == before + 1 or (after == 1 and before >= 28)
            for before, after in pairwise(numbers)
        )
        if not is_month:
            self.headings = {at: one for at, one in self.headings.items() if not one["number"]}

    def origin(self, column: int) -> Origin:
        return Origin(self.sheet, self.number, column, "header")

    def days(self, reading: Reading, near: date) -> dict[int, date]:
        """By column, or none if a heading is faulty. A missing year is the one `near` this day."""
        reading.conventions.sheet = self.sheet
        readings, failure = [], None
        given = reading.conventions.date_order
        for order in [given] if given else ["dmy", "mdy"]:
            conventions = copy(reading.conventions)
            conventions.date_order = order
            days: dict[int, date] = {}
            try:
                for column in self.headings:
                    days[column] = self._day(column, conventions, near, days)
                readings.append(days)
            except BadCell as error:
                if failure is None or column > failure[0]:  # the order that got further is meant
                    failure = column, str(error)
        if not readings:
            assert failure is not None
            reading.complain(self.origin(failure[0]), failure[1])
            return {}
        # In the wrong order of day and month, the days lie months apart, or far from the period.
        days = min(readings, key=lambda days: max(abs(day - near) for day in days.values()))
        return days if self._are_sound(reading, days) else {}

    def _day(
        self, column: int, conventions: Conventions, near: date, earlier: dict[int, date]
    ) -> date:
        heading = self.headings[column]
        if heading["whole"]:
            return read_date(heading["whole"], conventions)
        if heading["part"]:
            return _in_nearest_year(heading["part"], conventions, near)
        number = int(heading["number"])
        if not earlier:
            month = self._month(near)
            with suppress(ValueError):
                return month.replace(day=number)
        elif (day := max(earlier.values()) + timedelta(days=1)).day == number:
            return day
        raise BadCell("the month has no such day here; correct it, or the month")

    def _month(self, near: date) -> date:
        """The first that is named in the header or above it."""
        rows = (cells for number, cells in self.sheet.rows.items() if number <= self.number)
        names = "|".join(f"{name}|{name[:3]}" for name in MONTHS)
        for cell in (cell for cells in rows for cell in cells):
            if isinstance(cell, date):
                return date(cell.year, cell.month, 1)
            if match := re.search(rf"\b({names})\b\W*(2\d{{3}})?", _text(cell)):
                month = [name[:3] for name in MONTHS].index(match[1][:3]) + 1
                years = [int(match[2])] if match[2] else range(near.year - 1, near.year + 2)
                return min((date(year, month, 1) for year in years), key=lambda d: abs(d - near))
        raise BadCell("no month is named; write one like March 2027 above it, or give whole dates")

    def _are_sound(self, reading: Reading, days: dict[int, date]) -> bool:
        """Complains of a day that stands twice, or that is not the weekday said of it."""
        problems: dict[int, str] = {}
        seen: set[date] = set()
        for column, day in days.items():
            heading = self.headings[column]
            beside = [Origin(self.sheet, self.number + step, column).cell for step in (-1, 1)]
            words = [heading["before"], heading["after"], *map(_text, beside)]
            said = {_weekday_of(word or "") for word in words} - {None}
            if said and day.weekday() not in said:
                problems[column] = f"it is read as {day}, which is a {day:%A}; correct the heading"
            elif day in seen:
                problems[column] = f"{day} has a column already; keep one"
            seen.add(day)
        for column, text in problems.items():
            reading.complain(self.origin(column), text)
        return not problems


def find_date_row(sheet: Sheet) -> DateRow | None:
    """The first of the top rows with the most days."""
    rows = (DateRow(sheet, number) for number in islice(sheet.rows, _ROWS_ABOVE_A_HEADER))
    return max((row for row in rows if row.headings), key=lambda r: len(r.headings), default=None)


def are_weekdays(cells: Sequence[Cell]) -> bool:
    """Whether they could be the names of days in a row, in any language. Excel's dates may too."""
    words = [_text(cell) for cell in cells]
    is_weekly = words[7:] == words[:-7] and len(set(words)) >= min(len(words), 7) - 2
    are_words = all(re.fullmatch(_WEEKDAY, word) for word in words)
    return (is_weekly and are_words) or all(isinstance(cell, date) for cell in cells)


def _weekday_of(word: str) -> int | None:
    """From 0 for Monday, if it is the English name of one, whole or cut to three letters."""
    match = re.fullmatch(r"\W*([a-z]{3})(?:day|sday|nesday|rsday|urday|s|rs?)?\W*", word.lower())
    return WEEKDAYS.index(match[1]) if match and match[1] in WEEKDAYS else None


def _text(cell: Cell) -> str:
    return "" if cell is None else " ".join(str(cell).lower().split())[:80]


def _in_nearest_year(text: str, conventions: Conventions, near: date) -> date:
    separator = found[1] if (found := re.fullmatch(r"\d+(\D)\d+\.?", text)) else " "
    days = []
    for year in range(near.year - 1, near.year + 2):
        with suppress(BadCell):
            days.append(read_date(f"{text.rstrip('.')}{separator}{year}", conventions))
    if not days:
        raise BadCell("there is no such date; write one like 2027-03-15")
    return min(days, key=lambda day: abs(day - near))
