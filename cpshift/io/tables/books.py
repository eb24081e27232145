"""A workbook, a folder of CSV files or one such file, as named sheets."""

from __future__ import annotations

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
_OURS = {
    name for names in (scenarios.SHEETS | plans.SHEETS | rosters.SHEETS).values() for name in names
}


def role_of(name: str, names: Names) -> str | None:
    """Our name for the sheet that is called so. `names` has the names that each may go by."""
    key = squeezed(name)
    return next((role for role in names if key in map(squeezed, names[role])), None)


def sheets_of_workbook(content: bytes, source: str, names: Names) -> dict[str, Sheet]:
    found = read_workbook(content, source, lambda name: role_of(name, names) is not None)
    return _by_role(found, names)


def sheets_of_folder(folder: Path, names: Names) -> dict[str, Sheet]:
    try:
        files = sorted(file for file in folder.iterdir() if file.suffix.lower() in SUFFIXES)
    except OSError as error:
        raise InputError(
            [f"cannot be read ({error.strerror}); check the path"], str(folder)
        ) from None
    encoding = None
    for file in files:
        if role_of(file.stem, names) in ("settings", "summary"):
            encoding = encoding_in(read_csv(file, _WORDS, "latin-1"))
    sheets, problems = [], []
    for file in files:
        try:
            is_read = role_of(file.stem, names) is not None
            sheets.append(
                read_csv(file, _WORDS, encoding) if is_read else Sheet(file.stem, str(file), {})
            )
        except InputError as error:
            problems += str(error).splitlines()
    if problems:
        raise InputError(problems)
    return _by_role(sheets, names)


def sheet_of_file(path: Path) -> Sheet:
    return read_csv(path, _WORDS)


def _by_role(sheets: Iterable[Sheet], names: Names) -> dict[str, Sheet]:
    found: dict[str, Sheet] = {}
    for sheet in sheets:
        if (role := role_of(sheet.name, names)) is None:
            near = get_close_matches(key_of(sheet.name), names, n=1, cutoff=0.7)
            if near and key_of(sheet.name) not in _OURS:
                text = f"{sheet.source}: it is not read; did you mean to call it {near[0]!r}?"
                warnings.warn(text, InputWarning, stacklevel=1)
        elif role in found:
            raise InputError([f"{found[role].source} holds the {role} too; keep one"], sheet.source)
        else:
            found[role] = sheet
    return found
