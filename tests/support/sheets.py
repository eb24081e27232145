"""Small folders and workbooks, and what is said when they are read. The data is invented."""

import re
import warnings
import zipfile

import pytest
import xlsxwriter

import cpshift

TASKS = "id,start,length,qualifications\nfuel,2027-03-15 08:20,30,fuel\n"
TYPES = "id,start,length,cost\nearly,06:00,480,80\nlate,14:00,480,80\n"


def folder(path, **sheets):
    """With one task on Monday 15 March 2027 and two shift types, unless others are given."""
    path.mkdir(exist_ok=True)
    for name, text in ({"tasks": TASKS, "shift_types": TYPES} | sheets).items():
        (path / f"{name}.csv").write_text(text, encoding="utf-8")
    return path


def workbook(path, dress=lambda book: None, options=None, **sheets):
    """The same, with numbers as numbers. `dress` may change the open XlsxWriter workbook."""
    with xlsxwriter.Workbook(path / "s.xlsx", options) as book:
        for name, text in ({"tasks": TASKS, "shift_types": TYPES} | sheets).items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(text.splitlines()):
                cells = [float(c) if re.fullmatch(r"[\d.]+", c) else c for c in line.split(",")]
                sheet.write_row(number, 0, cells)
        dress(book)
    return path / "s.xlsx"


def rewrite(file, part, change):
    """Applies `change` to the XML of the workbook's members that have `part` in their name."""
    with zipfile.ZipFile(file) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, change(content.decode()) if part in name else content)
    return file


def read(path, load=cpshift.load_scenario):
    """The result, and the warnings without the folder."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", cpshift.InputWarning)
        result = load(path)
    parent = path if path.is_dir() else path.parent
    return result, [str(one.message).removeprefix(f"{parent}/") for one in caught]


def refusal(path):
    with pytest.raises(cpshift.InputError) as caught:
        read(path)
    return str(caught.value)


def as_first_release(path):
    """Takes out of a saved folder the settings and task columns that 0.1.0 did not write."""
    rows = [line.split(",") for line in (path / "tasks.csv").read_text().splitlines()]
    filled = [column for column in zip(*rows, strict=True) if any(column[1:])]
    (path / "tasks.csv").write_text("\n".join(map(",".join, zip(*filled, strict=True))))
    later = ("features,", "attributes,", "match_case,", "off_codes,", "absence_codes,")
    lines = (path / "settings.csv").read_text().splitlines()
    (path / "settings.csv").write_text("\n".join(x for x in lines if not x.startswith(later)))
    return path
