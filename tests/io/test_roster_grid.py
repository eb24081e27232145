"""A roster with people down the side and dates across, as previous and agreed shifts."""

import random
from datetime import date, time

import pytest

import cpshift
from support.sheets import TYPES, folder, read, refusal, rewrite, workbook

STAFF = "id,name\nP1,Ann Lee\nP2,Bo Kim\n"
ROWS = "\nP1,early,,late\nP2,off,LATE,-\n"
HEADER = "person,2027-03-10,2027-03-11,2027-03-12"


def cells(shifts):
    return [(shift.person, shift.day.day, shift.type) for shift in shifts]


@pytest.mark.parametrize(
    "header",
    [
        HEADER,
        "Name,10/03/2027,11/03/2027,12/03/2027",
        "Name,3/10/27,3/11/27,3/12/27",
        ",Wed 10 Mar,Thu 11 Mar,Fri 12 Mar",
        "Mitarbeiter,Mi 10.03.,Do 11.03.,Fr 12.03.",
        "id,2027-03-10 Wed,2027-03-11 Thu,2027-03-12 Fri",
        "id,Mar 10 (Wed),Mar 11 (Thu),Mar 12 (Fri)",
        "id,46456,46457,46458",
        "Ramp roster March 2027\n,10,11,12\nName,W,T,F",
        "March\n,Wed,Thu,Fri\nName,10,11,12",
    ],
)
def test_headings(tmp_path, header):
    scenario, said = read(folder(tmp_path, staff=STAFF, previous_shifts=header + ROWS))

    assert cells(scenario.previous_shifts) == [
        ("P1", 10, "early"),
        ("P1", 12, "late"),
        ("P2", 11, "late"),
    ]
    assert ({shift.day.replace(day=1) for shift in scenario.previous_shifts}, said) == (
        {date(2027, 3, 1)},
        [],
    )


@pytest.mark.parametrize("sheet", ["roster", "rota", "agreed_shifts"])
def test_the_first_day_divides_previous_from_agreed(tmp_path, sheet):
    grid = (
        "Team,Name,13 Mar,14 Mar,15 Mar,16 Mar,Hours\nRamp\n"
        "A,ann lee,sick,05:00-12:30,06:00-14:00,X,15.5\n"
        "B,Bo Kim,off,14-22,,U,8\n"
        "Total,,0,2,1,0,23.5\n"
    )
    settings = "days,2\noff_codes,X\nabsence_codes,U | K"

    scenario, said = read(folder(tmp_path, staff=STAFF, settings=settings, **{sheet: grid}))

    own, usual = scenario.previous_shifts
    assert (own.start, own.length, cells([usual])) == (time(5), 450, [("P2", 14, "late")])
    assert cells(scenario.agreed_shifts) == [("P1", 15, "early"), ("P1", 16, None)]
    assert [(x.person, x.first_day.day, x.reason) for x in scenario.absences] == [("P2", 16, "U")]
    assert [line.removeprefix(f"{sheet}.csv") for line in said] == [
        ", row 2: 'Ramp' is nobody on the staff, and the row is not read",
        ", row 5: 'Total' is nobody on the staff, and the row is not read",
        ": the columns 'Team', 'Hours' are not read",
    ]


def test_the_names_prevail_over_a_column_that_numbers_the_rows(tmp_path):
    grid = "No.,Name,Sat,Sun\n,,13 Mar,14 Mar\n1,Bo,early,late"

    scenario, said = read(folder(tmp_path, staff="id,name\n1,Ann\n2,Bo", rota=grid))

    assert cells(scenario.previous_shifts) == [("2", 13, "early"), ("2", 14, "late")]
    assert said == ["rota.csv: the column 'No.' is not read"]


def test_times_within_a_family_and_a_cell_merged_over_days(tmp_path):
    def merge(book):
        book.get_worksheet_by_name("rota").merge_range("B3:C3", "Leave")

    sheets = {
        "shift_types": "id,start,latest_start,length,max_length,cost\nflex,6:00,9:00,240,480,80",
        "rota": "id,2027-03-15,2027-03-16\nP1,0700-1300\nP2",
    }

    scenario, _ = read(workbook(tmp_path, merge, staff=STAFF, **sheets))

    assert [(x.type, x.start, x.length) for x in scenario.agreed_shifts] == [("flex", time(7), 360)]
    assert [absence.first_day.day for absence in scenario.absences] == [15, 16]


def test_a_variant_may_be_a_grid_and_keeps_the_absences(tmp_path):
    absences = "person,first_day\nP1,2027-03-20"
    scenario, _ = read(folder(tmp_path / "s", staff=STAFF, absences=absences))
    (tmp_path / "rota.csv").write_text("name,2027-03-15\nAnn Lee,06:00\nBo Kim,sick")

    variant = cpshift.load_variant(tmp_path / "rota.csv", scenario)

    assert cells(variant.agreed_shifts) == [("P1", 15, "early")]
    assert [absence.person for absence in variant.absences] == ["P1", "P2"]


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        (HEADER + "\nP1,erly", "row 2, column B (2027-03-10), value 'erly': it is no shift type"),
        (HEADER + "\nP1,early\nP9,early", "row 3, column A (person), value 'P9': 'P9' is not a"),
        (HEADER + "\nP1,early\nAnn Lee,,late", "row 2 is for that person too"),
        (HEADER + "\nP1,early\n,late", "row 3, column A (person): is missing"),
        ("id,Mon 10 Mar,Tue 11 Mar\nP1,early", "it is read as 2027-03-10, which is a Wednesday"),
        ("id,10 Mar,10 Mar\nP1,early", "2027-03-10 has a column already"),
        ("id,10,11,12" + ROWS, "no month is named"),
        ("February\nid,28,29,1" + ROWS, "the month has no such day"),
        ("id,Mon,Tue,Wed" + ROWS, "found no row of dates"),
        ("id,2027-03-15\nP1,07:00-12:00", "'07:00-12:00' is not a shift type"),
    ],
)
def test_faults(tmp_path, grid, words):
    assert words in refusal(folder(tmp_path, staff=STAFF, rota=grid))


def test_previous_shifts_end_before_the_first_day(tmp_path):
    grid = "id,14 Mar,15 Mar\nP1,early,leave\nP2,late,late"

    (problem,) = refusal(folder(tmp_path, staff=STAFF, previous_shifts=grid)).splitlines()

    assert "column '2027-03-15': it is not before 2027-03-15; delete the column" in problem


JUNK = [
    *("", "-", "0", "31", "99", "1e999", "9" * 400, "Total", "Ramp total", "#REF!", "=SUM(A1)"),
    *("31.02.", "0/0", "29 Feb", "9999-12-31", "Mon", "March", "May 0001", "24:00-24:00", "P1"),
    *("99999-1", "6.5.4-7", "x 6-14", "1:1", "25:00", "²", "İ", "12:00pm to 1am", "[1", "early"),
]


def is_read_or_refused(path):
    try:
        return bool(read(path)[0].shift_types)
    except cpshift.InputError as error:
        return all(str(path) in line for line in str(error).splitlines())


def test_damaged_grids_and_totals_give_a_scenario_or_an_input_error(tmp_path):
    draw = random.Random(18)
    whole = {
        "rota": "March\nid,14,15,16" + ROWS + "Total,1,1,1",
        "previous_shifts": "id,Wed 10/03,Thu 11/03,Fri 12/03" + ROWS,
        "staff": "id,name,max_hours\nP1,Ann,40\nP2,Bo,20:00\nTotal,,60",
        "travel": "from,depot,A,Total\ndepot,0,4,4\nA,4,0,4\nTotal,4,4,8",
        "shift_types": TYPES,
    }
    for _ in range(150):
        name = draw.choice(list(whole))
        rows = [line.split(",") for line in whole[name].splitlines()]
        for row in draw.choices(rows, k=draw.randint(1, 4)):
            row[draw.randrange(len(row))] = draw.choice(JUNK)
        damaged = {name: "\n".join(map(",".join, rows))}

        assert is_read_or_refused(folder(tmp_path, **whole | damaged)), damaged


def test_damaged_markup_gives_a_scenario_or_an_input_error(tmp_path):
    draw = random.Random(18)

    def dress(book):
        book.get_worksheet_by_name("rota").merge_range("B2:D3", "early")
        book.get_worksheet_by_name("shift_types").write_formula("D2", "=8*11", None, 88)

    def damage(xml):
        parts = xml.split('"')
        values = ["", "0", "A0", "D3:B2", "A1:XFD1048576", "A2:ZZ3", "B2", "str", "e", "-1"]
        parts[draw.randrange(len(parts) // 4, len(parts) // 2) * 2 - 1] = draw.choice(values)
        return '"'.join(parts)

    for _ in range(40):
        file = workbook(tmp_path, dress, staff=STAFF, rota=HEADER + "\nP1\nP2")

        assert is_read_or_refused(rewrite(file, draw.choice(["sheet2", "sheet4"]), damage))
