"""Shared equipment. The properties in test_later_keys.py compare it with CP-SAT."""

import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.model.problem import Problem
from cpshift.search.parts import divide
from cpshift.search.windows import windows_of
from support.build import do, plan, routes, scenario, shift, solved, task

TUG = {"tug": 1}


def with_tugs(tasks, count=1, **more):
    return scenario(tasks, equipment=[{"id": "tug", "count": count}], **more)


def pushes(count, latest):
    return [task(f"p{n}", "10:00", 10, latest, equipment=TUG) for n in range(count)]


def starts(found):
    return sorted(start for route in routes(found) for name, start, _ in route if name[0] == "p")


def violations(site, *shifts):
    return cpshift.check_plan(site, plan(*shifts)).violations


def test_the_checker_names_the_time_and_the_holders():
    site = with_tugs(pushes(2, "10:20"))
    first = shift("S1", do("p0", "10:00", 10))

    (clash,) = violations(site, first, shift("S2", do("p1", "10:09", 10)))

    assert (clash.task, clash.shift) == ("p1", "S2")
    assert "10:09, 2 of the equipment tug are held (by p0, p1), but its count is 1" in clash.message
    assert violations(site, first, shift("S2", do("p1", "10:10", 10))) == []


def test_a_task_holds_it_once_whatever_its_seats():
    found = solved(
        with_tugs([task("p", "10:00", 10, workers=3, equipment=TUG), *pushes(1, "10:10")])
    )

    assert (starts(found), found.unassigned) == (["10:00"] * 3 + ["10:10"], [])


def test_a_split_task_keeps_it_between_its_parts():
    site = with_tugs([task("long", "09:00", 120, min_split=30, equipment=TUG), *pushes(1, None)])
    parts = shift("S1", do("long", "09:00", 30), do("long", "10:30", 30))

    assert [one.task for one in violations(site, parts, shift("S2", do("p0", "10:00", 10)))] == [
        "p0"
    ]


@pytest.mark.parametrize("strategy", ["lns", "auto", "exact"])
def test_tasks_on_different_shifts_take_turns(strategy):
    """Each push needs a qualification of its own, and a shift holds only one."""
    tasks = [one | {"qualifications": [one["id"]]} for one in pushes(6, "10:20")]

    found = solved(with_tugs(tasks, 2, qualifications={"max_per_shift": 1}), strategy=strategy)

    assert starts(found) == ["10:00", "10:00", "10:10", "10:10", "10:20", "10:20"]


def test_where_it_is_short_the_task_of_least_priority_is_left_and_told_why():
    tasks = [one | {"priority": 3 - n} for n, one in enumerate(pushes(3, "10:10"))]

    (left,) = solved(with_tugs(tasks)).unassigned

    assert left.task == "p2"
    assert left.reason.startswith("not placed: too little of the equipment tug is free: it is held")


def test_a_task_that_needs_more_than_there_is_can_never_be_done():
    (left,) = solved(with_tugs(pushes(1, None), count=0)).unassigned

    assert left.reason.endswith("because it needs 1 of the equipment tug, whose count is 0")


def test_improve_and_replan_mend_a_plan_that_holds_too_much():
    site = with_tugs(pushes(2, "10:10"))
    old = plan(shift("S1", do("p0", "10:00", 10)), shift("S2", do("p1", "10:00", 10)))

    improved = cpshift.improve(site, old, steps=100, verify=True)
    replanned = cpshift.replan(site, old, steps=100, verify=True).plan

    assert starts(improved) == starts(replanned) == ["10:00", "10:10"]


def test_the_report_has_the_peak():
    checker = Checker(with_tugs(pushes(3, "10:20"), count=3), Plugins())
    worked = plan(shift("S1", do("p0", "10:00", 10)), shift("S2", do("p1", "10:05", 10)))

    assert checker.gauges(checker.read(worked)) == [("tug at once", 2, 0, 3)]


def test_days_are_planned_apart_unless_a_tug_may_be_short_across_them():
    def parts(*more):
        days = [task(f"d{day}", f"2013-07-0{day}T09:00", 10, workers=100) for day in (8, 9)]
        return len(divide(Problem(with_tugs([*days, *more], days=2)), Plugins()).parts)

    morning = task("morning", "2013-07-09T07:00", 30, "2013-07-09T09:00", equipment=TUG)
    late = task("late", "15:00", 30, "2013-07-09T07:10", equipment=TUG)

    assert (parts(morning), parts(late), parts(morning, late)) == (2, 2, 1)


def test_tasks_that_compete_across_windows_of_time_keep_their_starts():
    tasks = [task("long", "08:30", 90, "10:00", min_split=30, equipment=TUG), *pushes(1, "11:00")]
    checker = Checker(with_tugs(tasks), Plugins())
    worked = plan(
        shift("S1", do("long", "09:00", 30)),
        shift("S2", do("long", "09:30", 60)),
        shift("S3", do("p0", "10:40", 10)),
    )

    windows = windows_of(checker, worked, 2, 0)

    kept = sorted(
        f"{t.start:%H:%M}" for w in windows for t in w.scenario.tasks if not t.latest_start
    )
    assert kept == ["09:00", "10:40"]


@pytest.mark.parametrize(
    ("stock", "words"),
    [
        (["tugs"], "tasks p0: equipment: 'tug' is not in the scenario's equipment; did you mean"),
        ([], "list it there with its count"),
        (["tug", "tug"], "2 entries have the id 'tug'"),
    ],
)
def test_every_need_names_one_entry_of_the_stock(stock, words):
    site = scenario(pushes(1, None), equipment=[{"id": name, "count": 1} for name in stock])

    with pytest.raises(cpshift.InputError, match=words):
        solved(site)
