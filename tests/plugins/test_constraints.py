"""Each built-in constraint, on a case whose optimum is plain."""

import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.model.problem import Problem
from cpshift.planning import Constraint
from support.build import LUNCH, routes, scenario, shift_type, solved, task, task_sets, travel

SHORT = shift_type("short", length=240, cost=50)


def types_of(plan):
    return sorted(shift.type for shift in plan.shifts)


def test_a_plain_scenario_uses_no_constraint():
    problem = Problem(scenario([task("a", "09:00", 30, workers=3, qualifications=["q"])]))

    constraints = Plugins().provided("constraints", Constraint)

    assert len(constraints) >= 7
    assert [name for name, kind in constraints.items() if kind.applies(problem)] == []


def test_breaks_keep_their_gap():
    window = {"earliest": 60, "latest": 300, "length": 30}
    kind = shift_type(breaks=[window, window | {"gap_before": 120}])

    plan = solved(scenario([task("a", "09:00", 60)], [kind]))

    assert routes(plan) == [[("a", "09:00", 60), ("break", "10:00", 30), ("break", "12:30", 30)]]


def test_a_crew_moves_together():
    # Whoever does the long task is busy until 09:20, and that holds the short one back too.
    tasks = [
        task("first", "08:00", 80, workers=2),
        task("long", "09:00", 40, "10:00", crew="c"),
        task("short", "09:30", 30, "10:30", crew="c"),
    ]

    plan = solved(scenario(tasks, [shift_type(length=140)]))

    assert [route[1] for route in routes(plan)] == [("long", "09:20", 40), ("short", "09:50", 30)]


def test_crews_that_wait_for_each_other_do_not_hang():
    week = "2013-07-14T08:00"
    tasks = [task(name, "08:00", 2, week, workers=2) for name in "abc"]

    plan = solved(scenario(tasks, [shift_type(length=7 * 1440, days=["mon"])], days=7))

    assert task_sets(plan) == ["abc", "abc"]


def test_a_whole_team_is_paid_and_takes_other_work_along():
    tasks = [task("a", "09:00", 30, workers=2), task("b", "09:00", 30)]

    plan = solved(scenario(tasks, team_size=3))

    assert task_sets(plan) == ["a", "a", "b"]
    assert {shift.team for shift in plan.shifts} == {"T1"}


def test_a_team_finds_the_one_time_at_which_all_can_rest():
    tasks = [task("a", "11:00", 75, subcrew="s"), task("b", "12:45", 60, subcrew="s")]
    tasks += [task("c", "11:00", 60, subcrew="s")]

    plan = solved(scenario(tasks, [shift_type(breaks=[LUNCH | {"latest": 300}])], team_size=2))

    assert plan.unassigned == []
    assert all(("break", "12:15", 30) in route for route in routes(plan))


def test_a_desk_is_cut_where_the_break_falls():
    types = [shift_type(breaks=[LUNCH]), shift_type("relief", "11:00", 120, 20)]

    plan = solved(scenario([task("desk", "08:00", 480, min_split=30)], types))

    assert plan.cost.total == 100
    assert [len(route) for route in routes(plan)] == [3, 1]


def test_the_part_of_a_desk_that_no_shift_reaches_is_explained():
    plan = solved(scenario([task("desk", "07:50", 100, min_split=30)]))

    (left,) = plan.unassigned
    assert left.length == 10
    assert left.reason.startswith("no shift could ever do this")


def test_a_task_stays_whole_if_splitting_saves_nothing():
    tasks = [task("desk", "10:00", 120, min_split=10), task("a", "08:00", 60, workers=3)]

    plan = solved(scenario(tasks))

    assert cpshift.check_plan(scenario(tasks), plan).split_parts == 1


def test_overlap_saves_a_shift():
    tasks = [task("a", "09:00", 30, max_overlap=5), task("b", "09:27", 30, max_overlap=3)]

    assert task_sets(solved(scenario(tasks))) == ["ab"]


def test_the_timetable_has_no_more_overlap_than_it_must():
    # b could start at 09:25, but then nothing is gained; c needs it to be over by 09:58.
    tasks = [
        task("a", "09:00", 30, max_overlap=5, workers=2),
        task("b", "09:10", 30, "10:00", max_overlap=5, workers=2),
        task("c", "09:58", 30),
    ]

    plan = solved(scenario(tasks))

    assert [route[1] for route in routes(plan)] == [("b", "09:28", 30)] * 2


def test_at_equal_cost_the_plan_without_overlap_wins():
    tasks = [task(id, start, 30, max_overlap=5) for id, start in [("a", "09:00"), ("b", "09:26")]]
    tasks += [task("c", "08:40", 25)]

    assert task_sets(solved(scenario(tasks))) == ["a", "bc"]


def qualified(*names):
    return [
        task(name, f"{9 + at:02}:00", 30, qualifications=[name]) for at, name in enumerate(names)
    ]


@pytest.mark.parametrize(
    ("rules", "shifts"),
    [
        ({}, 1),
        ({"max_per_shift": 2}, 2),
        ({"max_per_shift": 1}, 3),
        ({"incompatible": [["p", "r"]]}, 2),
    ],
)
def test_qualifications_part_tasks(rules, shifts):
    assert len(solved(scenario(qualified(*"pqr"), qualifications=rules)).shifts) == shifts


def test_a_type_holds_only_the_qualifications_on_its_list():
    types = [shift_type("plain", cost=50, qualifications=["p"]), shift_type("skilled")]

    assert types_of(solved(scenario(qualified("p"), types))) == ["plain"]
    assert types_of(solved(scenario(qualified("p", "q"), types))) == ["skilled"]


def test_a_qualification_limit_is_worth_a_dearer_plan():
    types = [
        shift_type("am", length=120, cost=30),
        shift_type("pm", "10:00", 120, 30),
        shift_type(),
    ]
    tasks = [
        task(id, start, 30, qualifications=["q"]) for id, start in [("a", "09:00"), ("b", "11:00")]
    ]
    rules = {"limits": [{"qualification": "q", "max": 1}]}

    assert types_of(solved(scenario(tasks, types))) == ["am", "pm"]
    assert types_of(solved(scenario(tasks, types, qualifications=rules))) == ["day"]


def test_preferences_break_ties_but_never_cost_a_shift():
    rules = {"preferences": [{"qualifications": ["p", "q"], "preference": 0.1}]}
    other = task("x", "09:00", 30)

    assert task_sets(solved(scenario(qualified("p", "q"), qualifications=rules))) == ["pq"]
    assert task_sets(solved(scenario([*qualified("p", "q"), other], qualifications=rules))) == [
        "p",
        "qx",
    ]


@pytest.mark.parametrize(
    ("more", "because"),
    [
        ({"qualifications": {"max_per_shift": 1}}, "max_per_shift allows a shift only 1"),
        ({"qualifications": {"incompatible": [["p", "q"]]}}, "incompatible: p, q"),
        ({"types": [shift_type(qualifications=["p"])]}, "may hold its qualifications: p, q"),
        ({"travel": travel([[0, 90], [90, 0]])}, "with the trips from and to the depot"),
    ],
)
def test_reasons(more, because):
    case = scenario([task("a", "09:00", 30, qualifications=["p", "q"], location="A")], **more)

    reason = solved(case).unassigned[0].reason

    assert reason.startswith("no shift could ever do this, because")
    assert reason.endswith(because)


def test_a_task_that_is_not_worth_a_shift_is_only_not_placed():
    plan = solved(scenario([task("a", "09:00", 30)], penalties={"unassigned_minute": 1}))

    assert plan.unassigned[0].reason.startswith("not placed")


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        ({"shift_types": ["short"], "max": 1}, ["day", "day", "short"]),
        ({"shift_types": ["short"], "max_share": 0.7}, ["day", "short", "short"]),
        ({"shift_types": ["day"], "min": 2}, ["day", "day", "short"]),
        ({"shift_types": ["day"], "min": 4}, ["day"] * 4),
        ({"shift_types": ["day"], "min_share": 0.5}, ["day", "day", "short"]),
        ({"shift_types": ["day"], "min_share": 1}, ["day"] * 3),
        ({"shift_types": ["short"], "max": 0, "days": ["tue"]}, ["short"] * 3),
    ],
)
def test_shift_limits(limit, expected):
    tasks = [task("a", "09:00", 30, workers=3)]

    plan = solved(scenario(tasks, [SHORT, shift_type()], shift_limits=[{"id": "l", **limit}]))

    assert types_of(plan) == expected
    assert plan.cost.total == plan.cost.shifts


@pytest.mark.parametrize(("penalty", "total", "shifts"), [(500, 130, 2), (20, 70, 1)])
def test_an_empty_shift_lifts_a_share_s_cap_if_that_is_cheaper(penalty, total, shifts):
    case = scenario(
        [task("a", "09:00", 30)],
        [SHORT, shift_type("late", "14:00")],
        shift_limits=[{"id": "l", "shift_types": ["short"], "max_share": 0.5}],
        penalties={"shift_limit": penalty},
    )

    plan = solved(case)

    assert (plan.cost.total, len(plan.shifts)) == (total, shifts)


def test_shares_that_leave_no_room_for_a_third_type():
    types = [shift_type("x"), shift_type("y"), SHORT]
    limits = [{"id": id, "shift_types": [id], "min_share": 0.5} for id in "xy"]

    plan = solved(scenario([task("a", "09:00", 30, workers=3)], types, shift_limits=limits))

    assert types_of(plan) == ["x", "x", "y", "y"]
