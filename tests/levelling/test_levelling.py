from collections import Counter
from datetime import timedelta
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import BaseModel

import cpshift
from cpshift.features import Feature
from cpshift.planning import Constraint
from cpshift.runtime import pacing, portfolio, run
from cpshift.search import construction
from support.build import ROOT, data, scenario, task, travel
from support.constraints import LateStart, Offering, TwoTasks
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


@pytest.mark.filterwarnings("ignore:.* does not apply to tours")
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


def test_limits_on_shifts_are_named_as_left_out():
    case = scenario([task("a", "09:00", 5)], shift_limits=[{"id": "few", "max": 0}])

    with pytest.warns(cpshift.InputWarning, match="shift_limits does not apply to tours"):
        cpshift.level(case, steps=1)


class Fee(Feature):
    class Fields(BaseModel):
        fee: float = 0

    name = "fee"
    task_fields = Fields
    constraint = Constraint

    def check_shift(self, duty):
        raise AssertionError("a tour is no shift")


class Fees:
    @cpshift.hookimpl
    def cpshift_features(self):
        return [Fee]


def test_a_site_s_feature_is_named_as_left_out_and_its_fields_stay():
    case = cpshift.parse_scenario(data([task("a", "09:00", 5, fee=3)]), plugins=[Fees()])

    with pytest.warns(cpshift.InputWarning, match="feature fee does not apply to tours"):
        found = cpshift.level(case, steps=9, plugins=[Fees()])

    assert found.scenario.tasks[0].fee == 3


def test_switching_a_feature_off_does_not_load_its_plugin_again():
    asked = []

    class Counting:
        @cpshift.hookimpl
        def cpshift_features(self):
            asked.append(self)
            return [Fee]

    cpshift.level(scenario([task("a", "09:00", 5)]), steps=1, plugins=[Counting()])

    assert len(asked) == 1


def test_constraint_plugins_hold_on_tours():
    tasks = [task("a", "09:00", 30, "10:00"), task("b", "10:00", 30), task("c", "11:00", 30)]

    late = cpshift.level(scenario(tasks), steps=50, plugins=[Offering(LateStart)])
    short = cpshift.level(scenario(tasks), steps=50, plugins=[Offering(TwoTasks)])

    assert (starts(late)["a"], short.most_tours) == ("10:00", 2)


def test_a_task_that_a_constraint_plugin_forbids_is_named():
    with pytest.raises(cpshift.NoPlanError, match=r"no tour for task a: .*FromTen"):
        cpshift.level(scenario([task("a", "09:00", 5)]), steps=1, plugins=[Offering(LateStart)])


PEAK = scenario(
    [task("a", "09:00", 60, workers=2), task("b", "08:00", 60), task("c", "08:00", 30, "10:00")]
)


def test_progress_and_drafts_go_on_while_the_workload_is_flattened(monkeypatch):
    monkeypatch.setattr(pacing, "_REST", 0)
    for module in (portfolio, run):
        monkeypatch.setattr(module, "REPORT_EVERY", 0)
    seen, drafts = [], []
    # They overlap by 10 minutes if c starts as early as it can, and by 5 at its latest start.
    case = scenario([task("b", "08:10", 50), task("c", "08:00", 20, "08:55")])

    found = cpshift.level(
        case,
        steps=2000,
        on_progress=seen.append,
        on_result=drafts.append,
        stop=lambda: any(one.after == 80 for one in drafts),
    )

    assert (seen[-1].cost, found.before, found.after) == (80, 90, 80)
    assert [one.fraction for one in seen] == sorted(one.fraction for one in seen)
    assert starts(drafts[-1])["c"] == "08:55"


def test_a_plugin_object_reaches_other_workers_without_its_features():
    case = cpshift.parse_scenario(PEAK.model_dump(), plugins=[Fees()])

    assert cpshift.level(case, steps=100, workers=2, plugins=[Fees()]).after == 330


CROWD = scenario([task("a", "09:00", 10, workers=20)])


def test_without_tours_in_time_there_is_an_error(monkeypatch):
    monkeypatch.setattr(construction, "_GRACE", -1)

    with pytest.raises(cpshift.NoPlanError, match="allow more time"):
        cpshift.level(CROWD, time_limit=0)


def test_first_tours_may_take_more_than_their_share_of_the_time(monkeypatch):
    monkeypatch.setattr(construction, "_GRACE", -400)  # the share is 300 seconds

    assert cpshift.level(CROWD, steps=1, time_limit=1000).most_tours == 20
