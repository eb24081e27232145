"""Plan rules inside the search, held to the checker."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpshift
from cpshift import PlanRule
from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.model.problem import Problem
from cpshift.planning.planner import Planner
from support.build import scenario, shift_type, solved, task
from support.plan_rules import COMPILED, PLUGINS, SHAPES, TIED
from support.scenarios import scenarios


def uses(kinds=("declared",), shapes=SHAPES, most=3):
    use = {
        "rule": st.sampled_from(kinds),
        "shape": st.sampled_from(sorted(shapes)),
        "number": st.integers(1, 3),
        "weight": st.sampled_from([None, None, 0.5, 40]),
    }
    return st.lists(st.fixed_dictionaries(use), min_size=1, max_size=most)


def under(case, rules):
    return cpshift.parse_scenario(case.model_dump() | {"rules": rules})


@pytest.mark.parametrize("shape", SHAPES)
def test_a_limit_is_compiled_if_it_is_a_sum_over_fixed_data(shape):
    rules = [{"rule": "declared", "shape": shape, "number": 1}]
    case = scenario([task("t1", "09:00", 30, "10:00", workers=2)], rules=rules)

    planner = Planner(Problem(case), [], 0, bind_rules(case, Plugins.of(PLUGINS)))

    assert (planner.rules.plan_rules._checks is None) == (shape in COMPILED | TIED)


@settings(max_examples=20)
@given(scenarios(), uses(("declared", "declared", "checked")), st.integers(0, 9))
def test_the_search_and_the_checker_agree_after_every_step(case, rules, seed):
    case = under(case, rules)
    try:
        plan = solved(case, steps=20, seed=seed, plugins=PLUGINS)
    except cpshift.NoPlanError:
        # Only the empty shifts that a minimum calls for can make every plan unlawful.
        assert any(limit.min for limit in case.shift_limits)
        return

    better = cpshift.improve(case, plan, steps=5, verify=True, plugins=PLUGINS)

    before, after = (cpshift.check_plan(case, one, plugins=PLUGINS) for one in (plan, better))
    assert after.valid
    assert after.rank <= before.rank


def full_day(workers, *rules):
    tasks = [
        task(name, start, 120, workers=workers) for name, start in [("a", "08:00"), ("b", "14:00")]
    ]
    lunch = [{"earliest": 180, "latest": 300, "length": 30}]
    return scenario(tasks, [shift_type(breaks=lunch)], rules=list(rules))


@pytest.mark.parametrize("kind", ["declared", "checked"])
@pytest.mark.parametrize(("shape", "number"), [("share on break", 1), ("breaks at once", 2)])
def test_breaks_that_only_just_fit_are_taken_in_turn(kind, shape, number):
    case = full_day(10, {"rule": kind, "shape": shape, "number": number})

    assert solved(case, steps=200, plugins=PLUGINS).cost.total == 800


def test_a_declared_limit_is_met_as_tasks_are_first_placed():
    tasks = [task(f"t{n}", "09:00", 20, "10:40", location=None) for n in range(12)]
    case = scenario(tasks, rules=[{"rule": "max_tasks_at_once", "limit": 2}])

    assert solved(case, steps=0).unassigned == []


def counting(read):
    calls = []

    class Counting(PlanRule):
        name = "counting"

        def check(self, plan):
            calls.append([read(shift) for shift in plan.shifts])
            return ()

    class Plugin:
        @cpshift.hookimpl
        def cpshift_rules(self):
            return [Counting]

    return calls, [Plugin()]


@pytest.mark.parametrize(
    "read", [lambda shift: shift.type, lambda shift: [one.start for one in shift.breaks]]
)
def test_a_check_is_not_run_again_for_a_change_that_it_would_not_see(read):
    calls, plugins = counting(read)

    cpshift.solve(full_day(3, {"rule": "counting"}), steps=300, strategy="lns", plugins=plugins)

    assert len(calls) < 30


def test_the_first_draft_is_lawful_even_if_the_first_plan_is_not():
    tasks = [task("long", "09:00", 300), task("short", "09:00", 10)]
    case = scenario(tasks, rules=[{"rule": "min_utilisation", "share": 0.5}])
    drafts = []

    cpshift.solve(case, steps=50, strategy="lns", on_result=drafts.append)

    assert [item.task for item in drafts[0].unassigned] == ["short"]
