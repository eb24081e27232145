"""Duty sheets, as files and in a real browser."""

import re
from datetime import date

import openpyxl
import pytest
from icalendar import Calendar

import cpshift
from cpshift import write_duty_sheets
from support import command
from support.build import LUNCH, do, plan, shift, shift_type, task
from support.rosters import lines, named, on
from support.station import STAFF, STAFFED, STATION, UNSTAFFED, staffed, station

pytestmark = pytest.mark.filterwarnings("error::cpshift.InputWarning")
MONDAY = (
    "Mon 8 Jul 08:00-16:00 day · 7.5 h"
    " 09:00-09:40 XY1 load A 09:45-09:55 XY1 push A 12:00-12:30 Break"
)


def text_of(file):
    body = file.read_text(encoding="utf-8").partition("<body>")[2]
    return " ".join(re.sub(r"<[^>]*>", " ", body).replace("\u2013", "-").split())


def events(file):
    return Calendar.from_ical(file.read_bytes()).walk("VEVENT")


def test_each_person_gets_their_own_sheet_and_calendar(tmp_path):
    files = write_duty_sheets(STATION, STAFFED, tmp_path)

    own = [f"P{number}.{ending}" for number in "123" for ending in ("ics", "html")]
    assert [file.name for file in files] == ["everyone.print.html", *own]
    ada, bo = text_of(tmp_path / "P1.html"), text_of(tmp_path / "P2.html")
    assert "2 shifts, 15 h Contract: up to 20 h a week" in ada
    assert MONDAY in ada
    assert "Tue 9 Jul Away" in bo
    assert not re.search("Ada|P1|push|dentist", bo)
    assert events(tmp_path / "P1.ics")[0]["description"].splitlines() == [
        "09:00 XY1 load at A, 40 minutes",
        "09:45 XY1 push at A, 10 minutes",
        "12:00 Break, 30 minutes",
    ]


def test_a_roster_gets_its_tasks_from_its_plan(tmp_path):
    roster = lines("day day", "day -", "- -")

    write_duty_sheets(STATION, roster, tmp_path, plan=UNSTAFFED)

    assert MONDAY in text_of(tmp_path / "P1.html")
    assert "XY2 load at B" in events(tmp_path / "P1.ics")[1]["description"]


def test_a_roster_alone_has_times_and_days_off(tmp_path):
    write_duty_sheets(named(days=2), lines("N -"), tmp_path / "a.html")

    assert text_of(tmp_path / "a.html").endswith(
        "Mon 8 Jul 22:00-06:00 N · 8 h · ends Tue Tue 9 Jul Off"
    )


def test_leave_for_some_hours_and_an_unpaid_break_are_said(tmp_path):
    split = shift_type(breaks=[LUNCH | {"unpaid": True}])
    leave = {"person": "A", "first_day": on(0), "start": "17:00", "end": "19:00"}

    write_duty_sheets(
        named("A", 1, [split], {"shifts_needed": {"day": [1] * 7}}, absences=[leave]),
        lines("day"),
        tmp_path / "a.html",
    )

    assert text_of(tmp_path / "a.html").endswith("12:00-12:30 Unpaid break Away 17:00-19:00")


def test_a_repair_revises_only_the_events_that_change(tmp_path):
    write_duty_sheets(STATION, STAFFED, tmp_path)
    repaired = staffed("P1", "P2", "P3").shifts
    renumbered = [one.model_copy(update={"id": f"new-{one.id}"}) for one in repaired]

    write_duty_sheets(STATION, cpshift.Plan(shifts=renumbered), tmp_path)

    seen = [(one["sequence"], one.get("status")) for one in events(tmp_path / "P1.ics")]
    assert seen == [(0, None), (1, "CANCELLED")]
    assert "Tue 9 Jul Off" in text_of(tmp_path / "P1.html")


def test_somebody_who_has_left_has_no_duties(tmp_path):
    write_duty_sheets(STATION, STAFFED, tmp_path)

    with pytest.warns(cpshift.InputWarning, match="P1.ics: its person is not on the staff"):
        write_duty_sheets(station(STAFF[1:]), staffed("P3", "P2", "P3"), tmp_path)

    assert text_of(tmp_path / "P1.html").startswith("No duties")


def test_one_person_s_files_leave_the_others_alone(tmp_path):
    write_duty_sheets(STATION, STAFFED, tmp_path)

    files = write_duty_sheets(STATION, STAFFED, tmp_path, people=["ada"])

    assert [file.name for file in files] == ["P1.ics", "P1.html"]


def test_a_day_s_sheets_are_for_those_who_work(tmp_path):
    write_duty_sheets(STATION, STAFFED, tmp_path / "a.html", days=[date(2013, 7, 9)])

    text = text_of(tmp_path / "a.html")
    assert "XY2 load B" in text
    assert not re.search("Bo|P3|XY1", text)


@pytest.mark.parametrize(
    ("result", "options", "words"),
    [
        (UNSTAFFED, {}, "have no people; make it with solve --with-staff"),
        (cpshift.Plan(shifts=STAFFED.shifts * 2), {}, "the plan is not valid"),
        (STAFFED, {"people": ["Adda"]}, "'Adda': is not on the staff; did you mean 'Ada'"),
        (STAFFED, {"days": [date(2013, 7, 10)]}, "give a day from 2013-07-08 to 2013-07-09"),
    ],
)
def test_what_is_refused_writes_nothing(tmp_path, result, options, words):
    with pytest.raises(cpshift.InputError, match=words):
        write_duty_sheets(STATION, result, tmp_path, **options)

    assert list(tmp_path.iterdir()) == []


def test_a_page_that_is_not_ours_is_not_replaced(tmp_path):
    (tmp_path / "P2.html").write_text("mine")

    with pytest.raises(cpshift.InputError, match=r"P2\.html: it is not a duty sheet"):
        write_duty_sheets(STATION, STAFFED, tmp_path)

    assert (tmp_path / "P2.html").read_text() == "mine"


def test_each_person_fills_one_page_and_fits_a_phone(browser, tmp_path):
    """Six days each. The first three people all but fill the three sizes of type."""
    evil = "<img src=x onerror=alert(1)>" + "W" * 30
    counts = {evil: 3, "medium": 13, "small": 27, "two-pages": 28}
    tasks, shifts = [], []
    for number, (person, count) in enumerate(counts.items()):
        for day in map(on, range(6)):
            starts = [f"{day}T{8 + n // 4:02}:{n % 4 * 15:02}" for n in range(count)]
            work = {f"XY{number}{n:03}-07{day[-2:]}-lavatory": at for n, at in enumerate(starts)}
            tasks += [task(id, at, 10, location="C12") for id, at in work.items()]
            activities = [do(id, at, 10) for id, at in work.items()]
            shifts.append(shift(f"{number}{day}", *activities, day=day, person=person))
    case = named(counts, 7, [shift_type()], tasks=tasks)
    write_duty_sheets(case, plan(*shifts), tmp_path / "all.html")
    page = browser.new_page(offline=True, viewport={"width": 340, "height": 700})

    page.goto((tmp_path / "all.html").as_uri())

    sizes = page.locator("article").evaluate_all("all => all.map(one => one.className)")
    assert sizes == ["large", "medium", "small", "medium"]
    assert (page.locator("h1").first.text_content(), page.locator("img").count()) == (evil, 0)
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    papers = page.locator(".paper").count()
    for size in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=size))) == papers
    page.close()


def test_the_command_takes_a_workbook_that_the_planner_has_edited(tmp_path):
    cpshift.save_scenario(STATION, tmp_path / "s.json")
    cpshift.save_plan(STAFFED, tmp_path / "p.xlsx", STATION)
    book = openpyxl.load_workbook(tmp_path / "p.xlsx")
    for shift_cell, person_cell, *_ in book["plan"].rows:
        if shift_cell.value == "S3":
            person_cell.value = "P3"
    book.save(tmp_path / "p.xlsx")

    done = command.cpshift("duty-sheets", "s.json", "p.xlsx", "-o", "out", cwd=tmp_path)

    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("Wrote 3 duty sheets and 3 calendars to out")
    assert "XY2 load B" in text_of(tmp_path / "out" / "P3.html")
