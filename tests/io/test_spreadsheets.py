"""A scenario as people really save or type it."""

import re
import warnings
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cpshift
from cpshift.cli.commands.init import write_example

pytestmark = pytest.mark.filterwarnings(
    "error::cpshift.InputWarning", "ignore:.*only kept for rules:cpshift.InputWarning"
)
TASKS = "id,start,length,weight\nZürich,2013-07-08T05:15,90,2.5\n007,2013-07-08T17:15,30,4\n"
TYPES = "id,start,length,cost\nearly,05:00,510,88.5\n"


@pytest.fixture
def load(tmp_path):
    def load(tasks=TASKS, shift_types=TYPES, **more):
        for name, text in {"tasks": tasks, "shift_types": shift_types, **more}.items():
            content = text if isinstance(text, bytes) else text.encode()
            (tmp_path / f"{name}.csv").write_bytes(content)
        return cpshift.load_scenario(tmp_path)

    return load


@pytest.fixture
def problems(load, tmp_path):
    def problems(*tables, **more):
        with pytest.raises(cpshift.InputError) as caught:
            load(*tables, **more)
        return [line.removeprefix(f"{tmp_path}/") for line in str(caught.value).splitlines()]

    return problems


def test_the_smallest_start_is_a_task_list_and_a_shift_list(load):
    scenario = load()

    assert (scenario.first_day, scenario.days) == (date(2013, 7, 8), 1)
    assert [(t.id, t.length, t.attributes) for t in scenario.tasks] == [
        ("Zürich", 90, {"weight": 2.5}),
        ("007", 30, {"weight": 4}),
    ]


@pytest.mark.parametrize(
    "saved",
    [
        *(
            lambda text, e=e: text.encode(e)
            for e in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]
        ),
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(",", "\t"),
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: "sep=;\n" + text.replace(",", ";"),
        lambda text: re.sub(r"(\d+)\.(\d)", r'"\1,\2"', text),
        lambda text: re.sub(r"^.*", lambda header: header[0].upper(), text),
        lambda text: re.sub(r"^.*", lambda header: header[0].title(), text),
        lambda text: "Plan for July, second draft\n\n" + text,
        lambda text: "Start;;\n" + text.replace(",", ";"),
        lambda text: text.replace("\n", "\n,,,\n\n"),
        lambda text: text.replace(",", " \xa0, ").replace("\n", " \n"),
        lambda text: re.sub(r"([^,\n]+)", r' "\1" ', text),
        lambda text: re.sub(r"(?m)^(?=.)", ",", text).replace("\n", ",,\n"),
        lambda text: "# a remark\n" + text + text.partition("\n")[0],
        lambda text: text.replace("007", '="007"').replace("length", "Duration (min)"),
    ],
)
def test_however_it_is_saved(load, saved):
    assert load(saved(TASKS), saved(TYPES)) == load()


@pytest.mark.parametrize(("name", "code_page"), [("Zürich", "cp1252"), ("Шереметьево", "cp1251")])
def test_a_code_page_is_read_with_a_warning_or_by_the_setting(load, name, code_page):
    saved = TASKS.replace("Zürich", name).encode(code_page)

    with pytest.warns(cpshift.InputWarning, match=f"line 2 has '{name}'.*setting 'encoding'"):
        assert load(saved, settings="setting,value,note\nencoding,,a note").tasks[0].id == name
    assert load(saved, settings=f"encoding,{code_page}").tasks[0].id == name


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *(
            (typed, "08 05:15")
            for typed in [
                *["08.07.2013 5:15", "8.7.13 05:15:00", "2013/07/08 5:15 AM", "8 Jul 2013 5.15"],
                *['"Mon, July 8, 2013 5:15am"', "08-Jul-13 05h15", "20130708 0515", "41463.21875"],
                *["41463.2188", "2013-07-08 05:14:59.999998", "2013-07-07 29:15"],
            ]
        ),
        ("2013-07-08 5:15 PM", "08 17:15"),
        ("2013-07-08 12:05 a.m.", "08 00:05"),
        ("2013-07-08 12 pm", "08 12:00"),
        ("2013-07-08 24:00", "09 00:00"),
        ("2013-07-08 23:59:59.999998", "09 00:00"),
        ("13/07/2013 5:15", "13 05:15"),
        ("7/13/2013 5:15", "13 05:15"),
        ("07/07/2013 5:15", "07 05:15"),
    ],
)
def test_instants(load, typed, meant):
    (task,) = load(f"id,start,length\na,{typed},5").tasks

    assert task.start == datetime.fromisoformat(f"2013-07-{meant}")


@pytest.mark.parametrize(
    "typed", ["90", "90.0", "1:30", "01:30:00", "0.0625", "90 min", "1h30", "1.5 h", "1 h 30 min"]
)
def test_durations(load, typed):
    assert load(f"id,start,length\na,2013-07-08 05:15,{typed}").tasks[0].length == 90


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1 234,5", 1234.5),
        ("€ 88,50", 88.5),
        ("1e3", 1000),
    ],
)
def test_money(load, typed, meant):
    assert load(TASKS, f"id;start;length;cost\na;5:00;60;{typed}").shift_types[0].cost == meant


@pytest.mark.parametrize(
    ("table", "start", "length", "latest"),
    [
        ("id,date,start,end\na,08.07.2013,23:30,0:15", "08 23:30", 45, None),
        ("id,Date,Time,End Time\na,08.07.2013,0.25,25:30", "08 06:00", 1170, None),
        ("id,date,start,end,length\na,08.07.2013,24:00,24:30,30", "09 00:00", 30, None),
        ("id,start,end date,end\na,8.7.2013 6:00,10.7.2013,6:00", "08 06:00", 2880, None),
        ("id,start,length,latestStart\na,8.7.2013 23:50,5,0:10", "08 23:50", 5, "09 00:10"),
    ],
)
def test_dates_apart_from_times_and_ends_for_lengths(load, table, start, length, latest):
    (task,) = load(table).tasks

    assert (f"{task.start:%d %H:%M}", task.length) == (start, length)
    assert (task.latest_start and f"{task.latest_start:%d %H:%M}") == latest


def test_shift_types(load):
    header = "Shift,Start,End,Cost,Days,Break earliest,Break latest,Break length\n"
    rows = 'a,4 PM,24:00,1,Fri-Mon,3:00,5:00,30\nb,17:00,25:30,1,"mon, 09.07.2013"\nc,0.25,31:00,1'

    a, b, c = load(TASKS, header + rows).shift_types

    assert (a.start, a.end, a.days) == (time(16), time(0), ["fri", "sat", "sun", "mon"])
    assert [(one.earliest, one.latest, one.length) for one in a.breaks] == [(180, 300, 30)]
    assert (b.end, b.days, c.length) == (time(1, 30), ["mon", "2013-07-09"], 1500)


@pytest.mark.parametrize(
    "table",
    [
        ",depot,A\ndepot,0,4\nA,4,0",
        "FROM,DEPOT,A\ndepot,0,4\nA,4,0",
        "Minutes\nfrom/to;depot;A\nA;0:04;\ndepot;;4",
        "From,To,Minutes\ndepot,A,4",
    ],
)
def test_travel(load, table):
    assert load(travel=table).travel.model_dump(exclude_defaults=True) == {
        "depot": "depot",
        "locations": ["depot", "A"],
        "minutes": [[0, 4], [4, 0]],
    }


def test_limits_and_rules(load):
    scenario = load(
        TASKS.replace("weight", "WEIGHT"),
        limits="id;shift types;max share\nfew;early;30%",
        rules="Rule,Attribute,Limit,Minutes,Shift types\nmax_total,weight,5\n"
        "max_travel,,,1:30,early",
    )

    assert scenario.shift_limits[0].max_share == 0.3
    assert scenario.tasks[1].attributes == {"weight": 4}
    assert cpshift.check_plan(scenario, cpshift.Plan(shifts=[])).valid


def test_a_doubtful_date_is_settled_by_its_neighbours_or_a_setting_or_else_refused(load, problems):
    table = "id,start,length\na,03/04/2027 05:00,5\n"

    assert problems(table) == [
        "tasks.csv, row 2, column B (start), value '03/04/2027 05:00': it may be 3 April or"
        " 4 March; give the setting 'date_order' as dmy or mdy, or write it like 2027-04-03"
    ]
    assert load(table + "b,03/14/2027 05:00,5").tasks[0].start.month == 3
    assert load(table, settings="Date order,DMY").tasks[0].start.month == 4
    assert load(table, settings="value,note,setting\ndmy,,date_order").tasks[0].start.month == 4
    assert load(table, settings="first_day,2027-03-01\ndays,7").tasks[0].start.month == 3


def test_a_doubtful_number(load, problems):
    tasks, types = "id;start;length\na;8.7.2013 5:00;5", "id;start;length;cost\na;5:00;60;1,250"

    assert "setting 'decimal_mark'" in problems(tasks, types)[0]
    assert load(tasks, types + "\nb;5:00;60;7,5").shift_types[0].cost == 1.25
    assert load(tasks, types, settings="decimal_mark;point").shift_types[0].cost == 1250


def test_the_doubled_hour(load, problems):
    table, zone = "id,start,end\na,27.10.2013 02:30,04:00", "timezone,Europe/Berlin\n"

    assert (
        "happens twice in Europe/Berlin; give the setting 'doubled_hour'"
        in (problems(table, settings=zone)[0])
    )
    assert load(table, settings=zone + "doubled hour,first").tasks[0].length == 150
    assert load(table, settings=zone + "doubled hour,second").tasks[0].length == 90


def test_a_column_that_looks_like_a_slip_is_read_with_a_warning(load):
    with pytest.warns(cpshift.InputWarning, match="'wokers' is read as attr.*mean 'workers'"):
        assert load(TASKS.replace("weight", "wokers")).tasks[1].attributes == {"wokers": 4}


def test_text_among_numbers_is_read_with_a_warning(load):
    with pytest.warns(cpshift.InputWarning, match="row 2, column D .weight., value 'n/a'"):
        assert load(TASKS.replace("2.5", "n/a")).tasks[0].attributes == {"weight": "n/a"}


def test_every_problem_is_listed_once_with_its_cell(problems):
    tasks = (
        "id,start,length,location\na,31.02.2013 5:00,5\nb,8.7.2013 5:00,0\n\nb,8.7.2013 5:00,x\n"
    )
    tasks += "c,8.7.2013 5:00,5,A2\nd,8.7.2013 5:00,5,A1,extra"

    found = problems(
        tasks,
        "id,start,length,cots\nk,25:00,60,1",
        travel=",depot,A1\ndepot,0,-4\nA1,4,0",
        settings="setting,value\ntimezon,UTC",
    )

    assert dict(line.split(": ", 1) for line in found) == {
        "settings.csv, row 2, column A (setting), value 'timezon'": (
            "there is no such setting; did you mean 'timezone'?"
        ),
        "shift_types.csv, row 1, column D (header), value 'cots'": "did you mean 'cost'?",
        "shift_types.csv, row 2, column B (start), value '25:00'": (
            "give a time of day from 00:00 to 23:59"
        ),
        "tasks.csv, row 2, column B (start), value '31.02.2013 5:00'": (
            "there is no such date; correct it"
        ),
        "tasks.csv, row 3, column C (length), value '0'": "give at least 1",
        "tasks.csv, row 5, column A (id), value 'b'": (
            "'b' is a duplicate of tasks, row 3; give each its own name"
        ),
        "tasks.csv, row 5, column C (length), value 'x'": "give minutes, like 90 or 1:30",
        "tasks.csv, row 7, column E (no header), value 'extra'": (
            "name the column, or put quotes around a cell that has a delimiter"
        ),
        "travel.csv, row 2, column C (A1), value '-4'": "give at least 0",
    }
    assert len(found) == 9


@pytest.mark.parametrize(
    ("tasks", "expected"),
    [
        ("", "the file is empty"),
        (TASKS.replace("2.5", "#DIV/0!"), "column D (weight), value '#DIV/0!': the formula has"),
        (TASKS.encode() + b"\xe9", "line 4 is not in the encoding UTF-8"),
        ("a,8.7.2013 5:00,5", "tasks.csv: found no header"),
        (
            "id,start\na,8.7.2013 5:00\nb,8.7.2013 5:00",
            "column 'length': is missing; give a length",
        ),
        ("id,start,length\na,5:00,5", "it has no date; add a column 'date'"),
        ("id,start,length\na,8.7.2013,5", "it has no time of day"),
        ("id,start,length\na,8.7.2013 5:00:30,5", "give whole minutes"),
        ("id,start,length\na,8.7.2013 5:00,1.5", "give a whole number"),
        ("id,start,length,end\na,8.7.2013 5:00,5,5:10", "it is 10 minutes after the start, not 5"),
        ("id,start,length,latest_start\na,8.7.2013 5:15,5,5:00", "is before the start"),
        ("id,start,length,Length\na,8.7.2013 5:00,5,6", "column C is 'length' already"),
        ('id,start,length\n"a,8.7.2013 5:00,5\nb,8.7.2013 5:00,5', "row 2: a quotation mark"),
    ],
)
def test_bad_tasks(problems, tasks, expected):
    (problem,) = problems(tasks)

    assert expected in problem


def workbook(path, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.title = "Task List"
    for row in rows:
        book.active.append(row)
    change(book.active)
    shifts = book.create_sheet("Shifts")
    shifts.append(["ID", "Start", "End", "Cost"])
    shifts.append([1, time(5, 59, 59, 999998), timedelta(hours=25, minutes=30), 88.5])
    book.create_sheet("Doodles").append(["=1/0"])
    book.save(path / "s.xlsx")
    return path / "s.xlsx"


def test_excel_s_own_kinds_of_cell(tmp_path):
    def dress(sheet):
        sheet["A3"].number_format = "000"
        sheet.merge_cells("B3:B4")

    rows = [
        ["July"],
        ["Task", "Date", "Start", "Length"],
        [7, datetime(2013, 7, 8), 0.21875, time(1, 30)],
        [12.0, None, timedelta(hours=25), 0.0625],
    ]

    scenario = cpshift.load_scenario(workbook(tmp_path, rows, dress))

    assert [(t.id, f"{t.start:%d %H:%M}", t.length) for t in scenario.tasks] == [
        ("007", "08 05:15", 90),
        ("12", "09 01:00", 90),
    ]
    assert (scenario.shift_types[0].start, scenario.shift_types[0].end) == (time(6), time(1, 30))


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("=A2", "has no saved result"), ("#N/A", "has failed"), (date(2013, 3, 1), "made a date")],
)
def test_a_cell_that_has_lost_its_value_is_no_blank(tmp_path, cell, expected):
    rows = [["id", "start", "length", "crew"], ["a", datetime(2013, 7, 8, 5), 5, cell]]

    with pytest.raises(cpshift.InputError, match=f"'Task List', row 2, column D .crew.*{expected}"):
        cpshift.load_scenario(workbook(tmp_path, rows))


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("s.xlsx", b"PK\x03\x04 cut off", "cannot be read as a workbook"),
        ("s.xlsx", b"", "cannot be read as a workbook"),
        ("s.xls", b"\xd0\xcf\x11\xe0", "save it as a plain .xlsx"),
        ("tasks.csv", TASKS.encode(), "give the folder"),
    ],
)
def test_files_that_are_no_scenario(tmp_path, name, content, expected):
    (tmp_path / name).write_bytes(content)

    with pytest.raises(cpshift.InputError, match=expected):
        cpshift.load_scenario(tmp_path / name)


@given(st.data())
def test_damage_anywhere_gives_a_scenario_or_an_input_error(tmp_path, data):
    warnings.simplefilter("ignore", cpshift.InputWarning)
    kind = data.draw(st.sampled_from(["tasks", "roster", "standards"]))
    if not (folder := tmp_path / kind).exists():
        write_example(folder, kind)
    file = data.draw(st.sampled_from(sorted(folder.iterdir())))
    whole = file.read_bytes()
    lines = [line.split(b",") for line in whole.splitlines() if b"# " not in line[:3]]
    junk = [
        b"",
        b"-1",
        b"9" * 30,
        b"1e999",
        b"0/0/00",
        b"99:99",
        b'"',
        b"[1",
        b"\xff",
        b"9999-12-31",
    ]
    for _ in range(data.draw(st.integers(1, 4))):
        cells = data.draw(st.sampled_from(lines))
        cells[data.draw(st.integers(0, len(cells) - 1))] = data.draw(
            st.sampled_from(junk + lines[0] + lines[-1]) | st.binary(max_size=3)
        )
    file.write_bytes(b"\n".join(map(b",".join, lines)))

    try:
        outcome = cpshift.load_scenario(folder).shift_types
    except cpshift.InputError as error:
        outcome = [line for line in str(error).splitlines() if str(folder) in line]
    finally:
        file.write_bytes(whole)

    assert outcome
