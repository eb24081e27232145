"""Arrivals that are linked to departures, and the ground work between them."""

from datetime import date

import pytest

import cpshift
from support.schedules import STANDARDS, in_short, load, station

CLEAN = {"id": "clean", "kind": "ground", "start": 10, "end": -20, "length": 20}
NIGHT_STOP = "date,arr flight,STA,dep flight,STD / 2027-03-15,XY8,22:40,XY1,06:30"


def movements(tmp_path, heading, *rows):
    """Each row is like `A,XY2,15 08:10,...`, with a day in March."""
    lines = ["{},{},2027-03-{},{}".format(*row.split(",", 3)) for row in rows]
    return load(tmp_path, " / ".join([f"A/D,flight,time,{heading}", *lines]))[0]


def links(flights):
    return [
        f"{one.flight}>{one.onward.flight}@{one.onward.time.day}" for one in flights if one.onward
    ]


def work(flights, standards=(*STANDARDS, CLEAN), **options):
    made = cpshift.make_tasks(flights, station(standards=list(standards)), **options)
    return {task.id: task for task in made.scenario.tasks}, made


def test_a_registration_links_an_arrival_to_the_aircraft_s_very_next_movement(tmp_path):
    flights = movements(
        tmp_path,
        "reg,status",
        "A,XY2,15 08:00,D-A,",  # it left by a flight that the file lacks
        "A,XY4,15 22:00,D-A,",
        "D,XY5,16 05:00,D-A,cancelled",
        "D,XY7,16 06:00,D-A,",
        "A,XY10,15 09:00,TBA,",
        "D,XY11,15 10:00,TBA,",
        "A,XY20,15 09:10,D-B,",
        "D,XY21,19 10:10,D-B,",  # too long after
        "A,XY30,15 09:20,D-C,",
        "D,XY31,15 10:20,D-C,cancelled",
    )

    assert links(flights) == ["XY4>XY7@16", "XY30>XY31@15"]


def test_a_number_links_the_latest_arrival_that_names_it(tmp_path):
    flights = movements(
        tmp_path,
        "onward,layover",
        "A,XY2,15 22:00,XY1,",
        "A,XY2,16 22:00,1,",
        "D,XY1,17 06:00,,",
        "A,XY4,15 08:00,XY5,1",
        "D,XY5,15 09:00,,",
        "D,XY5,16 09:00,,",
    )

    assert links(flights) == ["XY2>XY1@17", "XY4>XY5@16"]
    assert flights[0].onward is None


def test_the_flight_before_an_arrival_is_not_its_onward_flight(tmp_path):
    flights = movements(
        tmp_path, "previous flight", "A,XY2,15 09:00,XY1", "D,XY3,15 10:00,XY2", "D,XY1,16 06:00,"
    )

    assert links(flights) == ["XY2>XY3@15"]


def test_ground_work_lies_between_the_two_flights_of_a_night_stop(tmp_path):
    tasks, made = work(load(tmp_path, NIGHT_STOP)[0])

    clean = tasks["XY8-0315-clean"]
    assert list(tasks) == ["XY8-0315-in", "XY8-0315-clean", "XY1-0316-out"]
    assert (f"{clean.start:%d %H:%M}", f"{clean.latest_start:%d %H:%M}") == ("15 22:50", "16 05:50")
    assert {task.attributes["turnaround"] for task in tasks.values()} == {"XY8-0315"}
    assert (made.unmatched, made.doubts) == ([], [])


@pytest.mark.parametrize("text", [NIGHT_STOP, "date,flight,STA,STD / 2027-03-15,XY8,22:40,06:30"])
def test_two_periods_share_a_night_stop_s_work_with_none_lost_or_doubled(tmp_path, text):
    before, _ = load(tmp_path, text, last_day=date(2027, 3, 15))
    after, _ = load(tmp_path, text, first_day=date(2027, 3, 16))

    names = [[task.attributes["standard"] for task in work(f)[0].values()] for f in (before, after)]

    assert names == [["in", "clean"], ["out"]]


def test_each_flight_of_a_turnaround_has_its_own_fate_and_facts(tmp_path):
    flights, _ = load(
        tmp_path,
        "date,arr flight,STA,ETA,arr stand,dep flight,STD,dep stand,dep status"
        " / 2027-03-15,XY2,08:00,08:30,A1,XY3,10:00,B2,"
        " / 2027-03-15,XY4,09:00,,A2,XY5,11:00,A2,cancelled",
    )

    tasks, _ = work(flights, delayed=True)

    assert {name: (f"{task.start:%H:%M}", task.location) for name, task in tasks.items()} == {
        "XY2-0315-in": ("08:30", "A1"),
        "XY2-0315-clean": ("08:40", "A1"),
        "XY4-0315-in": ("09:00", "A2"),
        "XY3-0315-out": ("10:00", "B2"),
    }


def test_a_ground_standard_and_its_fallback_serve_an_aircraft_once(tmp_path):
    flights, _ = load(tmp_path, NIGHT_STOP + " / 2027-03-16,,,XY3,07:00")
    fallback = {"id": "quick", "task": "clean", "start": -40, "length": 10}

    assert list(work(flights, [CLEAN, fallback])[0]) == ["XY8-0315-clean", "XY3-0316-clean"]


def test_standards_that_the_schedule_cannot_serve_are_named(tmp_path):
    flights, _ = load(tmp_path, "date,flight,STA / 2027-03-15,XY2,08:00")
    large = {"id": "large", "kind": "arrival", "min_seats": 200, "start": 0, "length": 9}

    seats, unlinked = work(flights, [*STANDARDS, CLEAN, large])[1].doubts

    assert ("(large)" in seats, "(clean)" in unlinked) == (True, True)


def test_times_in_utc_need_a_time_zone(tmp_path):
    flights, _ = load(tmp_path, "date,flight,STD (UTC) / 2027-03-15,XY1,05:30", timezone=None)

    assert in_short(flights) == "XY1 D 15 05:30"
    with pytest.raises(cpshift.InputError, match=r"timezone: is missing.*row 2"):
        cpshift.make_tasks(flights, station(None))
