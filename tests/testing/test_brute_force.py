"""Brute force, on optima that can be worked out by hand, and against a CP-SAT model."""

import math

from hypothesis import assume, given, settings

import cpshift
from cpshift.testing.brute_force import brute_force
from support.build import scenario, shift_type, task
from support.oracle import optimum
from support.scenarios import scenarios

TWO = [task("a", "09:00", 60), task("b", "10:00", 60, latest="10:30")]


def test_a_task_moves_within_its_window_to_obey_a_rule():
    rule = {"rule": "recovery", "after": "a", "minutes": 30}

    assert brute_force(scenario(TWO, rules=[rule])).cost == 80
    assert brute_force(scenario(TWO, rules=[rule | {"minutes": 31}])).cost == 160
    assert brute_force(scenario(TWO, rules=[rule | {"minutes": 31, "weight": 5}])).cost == 85


def test_a_task_is_cut_where_a_rule_needs_it():
    hall = task("hall", "08:00", 360, min_split=60, workers=2)
    case = scenario([hall], rules=[{"rule": "max_continuous_work", "minutes": 180}])

    best = brute_force(case, grid=60, most_parts=2)

    assert (best.cost, best.is_complete) == (320, True)  # each of two seats is handed over once
    assert cpshift.check_plan(case, best.plan).valid


def test_an_empty_shift_is_added_for_a_plan_rule():
    types = [shift_type(), shift_type("boss", cost=100, qualifications=[])]
    rule = {"rule": "supervisor_ratio", "supervisors": ["boss"], "per": 2}
    case = scenario([task("a", "09:00", 60, qualifications=["fuel"])], types, rules=[rule])

    assert brute_force(case).cost == 180
    assert brute_force(case, most_empty=0).cost == 60 * 25 * 100  # the task is left uncovered


def test_it_says_when_there_is_no_lawful_plan_and_when_it_gave_up():
    needed = {"shift_limits": [{"id": "one", "min": 1}]}
    impossible = scenario(TWO, rules=[{"rule": "max_starts", "limit": 0}], **needed)

    assert brute_force(impossible, most_empty=0) == (None, math.inf, True)
    assert not brute_force(scenario(TWO), effort=1).is_complete


@settings(max_examples=20)
@given(scenarios(tiny=True))
def test_on_a_grid_of_single_minutes_it_finds_what_cp_sat_finds(case):
    best = brute_force(case, grid=1, most_empty=2, effort=3000)
    assume(best.is_complete and (expected := optimum(case)) is not None)

    assert best.cost == expected
