import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.model.problem import Problem
from cpshift.search.parts import divide
from support.build import scenario, shift_type, task

DAYS = ["2013-07-08", "2013-07-09", "2013-07-10"]
TYPES = [shift_type(), shift_type("short", length=240, cost=45)]


def three_days(types=TYPES, **more):
    """Each day has 105 seats, in three hours of 35."""
    tasks = [
        task(f"{day}-{hour}", f"{day}T{hour}:00", 60, workers=35)
        for day in DAYS
        for hour in ("09", "10", "11")
    ]
    return scenario(tasks + more.pop("tasks", []), types, days=3, **more)


def shape(case):
    parts, exact = divide(Problem(case), Plugins())
    return [len(part.tasks) for part in parts], exact


def test_days_that_no_shift_spans_are_independent():
    assert shape(three_days()) == ([3, 3, 3], True)


@pytest.mark.parametrize(
    "more",
    [
        {"types": [*TYPES, shift_type("long", length=1800, days=["mon"])]},
        {"shift_limits": [{"id": "l", "days": ["mon", "tue"], "max": 500}]},
        {"qualifications": {"limits": [{"qualification": "q", "days": DAYS[:2], "max": 5}]}},
    ],
)
def test_what_connects_two_days_joins_them(more):
    assert shape(three_days(**more)) == ([6, 3], True)


def test_a_crew_or_a_window_across_days_joins_them():
    crew = [task(f"c{n}", f"{DAYS[n]}T09:00", 30, crew="c") for n in (0, 1)]

    assert shape(three_days(tasks=crew)) == ([8, 3], True)
    assert shape(three_days(tasks=[task("w", "09:00", 30, f"{DAYS[1]}T09:00")])) == ([7, 3], True)


def test_the_parts_plans_and_bounds_add_up():
    plan = cpshift.solve(three_days(), time_limit=60)

    assert plan.cost.total == plan.lower_bound == 3 * 35 * 45
    assert [shift.id for shift in plan.shifts] == [f"S{n}" for n in range(1, 106)]


def test_a_share_of_the_whole_week_is_bounded_on_the_whole_week():
    # A day alone may have 17 short shifts of 35; the three days together may have 52 of 105.
    case = three_days(shift_limits=[{"id": "l", "shift_types": ["short"], "max_share": 0.5}])

    plan = cpshift.solve(case, steps=30_000)

    assert shape(case) == ([3, 3, 3], False)
    assert plan.lower_bound <= plan.cost.total == 52 * 45 + 53 * 80


def test_work_that_no_shift_reaches_is_still_explained():
    plan = cpshift.solve(three_days(tasks=[task("night", "02:00", 30)]), steps=30)

    assert [(item.task, item.reason[:8]) for item in plan.unassigned] == [("night", "no shift")]


def test_improve_keeps_a_start_that_no_part_can_beat():
    case = three_days()
    start = cpshift.solve(case, time_limit=60)
    renamed = [shift.model_copy(update={"id": f"my-{shift.id}"}) for shift in start.shifts]

    again = cpshift.improve(case, start.model_copy(update={"shifts": renamed}), steps=30)

    assert again.shifts == renamed


def test_two_workers_repeat_a_counted_run():
    first, second = (cpshift.solve(three_days(), steps=300, workers=2) for _ in range(2))

    assert first.shifts == second.shifts


class AboutOneTask(cpshift.ShiftRule):
    name = "about_one_task"
    task: str

    def check(self, shift):
        return ()

    def problems(self, scenario):
        return [] if any(one.id == self.task for one in scenario.tasks) else ["no such task"]


class Plugin:
    @cpshift.hookimpl
    def cpshift_rules(self):
        return [AboutOneTask]


def test_a_rule_may_name_work_that_only_one_part_has():
    case = three_days(rules=[{"rule": "about_one_task", "task": f"{DAYS[0]}-09"}])

    assert cpshift.solve(case, steps=30, plugins=[Plugin()]).unassigned == []
