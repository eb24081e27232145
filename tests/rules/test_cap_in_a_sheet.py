"""A planner caps a measure in the `rules` sheet, without any Python."""

import csv

import openpyxl
import pytest

import cpshift
from support.build import scenario, solved, task

TASKS = [
    task("a", "09:00", 60, attributes={"load": 20}),
    task("b", "10:00", 60, attributes={"load": 20}),
]
HEADINGS = ["rule", "measure", "attribute", "limit", "window"]


def with_rules_typed_in(path, row):
    cpshift.save_scenario(scenario(TASKS), path)
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        if "rules" in book:
            del book["rules"]
        sheet = book.create_sheet("rules")
        sheet.append(HEADINGS)
        sheet.append(row)
        book.save(path)
    else:
        with (path / "rules.csv").open("w", newline="") as file:
            csv.writer(file).writerows([HEADINGS, row])
    return cpshift.load_scenario(path)


@pytest.mark.parametrize("name", ["site.xlsx", "site"])
@pytest.mark.parametrize(
    ("row", "shifts"),
    [
        (["cap", "minutes", None, 90, "2:00"], 2),
        (["cap", "minutes", None, 90, 90], 1),
        (["cap", "minutes", None, "1:30", None], 2),
        (["cap", "total", "load", 39.5, None], 2),
        (["cap", "total", "load", 40, None], 1),
    ],
)
def test_a_typed_cap_binds_the_plan(tmp_path, name, row, shifts):
    case = with_rules_typed_in(tmp_path / name, row)

    assert len(solved(case, steps=5).shifts) == shifts
