"""The Lagrangian relaxation and its heuristic, against the explicit model and against the LP."""

import random

import pytest
from hypothesis import given, settings

import cpshift
from cpshift.demand import Annealer, ColumnModel, generation, lagrangian_heuristic, relax_and_fix
from cpshift.demand.lagrangian import Lagrangian
from cpshift_plugins.strategies import designers
from support.design_runs import run_of
from support.designs import designs, optimum


def busy_day(tasks, **design):
    """Two curves in hours, and some dozen shifts. The cheaper of the two types is limited."""
    draw = random.Random(0)
    family = {"start": "04:00", "latest_start": "16:00", "length": 240, "max_length": 420}
    family |= {"step": 60, "breaks": [{"earliest": 60, "latest": 180, "length": 60}]}
    curves = {name: [draw.randint(1, 6) * (5 <= hour < 21) for hour in range(24)] for name in "ab"}
    return cpshift.parse_scenario(
        {
            "first_day": "2013-07-08",
            "shift_types": [{"id": f"k{n}", "cost_per_hour": n, **family} for n in (2, 3)],
            "shift_limits": [{"id": "l", "shift_types": ["k2"], "max": 8}],
            "tasks": [
                {"id": f"t{n}", "start": f"2013-07-08T{draw.randint(6, 18):02}:00", "length": 60}
                for n in range(tasks)
            ],
            "demand": {"step": 60, "curves": curves},
            "design": {"under": 10, **design},
        }
    )


def constructed(case, steps=None):
    run = run_of(case, steps)
    Annealer(run).construct()
    return run


def lp_bound(case):
    run = constructed(case)
    assert ColumnModel(run).bound(run.budget)
    return run.lower_bound


WITH_TASKS = {"tasks": 12, "switching": "after_break_or_task"}
SQUARED = {"tasks": 0, "squared": True, "under": 2, "over": 0.5}


@settings(max_examples=settings.default.max_examples // 2)
@given(designs() | designs(tasks=True))
def test_it_never_proves_more_than_the_optimum(case):
    run = constructed(case)

    Lagrangian(run).ascend(run.budget, 200)

    assert (run.lower_bound or 0) <= optimum(case)


@pytest.mark.parametrize("kind", [WITH_TASKS, SQUARED])
def test_its_bound_comes_near_that_of_the_lp(kind):
    run, of_lp = constructed(busy_day(**kind)), lp_bound(busy_day(**kind))

    Lagrangian(run).ascend(run.budget, 1500)

    assert 0.97 * of_lp <= run.lower_bound <= of_lp


def test_the_heuristic_comes_near_the_bound(monkeypatch):
    monkeypatch.setattr(lagrangian_heuristic, "_FREE_SHIFTS", 8)
    run, of_lp = constructed(busy_day(**WITH_TASKS), 10_000), lp_bound(busy_day(**WITH_TASKS))
    assert run.best_cost() > 1.05 * of_lp

    relax_and_fix(run, run.budget)

    assert of_lp <= run.best_cost() <= 1.03 * of_lp
    assert run.grid.checker.judge(run.grid.plan(run.best)).cost.total == run.best_cost()


def test_a_model_that_keeps_shifts_completes_them_and_proves_nothing():
    run = constructed(busy_day(**WITH_TASKS))
    kept = run.best[::2]
    model = ColumnModel(run, kept)

    assert model.bound(run.budget)
    model.make_whole(run.budget)

    assert run.lower_bound is None
    assert set(kept) < set(run.draft.patterns)
    assert run.grid.checker.judge(run.grid.plan(run.draft.patterns)).valid


@pytest.mark.parametrize("kind", [WITH_TASKS, SQUARED, SQUARED | {"max_shift_types": 4}])
def test_a_design_too_large_for_any_lp_has_a_bound(kind, monkeypatch):
    monkeypatch.setattr(designers, "_LARGEST_IMPLICIT", 0)
    monkeypatch.setattr(generation, "_MOST_ROWS", 0)

    plan = cpshift.design(busy_day(**kind), steps=2000, workers=1)

    assert 0.6 * plan.cost.total < plan.lower_bound <= plan.cost.total


def test_asked_only_for_a_bound_it_leaves_the_design():
    run = constructed(busy_day(**WITH_TASKS), 2000)
    first = list(run.best)

    relax_and_fix(run, run.budget, only_bound=True)

    assert run.best == first
    assert run.lower_bound > 0.8 * run.best_cost()
