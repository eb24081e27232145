"""No shift overlaps an absence, in the search or in the checker."""

from datetime import date, timedelta

import pytest

import cpshift
from support.build import data, shift_type, task
from support.rosters import TYPES, hourly, lines, named, on

PEOPLE = [{"id": "A"}, {"id": "B", "wage": 1}]  # so A works whatever A may
NIGHT = TYPES[2]


def away(day):
    return [{"person": "A", "first_day": on(day)}]


def workers(scenario, **arguments):
    return [one.person for one in cpshift.make_roster(scenario, steps=30, **arguments).shifts]


@pytest.mark.parametrize("days", [1, 2], ids=["just after the period", "within it"])
@pytest.mark.parametrize("demand", ["counts", "curves", "plan"])
def test_a_night_does_not_run_into_leave(demand, days):
    curve = {"step": 60, "curves": {"x": [0] * 22 + [1] * 2 + [0] * 24 * (days - 1)}}
    given = {
        "counts": {"roster": {"shifts_needed": {"N": [1] + [0] * 6}}},
        "curves": {"demand": curve},
        "plan": {"tasks": [task("t", "22:30", 30)]},
    }[demand]
    scenario = named(PEOPLE, days, [NIGHT], absences=away(1), **given)
    arguments = {"plan": cpshift.solve(scenario, steps=5)} if demand == "plan" else {}

    verdict = cpshift.check_roster(scenario, lines("N -"[: 2 * days], "- " * days), **arguments)

    assert workers(scenario, **arguments) == ["B"]
    assert [one.constraint for one in verdict.violations] == ["absences"]


@pytest.mark.parametrize(
    ("first_day", "kind", "absent", "worker"),
    [
        ("2013-07-08", shift_type(start="16:00"), 1, "A"),  # it ends at midnight
        ("2013-07-08", shift_type(start="16:01"), 1, "B"),
        ("2013-07-08", shift_type(length=3 * 1440), 3, "B"),
        ("2013-07-08", shift_type(length=3 * 1440), 4, "A"),
        ("2013-07-08", shift_type(start="00:00"), -1, "A"),
        ("2013-03-31", shift_type(start="00:00", length=23 * 60 + 1), 1, "B"),  # a day of 23 hours
        ("2013-10-27", shift_type(start="00:00", length=25 * 60), 1, "A"),  # and one of 25
    ],
)
def test_an_absence_begins_at_midnight_on_the_clock(first_day, kind, absent, worker):
    leave = [{"person": "A", "first_day": date.fromisoformat(first_day) + timedelta(absent)}]
    scenario = cpshift.parse_scenario(
        data(types=[kind], first_day=first_day, timezone="Europe/Berlin", staff=PEOPLE)
        | {"absences": leave, "roster": {"shifts_needed": {"day": [1]}}}
    )

    assert workers(scenario) == [worker]
    assert cpshift.check_roster(scenario, lines("day", "-")).valid == (worker == "A")


def test_a_family_ends_by_midnight_before_leave():
    family = shift_type("E", start="18:00", length=240, max_length=480, step=60)
    scenario = named(days=1, types=[family], roster={"hours": [7, 8]}, absences=away(1))

    roster = cpshift.make_roster(scenario, steps=5)

    assert roster.reasons == ["A: these cannot all hold: hours 7 to 8; the absences"]


def test_a_previous_night_serves_no_curve_on_a_day_of_leave():
    before = [{"person": "A", "day": on(-1), "type": "N"}]
    given = {"days": 1, "demand": hourly(1, x=[(0, 6, 1)]), "previous_shifts": before}

    assert cpshift.check_roster(named(**given), lines("-")).unmet == 0
    assert cpshift.check_roster(named(**given, absences=away(0)), lines("-")).unmet == 6


def test_the_most_days_off_count_from_the_end_of_leave_before_the_period():
    before = [{"person": "A", "day": on(-4), "type": "E"}]
    given = {"days": 2, "roster": {"days_off": [1, 2]}, "previous_shifts": before}

    assert len(workers(named(**given))) == 1
    assert workers(named(**given, absences=away(-1))) == []
