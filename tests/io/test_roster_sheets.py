"""Staff lists and rosters as spreadsheets."""

import warnings

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpshift
from support.build import LUNCH, shift_type
from support.rosters import cyclic, named, roster_scenarios

pytestmark = pytest.mark.filterwarnings("error::cpshift.InputWarning")
FEW = settings(max_examples=settings.default.max_examples // 5)
TYPES = "id;start;length;cost\nE;06:00;480;80\nNight;22:00;480;80\n"


def folder(tmp_path, **files):
    files = {"shift_types": TYPES, "shifts_needed": "day;E\n08.07.2013;1\n14.07.2013;2\n"} | files
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    return tmp_path


@FEW
@given(roster_scenarios(), st.sampled_from(["book.xlsx", "folder", "plain.json"]))
def test_nothing_is_lost(tmp_path_factory, scenario, form):
    path = tmp_path_factory.mktemp("trip")
    with warnings.catch_warnings(action="ignore"):  # the search's notes are not about the files
        roster = cpshift.make_roster(scenario, steps=1)

    cpshift.save_scenario(scenario, path / form)
    cpshift.save_roster(roster, path / f"roster-{form}")

    with warnings.catch_warnings(action="ignore"):  # of skills that no work needs
        assert cpshift.load_scenario(path / form) == scenario
    assert cpshift.load_roster(path / f"roster-{form}", scenario) == roster


@pytest.mark.parametrize(
    "name", ["off", "-", "007", "a=b", "a, b", "=1", "day", "Note", "[x]", "#1"]
)
def test_awkward_names_survive(tmp_path, name):
    terms = {"runs": {name: [1, None]}, "forbidden": [[name, None]], "max_shifts": {name: 3}}
    roster = {"shifts_needed": {name: list(range(9)), "E": [1] * 7}}
    scenario = named([{"id": name, **terms}], 9, [shift_type(name), shift_type("E")], roster)
    result = cpshift.Roster(lines=[[name, None]], owners=[name])

    cpshift.save_scenario(scenario, tmp_path / "s")
    cpshift.save_roster(result, tmp_path / "r.csv")

    assert cpshift.load_scenario(tmp_path / "s") == scenario
    assert cpshift.load_roster(tmp_path / "r.csv") == result


def test_a_folder_keeps_no_sheet_of_an_earlier_scenario(tmp_path):
    cpshift.save_scenario(named(), tmp_path)
    cpshift.save_scenario(cyclic(), tmp_path)

    assert cpshift.load_scenario(tmp_path) == cyclic()


def test_a_staff_list_as_people_type_it(tmp_path):
    path = folder(
        tmp_path,
        staff="Our team\n\nName;Max. Weekly Hours;Min Rest;Runs;Forbidden\n"
        " 007 ;37:30;11:00;Night = 2 to 4;Night, off, E\n",
        shifts_needed="Day;e;NIGHT\nMon;1;\nsun;;1\n14.07.2013;2;\n08.07.2013;;\n",
        absences="Name;From;To\n007;09.07.2013;10.07.2013\n",
    )

    scenario = cpshift.load_scenario(path)

    assert scenario.staff[0].model_dump(exclude_defaults=True) == {
        "id": "007",
        "weekly_hours": (0, 37.5),
        "min_rest": 660,
        "runs": {"Night": (2, 4)},
        "forbidden": [["Night", None, "E"]],
    }
    assert scenario.roster.shifts_needed == {"E": [1, 0, 0, 0, 0, 0, 2], "Night": [0] * 6 + [1]}
    assert (scenario.days, str(scenario.absences[0].last_day)) == (7, "2013-07-10")


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (
            {"staff": "id,contract\nA,\nB,ful\n", "contracts": "id,wage\nfull,1\n"},
            "staff.csv, row 3, column B (contract), value 'ful':"
            " 'ful' is not a contract; did you mean 'full'?",
        ),
        (
            {"staff": "id,shift_types\nA,Nigth\n"},
            "row 2, column B (shift_types), value 'Nigth': 'Nigth' is not a shift type",
        ),
        (
            {"staff": "id,wage\nAB1,1\n", "wishes": "person,day\nAB2,mon\n"},
            "wishes.csv, row 2, column A (person), value 'AB2'",
        ),
        ({"staff": "id,wage\nA,1\nA,2\n"}, "'A' is a duplicate of staff, row 2"),
        (
            {"staff": "id,min_hours,max_hours\nA,9,8\n"},
            "column B (min_hours), value '9': its least is above its most",
        ),
        ({"staff": "id,runs\nA,E 2\n"}, "like early=2-6"),
        (
            {"roster": "setting,value\nmax_weeks,4\n"},
            "roster.csv, row 2, column B (max_weeks), value '4': needs 'cyclic'",
        ),
        (
            {"shifts_needed": "day,E\nmon,-1\n08.07.2013,1\n15.07.2013,\n"},
            "row 2, column B (E), value '-1': give at least 0",
        ),
        ({"shifts_needed": "day,Lat\n2013-07-08,1\n"}, "value 'Lat': 'Lat' is not a shift type"),
    ],
)
def test_errors_name_the_file_the_row_and_the_value(tmp_path, files, words):
    with pytest.raises(cpshift.InputError) as caught:
        cpshift.load_scenario(folder(tmp_path, **files))

    assert words in str(caught.value)


def test_the_grid_can_be_sorted_and_edited(tmp_path):
    scenario = named(
        "AB",
        roster={"shifts_needed": {"E": [1] * 7}},
        types=[shift_type("E", breaks=[LUNCH]), shift_type("L")],
    )
    cpshift.save_roster(cpshift.make_roster(scenario, steps=5), tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    for row, values in ((2, [2, "B", *"EEEL---"]), (3, [1, "A", None, *"--EEEE"])):
        for column, value in enumerate(values, 1):
            book["lines"].cell(row, column).value = value
    book.save(tmp_path / "r.xlsx")

    roster = cpshift.load_roster(tmp_path / "r.xlsx")
    verdict = cpshift.check_roster(scenario, roster)

    assert (roster.owners, verdict.valid, verdict.cost.total) == (["A", "B"], True, 8 * 80)
