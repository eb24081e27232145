"""Sheets as an Excel workbook."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Sequence
from datetime import date, datetime, time
from typing import Any

from cpshift.io.disk import LARGEST_FILE, MOST_VALUES, require_few
from cpshift.io.tables.csv_files import number_text
from cpshift.io.tables.sheets import (
    FAILED,
    MOST_ROWS,
    Broken,
    Cell,
    Page,
    Sheet,
    column_letter,
    most_rows,
    tidy,
)
from cpshift.model.errors import InputError

_MOST_COLUMNS, _LONGEST_CELL = 16_384, 32_767  # Excel's
_TAGS_A_CELL = 4
_FORMATS = {
    str: "@",
    float: "General",
    datetime: "yyyy-mm-dd hh:mm",
    date: "yyyy-mm-dd",
    time: "hh:mm",
}
_WIDTHS = {datetime: 16, date: 10, time: 5}


def read_workbook(content: bytes, source: str, wanted: Callable[[str], bool]) -> list[Sheet]:
    """A sheet whose name is not `wanted` is listed without its rows."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            if sum(member.file_size for member in archive.infolist()) > LARGEST_FILE:
                problem = f"it unpacks to over {LARGEST_FILE >> 20} MB; delete what is not needed"
                raise InputError([problem], source)
            _require_plain(archive, source)
            warnings.simplefilter("ignore")  # about styles and extensions that we do not read
            return _sheets(archive, content, source, wanted)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no one exception for a damaged file
        problem = f"it cannot be read as a workbook ({error}); open it, and save it as .xlsx"
        raise InputError([problem], source) from None


def _require_plain(archive: zipfile.ZipFile, source: str) -> None:
    """Counting in the markup takes a moment, where parsing it could take minutes."""
    tags = 0
    for member in archive.infolist():
        if not member.filename.endswith((".xml", ".rels")):
            continue
        markup = archive.read(member)
        if b"<!ENTITY" in markup:
            raise ValueError("it defines XML entities")
        count = markup.count(b"<")
        tags += count
        require_few(tags, _TAGS_A_CELL * MOST_VALUES, "XML tags", source)
        if "worksheets/" not in member.filename:
            require_few(count, MOST_VALUES, "XML tags outside its sheets", source)


def _grid(sheet: Any, markup: str, source: str) -> dict[int, list[Cell]]:
    """A row counts up to its last cell, and a sheet up to its last row."""
    require_few(markup.count("</row>"), most_rows(sheet.title), "rows", source)
    require_few(markup.count("<c "), MOST_VALUES, "cells", source)
    sheet.reset_dimensions()  # some programs state them wrongly
    grid, cells = {}, 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        if row:
            cells += len(row)
            require_few(cells, MOST_VALUES, "cells", source)
            grid[number] = list(map(_value, row))
        elif number > MOST_ROWS:
            require_few(number, MOST_ROWS, "rows", source)
    return grid


def _sheets(
    archive: zipfile.ZipFile, content: bytes, source: str, wanted: Callable[[str], bool]
) -> list[Sheet]:
    from openpyxl import load_workbook

    sheets = []
    for sheet in load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
        rows: dict[int, list[Cell]] = {}
        place = f"{source}, sheet {sheet.title!r}"
        if wanted(sheet.title):
            markup = archive.read(sheet._worksheet_path).decode(errors="replace")
            grid = _grid(sheet, markup, place)
            _mark_unsaved_formulas(grid, markup)
            _fill_merged_columns(grid, markup)
            rows = {number: row for number in grid if (row := tidy(grid[number]))}
        sheets.append(Sheet(sheet.title, place, rows))
    return sheets


def _value(cell: Any) -> Cell:
    value: Cell = cell.value
    if value is None:
        return None
    if cell.data_type == "e":
        return Broken(str(value), FAILED)
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # it is shown as 007
    if isinstance(value, str) and "_x00" in value:
        return re.sub(r"_x(00[01][0-9A-F])_", lambda match: chr(int(match[1], 16)), value)
    return value


def _position(reference: str) -> tuple[int, int]:
    from openpyxl.utils.cell import coordinate_to_tuple

    row, column = coordinate_to_tuple(reference)
    return row, column - 1


def _put(grid: dict[int, list[Cell]], row: int, column: int, cell: Cell) -> None:
    if row in grid:
        grid[row] += [None] * (column + 1 - len(grid[row]))
        grid[row][column] = cell


def _mark_unsaved_formulas(grid: dict[int, list[Cell]], markup: str) -> None:
    """A program that writes formulas need not work them out, and they would pass for blanks."""
    pattern = r'<c r="(\w+)"((?: \w+="\w*")*)><f\b[^>]*?(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>'
    if "<f" not in markup:
        return
    for reference, attributes, formula in re.findall(pattern, markup):
        if 't="str"' not in attributes:  # or else its result is an empty text
            remedy = "the formula has no saved result; open the workbook in Excel, and save it"
            _put(grid, *_position(reference), Broken(f"={formula}", remedy))


def _fill_merged_columns(grid: dict[int, list[Cell]], markup: str) -> None:
    """A cell that is merged downwards holds for each of its rows."""
    filled = 0
    for first, last in re.findall(r'<mergeCell ref="(\w+):(\w+)"', markup):
        (top, column), (bottom, right) = _position(first), _position(last)
        cells = grid.get(top, [])
        if column != right or column >= len(cells):  # it is merged sideways, or is blank
            continue
        filled += max(0, bottom - top) * (column + 1)
        if filled > MOST_VALUES:
            raise ValueError("its merged cells are too large")
        for row in range(top + 1, bottom + 1):
            _put(grid, row, column, cells[column])


def workbook_bytes(pages: Sequence[Page], target: str, comments: bool = False) -> bytes:
    from xlsxwriter import Workbook

    if problems := [problem for page in pages if (problem := _misfit(page))]:
        raise InputError(
            [f"{problem}; write a folder of CSV files" for problem in problems], target
        )
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        formats = {
            kind: book.add_format({"num_format": code, "align": "left"})
            for kind, code in _FORMATS.items()
        }
        heading = book.add_format({"bold": True, "bg_color": "#1F3A5F", "font_color": "white"})
        remark = book.add_format({"italic": True, "font_color": "#555555"})
        for page in pages:
            sheet, top = book.add_worksheet(page.name), int(comments)
            if comments:
                sheet.write_string(0, 0, f"# {page.title}", remark)
            for column, name in enumerate(page.header):
                sheet.write_string(top, column, name, heading)
                if name in page.notes:
                    sheet.write_comment(top, column, page.notes[name], {"x_scale": 2})
                _write_column(sheet, top + 1, column, name, [r[column] for r in page.rows], formats)
            sheet.freeze_panes(top + 1, 1)
            sheet.autofilter(top, 0, top + len(page.rows), len(page.header) - 1)
            sheet.repeat_rows(top)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
    return buffer.getvalue()


def _misfit(page: Page) -> str | None:
    """Why Excel could not hold the page, if it could not."""
    if len(page.rows) + 2 > MOST_ROWS or len(page.header) > _MOST_COLUMNS:
        return f"sheet {page.name!r} would be larger than Excel allows"
    for number, row in enumerate(page.lines(), 1):
        for column, cell in enumerate(row):
            if isinstance(cell, str) and len(cell) > _LONGEST_CELL:
                place = f"{column_letter(column)}{number}"
                return f"cell {place} of sheet {page.name!r} would be longer than Excel allows"
    return None


def _write_column(
    sheet: Any, top: int, column: int, name: str, cells: Sequence[Cell], formats: dict[type, Any]
) -> None:
    width = len(name) + 2
    for row, cell in enumerate(map(_storable, cells), top):
        if isinstance(cell, str):
            sheet.write_string(row, column, cell, formats[str])
        elif isinstance(cell, int | float):
            sheet.write_number(row, column, cell, formats[float])
        elif cell is not None:
            sheet.write_datetime(row, column, cell, formats[type(cell)])
        width = max(width, _WIDTHS.get(type(cell)) or len(str(cell or "")))
    # In a column of text, what is typed later stays text too: 007 is not turned into 7.
    is_text = {type(cell) for cell in cells} - {type(None)} == {str}
    sheet.set_column(column, column, min(width, 60) + 2, formats[str] if is_text else None)


def _storable(cell: Cell) -> Cell:
    """Text, for what a cell of Excel's own kind would change."""
    if isinstance(cell, datetime) and cell.tzinfo:
        return cell.isoformat(" ", timespec="minutes")
    if isinstance(cell, date) and cell.year == 1900:
        return cell.isoformat()
    if isinstance(cell, int) and abs(cell) >= 10**15:
        return str(cell)
    if isinstance(cell, float) and float(f"{cell:.15g}") != cell:
        return number_text(cell)
    return cell
