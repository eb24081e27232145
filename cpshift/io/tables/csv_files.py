"""Sheets as CSV files."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from datetime import date, datetime, time
from functools import cache
from itertools import chain, islice
from pathlib import Path

from cpshift.io.disk import MOST_VALUES, read_bytes, require_few
from cpshift.io.tables.decoding import decode
from cpshift.io.tables.sheets import (
    FAILED,
    FAILURES,
    Broken,
    Cell,
    Page,
    Sheet,
    key_of,
    most_rows,
    stripped,
    trimmed,
)
from cpshift.model.errors import InputError

SUFFIXES = (".csv", ".tsv")
_DELIMITERS = ",;\t|"
_LOOKS_LIKE_A_FORMULA = ("=", "+", "-", "@")
_LONGEST_CELL = 10**7
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
Keep = Callable[[int, list[str]], bool]


def read_csv(
    path: Path, words: Collection[str], encoding: str | None = None, keep: Keep | None = None
) -> Sheet:
    """`words` are headers to be expected, by which the delimiter is told.

    `keep` is given each row's number and its raw cells. A row that it refuses is not stored.
    """
    text = decode(read_bytes(path), str(path), encoding)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            [f"line {line} has a null byte, as no text does; save it as CSV"], str(path)
        )
    if not text.strip():
        raise InputError(["the file is empty; save it again, or delete it"], str(path))
    require_few(max(map(text.count, "\r\n")), most_rows(path.stem), "rows", str(path))
    declared = re.match(r'"?sep=(.)"?[^\r\n]*', text, re.IGNORECASE)
    limit = csv.field_size_limit(_LONGEST_CELL)
    try:
        text = text[declared.end() :] if declared else text
        delimiter = (
            declared[1] if declared else max(_DELIMITERS, key=lambda d: _fit(text, d, words))
        )
        if keep is None:
            require_few(text.count(delimiter), MOST_VALUES, "cells", str(path))
        return Sheet(path.stem, str(path), _rows(text, delimiter, path, keep), delimiter)
    finally:
        csv.field_size_limit(limit)


def _rows(text: str, delimiter: str, path: Path, keep: Keep | None) -> dict[int, list[Cell]]:
    rows: dict[int, list[Cell]] = {}
    cleaned = cache(_cleaned)  # most texts recur, and so they are shared too
    count = 0
    for number, cells in _records(text, delimiter, path):
        if keep is None or keep(number, cells):
            count += len(cells)
            require_few(count, MOST_VALUES, "cells", str(path))
            if row := trimmed(list(map(cleaned, cells))):
                rows[number] = row
    return rows


def _records(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    """Each row's number and raw cells."""
    # Spaces may stand between a closing quote and the delimiter, which a strict reader refuses.
    # So an open quote is noticed by a row added at the end, which it would swallow.
    lines = chain((line[0] for line in _LINE.finditer(text)), ["end"])
    number = 1
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        cells = next(reader)
        for following in reader:
            yield number, cells
            number, cells = number + 1, following
    except (csv.Error, ValueError) as error:
        raise InputError([f"row {number + 1}: {error}; correct it there"], str(path)) from None
    if cells != ["end"]:
        raise InputError([f"row {number}: a quotation mark is never closed; close it"], str(path))


def _cleaned(text: str) -> Cell:
    return stripped(_unguarded(text))


def _fit(text: str, delimiter: str, words: Collection[str]) -> tuple[int, ...]:
    """By the headers that it reveals, and then by how evenly it divides the rows."""
    try:
        rows = list(
            islice(csv.reader(io.StringIO(text[: 10**6], newline=""), delimiter=delimiter), 60)
        )
    except csv.Error:
        return (-1,)
    rows = [row for row in rows if len(row) > 1]
    known = max((sum(key_of(cell) in words for cell in row) for row in rows), default=0)
    widths = Counter(map(len, rows)).most_common(1)
    return known, *(reversed(widths[0]) if widths else (0, 0))


def _unguarded(text: str) -> Cell:
    """Takes off what keeps a spreadsheet from reading text as a formula or a number."""
    if text.strip() in FAILURES:
        return Broken(text, FAILED)
    if text.startswith("'") and text[1:].startswith(_LOOKS_LIKE_A_FORMULA):
        return text[1:]
    return text[2:-1] if re.fullmatch(r'="[^"]*"', text) else text


def csv_bytes(page: Page, comments: bool = False) -> bytes:
    buffer = io.StringIO(newline="")
    writer = csv.writer(buffer)
    if comments:
        lines = [page.title, *(f"{name}: {note}" for name, note in page.notes.items())]
        writer.writerows([f"# {line}"] for line in lines if line)
    writer.writerows(map(_text, row) for row in page.lines())
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(_LOOKS_LIKE_A_FORMULA) else cell
    if isinstance(cell, datetime | time):
        return cell.isoformat(timespec="minutes")
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, float):
        return number_text(cell)
    return "" if cell is None else str(cell)


def number_text(number: float) -> str:
    """Exact, and never with just three decimals, which could be taken for thousands."""
    text = repr(float(number))  # numpy's floats have another form
    return text + "0" if re.fullmatch(r"-?\d{1,3}\.\d{3}", text) else text
