import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import cpshift
from cpshift.features import Feature
from cpshift.runtime import pacing
from cpshift.search import Acceptance
from support.build import at, do, plan, scenario, shift, task, task_sets
from support.constraints import Offering, TwoTasks
from support.scenarios import scenarios

PAST = [cpshift.Flight(flight="X", departure=at("09:00"), delay=late) for late in (0, 0, 10, 20)]


def tasks(**starts):
    return [task(id, start, 30, attributes={"flight": id}) for id, start in starts.items()]


def test_slack_that_costs_nothing_is_taken():
    # c may follow a at once, or b after an hour.
    case = scenario(
        [*tasks(b="08:00", c="09:30"), task("a", "08:00", 90, attributes={"flight": "a"})]
    )
    tight = plan(
        shift("S1", do("a", "08:00", 90), do("c", "09:30", 30)), shift("S2", do("b", "08:00", 30))
    )

    robust = cpshift.make_robust(case, tight, PAST, steps=200)

    assert (task_sets(robust), robust.cost.total) == (["a", "bc"], 160)


@pytest.mark.parametrize(("allowance", "expected"), [(0.99, ["ab"]), (1, ["a", "b"])])
def test_slack_is_bought_only_within_the_allowance(allowance, expected):
    case = scenario(tasks(a="09:00", b="09:30"))
    tight = plan(shift("S1", do("a", "09:00", 30), do("b", "09:30", 30)))

    robust = cpshift.make_robust(case, tight, PAST, allowance=allowance, steps=60_000)

    assert task_sets(robust) == expected


CHAIN = scenario(tasks(a="09:00", b="09:30", c="10:00"))
ON_ONE = plan(shift("S1", do("a", "09:00", 30), do("b", "09:30", 30), do("c", "10:00", 30)))


def test_a_plan_that_breaks_a_constraint_plugin_is_repaired_first():
    with pytest.warns(cpshift.InputWarning, match="breaks constraint two_tasks"):
        robust = cpshift.make_robust(CHAIN, ON_ONE, PAST, steps=300, plugins=[Offering(TwoTasks)])

    assert (task_sets(robust), robust.cost.total) == (["ac", "b"], 160)


def test_a_valid_plan_that_the_board_refuses_is_named_as_not_made_robust():
    class Unchecked(Feature):
        name = "unchecked"
        constraint = TwoTasks

    class Plugin:
        @cpshift.hookimpl
        def cpshift_features(self):
            return [Unchecked]

    with pytest.warns(cpshift.InputWarning, match="the plan is not made robust"):
        robust = cpshift.make_robust(CHAIN, ON_ONE, PAST, steps=10, plugins=[Plugin()])

    assert task_sets(robust) == ["abc"]


def test_progress_and_drafts_have_true_costs(monkeypatch):
    monkeypatch.setattr(pacing, "_REST", 0)
    seen, drafts = [], []

    cpshift.make_robust(
        CHAIN,
        ON_ONE,
        allowance=1,
        time_limit=100,
        on_progress=seen.append,
        on_result=drafts.append,
        stop=lambda: any(len(one.shifts) == 2 for one in drafts),
        steps=10**7,
    )

    assert {one.cost for one in seen} in ({80}, {160}, {80, 160})
    assert cpshift.check_plan(CHAIN, drafts[-1]).cost.total == drafts[-1].cost.total == 160


def test_the_acceptance_plugin_is_asked_at_every_step():
    asked = []

    class Counting(Acceptance):
        name = "counting"

        def allowance(self, progress):
            asked.append(progress)
            return 0

    class Plugin:
        @cpshift.hookimpl
        def cpshift_acceptances(self):
            return [Counting]

    robust = cpshift.make_robust(CHAIN, ON_ONE, steps=50, plugins=[Plugin()])

    assert len(asked) == robust.stats.steps == 50


@pytest.mark.parametrize("option", [{"gap": 0.1}, {"strategy": "exact"}])
def test_an_option_without_effect_is_named(option):
    with pytest.warns(cpshift.InputWarning, match=f"{next(iter(option))} .*no effect"):
        cpshift.make_robust(CHAIN, ON_ONE, steps=1, **option)


def test_without_time_the_given_plan_comes_back():
    assert task_sets(cpshift.make_robust(CHAIN, ON_ONE, allowance=1, time_limit=0)) == ["abc"]


@given(scenarios(), st.sampled_from([0, 0.3]))
def test_a_robust_plan_is_valid_covers_as_much_and_keeps_to_its_allowance(case, allowance):
    assume(case.tasks)
    tied = [one.model_copy(update={"attributes": {"flight": one.id}}) for one in case.tasks]
    case = case.model_copy(update={"tasks": tied})
    plain = cpshift.solve(case, steps=10, strategy="lns")

    robust = cpshift.make_robust(case, plain, allowance=allowance, steps=20, verify=True)

    verdict = cpshift.check_plan(case, robust)
    assert (verdict.violations, verdict.cost) == ([], robust.cost)
    assert robust.cost.unassigned <= plain.cost.unassigned
    assert robust.cost.total <= plain.cost.total + allowance * plain.cost.shifts + 1e-6
