from hypothesis import given
from hypothesis import strategies as st

import cpshift
from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.search import rounds
from cpshift.search.parts import joined
from cpshift.search.windows import windows_of
from support.build import ROOT
from support.scenarios import scenarios


@given(scenarios(), st.integers(2, 3), st.sampled_from([0, 0.4]))
def test_windows_that_are_searched_apart_fit_together(scenario, count, offset):
    is_share = [limit.min_share or limit.max_share is not None for limit in scenario.shift_limits]
    checker, plan = Checker(scenario, Plugins(), []), cpshift.solve(scenario, steps=0)

    windows = windows_of(checker, plan, count, offset)

    same = checker.judge(joined([window.restored(window.plan) for window in windows]))
    assert (same.violations, same.cost) == ([], plan.cost)
    assert all(
        Checker(window.scenario, Plugins(), []).judge(window.plan).valid for window in windows
    )
    better = [
        window.restored(cpshift.improve(window.scenario, window.plan, steps=10, strategy="lns"))
        for window in windows
    ]
    assert checker.judge(joined(better)).valid or any(is_share)


def test_two_workers_improve_one_day_in_windows_and_keep_the_whole_s_bound(monkeypatch):
    monkeypatch.setattr(rounds, "_SEATS_A_WINDOW", 100)
    scenario = cpshift.load_scenario(ROOT / "scenarios" / "mixed-day.json.gz")
    first = cpshift.solve(scenario, steps=0)

    plan = cpshift.solve(scenario, steps=800, workers=2)

    assert cpshift.check_plan(scenario, plan).violations == []
    assert plan.lower_bound < plan.cost.total < first.cost.total
