"""The sheets by person, and edits in cells that are only shown."""

import csv
import warnings

import openpyxl
import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.roster.rostering import checker_of
from support.build import LUNCH, shift_type
from support.rosters import lines, named
from support.station import STAFFED, STATION, TASKS, UNSTAFFED, staffed, station

pytestmark = pytest.mark.filterwarnings("error::cpshift.InputWarning")
DAY = "08:00\u201316:00"
FAMILY = shift_type(
    "F",
    "06:00",
    240,
    latest_start="09:00",
    step=60,
    breaks=[LUNCH | {"earliest": 60, "latest": 200}],
)
TEAM = named(
    "AB",
    2,
    [shift_type("E", breaks=[LUNCH | {"latest": 300}]), shift_type("L", "14:00"), FAMILY],
    {"shifts_needed": {"E": [2] * 7}},
)
TIMES = {"start": "2013-07-09T06:00", "end": "2013-07-09T10:00"}


def cells(book, sheet):
    return [list(row) for row in openpyxl.load_workbook(book)[sheet].values]


def test_a_plan_s_sheet_by_person(tmp_path):
    cpshift.save_plan(staffed(None, "P1", "P1"), tmp_path / "p.xlsx", STATION)

    header, ada, bo, other, unstaffed = cells(tmp_path / "p.xlsx", "by_person")

    assert header[3:7] == ["2013-07-08 Mon", "2013-07-09 Tue", "shifts", "hours"]
    assert header[7:] == ["contract_hours", "under", "over", "spare"]
    assert ada == ["P1", "Ada", None, DAY, DAY, 2, 15, "up to 20 h a week", None, None, 5]
    assert bo == ["P2", "Bo", None, None, "away", 0, 0, "4 to 10 h in all", 4, None, 10]
    assert other[5:] == [0, 0, None, None, None, None]
    assert unstaffed[1:6] == ["(open shifts)", None, 1, None, 1]
    assert cells(tmp_path / "p.xlsx", "open_shifts")[1:] == [
        ["2013-07-08 Mon", DAY, "day", "S1", "tug", 1]
    ]


def test_weeks_are_held_to_the_contract_one_by_one(tmp_path):
    case = named([{"id": "A", "weekly_hours": [16, 20]}], 14)
    cpshift.save_roster(lines("E E E - - - - E - - - - - -"), tmp_path / "r.xlsx", case)

    header, row = cells(tmp_path / "r.xlsx", "by_person")

    assert dict(zip(header[-5:], row[-5:], strict=True)) == {
        "under": 8,
        "over": 4,
        "spare": 12,
        "week of 2013-07-08": 24,
        "week of 2013-07-15": 8,
    }


def test_a_roster_s_open_shifts_are_those_of_its_plan_or_its_counts(tmp_path):
    cpshift.save_roster(
        lines("day -", "day -", "- -"), tmp_path / "a.xlsx", STATION, plan=UNSTAFFED
    )
    cpshift.save_roster(lines("E L", "E -"), tmp_path / "b.xlsx", TEAM)

    tuesday = "2013-07-09 Tue"
    assert cells(tmp_path / "a.xlsx", "open_shifts")[1:] == [[tuesday, DAY, "day", "S3", None, 1]]
    assert cells(tmp_path / "b.xlsx", "open_shifts")[1:] == [[tuesday, DAY, "E", None, None, 2]]


def test_a_folder_keeps_no_people_of_an_earlier_plan(tmp_path):
    cpshift.save_plan(STAFFED, tmp_path, STATION)
    cpshift.save_plan(UNSTAFFED, tmp_path, STATION)

    assert "Ada" not in (tmp_path / "by_person.csv").read_text()


def edit(file, change):
    """`change` is given the rows, by their number in the sheet."""
    with file.open(newline="", encoding="utf-8-sig") as stream:
        reader = csv.DictReader(stream)
        rows = dict(enumerate(reader, 2))
    change(rows)
    with file.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, reader.fieldnames)
        writer.writeheader()
        writer.writerows(rows.values())


def put(*numbers, **values):
    return lambda rows: [rows[number].update(values) for number in numbers]


def warnings_of(load, *arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = load(*arguments)
    return result, [str(one.message) for one in caught]


@pytest.mark.parametrize(
    ("sheet", "change", "words"),
    [
        ("by_person", put(3, name="Bob"), "by_person.csv, row 3: an edit here does not count"),
        ("by_person", lambda rows: rows.pop(2), "to add or delete rows here does not count"),
        ("open_shifts", put(2, shift="P3"), "use the column person of the sheet plan"),
        ("uncovered", lambda rows: rows.update({2: {"task": "x", "length": 5}}), "give it a row"),
        ("plan", put(2, location="B"), "row 2, location: it is only shown"),
        ("plan", put(5, 6, shift_start="09:00"), "type day is from 08:00 to 16:00"),
        ("summary", put(2, value="1"), "a cost or the bound was edited"),
        ("by_person", put(3, hours="7,50"), None),  # as Excel may save it
        ("by_person", lambda rows: rows.update({2: rows[3], 3: rows[2]}), None),
        ("plan", put(5, 6, person="P3"), None),  # it counts, and by_person is merely out of date
    ],
)
def test_an_edit_of_a_plan_counts_or_is_named(tmp_path, sheet, change, words):
    cpshift.save_plan(staffed("P1", "P2", None), tmp_path, STATION)
    edit(tmp_path / f"{sheet}.csv", change)

    _, said = warnings_of(cpshift.load_plan, tmp_path, STATION)

    assert [words in text for text in said] == ([True] if words else [])


def test_a_stand_that_has_changed_in_the_scenario_is_no_edit(tmp_path):
    cpshift.save_plan(STAFFED, tmp_path / "p.xlsx", STATION)
    moved = station(tasks=[one | {"location": "B"} for one in TASKS])

    assert cpshift.load_plan(tmp_path / "p.xlsx", moved) == STAFFED


@pytest.fixture
def roster_folder(tmp_path):
    """The details' rows: 2 and 3 are A's E and F, 4 and 5 are B's E and L."""
    family = {"line": 1, "type": "F", "day": "2013-07-09", **TIMES}
    roster = lines("E F", "E L", owners=["A", "B"], first_day="2013-07-08", shifts=[family])
    whole = checker_of(TEAM, roster, None, Plugins.of(())).restate(roster)[1]
    cpshift.save_roster(whole, tmp_path, TEAM)
    return tmp_path


@pytest.mark.parametrize(
    ("sheet", "change", "words"),
    [
        ("roster_shifts", put(2, type="L"), "row 2: the edit does not count, since A has E on"),
        ("roster_shifts", put(5, person="A"), "row 5: the edit does not count, since the line is"),
        ("roster_shifts", put(5, day="2013-07-08"), "B has E on 2013-07-08"),
        ("roster_shifts", put(5, day="2013-07-20"), "no such line and day"),
        ("roster_shifts", put(5, line="7"), "no such line and day"),
        ("roster_shifts", put(5, shift_end="23:00"), "type L is from 14:00 to 22:00"),
        ("roster_shifts", put(2, **{"break": ""}, start="", end="", length=""), "has breaks"),
        ("roster_shifts", lambda rows: rows.pop(5), "line 2 still has L on 2013-07-09"),
        ("by_person", put(2, hours="1"), "use the sheet lines"),
        ("lines", put(3, **{"2013-07-09 Tue": "-"}), None),
    ],
)
def test_an_edit_of_a_roster_that_does_not_count_is_named(roster_folder, sheet, change, words):
    edit(roster_folder / f"{sheet}.csv", change)

    _, said = warnings_of(cpshift.load_roster, roster_folder, TEAM)

    assert [words in text for text in said] == ([True] if words else [])


def test_a_break_and_a_family_s_times_count(roster_folder):
    edit(roster_folder / "roster_shifts.csv", put(2, start="12:45", end="13:15"))
    later = put(3, shift_start="07:00", shift_end="11:00", start="09:00", end="09:30")
    edit(roster_folder / "roster_shifts.csv", later)

    roster = cpshift.load_roster(roster_folder, TEAM)

    first, second = roster.shifts[:2]
    assert f"{first.activities[0].start:%H:%M} {second.start:%H:%M}" == "12:45 07:00"
    assert cpshift.check_roster(TEAM, roster).valid


def test_a_planner_s_own_columns_in_the_grid_are_no_days(tmp_path):
    (tmp_path / "r.csv").write_text("person,2013-07-08,2013-07-09,Total\nA,E,-,8\nB,-,L,8\n")

    with pytest.warns(cpshift.InputWarning, match="Total"):
        roster = cpshift.load_roster(tmp_path / "r.csv")

    assert (roster.owners, roster.lines) == (["A", "B"], [["E", None], [None, "L"]])
