"""Tells the rows that a user has edited from those that cpshift wrote.

Some cells of a plan or a roster only repeat others. When two disagree, either the one that counts
was edited, which is as it should be, or the one that is only shown, which deserves a warning. The
sheet `checksums` settles it. It goes by content, so rows may be sorted. Older files lack it.
"""

from __future__ import annotations

import hashlib
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime

from cpshift.io.tables.sheets import Cell, Page, Sheet, tidy
from cpshift.model.errors import InputWarning

NAME = "checksums"
HEADER = ["of", "checksums"]
_IN_A_CELL = 1000
_MOST_NAMED = 10  # rows, in one warning
_AS_LETTERS = str.maketrans("0123456789", "ghijklmnop")  # Excel would take 12e45678 for a number


def checksum(values: Iterable[object]) -> str:
    text = "\0".join(map(_plain, values)).encode(errors="backslashreplace")
    return hashlib.sha256(text).hexdigest()[:8].translate(_AS_LETTERS)


def _plain(value: object) -> str:
    """The same for a value as it was written, and as it is read after Excel has saved the file."""
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    text = "" if value is None else str(value)
    with suppress(ValueError):
        return repr(round(float(text.replace(",", ".")), 6))
    return text


def of_page(page: Page) -> list[str]:
    """For a sheet that is only shown: of its header, and of each row."""
    return [checksum(cells) for row in page.lines() if (cells := tidy(list(row)))]


def checksums_page(by_name: Mapping[str, Sequence[str]]) -> Page:
    rows: list[list[Cell]] = [
        [name, " ".join(sums[at : at + _IN_A_CELL]) or None]
        for name, sums in by_name.items()
        for at in range(0, len(sums) or 1, _IN_A_CELL)
    ]
    note = "By these, cpshift notices edits that would not count. Leave them as they are."
    return Page(NAME, HEADER, rows, notes={"of": note}, is_hidden=True)


def rows_text(numbers: Sequence[int]) -> str:
    """Like "row 3" or "rows 3, 4, 9"."""
    more = f" and {len(numbers) - _MOST_NAMED} more" if len(numbers) > _MOST_NAMED else ""
    listed = ", ".join(map(str, numbers[:_MOST_NAMED]))
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed}{more}"


class Checksums:
    """Those that a workbook or a folder holds, by the name of what they are of."""

    def __init__(self, sheets: Mapping[str, Sheet]) -> None:
        self._sheets = sheets
        self._written: dict[str, Counter[str]] = defaultdict(Counter)
        for name, *cells in sheets[NAME].rows.values() if NAME in sheets else []:
            self._written[str(name)].update(str(cells[0]).split() if cells else [])

    def count(self, name: str) -> int:
        """How many rows were written."""
        return self._written[name].total() if name in self._written else 0

    def is_edited(self, name: str, values: Iterable[object]) -> bool:
        return name in self._written and checksum(values) not in self._written[name]

    def name_edits(self, name: str, remedy: str) -> None:
        """Warns of the changed, added and deleted rows of a sheet that is only shown."""
        if name not in self._sheets or name not in self._written:
            return
        sheet = self._sheets[name]
        if edited := [at for at, cells in sheet.rows.items() if self.is_edited(name, cells)]:
            place = f"{sheet.source}, {rows_text(edited)}: an edit here does not count"
        elif len(sheet.rows) != self.count(name):
            place = f"{sheet.source}: to add or delete rows here does not count"
        else:
            return
        text = f"{place}, since the sheet is only shown; {remedy}"
        warnings.warn(text, InputWarning, stacklevel=1)
