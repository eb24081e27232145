"""The sheets and columns for pay, leave, availability and fair shares."""

import shutil

import pytest

import cpshift
from support.build import LUNCH, ROOT, shift_type
from support.rosters import named, on

AVAILABILITY = [
    {"days": ["mon", on(2)], "start": "06:00", "end": "24:00"},
    {"days": ["sat"]},
    {"start": "14:00"},
    {"end": "09:30"},
]
EVERYTHING = named(
    [
        {"id": "A", "availability": AVAILABILITY, "skills_until": {"tug": on(3), "x": on(9)}},
        {"id": "B", "carried_nights": 0, "carried_hours": 150.5, "contract_hours": 37.5},
        {"id": "C", "availability": [{}], "carried_weekends": 2, "carried_holidays": 1},
    ],
    types=[shift_type("E", "06:00", breaks=[LUNCH | {"unpaid": True}])],
    roster={
        "weekend": ["fri", "sat"],
        "share_by": "availability",
        "unfair_holiday_cost": 2,
        "unfair_hours_cost": 0.5,
        "availability": AVAILABILITY[:2],
        "contracts": [{"id": "c", "weekly_overtime_cost": 4, "max_weekly_overtime": 7.5}],
    },
    absences=[
        {"person": "A", "first_day": on(1), "start": "09:00", "end": "24:00", "paid_hours": 2.5},
        {"person": "B", "first_day": on(1), "paid_hours": 8, "paid_days": ["tue", on(2)]},
    ],
    agreed_shifts=[
        {"person": "A", "day": on(0), "type": "E", "start": "06:00", "length": 480},
        {"person": "B", "day": on(0)},
    ],
    premiums=[
        {"id": "n", "start": "22:00", "end": "24:00", "share": 0.25, "shift_types": ["E"]},
        {"id": "h", "days": ["sun"], "on_holidays": True, "per_hour": 2, "group": "g"},
        {"id": "s", "per_shift": 9},
    ],
    public_holidays={
        "country": "DE",
        "subdivision": "BY",
        "dates": [on(1), on(2)],
        "except_dates": ["2013-08-15"],
    },
)


@pytest.mark.parametrize("name", ["s.xlsx", "folder", "s.json"])
def test_round_trip(tmp_path, name):
    cpshift.save_scenario(EVERYTHING, tmp_path / name)

    assert cpshift.load_scenario(tmp_path / name) == EVERYTHING


def test_cells_as_a_planner_types_them(tmp_path):
    cpshift.save_scenario(named(), tmp_path)
    staff = "id,availability,skills until\nA,Mon-Wed 6:00 - 14:00; sun,tug=31 Mar 2027\n"
    (tmp_path / "staff.csv").write_text(staff)
    (tmp_path / "premiums.csv").write_text(
        "Name,Days,From,To,Share\nlate,mon-tue,20:00,24:00,25%\n"
    )

    scenario = cpshift.load_scenario(tmp_path).model_dump(mode="json", exclude_defaults=True)

    times = {"days": ["mon", "tue", "wed"], "start": "06:00", "end": "14:00"}
    assert scenario["staff"][0]["availability"] == [times, {"days": ["sun"]}]
    assert scenario["staff"][0]["skills_until"] == {"tug": "2027-03-31"}
    assert scenario["premiums"] == [
        {"id": "late", "days": ["mon", "tue"], "start": "20:00", "end": "00:00", "share": 0.25}
    ]


def test_a_faulty_cell_is_named(tmp_path):
    cpshift.save_scenario(named(), tmp_path)
    (tmp_path / "public_holidays.csv").write_text("country,dates\nAtlantis,2013-07-09\n")

    with pytest.raises(cpshift.InputError, match=r"row 2, column A \(country\).*ISO 3166"):
        cpshift.load_scenario(tmp_path)


def test_a_planners_own_columns_in_a_file_of_the_first_release_stay_unread(tmp_path):
    released = ROOT / "tests/compatibility/0.1.0/roster-scenario"
    folder = shutil.copytree(released, tmp_path / "s")
    own = {"staff": "availability", "absences": "start", "shift_types": "break_1_unpaid"}
    for sheet, column in own.items():
        header, *rows = (folder / f"{sheet}.csv").read_text(encoding="utf-8-sig").splitlines()
        text = "\n".join([f"{header},{column}", *(f"{row},on request" for row in rows)])
        (folder / f"{sheet}.csv").write_text(text, encoding="utf-8")
    (folder / "premiums.csv").write_text("id,share\nnight,0.5\n")

    with pytest.warns(cpshift.InputWarning) as caught:
        scenario = cpshift.load_scenario(folder)

    assert scenario == cpshift.load_scenario(released)
    assert sum("is not read" in str(one.message) for one in caught) == 4
