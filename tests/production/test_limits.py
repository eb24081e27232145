"""What is too large is refused, by a process that has little memory."""

import gzip
import io
import json
import sys
import zipfile

import pytest
from openpyxl import Workbook

import cpshift
from support import command
from support.build import data, shift_type, task

ONE = task("a", "09:00", 30)
FAMILY = shift_type(start="00:00", latest_start="23:59", step=1, length=60)
BREAKS = [{"earliest": n, "latest": n, "length": 1} for n in range(25)]


def nested(depth):
    return json.loads("[" * depth + "]" * depth)


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        (data([ONE] * 500_001), "tasks: it has 500,001 entries, above the limit of 500,000"),
        (data([ONE | {"id": n, "workers": 10_000} for n in range(51)]), "510,000 seats"),
        (
            data([ONE | {"id": n, "workers": 2} for n in range(51)], team_size=10_000),
            "in whole teams",
        ),
        (data([ONE | {"workers": 99, "length": 500_000, "min_split": 1}]), "parts, above"),
        (data([ONE | {"workers": 10_001}]), "give at most 10000"),
        (data([task("a", "09:00", 5, "2031-07-08T09:00")]), "over a year after the start"),
        (data(days=3661), "give at most 3660"),
        (data(types=[FAMILY | {"max_length": 100}]), "59,040 different shifts"),
        (data(types=[FAMILY], days=2000), "2,880,000 shifts over all days"),
        (data(types=[shift_type(breaks=BREAKS)]), "breaks: there are 25"),
        (data(shift_limits=[{"id": "l", "min": 100_001}]), "they call for 100,001 shifts"),
        (data(travel={"locations": list(range(2001))}), "travel.locations: it has 2,001"),
        (data([ONE | {"qualifications": list(range(100_001))}]), "100,001 qualifications"),
        (data(demand={"step": 1440, "curves": {"q": [10_001]}}), "10,001 workers"),
        (data(rules=[{"rule": "r", "x": nested(500)}]), "rules: it is nested over 32"),
        (data(types=[shift_type(cost=1e13)]), "give at most 1000000000000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_scenario_past_a_limit(scenario, expected):
    with pytest.raises(cpshift.InputError, match=expected):
        cpshift.parse_scenario(scenario)


def test_thousands_of_qualifications_are_planned():
    names = [[f"q{n}-{m}" for m in range(100)] for n in range(50)]
    tasks = [ONE | {"id": n, "qualifications": own} for n, own in enumerate(names)]
    types = [shift_type(f"s{n}", qualifications=own) for n, own in enumerate(names)]

    plan = cpshift.solve(cpshift.parse_scenario(data(tasks, types)), steps=0, workers=1)

    assert sorted(shift.type for shift in plan.shifts) == sorted(kind["id"] for kind in types)


def workbook(rows=b"", padding=0, prologue=b""):
    book, plain, packed = Workbook(), io.BytesIO(), io.BytesIO()
    book.active.title = "tasks"
    book.save(plain)
    with (
        zipfile.ZipFile(plain) as old,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, True, 1) as new,
    ):
        for name in old.namelist():
            content = old.read(name)
            if "sheet1" in name:
                filled = b"<sheetData>" + rows + b"</sheetData>"
                content = content.replace(b"<sheetData></sheetData>", filled)
                content = prologue + content.replace(b"<sheetData />", filled).replace(
                    b"<sheetData/>", filled
                )
            new.writestr(name, content)
        with new.open("padding", "w") as file:
            for _ in range(padding):
                file.write(bytes(1 << 20))
    return packed.getvalue()


FILES = {
    "bomb.json.gz": (lambda: gzip.compress(bytes(1 << 24)) * 200, "over 256 MB"),
    "lists.json.gz": (lambda: gzip.compress(b"[" + b"[]," * 9_000_000), "lists and objects"),
    "deep.json": (lambda: b"[" * 100_000, "nested too deeply"),
    "bomb.xlsx": (lambda: workbook(padding=257), "unpacks to over 256 MB"),
    "long.xlsx": (lambda: workbook(b"<row></row>" * 600_000), "over 500,100 rows"),
    "far.xlsx": (lambda: workbook(b'<row r="99999999999"></row>'), "over 1,048,576 rows"),
    "wide.xlsx": (lambda: workbook(b'<row><c r="XFD1"><v>1</v></c></row>' * 700), "cells"),
    "entities.xlsx": (lambda: workbook(prologue=b'<!DOCTYPE a [<!ENTITY b "c">]>'), "entities"),
    "tasks.csv": (lambda: b"a,b\n" * 600_000, "over 500,100 rows"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is only kept on Linux")
@pytest.mark.parametrize("name", FILES)
def test_a_file_past_a_limit(tmp_path, name):
    import resource

    content, expected = FILES[name]
    (tmp_path / name).write_bytes(content())

    ended = command.cpshift(
        *("convert", tmp_path if name.endswith(".csv") else tmp_path / name, tmp_path / "out.json"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (700 << 20,) * 2),
    )

    assert (ended.returncode, name in ended.stderr) == (2, True)
    assert expected in ended.stderr
