"""The bound that knows the cap on types, on its own."""

from hypothesis import given, settings

import cpshift
from cpshift.demand.type_bound import bound_types
from support.design_runs import run_of
from support.designs import designs, optimum


def bound_of(case):
    run = run_of(case)
    bound_types(run, run.budget)
    return run.lower_bound or 0


def staircase(**design):
    """Two days that each need 1, 2 and 3 workers for two hours, and shifts of any whole hours."""
    day = [0] * 8 + [1, 1, 2, 2, 3, 3] + [0] * 10
    family = {"start": "06:00", "latest_start": "14:00", "length": 60, "max_length": 480}
    return cpshift.parse_scenario(
        {
            "first_day": "2013-07-08",
            "days": 2,
            "shift_types": [{"id": "k", "step": 60, "cost": 0, **family}],
            "demand": {"step": 60, "curves": {"a": day * 2}},
            "design": {"under": 10, "over": 1, **design},
        }
    )


@settings(max_examples=settings.default.max_examples // 2)
@given(designs(types=True) | designs(types=True, tasks=True))
def test_it_is_never_above_the_optimum(case):
    assert bound_of(case) <= optimum(case)


def test_one_type_cannot_follow_three_levels():
    # Three workers from 8 to 14 are 2 + 2 + 1 + 1 too many on each day. The LP alone proves 0.
    plan = cpshift.design(staircase(max_shift_types=1), strategy="benders", steps=400)

    assert plan.lower_bound == plan.cost.total == 12


def test_it_weighs_the_price_of_a_type_against_the_fit():
    # The demand changes four times, which takes two types. One type costs 12 in overstaffing.
    assert bound_of(staircase(shift_type_cost=5)) == 2 * 5
    assert bound_of(staircase(shift_type_cost=20)) == 20 + 12
