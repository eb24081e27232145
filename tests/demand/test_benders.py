"""The Benders-based heuristic, against trying every set of types."""

import random
from itertools import combinations

import numpy as np
import pytest

import cpshift
from cpshift.demand import ImplicitModel, benders
from cpshift.demand.first_types import first_types
from support.design_runs import run_of


def three_days(seed, **design):
    """Twelve types, of which the design may use a few."""
    draw = random.Random(seed)
    curve = [draw.randint(0, 9) * (3 <= step % 12 < 10) for step in range(36)]
    family = {"start": "06:00", "latest_start": "12:00", "length": 240, "max_length": 480}
    return cpshift.parse_scenario(
        {
            "first_day": "2013-07-08",
            "days": 3,
            "shift_types": [{"id": "k", "step": 120, "cost": 1, **family}],
            "demand": {"step": 120, "curves": {"a": curve}},
            "design": {"under": 10, "over": 1, **design},
        }
    )


def value_with(model, types):
    model.allow(types)
    assert model.solve(model.run.budget)
    return model.value


@pytest.mark.parametrize("seed", range(4))
def test_it_finds_the_best_three_types(seed):
    run = run_of(three_days(seed, max_shift_types=3), steps=2500)
    model = ImplicitModel(run)
    least = min(value_with(model, types) for types in combinations(range(12), 3))

    benders(model, run.budget)

    assert run.best_cost() == pytest.approx(least)


def test_alternative_duals_give_cuts_that_hold_and_promise_less():
    model = ImplicitModel(run_of(three_days(0, max_shift_types=3)))
    grid, fewer = model.grid, 0
    most = np.array([model.most_shifts(at) for at in range(len(grid.variants))])
    for pair in combinations(range(0, 12, 2), 2):
        value, first = value_with(model, pair), model.gains()

        gains = model.alternative_gains(first > 0, model.run.budget)

        assert gains[first > 0].sum() <= first.sum() + 1e-6
        fewer += gains[first > 0].sum() < first.sum() - 1
        for kind, saving in enumerate(np.bincount(grid.type, most * gains)):
            assert value_with(model, {*pair, kind}) >= value - saving - 1e-6
    assert fewer


def test_the_first_types_fill_the_cap_and_cover_the_day():
    run = run_of(three_days(0, max_shift_types=3))

    types = [run.grid.types[kind] for kind in first_types(run.grid, run.random)]

    assert len(types) == 3
    assert min(start for start, _ in types) == 6 * 60
    assert max(start + length for start, length in types) == 20 * 60
