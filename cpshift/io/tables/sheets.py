"""A grid of cells, whatever file it came from or goes to."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from cpshift.model.capacity import MOST_TASKS

MOST_ROWS = 1_048_576  # Excel's
_ROWS_BESIDE_TASKS = 100
# Day 0 in each of Excel's two date systems.
EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)


class Broken(NamedTuple):
    """A cell that has no value, such as a failed formula."""

    shown: str
    remedy: str


_REMARK = re.compile(r"#(?!\d\w*$)|```\w*$")  # or the fence around a table pasted from a chat
FAILURES = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!"}
FAILED = "the formula has failed; correct it, or type the value"

Cell = str | int | float | bool | datetime | date | time | timedelta | Broken | None


class BadCell(ValueError):
    """Its message is the remedy."""


@dataclass
class Sheet:
    """`rows` are by their number in the file, and none is empty. Text has no spaces around it.

    A sheet that was not asked for has no `rows`; then `is_skipped` says whether it holds anything.
    """

    name: str
    source: str  # the file, and the sheet if it is in a workbook
    rows: dict[int, list[Cell]]
    delimiter: str = ""
    is_skipped: bool = False
    epoch: datetime = EPOCH_1900
    # For a cell that is merged sideways, by its row and its column: the last column that it covers.
    spans: dict[tuple[int, int], int] = field(default_factory=dict)

    def spread(self, numbers: Container[int], last_column: int) -> None:
        """In these rows, copies a cell that is merged sideways into each of its columns."""
        for (number, left), right in self.spans.items():
            if number in numbers and left < min(len(cells := self.rows[number]), last_column):
                end = min(right, last_column) + 1
                cells[left:end] = [cells[left]] * (end - left)


@dataclass
class Page:
    """A sheet to be written. `title` and `notes` are only shown where comments are wanted.

    An optional one is written only to replace an earlier one.
    """

    name: str
    header: list[str]
    rows: list[list[Cell]]
    title: str = ""
    notes: dict[str, str] = field(default_factory=dict)
    is_optional: bool = False
    is_hidden: bool = False  # in a workbook

    def lines(self) -> list[Sequence[Cell]]:
        return [self.header, *self.rows]


def key_of(cell: Cell) -> str:
    """`Latest Start`, `latestStart` and `latest-start (min)` are all `latest_start`."""
    text = unicodedata.normalize("NFKC", cell) if isinstance(cell, str) else ""
    text = re.sub(r"[(\[](min|mins|minutes|hh?:mm)[)\]]\s*$", "", text, flags=re.IGNORECASE)
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", "_", text)
    return re.sub(r"[\W_]+", "_", text.casefold()).strip("_")


def squeezed(cell: Cell) -> str:
    """Its key without underscores: all that tells one heading, sheet or setting from another."""
    return key_of(cell).replace("_", "")


def most_rows(name: str) -> int:
    """Of a sheet. Too many tasks are refused at once, and not after they have been read."""
    return MOST_TASKS + _ROWS_BESIDE_TASKS if key_of(name).startswith("task") else MOST_ROWS


def tidy(cells: list[Cell]) -> list[Cell]:
    """Without stray spaces, and `trimmed`."""
    return trimmed(list(map(stripped, cells)))


def trimmed(cells: list[Cell]) -> list[Cell]:
    """Without trailing blanks. A lone remark that starts with # goes too, but no name like #12."""
    while cells and cells[-1] is None:
        cells.pop()
    is_remark = len(cells) == 1 and isinstance(cells[0], str) and _REMARK.match(cells[0])
    return [] if is_remark else cells


def stripped(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    return cell.strip().strip("\ufeff\u200b\u200e\u200f\x1a").strip() or None


def column_letter(index: int) -> str:
    rest, letter = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + letter)


def shown(cell: Cell) -> str:
    text = cell.shown if isinstance(cell, Broken) else str(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")
