"""Scenarios small enough to solve by hand, each aimed at one trap."""

from datetime import timedelta

import pytest

import cpshift
from support.build import LUNCH, routes, scenario, shift_type, solved, task, task_sets, travel


def test_a_fixed_task_across_a_fixed_break_is_beyond_any_shift():
    plan = solved(scenario([task("a", "11:50", 20)], [shift_type(breaks=[LUNCH])]))

    assert plan.shifts == []
    assert plan.unassigned[0].reason == (
        "no shift could ever do this, because it leaves no room for the breaks of any shift type"
        " that could take it"
    )


def test_a_fixed_task_across_a_fixed_break_takes_the_dearer_type():
    types = [shift_type(breaks=[LUNCH]), shift_type("late", "09:00", cost=90, breaks=[LUNCH])]

    plan = solved(scenario([task("a", "11:50", 20)], types))

    assert routes(plan) == [[("a", "11:50", 20), ("break", "13:00", 30)]]
    assert plan.cost.total == 90


def test_twenty_shift_types_and_one_task_open_one_shift():
    # Later types are cheaper, and the one at 10:00 is the last that is there in time.
    types = [shift_type(f"at{hour}", f"{hour:02}:00", 240, 60 - hour) for hour in range(20)]

    plan = solved(scenario([task("a", "10:30", 30)], types))

    assert [shift.type for shift in plan.shifts] == ["at10"]


def test_ten_splittable_hours_need_two_eight_hour_shifts():
    types = [shift_type("early", "06:00"), shift_type("late", "12:00")]

    plan = solved(scenario([task("desk", "08:00", 600, min_split=60)], types))

    (first,), (second,) = (shift.activities for shift in plan.shifts)
    assert plan.cost.total == 160
    assert first.length + second.length == 600
    assert second.start == first.start + timedelta(minutes=first.length)


@pytest.mark.parametrize(("count", "total", "shifts"), [(7, 70, 0), (9, 80, 1)])
def test_small_tasks_pay_for_a_shift_only_together(count, total, shifts):
    tasks = [task(f"t{n}", f"08:{n * 6:02}", 5) for n in range(count)]

    plan = solved(scenario(tasks, penalties={"unassigned_minute": 2}))

    assert (plan.cost.total, len(plan.shifts)) == (total, shifts)


def test_a_detour_can_beat_the_direct_trip():
    # B is an hour from the depot, but ten minutes by way of A.
    minutes = [[0, 5, 60], [5, 0, 5], [5, 5, 0]]
    tasks = [task("a", "08:05", 5, "15:00", location="A"), task("b", "08:15", 30, location="B")]

    plan = solved(scenario(tasks, travel=travel(minutes)))

    assert routes(plan) == [[("a", "08:05", 5), ("b", "08:15", 30)]]


def test_two_tasks_that_are_each_impossible_alone_go_together():
    # The only short way round is depot, A, B, depot.
    minutes = [[0, 5, 900], [900, 0, 5], [5, 900, 0]]
    tasks = [task("a", "09:00", 30, location="A"), task("b", "10:00", 30, location="B")]

    assert task_sets(solved(scenario(tasks, travel=travel(minutes)))) == ["ab"]


def test_a_task_before_the_break_can_shorten_the_trip_after_it():
    minutes = [[0, 20, 20], [20, 0, 20], [20, 20, 0]]
    tasks = [
        task("a", "10:00", 30, location="A"),
        task("b", "11:30", 30, location="B"),
        task("c", "12:30", 30, location="B"),  # needs the break to be taken at B
    ]

    plan = solved(scenario(tasks, [shift_type(breaks=[LUNCH])], travel=travel(minutes)))

    assert task_sets(plan) == ["abc"]


def test_a_task_at_one_on_the_first_day_goes_to_the_night_before():
    plan = solved(scenario([task("a", "01:00", 30)], [shift_type("night", "22:00")]))

    assert [str(shift.day) for shift in plan.shifts] == ["2013-07-07"]


@pytest.mark.parametrize(
    ("day", "hours", "ends", "break_at"),
    [
        ("2013-03-30", {"length": 480}, "2013-03-31T07:00:00+02:00", "2013-03-31T04:00:00+02:00"),
        ("2013-10-26", {"length": 480}, "2013-10-27T05:00:00+01:00", "2013-10-27T02:00:00+01:00"),
        ("2013-03-30", {"end": "06:00"}, "2013-03-31T06:00:00+02:00", "2013-03-31T04:00:00+02:00"),
        ("2013-10-26", {"end": "06:00"}, "2013-10-27T06:00:00+01:00", "2013-10-27T02:00:00+01:00"),
    ],
)
def test_a_night_shift_over_each_clock_change(day, hours, ends, break_at):
    five_hours_in = {"earliest": 300, "latest": 300, "length": 30}
    night = {"id": "night", "start": "22:00", "cost": 80, "breaks": [five_hours_in], **hours}
    tasks = [task("a", f"{day}T23:00", 240)]  # runs into the change, and up to the break

    plan = solved(scenario(tasks, [night], first_day=day, timezone="Europe/Berlin"))

    (shift,) = plan.shifts
    assert shift.end.isoformat() == ends
    assert shift.activities[1].start.isoformat() == break_at
    assert plan.unassigned == []


@pytest.mark.parametrize("strategy", ["lns", "auto"])
def test_no_tasks_need_no_shifts(strategy):
    plan = cpshift.solve(scenario(), strategy=strategy)

    assert (plan.shifts, plan.cost.total) == ([], 0)


def test_no_shift_on_any_day_leaves_the_work_uncovered():
    plan = solved(scenario([task("a", "09:00", 10)], [shift_type(days=["sat"])]))

    assert plan.unassigned[0].reason.endswith("no shift type is on duty at that time")
    assert plan.cost.total == 10 * 25 * 80


def test_a_family_gives_the_shortest_shift_that_will_do():
    family = shift_type(
        "flex", "06:00", 240, 10, latest_start="12:00", max_length=600, step=30, cost_per_hour=8
    )

    plan = solved(scenario([task("a", "09:10", 20), task("b", "13:50", 20)], [family]))

    assert [f"{shift.start:%H:%M}-{shift.end:%H:%M}" for shift in plan.shifts] == ["09:00-14:30"]
    assert plan.cost.total == 10 + 5.5 * 8


@pytest.mark.parametrize("cost", [0, 0.004, 88.55, 7e9])
def test_covering_work_comes_first_in_any_currency(cost):
    types = [shift_type("dear", cost=cost * 1.001), shift_type(cost=cost)]

    plan = solved(scenario([task("a", "09:00", 1)], types))

    assert (plan.cost.total, plan.unassigned) == (cost, [])
