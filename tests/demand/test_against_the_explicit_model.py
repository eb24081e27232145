"""`design` returns only plans that the checker has passed, so these tests are about their cost."""

import pytest
from hypothesis import given, settings

import cpshift
from support.designs import designs, optimum

FEWER = settings(max_examples=settings.default.max_examples // 2)


def bounds(case, strategy, steps):
    plan = cpshift.design(case, strategy=strategy, steps=steps)
    assert plan.stats.history[-1][1] == pytest.approx(plan.cost.total)  # the search's own account
    return plan.lower_bound or 0, plan.cost.total


@FEWER
@given(designs() | designs(types=True))
def test_the_implicit_model_finds_the_optimum(case):
    lower, total = bounds(case, "implicit", 300)

    assert lower <= optimum(case) == total


@FEWER
@given(designs(tasks=True) | designs(tasks=True, types=True))
def test_columns_never_prove_more_than_the_optimum(case):
    lower, total = bounds(case, "columns", 100)

    assert lower <= optimum(case) <= total


@pytest.mark.parametrize("strategy", ["types", "benders", "anneal"])
@settings(max_examples=settings.default.max_examples // 5)
@given(designs(types=True))
def test_the_heuristics_keep_to_the_cap_and_gain_on_the_construction(strategy, case):
    lower, total = bounds(case, strategy, 200)

    assert lower <= optimum(case) <= total <= bounds(case, "construction", 0)[1]
