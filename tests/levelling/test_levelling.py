from collections import Counter
from datetime import timedelta
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpshift
from support.build import ROOT, scenario, task, travel
from support.scenarios import scenarios


def starts(found):
    return {one.id: f"{one.start:%H:%M}" for one in found.scenario.tasks}


def test_a_movable_task_leaves_the_peak():
    tasks = [
        task("a", "09:00", 60, workers=2),
        task("b", "08:00", 60),
        task("c", "08:00", 30, "10:00"),
    ]

    found = cpshift.level(scenario(tasks), step=60, steps=200)

    assert starts(found)["c"] == "10:00"
    assert (found.most_tours, found.after, found.lower_bound) == (2, 330, 330)
    assert found.scenario.demand.curves["general"][7:12] == [0, 1, 2, 1, 0]


def test_travel_counts_and_each_qualification_can_have_its_curve():
    tasks = [
        task("a", "09:00", 60, location="A", qualifications=["tug", "fuel"]),
        task("b", "12:00", 30),
    ]

    found = cpshift.level(
        scenario(tasks, travel=travel([[0, 10], [10, 0]])), by_qualification=True, steps=9
    )

    assert found.after == 10 + 60 + 10 + 30
    assert {name: sum(one) for name, one in found.scenario.demand.curves.items()} == {
        "fuel+tug": 5,
        "general": 3,
    }


@settings(max_examples=30)
@given(
    st.lists(
        st.tuples(st.integers(0, 6), st.integers(0, 4), st.integers(1, 4), st.integers(1, 2)),
        min_size=1,
        max_size=4,
    )
)
def test_against_every_choice_of_starts(shapes):
    tasks = [
        task(f"t{n}", f"09:{first:02}", length, f"09:{first + slack:02}", workers=workers)
        for n, (first, slack, length, workers) in enumerate(shapes)
    ]
    loads = [
        Counter(
            m
            for start, (_, _, length, n) in zip(choice, shapes, strict=True)
            for m in [*range(start, start + length)] * n
        )
        for choice in product(*(range(first, first + slack + 1) for first, slack, _, _ in shapes))
    ]

    found = cpshift.level(scenario(tasks), steps=400)

    fewest = min(max(load.values()) for load in loads)
    squares = [(max(load.values()), sum(n * n for n in load.values())) for load in loads]
    assert found.lower_bound <= min(total for _, total in squares)
    assert (found.most_tours, found.after) == min(pair for pair in squares if pair[0] == fewest)


@settings(max_examples=30)
@given(scenarios())
def test_with_every_feature_the_result_is_a_scenario_with_legal_starts(case):
    found = cpshift.level(case, steps=30)

    verdict = cpshift.check_plan(found.tour_scenario, found.tours)
    assert (verdict.violations, verdict.unassigned) == ([], [])
    assert found.lower_bound <= found.after <= found.before
    for old, new in zip(
        case.tasks, cpshift.parse_scenario(found.scenario.model_dump()).tasks, strict=True
    ):
        assert timedelta() <= new.start - old.start <= old.last_start - old.start


def test_a_real_day_gets_flatter_and_both_design_and_solve_take_the_result():
    found = cpshift.level(
        cpshift.load_scenario(ROOT / "scenarios" / "service-day.json.gz"), steps=1500
    )

    designed, solved = (
        cpshift.design(found.scenario, steps=1),
        cpshift.solve(found.scenario, steps=0),
    )

    assert found.after < 0.97 * found.before
    assert (designed.cost.under, designed.unassigned, solved.unassigned) == (0, [], [])


def test_a_rule_is_named_as_left_out():
    case = scenario([task("a", "09:00", 5)], rules=[{"rule": "max_travel", "minutes": 5}])

    with pytest.warns(cpshift.InputWarning, match="rule max_travel does not apply to tours"):
        cpshift.level(case, steps=1)
