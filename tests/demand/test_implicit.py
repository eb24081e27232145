"""The dive in the implicit model. Its optimum is tested against the explicit model elsewhere."""

import random

import cpshift
from cpshift.demand import Annealer, ImplicitModel
from support.design_runs import run_of


def test_the_dive_alone_comes_near_the_bound(monkeypatch):
    draw = random.Random(0)
    breaks = [{"earliest": first, "latest": first + 60, "length": 30} for first in (60, 210)]
    family = {"start": "04:00", "latest_start": "16:00", "length": 360, "max_length": 480}
    curve = [draw.randint(8, 20) * (10 <= step < 42) for step in range(48)]
    case = {
        "first_day": "2013-07-08",
        "shift_types": [{"id": "k", "step": 30, "cost_per_hour": 2, "breaks": breaks, **family}],
        "demand": {"step": 30, "curves": {"a": curve}},
        "design": {"under": 10},
    }
    run = run_of(cpshift.parse_scenario(case))
    Annealer(run).construct()
    model = ImplicitModel(run)
    assert model.bound(run.budget)
    assert not model.offer_if_whole()
    assert run.best_cost() > 1.05 * run.lower_bound
    monkeypatch.setattr(model, "_solve_mip", lambda *_: None)

    model.make_whole(run.budget)

    assert run.best_cost() <= 1.03 * run.lower_bound
    assert run.grid.checker.judge(run.grid.plan(run.best)).cost.total == run.best_cost()
