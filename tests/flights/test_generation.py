import pytest

import cpshift
from support.build import at, scenario, task, travel


def flight(number="XY1", departure="10:00", arrival=None, **more):
    times = {"departure": departure and at(departure), "arrival": arrival and at(arrival)}
    return cpshift.Flight(flight=number, **times, **more)


def standard(id="load", start=-30, length=20, **more):
    return {"id": id, "start": start, "length": length, **more}


def made(flights, standards, delayed=False, **more):
    return cpshift.make_tasks(flights, scenario(standards=standards, **more), delayed=delayed)


def times(generation):
    return {t.id: (f"{t.start:%H:%M}", t.length) for t in generation.scenario.tasks}


def test_a_task_lies_relative_to_its_flight_and_remembers_it():
    load = standard(latest_start=-25, workers=2, qualifications=["q"], crew="c")

    (one,) = made([flight(stand="A")], [load], travel=travel([[0, 1], [1, 0]])).scenario.tasks

    assert (one.id, f"{one.start:%H:%M}", f"{one.latest_start:%H:%M}") == (
        "XY1-0708-load",
        "09:30",
        "09:35",
    )
    assert (one.workers, one.qualifications, one.crew, one.location) == (
        2,
        ["q"],
        "XY1-0708-c",
        "A",
    )
    assert one.attributes == {"standard": "load", "flight": "XY1-0708", "carrier": "XY"}


@pytest.mark.parametrize(
    ("key", "fitting", "other"),
    [
        ("carriers", ["xy"], ["AB"]),
        ("aircraft", ["A3*"], ["B7*"]),
        ("origins", ["OSL"], ["BER"]),
        ("destinations", ["BER"], ["OSL"]),
        ("stands", ["A*"], ["B*"]),
        ("min_seats", 150, 151),
        ("max_seats", 150, 149),
        ("days", ["mon"], ["tue"]),
    ],
)
def test_a_flight_that_no_standard_matches_is_listed(key, fitting, other):
    one = flight(aircraft="A320", origin="OSL", destination="BER", stand="A1", seats=150)

    assert made([one], [standard(**{key: fitting})]).unmatched == []
    assert made([one], [standard(**{key: other})]).unmatched == [one]


def test_of_standards_for_one_task_the_first_that_matches_counts():
    wide = standard("wide", length=25, task="load", min_seats=200, length_per_seat=0.01)

    found = made([flight(seats=250), flight("XY2", seats=90)], [wide, standard()])

    assert times(found) == {"XY1-0708-load": ("09:30", 28), "XY2-0708-load": ("09:30", 20)}


def test_work_on_the_ground_fits_between_arrival_and_departure():
    standards = [
        standard("unload", 5, kind="arrival"),
        standard("clean", 10, kind="ground", end=-15),
        standard("guard", 0, None, kind="ground"),
    ]

    found = made([flight(arrival="09:00"), flight("XY2", "12:30", "12:00")], standards)

    assert [times(found)[f"XY1-0708-{name}"] for name in ("unload", "clean", "guard")] == [
        ("09:05", 20),
        ("09:10", 20),
        ("09:00", 60),
    ]
    assert [f"{t.last_start:%H:%M}" for t in found.scenario.tasks if "clean" in t.id] == [
        "09:25",
        "12:10",
    ]
    assert found.notes == ["XY2-0708: clean ends 15 minutes too late"]


def test_desks_follow_the_passengers():
    # 30 come in the first hour and 90 in the second, and a desk serves 30 an hour.
    desks = {"id": "in", "kind": "check_in", "start": -180, "end": -60, "service_rate": 30}

    found = made([flight(passengers=120)], [desks | {"profile": [1, 3]}])

    assert sorted(times(found).values()) == [("07:00", 120), ("08:00", 60), ("08:00", 60)]


def test_flights_share_their_desks_unless_each_has_its_own():
    desks = {"id": "in", "kind": "check_in", "start": -120, "end": -60, "service_rate": 30}
    flights = [flight(passengers=10), flight("XY2", passengers=10)]

    assert len(made(flights, [desks]).scenario.tasks) == 1
    assert len(made(flights, [desks | {"per_flight": True}]).scenario.tasks) == 2


def test_a_desk_with_fixed_hours_opens_on_each_day_and_may_close_after_midnight():
    desk = {"id": "info", "kind": "desk", "opens": "22:00", "closes": "01:00"}

    found = made([flight(), flight(departure="2013-07-09T10:00")], [desk])

    assert times(found) == {"0708-info": ("22:00", 180), "0709-info": ("22:00", 180)}


def test_the_horizon_holds_work_before_the_first_midnight():
    found = made([flight(departure="00:10")], [standard()]).scenario

    assert (str(found.first_day), found.days) == ("2013-07-07", 2)


def test_delays_move_tasks_but_keep_their_ids():
    flights = [flight(delay=25), flight("XY2", delay=-5), flight("XY3", cancelled=True)]

    found = made(flights, [standard()], delayed=True)

    assert times(found) == {"XY1-0708-load": ("09:55", 20), "XY2-0708-load": ("09:30", 20)}
    assert found.cancelled == flights[2:]


def test_a_new_schedule_replaces_the_old_one_s_tasks_and_keeps_the_planner_s():
    first = made([flight()], [standard()], tasks=[task("mine", "09:00", 5)])

    second = cpshift.make_tasks([flight("XY2")], first.scenario)

    assert list(times(second)) == ["mine", "XY2-0708-load"]


def test_all_that_is_wrong_with_the_flights_is_named():
    flights = [flight(stand="Z"), flight("XY2", stand="A", seats=9, source="f.csv, row 3")]

    with pytest.raises(cpshift.InputError) as caught:
        made(
            [*flights, flights[1].model_copy()],
            [standard(length_per_seat=1)],
            travel=travel([[0, 1], [1, 0]]),
        )

    for expected in [
        "its seats are missing",
        "'Z' is not in the travel",
        "row 3: flight XY2: it s",
    ]:
        assert expected in str(caught.value)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"length": None}, "length: is missing; a departure standard needs it"),
        ({"service_rate": 5}, "a departure standard has no use for it"),
        ({"latest_start": -31}, "-31 is too low for start, -30"),
    ],
)
def test_a_faulty_standard_is_refused(change, expected):
    with pytest.raises(cpshift.InputError, match=expected):
        scenario(standards=[standard() | change])
