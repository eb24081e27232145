"""Priorities, hard maximums, the price of travel, and tasks that end elsewhere.

The properties at the end combine them with equipment and with every other feature.
"""

import math
import warnings

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import cpshift
from cpshift.api.manager import Plugins
from cpshift.io.tables.settings import HOW_TO_READ
from cpshift.model.problem import Problem
from cpshift.planning import Constraint
from cpshift.planning.planner import Planner
from support.build import (
    LUNCH,
    data,
    do,
    plan,
    rest,
    routes,
    scenario,
    shift,
    shift_type,
    solved,
    task,
    task_sets,
    travel,
)
from support.oracle import optimum
from support.scenarios import with_later_keys

ONE_SHIFT = [{"id": "one", "max": 1, "hard": True}]
# A and B are each 5 minutes from the depot, and 20 from each other.
APART = travel([[0, 5, 5], [5, 0, 20], [5, 20, 0]])
TOW = task("tow", "09:00", 30, location="A", end_location="B")


def problems(content):
    with pytest.raises(cpshift.InputError) as error:
        cpshift.parse_scenario(content)
    return "\n".join(error.value.problems)


def designed(site):
    """With a curve that asks for nobody."""
    demand = {"step": 60, "curves": {"none": [0] * 24}}
    return cpshift.design(cpshift.parse_scenario(site.model_dump() | {"demand": demand}), steps=100)


def faults(site, *shifts):
    return [
        violation.constraint for violation in cpshift.check_plan(site, plan(*shifts)).violations
    ]


# Priority


@pytest.mark.parametrize("strategy", ["lns", "auto", "exact"])
@pytest.mark.parametrize(("priority", "left", "minutes"), [(3, "push", 30), (5, "clean", 40)])
def test_the_work_whose_weighted_minutes_are_fewer_is_left(strategy, priority, left, minutes):
    tasks = [task("clean", "08:20", 40), task("push", "08:30", 10, priority=priority)]
    site = scenario(tasks, shift_limits=ONE_SHIFT, penalties={"unassigned_minute": 100})

    found = solved(site, strategy=strategy)

    assert [item.task for item in found.unassigned] == [left]
    assert found.cost.total == 80 + 100 * minutes
    assert found.lower_bound == (None if strategy == "lns" else found.cost.total)


def test_a_low_priority_can_make_a_task_not_worth_a_shift():
    site = scenario([task("a", "09:00", 30, priority=0.5)], penalties={"unassigned_minute": 4})

    assert solved(site).cost.total == 60
    assert designed(site).cost.total == 60


@pytest.mark.parametrize("priority", [0, -1, "high", True])
def test_a_priority_is_a_number_above_zero(priority):
    assert "priority" in problems(data([task("a", "09:00", 30, priority=priority)]))


# Hard maximums


def test_a_hard_maximum_leaves_work_uncovered_where_a_priced_one_is_exceeded():
    tasks = [task("a", "09:00", 30), task("b", "09:00", 40)]
    priced = solved(scenario(tasks, shift_limits=[{"id": "one", "max": 1}]))
    site = scenario(tasks, shift_limits=ONE_SHIFT)

    found = solved(site)

    assert (task_sets(priced), task_sets(found)) == (["a", "b"], ["b"])
    assert found.unassigned[0].reason.endswith("the hard shift limit one allows no further shift")
    assert [v.constraint for v in cpshift.check_plan(site, priced).violations] == ["shift_limits"]
    assert task_sets(cpshift.improve(site, priced, steps=100, verify=True)) == ["b"]


def test_a_hard_share_is_met_with_a_dearer_type_however_low_the_penalty():
    site = scenario(
        [task("a", "09:00", 30, workers=4)],
        [shift_type("part", cost=10), shift_type("full")],
        shift_limits=[{"id": "half", "shift_types": ["part"], "max_share": 0.5, "hard": True}],
        penalties={"shift_limit": 0},
    )

    assert solved(site).cost.total == designed(site).cost.total == 180


def test_only_a_maximum_can_be_hard():
    assert "no maximum" in problems(data(shift_limits=[{"id": "x", "min": 1, "hard": True}]))


# The price of travel


@pytest.mark.parametrize("strategy", ["lns", "auto"])
@pytest.mark.parametrize(("price", "shifts", "minutes"), [(7.5, 1, 30), (8.5, 2, 20)])
def test_dear_travel_is_worth_another_shift(strategy, price, shifts, minutes):
    tasks = [task("a", "09:00", 30, location="A"), task("b", "11:00", 30, location="B")]

    found = solved(scenario(tasks, travel=APART | {"cost_per_minute": price}), strategy=strategy)

    assert (found.cost.shifts, found.cost.travel) == (80 * shifts, price * minutes)
    assert found.cost.total == 80 * shifts + price * minutes


def test_covering_work_comes_first_however_dear_travel_is():
    site = scenario([task("a", "09:00", 1, location="A")], travel=APART | {"cost_per_minute": 1e4})

    assert solved(site).unassigned == []


def test_column_generation_counts_the_travel():
    """With over 16 seats there is no exhaustive search. Each of 9 shifts does a and b."""
    tasks = [
        task(id, at, 30, location=id.upper(), workers=9)
        for id, at in [("a", "09:00"), ("b", "11:00")]
    ]

    found = cpshift.solve(scenario(tasks, travel=APART | {"cost_per_minute": 1}), steps=1000)

    assert found.cost.total == found.lower_bound == 9 * (80 + 30)


# Tasks that end elsewhere


@pytest.mark.parametrize(("place", "shifts"), [("B", 1), ("A", 2)])
def test_the_next_trip_starts_where_a_task_ends(place, shifts):
    site = scenario([TOW, task("next", "09:30", 10, location=place)], travel=APART)
    together = shift("S1", do("tow", "09:00", 30), do("next", "09:30", 10))

    assert len(solved(site).shifts) == shifts
    assert faults(site, together) == ["travel"] * (shifts - 1)


def test_a_break_is_taken_where_a_task_ends_and_rules_see_that():
    seen = []

    class Looks(cpshift.ShiftRule):
        name = "looks"

        def check(self, shift):
            trips = [(trip.origin, trip.destination) for trip in shift.trips]
            seen.append((shift.breaks[0].location, trips, [gap.travel for gap in shift.gaps]))
            return ()

    class Site:
        @cpshift.hookimpl
        def cpshift_rules(self):
            return [Looks]

    tasks = [TOW, task("next", "12:30", 10, location="B")]
    site = scenario(tasks, [shift_type(breaks=[LUNCH])], travel=APART, rules=[{"rule": "looks"}])
    worked = plan(shift("S1", do("tow", "09:00", 30), rest("12:00"), do("next", "12:30", 10)))

    assert cpshift.check_plan(site, worked, plugins=[Site()]).valid
    assert seen[-1] == ("B", [("depot", "A"), ("B", "B"), ("B", "depot")], [5, 0, 0, 5])


def test_a_tow_can_bring_a_worker_to_a_task_that_is_otherwise_out_of_reach():
    far = travel([[0, 5, 200], [5, 0, 200], [5, 200, 0]])

    found = solved(scenario([TOW, task("next", "09:30", 10, location="B")], travel=far))

    assert routes(found) == [[("tow", "09:00", 30), ("next", "09:30", 10)]]


@pytest.mark.parametrize(
    ("more", "words"), [({"end_location": "Z"}, "'Z'"), ({"min_split": 10}, "cannot be split")]
)
def test_an_end_location_is_a_known_place_and_not_for_split_tasks(more, words):
    assert words in problems(data([TOW | more], travel=APART))


# Files


@pytest.mark.parametrize("name", ["s.xlsx", "folder", "s.json"])
def test_every_key_survives_a_round_trip_beside_attributes_of_the_same_names(name, tmp_path):
    own = {"priority": 2.5, "equipment": {"tug": 1, "tow bar": 2}}
    site = scenario(
        [TOW | own | {"attributes": {"priority": "high", "equipment": "A320"}}],
        travel=APART | {"cost_per_minute": 0.25},
        shift_limits=ONE_SHIFT,
        equipment=[{"id": "tug", "count": 1}, {"id": "tow bar", "count": 2}],
        standards=[{"id": "tow", "start": 0, "length": 5, "end_location": "stand", **own}],
    )

    cpshift.save_scenario(site, tmp_path / name)

    with warnings.catch_warnings(action="error"):
        assert cpshift.load_scenario(tmp_path / name) == site


FIRST_RELEASE = ["format", "design.switching", *HOW_TO_READ]


@pytest.mark.parametrize(
    ("settings", "heading", "cell", "attributes"),
    [
        (dict.fromkeys(FIRST_RELEASE, ""), "priority", "3", {"priority": 3}),
        (dict.fromkeys(FIRST_RELEASE, ""), "equipment", "A320", {"equipment": "A320"}),
        (dict.fromkeys(FIRST_RELEASE, ""), "end_location", "B", {"end_location": "B"}),
        ({"attributes": "priority"}, "priority", "3", {"priority": 3}),
        ({}, "priority", "high", {"priority": "high"}),
        ({}, "equipment", "A320", {"equipment": "A320"}),
        ({}, "priority", "3", {}),
        (dict.fromkeys([*FIRST_RELEASE, "features"], ""), "priority", "3", {}),
    ],
)
def test_an_older_sheet_keeps_its_attribute(settings, heading, cell, attributes, tmp_path):
    rows = "".join(f"{name},{value}\n" for name, value in settings.items())
    (tmp_path / "settings.csv").write_text(f"setting,value\n{rows}")
    (tmp_path / "shift_types.csv").write_text("id,start,length,cost\nday,08:00,480,80\n")
    (tmp_path / "tasks.csv").write_text(
        f"id,start,length,{heading}\na,2013-07-08 09:00,30,{cell}\n"
    )

    with warnings.catch_warnings(record=True, action="always") as caught:
        (read,) = cpshift.load_scenario(tmp_path).tasks

    assert (read.attributes, read.priority) == (attributes, 1 if attributes else 3)
    assert any("as an attribute" in str(one.message) for one in caught) == bool(attributes)


def test_standards_give_the_keys_to_their_tasks(tmp_path):
    own = {"priority": 4, "equipment": {"chair": 1}, "location": "A", "end_location": "stand"}
    site = scenario(
        travel=APART,
        equipment=[{"id": "chair", "count": 3}],
        standards=[{"id": "assist", "start": -40, "length": 20, **own}],
    )
    (tmp_path / "flights.csv").write_text("flight,departure,stand\nXY1,2013-07-08 10:00,B\n")

    (made,) = cpshift.make_tasks(
        cpshift.load_flights(tmp_path / "flights.csv"), site
    ).scenario.tasks

    assert (made.priority, made.equipment, made.end_location) == (4, {"chair": 1}, "B")


# Other commands

# One person can do the tow and what follows at B, or else the longer cleaning.
ALL_KEYS = data(
    [
        TOW | {"priority": 5, "equipment": {"tug": 1}, "attributes": {"flight": "XY1-0708"}},
        task("next", "09:30", 10, location="B", attributes={"flight": "XY2-0708"}),
        task("clean", "09:00", 60),
    ],
    travel=APART | {"cost_per_minute": 2},
    equipment=[{"id": "tug", "count": 1}],
    shift_limits=ONE_SHIFT,
    penalties={"unassigned_minute": 100},
    staff=[{"id": "P1"}, {"id": "P2"}],
)


@pytest.mark.parametrize("command", ["solve", "staff", "improve", "replan", "robust"])
def test_all_keys_hold_together(command):
    site, old = cpshift.parse_scenario(ALL_KEYS), plan(shift("S1", do("clean", "09:00", 60)))
    options = {"steps": 200, "verify": True}
    searches = {
        "solve": lambda: cpshift.solve(site, **options),
        "staff": lambda: cpshift.solve(site, with_staff=True, **options),
        "improve": lambda: cpshift.improve(site, old, **options),
        "replan": lambda: cpshift.replan(site, old, **options).plan,
        "robust": lambda: cpshift.make_robust(site, cpshift.solve(site, **options), steps=50),
    }

    found = searches[command]()

    assert (task_sets(found), found.cost.total) == (["nexttow"], 80 + 2 * 10 + 100 * 60)


def test_a_replay_starts_each_trip_where_a_task_ends_and_names_the_equipment(tmp_path):
    site = cpshift.parse_scenario(ALL_KEYS)
    worked = plan(shift("S1", do("tow", "09:00", 30), do("next", "09:30", 10)))
    (tmp_path / "flights.csv").write_text(
        "flight,departure,delay\nXY1,2013-07-08 10:00,7\nXY2,2013-07-08 10:30,0\n"
    )

    found = cpshift.simulate(site, worked, cpshift.load_flights(tmp_path / "flights.csv"))

    assert found.knock_on == 7
    assert found.notes[0].startswith("feature equipment does not apply to the replay")


def test_the_duty_sheet_says_where_a_task_ends(tmp_path):
    worked = plan(shift("S1", do("tow", "09:00", 30), person="P1"))

    cpshift.write_duty_sheets(cpshift.parse_scenario(ALL_KEYS), worked, tmp_path / "sheets.html")

    assert "A to B" in (tmp_path / "sheets.html").read_text(encoding="utf-8")


# Properties


@given(with_later_keys(), st.integers(0, 9))
def test_every_step_is_valid_and_priced_as_the_checker_prices_it(site, seed):
    found = solved(site, steps=40, seed=seed)

    verdict = cpshift.check_plan(site, found)
    assert (verdict.violations, verdict.cost) == ([], found.cost)


@given(with_later_keys(tiny=True))
def test_exhaustive_search_finds_what_cp_sat_finds_and_no_bound_is_above_it(site):
    from cpshift.columns import curve_bound
    from cpshift.runtime.budget import Budget

    constraints = list(Plugins().provided("constraints", Constraint).values())
    planner = Planner(Problem(site), constraints, seed=0)
    proven = planner.optimise(math.inf, failures=300_000)
    assume(proven and (expected := optimum(site)) is not None)

    verdict = cpshift.check_plan(site, planner.plan())
    assert (verdict.violations, verdict.cost.total) == ([], expected)
    assert curve_bound(Problem(site), Budget(1000)) <= expected
    assert cpshift.solve(site, steps=600).lower_bound <= expected
