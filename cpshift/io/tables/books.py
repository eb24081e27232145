"""A workbook, a folder of CSV files or one such file, as named sheets."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path

from cpshift.io.tables import plans, rosters, scenarios
from cpshift.io.tables.csv_files import SUFFIXES, read_csv
from cpshift.io.tables.settings import encoding_in
from cpshift.io.tables.sheets import Sheet, key_of, squeezed
from cpshift.io.tables.workbooks import read_workbook
from cpshift.model.errors import InputError, InputWarning

Names = Mapping[str, Sequence[str]]
_WORDS = scenarios.WORDS | plans.WORDS | rosters.WORDS
_OTHER_TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers", ".txt", ".gz")


def role_of(name: str, names: Names) -> str | None:
    """Our name for the sheet that is called so. `names` has the names that each may go by."""
    key = squeezed(name)
    return next((role for role in names if key in map(squeezed, names[role])), None)


def sheets_of_workbook(content: bytes, source: str, names: Names) -> dict[str, Sheet]:
    found = read_workbook(content, source, lambda name: role_of(name, names) is not None)
    return _by_role(found, names)


def sheets_of_folder(folder: Path, names: Names) -> dict[str, Sheet]:
    try:
        every = sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(
            [f"cannot be read ({error.strerror}); check the path"], str(folder)
        ) from None
    files = [file for file in every if file.suffix.lower() in SUFFIXES]
    for file in every:
        if file.suffix.lower() in _OTHER_TABLES and role_of(file.name.partition(".")[0], names):
            _warn(f"{file}: it is not read; in a folder, only files that end in .csv or .tsv are")
    encoding = None
    for file in files:
        if role_of(file.stem, names) in ("settings", "summary"):
            encoding = encoding_in(read_csv(file, _WORDS, "latin-1"))
    sheets, problems = [], []
    for file in files:
        try:
            if role_of(file.stem, names) is not None:
                sheets.append(read_csv(file, _WORDS, encoding))
            else:
                sheets.append(Sheet(file.stem, str(file), {}, is_skipped=_has_data(file)))
        except InputError as error:
            problems += str(error).splitlines()
    if problems:
        raise InputError(problems)
    return _by_role(sheets, names)


def sheet_of_file(path: Path) -> Sheet:
    return read_csv(path, _WORDS)


def name_unread(sheets: Iterable[Sheet], names: Iterable[str] = ()) -> None:
    """Warns of each that holds anything. `names` are those that it may have been meant to have."""
    for sheet in sheets:
        if sheet.is_skipped or sheet.rows:
            near = get_close_matches(key_of(sheet.name), list(names), n=1, cutoff=0.7)
            remedy = f"; did you mean to call it {near[0]!r}?" if near else ""
            _warn(f"{sheet.source}: it is not read{remedy}")


def _warn(text: str) -> None:
    warnings.warn(text, InputWarning, stacklevel=1)


def _has_data(file: Path) -> bool:
    """Judged by its beginning. A file that cannot be opened may hold anything."""
    if not file.is_file():
        return False
    try:
        with file.open("rb") as stream:
            return bool(re.search(rb'[^\s,;|"\0\xef\xbb\xbf\xff\xfe]', stream.read(1 << 16)))
    except OSError:
        return True


def _by_role(sheets: Iterable[Sheet], names: Names) -> dict[str, Sheet]:
    found: dict[str, Sheet] = {}
    others = []
    for sheet in sheets:
        if (role := role_of(sheet.name, names)) is None:
            others.append(sheet)
        elif role in found:
            raise InputError([f"{found[role].source} holds the {role} too; keep one"], sheet.source)
        else:
            found[role] = sheet
    name_unread(others, names)
    return found
