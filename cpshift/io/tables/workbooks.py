"""Sheets as an Excel workbook."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from cpshift.io.disk import LARGEST_FILE, MOST_VALUES, require_few
from cpshift.io.tables.csv_files import number_text
from cpshift.io.tables.sheets import (
    EPOCH_1900,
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
from cpshift.io.tables.worksheets import (
    Formula,
    Merge,
    awaits_calculation,
    count_elements,
    has_values,
    read_markup,
)
from cpshift.model.errors import InputError, InputWarning

_MOST_COLUMNS, _LONGEST_CELL = 16_384, 32_767  # Excel's
_TAGS_A_CELL = 4
_LONGEST_TIME = timedelta(days=60)
_UNCALCULATED = (
    "the formula has no saved result; open the workbook in Excel and save it, or type the value"
)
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
            sheets, formulas = _sheets(archive, content, source, wanted)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no one exception for a damaged file
        problem = f"it cannot be read as a workbook ({error}); open it, and save it as .xlsx"
        raise InputError([problem], source) from None
    # A program that does not calculate on opening keeps the zeros, and drops the request to.
    if formulas and all(formula.has_null_result and formula.result for formula in formulas):
        text = (
            f"{source}: every formula, such as ={formulas[0].text}, has the saved result 0; if they"
            " were never worked out, recalculate the workbook and save it"
        )
        warnings.warn(text, InputWarning, stacklevel=1)
    return sheets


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


def _grid(sheet: Any, xml: bytes, source: str) -> dict[int, list[Cell]]:
    """A row counts up to its last cell, and a sheet up to its last row."""
    require_few(count_elements(xml, "row"), most_rows(sheet.title), "rows", source)
    require_few(count_elements(xml, "c"), MOST_VALUES, "cells", source)
    sheet.reset_dimensions()  # some programs state them wrongly
    grid, cells, epoch = {}, 0, sheet.parent.epoch
    for number, row in enumerate(sheet.iter_rows(), 1):
        if row:
            cells += len(row)
            require_few(cells, MOST_VALUES, "cells", source)
            grid[number] = [_value(cell, epoch) for cell in row]
        elif number > MOST_ROWS:
            require_few(number, MOST_ROWS, "rows", source)
    return grid


def _sheets(
    archive: zipfile.ZipFile, content: bytes, source: str, wanted: Callable[[str], bool]
) -> tuple[list[Sheet], list[Formula]]:
    """With the formulas whose saved results were taken."""
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    parts = [name for name in archive.namelist() if re.search(r"(^|/)workbook\d*\.xml$", name)]
    is_uncalculated = any(awaits_calculation(archive.read(name)) for name in parts)
    sheets, trusted = [], []
    for worksheet in book.worksheets:
        sheet = Sheet(worksheet.title, f"{source}, sheet {worksheet.title!r}", {}, epoch=book.epoch)
        sheets.append(sheet)
        xml = archive.read(worksheet._worksheet_path)
        if not wanted(sheet.name):
            sheet.is_skipped = has_values(xml)
            continue
        grid, markup = _grid(worksheet, xml, sheet.source), read_markup(xml)
        for formula in markup.formulas:
            if formula.has_no_result or (is_uncalculated and formula.has_null_result):
                _put(grid, formula.row, formula.column, Broken(f"={formula.text}", _UNCALCULATED))
            else:
                trusted.append(formula)
        spans = _fill_merged_cells(grid, markup.merges)
        sheet.rows = {number: row for number in grid if (row := tidy(grid[number]))}
        sheet.spans = {place: right for place, right in spans.items() if place[0] in sheet.rows}
    return sheets, trusted


def _value(cell: Any, epoch: datetime) -> Cell:
    value: Cell = cell.value
    if value is None:
        return None
    if cell.data_type == "e":
        return Broken(str(value), FAILED)
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # it is shown as 007
    if isinstance(value, str) and "_x00" in value:
        return re.sub(r"_x(00[01][0-9A-F])_", lambda match: chr(int(match[1], 16)), value)
    if isinstance(value, datetime) and abs(value - epoch) < _LONGEST_TIME:
        # It is a time below 0 or of 24 hours or more, which openpyxl has made a date of. From
        # day 1 of the 1900 system, it has also made up for Excel's 29 February 1900.
        is_a_day_late = epoch == EPOCH_1900 and value >= datetime(1900, 1, 1)
        return value - epoch - timedelta(days=is_a_day_late)
    return value


def _put(grid: dict[int, list[Cell]], row: int, column: int, cell: Cell) -> None:
    if row in grid:
        grid[row] += [None] * (column + 1 - len(grid[row]))
        grid[row][column] = cell


def _fill_merged_cells(
    grid: dict[int, list[Cell]], merges: Sequence[Merge]
) -> dict[tuple[int, int], int]:
    """A cell that is merged downwards holds for each of its rows. Returns `Sheet.spans`."""
    filled, spans = 0, {}
    for top, left, bottom, right in merges:
        cells = grid.get(top, [])
        if left >= len(cells) or cells[left] is None:
            continue
        filled += max(0, bottom - top + 1) * (max(left, right) + 1)
        if filled > MOST_VALUES:
            raise ValueError("its merged cells are too large")
        for row in range(top, bottom + 1):
            _put(grid, row, left, cells[left])
            if right > left:
                spans[row, left] = right
    return spans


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
            if page.is_hidden:
                sheet.hide()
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
