"""Properties that hold for every scenario, whatever features it combines."""

import math

from hypothesis import assume, example, given
from hypothesis import strategies as st

import cpshift
from cpshift.api.manager import Plugins
from cpshift.model.problem import Problem
from cpshift.planning import Constraint
from cpshift.planning.planner import Planner
from cpshift.testing import rule_sets
from cpshift_rules import cpshift_rules
from support import build
from support.build import solved
from support.oracle import optimum
from support.scenarios import scenarios

# These name a place or a shift type, which the random scenarios lack.
LEFT_OUT = ("canteen_breaks", "no_lone_trainees", "supervisor_ratio")
LIBRARY = [r for r in cpshift_rules() if r.name not in LEFT_OUT]
CONSTRAINTS = list(Plugins().provided("constraints", Constraint).values())


@given(scenarios(), st.integers(0, 9))
def test_every_step_is_valid_and_priced_as_the_checker_prices_it(scenario, seed):
    plan = solved(scenario, steps=40, seed=seed)

    verdict = cpshift.check_plan(scenario, plan)
    assert verdict.violations == []
    assert verdict.cost == plan.cost
    assert all(item.reason for item in plan.unassigned)


# Neither task can be done alone, since the only short way round is depot, A, B, depot.
ONE_WAY = build.scenario(
    [build.task("a", "08:02", 2, location="A"), build.task("b", "08:06", 2, location="B")],
    [build.shift_type(length=12)],
    travel=build.travel([[0, 1, 9], [9, 0, 1], [1, 9, 0]]),
)


@given(scenarios(tiny=True))
@example(ONE_WAY)
def test_exhaustive_search_finds_what_cp_sat_finds(scenario):
    planner = Planner(Problem(scenario), CONSTRAINTS, seed=0)
    proven = planner.optimise(math.inf, failures=300_000)
    assume(proven and (expected := optimum(scenario)) is not None)

    verdict = cpshift.check_plan(scenario, planner.plan())
    assert verdict.violations == []
    assert verdict.cost.total == expected


@given(scenarios())
def test_work_that_no_shift_could_ever_do_is_never_done(scenario):
    poor = cpshift.solve(scenario, steps=0)
    cheap_shifts = scenario.model_copy(
        update={"shift_limits": [], "penalties": type(scenario.penalties)()}
    )
    assume(not any(limit.min_share for limit in scenario.shift_limits))
    rich = cpshift.solve(cheap_shifts, steps=300)

    left = {(item.task, item.seat) for item in rich.unassigned}
    for item in poor.unassigned:
        assert not item.reason.startswith("no shift could") or (item.task, item.seat) in left


@given(scenarios())
def test_improve_never_returns_a_worse_plan(scenario):
    start = cpshift.solve(scenario, steps=200, seed=1)

    better = cpshift.improve(scenario, start, steps=10, seed=2, verify=True)

    assert cpshift.check_plan(scenario, better).rank <= cpshift.check_plan(scenario, start).rank


@given(scenarios(), st.data())
def test_improve_repairs_any_damage(scenario, data):
    shifts = cpshift.solve(scenario, steps=20).model_dump(by_alias=True)["shifts"]
    activities = [activity for shift in shifts for activity in shift["activities"]]
    assume(activities)
    for _ in range(data.draw(st.integers(1, 4))):
        shift, activity = data.draw(st.sampled_from(shifts)), data.draw(st.sampled_from(activities))
        other = data.draw(st.sampled_from(activities))
        match data.draw(st.integers(0, 6)):
            case 0:
                shift["activities"].append(activity)
            case 1:
                activity["start"] = other["start"]
            case 2:
                activity["length"] = other["length"] + 1
            case 3:
                shift["type"] = data.draw(st.sampled_from(["k0", "k1", "none"]))
            case 4:
                shift["team"] = data.draw(st.sampled_from([None, "T1"]))
            case 5:
                activity["seat"] = data.draw(st.integers(0, 3))
            case _:
                shift["activities"].reverse()

    repaired = cpshift.improve(
        scenario, cpshift.parse_plan({"shifts": shifts}), steps=10, verify=True
    )

    assert cpshift.check_plan(scenario, repaired).violations == []


@given(scenarios(), rule_sets(*LIBRARY), st.integers(0, 9))
def test_site_rules_work_with_every_feature(scenario, rules, seed):
    uses = [{"rule": rule.name, **rule.model_dump(mode="json")} for rule in rules]
    scenario = cpshift.parse_scenario(scenario.model_dump() | {"rules": uses})
    try:
        plan = solved(scenario, steps=20, seed=seed)
    except cpshift.NoPlanError:
        # Only the empty shifts that a minimum calls for can make every plan unlawful.
        assert any(limit.min for limit in scenario.shift_limits)
        return

    better = cpshift.improve(scenario, plan, steps=5, verify=True)

    assert cpshift.check_plan(scenario, better).rank <= cpshift.check_plan(scenario, plan).rank
