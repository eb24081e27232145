"""Totals are no items, and whatever holds data and is not read is named."""

import pytest

import cpshift
from support.sheets import TASKS, as_first_release, folder, read, workbook

STAFF = "id,contract,max_hours\nP1,,40\nP2,,20\n"


def ids(items):
    return [item.id for item in items]


@pytest.mark.parametrize(
    "row",
    [
        *("Total,,60", "TOTAL:,,61", "Grand total,,", "Summe,,60 h", "Total (2),,60", ",Total,60"),
        *("Ramp total,,60", "Total,2 people,60", "Average,,30", "Total,,#REF!", ",,60"),
    ],
)
def test_a_row_of_totals_is_no_person(tmp_path, row):
    scenario, said = read(folder(tmp_path, staff=STAFF + row))

    assert ids(scenario.staff) == ["P1", "P2"]
    assert len(said) == 1
    assert said[0].startswith("staff.csv: row 4")
    assert "holds totals, and is not read" in said[0]


def test_subtotals_add_up_by_section(tmp_path):
    staff = STAFF + "Ramp total,,60\nP3,,37:30\nP4,,20:00\nGate total,,57:30\nTotal,,117.5"

    assert ids(read(folder(tmp_path, staff=staff))[0].staff) == ["P1", "P2", "P3", "P4"]


@pytest.mark.parametrize(
    ("sheet", "text", "key"),
    [
        ("tasks", TASKS + "Total,2027-03-15 09:00,30,", "tasks"),
        ("shift_types", "id,start,length,cost\na,4:00,480,80\nTotal,4:00,480,80", "shift_types"),
        ("staff", "id,skills,max_hours\nP1,fuel,40\nTotal,fuel,40", "staff"),
        ("staff", 'id,max_hours\nP1,40\n"""Total""",40', "staff"),
        ("staff", "id,max_hours\nP1,40\nTotal Smith,20", "staff"),
        ("staff", "id\nP1\n#12", "staff"),
        ("limits", "id,shift_types,max\nfew,early,4\ntotal,,9", "shift_limits"),
    ],
)
def test_an_item_may_be_called_total(tmp_path, sheet, text, key):
    scenario, said = read(folder(tmp_path, **{sheet: text}))

    assert len(getattr(scenario, key)) == 2
    assert ["if it holds totals, delete it" in line for line in said] == [True] * (
        "\nTotal," in text
    )


def test_sums_under_an_unknown_word_are_doubted(tmp_path):
    scenario, said = read(folder(tmp_path, staff=STAFF + "P3,,30\nÖsszesen,,90"))

    assert len(scenario.staff) == 4
    assert said == [
        "staff.csv: row 5, 'Összesen', is read like the other rows; if it holds totals, delete it"
    ]


def test_the_label_may_stand_where_the_names_do(tmp_path):
    assert ids(read(folder(tmp_path, staff="max_hours,id\n40,P1\n40,Total"))[0].staff) == ["P1"]


def test_totals_of_tasks_curves_counts_and_trips(tmp_path):
    sheets = {
        "tasks": TASKS + "Total,,30,",
        "demand": "start,fuel,gate,Total\n2027-03-15 0:00,1,2,3\n2027-03-15 12:00,2,2,4\nSum,3,4,7",
        "shifts_needed": "day,early,late,Total\nmon,1,2,3\nTotal,1,2,3",
        "travel": "from,depot,A1,Total\ndepot,0,4,4\nA1,5,0,5\nTotal,5,4,9",
    }

    scenario, said = read(folder(tmp_path, **sheets))

    assert ids(scenario.tasks) == ["fuel"]
    assert scenario.demand.curves == {"fuel": [1, 2], "gate": [2, 2]}
    assert list(scenario.roster.shifts_needed) == ["early", "late"]
    assert scenario.travel.minutes == [[0, 4], [5, 0]]
    assert len(said) == 7


@pytest.fixture
def all_called_total(tmp_path):
    scenario = read(folder(tmp_path / "typed"))[0].model_dump()
    people = [("P1", 40), ("P2", 20), ("Total", 60)]
    return cpshift.parse_scenario(
        scenario
        | {
            "staff": [{"id": name, "hours": [0, hours]} for name, hours in people],
            "demand": {"step": 1440, "curves": {"a": [2], "total": [2]}},
            "travel": {"depot": "a", "locations": ["a", "Total"], "minutes": [[0, 4], [4, 0]]},
        }
    )


@pytest.mark.parametrize("form", ["saved", "saved.xlsx"])
def test_what_we_save_is_never_taken_for_totals(tmp_path, all_called_total, form):
    cpshift.save_scenario(all_called_total, tmp_path / form)

    assert read(tmp_path / form) == (all_called_total, [])


def test_what_the_first_release_saved_has_no_totals(tmp_path, all_called_total):
    cpshift.save_scenario(all_called_total, saved := tmp_path / "saved")
    (saved / "staff.csv").write_text("id,min_hours,max_hours\nP1,0,40\nP2,0,20\nTotal,0,60")
    (saved / "demand.csv").write_text("start,a,total\n2027-03-15T00:00,2,2")

    scenario, said = read(as_first_release(saved))

    assert scenario == all_called_total
    assert "row 4, 'Total', is read like the other rows; if it holds totals" in said[-1]


@pytest.mark.parametrize(
    ("sheet", "text", "said"),
    [
        ("staff", "id,Locker,Note,Phone\nP1,7,new,", "the columns 'Locker', 'Note' are not read"),
        ("rules", "rule,minutes,comment\nmax_travel,40,new", "the column 'comment' is not read"),
        ("settings", "setting,value,2026\ndays,1,7", "the column '2026' is not read"),
        ("travel", ",depot,Notes\ndepot,0,shut", "the column 'Notes' is not read"),
        ("staff", "P0,40\nid,max_hours\nP1,40", "row 1 stands above the header, and is not read"),
        ("training", "person,day\nP1,2027-03-15", "it is not read"),
        ("absense", "person,day\nP1,mon", "it is not read; did you mean to call it 'absences'?"),
        ("summary", "hours,40", "it is not read"),
        ("tasks", TASKS.replace("qualifications", "Skills"), "the column 'Skills' is only kept"),
    ],
)
@pytest.mark.parametrize("make", [folder, workbook])
def test_what_is_not_read_is_named(tmp_path, make, sheet, text, said):
    (warning,) = read(make(tmp_path, **{sheet: text}))[1]

    assert sheet in warning
    assert said in warning.replace("2026.0", "2026")


@pytest.mark.parametrize("make", [folder, workbook])
def test_what_is_empty_or_declared_is_not_named(tmp_path, make):
    sheets = {
        "Sheet3": ",,\n",
        "staff": "id,Locker\nP1,",
        "tasks": TASKS.replace("qualifications", "Flight"),
        "settings": "setting,value,note\nattributes,Flight,our own",
    }

    assert read(make(tmp_path, **sheets))[1] == []


def test_a_workbook_among_csv_files_is_named(tmp_path):
    (folder(tmp_path) / "staff.xlsx").write_bytes(b"PK")

    assert read(tmp_path)[1] == [
        "staff.xlsx: it is not read; in a folder, only files that end in .csv or .tsv are"
    ]
