"""Bounds, "optimal" and "infeasible" against brute force, on tiny rosters that are short of staff.

A missing shift costs from a few cents up to the default penalty, beside which a wish is next to
nothing.
"""

import random
from itertools import product

import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.roster.rostering import roster_checker
from support.build import data, shift_type
from support.rosters import hourly, named, on

pytestmark = pytest.mark.filterwarnings("ignore::cpshift.InputWarning")
ROUNDING = 1e-7  # far below a cent
TERMS = {
    "wage": [0.01, 12.5, 17.33],
    "days_on": [[1, 2], [2, 3], [2, 5]],
    "days_off": [[1, 1], [2, 3]],
    "min_rest": [660, 1000],
    "earlier_start_cost": [0.01, 3],
    "later_start_cost": [0.07],
    "weekly_hours": [[0, 20], [15, 33]],
}
OF_PEOPLE = {
    "hours": [[0, 8], [7, 15.505], [20, None]],
    "overtime_cost": [0.6, 7.77],
    "work_days": [[0, 2], [3, 3]],
    "max_shifts": [{"N": 1}],
}
RULES = [
    {"rule": "daily_rest", "minutes": 1000, "weight": 0.01},
    {"rule": "average_weekly_hours", "hours": 12.34, "weight": 0.6},
    {"rule": "average_weekly_hours", "hours": 9, "weight": 5, "shift_types": ["N"]},
    {"rule": "days_off_after_nights", "weight": 0.03},
    {"rule": "statutory_breaks", "law": "de", "weight": 0.011},
    {"rule": "statutory_breaks", "law": "de", "shift_types": ["N"]},
    {"rule": "max_continuous_work", "minutes": 450, "weight": 0.02},
]


def some(draw, choices, count):
    return {key: draw.choice(choices[key]) for key in draw.sample(sorted(choices), count)}


def tiny(draw, days, names):
    """A scenario without its people."""
    starts = {"E": "06:00", "N": "22:00"}
    costs, lengths = [0.01, 0.37, 80, 95.55, 12_345], [420, 480]
    types = [shift_type(n, starts[n], draw.choice(lengths), draw.choice(costs)) for n in names]
    found = data(types=types, days=days, rules=draw.sample(RULES, draw.randint(0, 2)))
    roster = found["roster"] = some(draw, TERMS, draw.randint(0, 3))
    if draw.random() < 0.7:
        roster["shifts_needed"] = {n: [draw.randint(0, 3) for _ in range(7)] for n in names}
        roster["surplus_per_shift"] = draw.choice([0, 0.01, 30])
        roster["outsourcing_per_shift"] = draw.choice([None, None, 0.4, 99.99, 3e6])
    else:
        spans = [(hour, hour + 4, draw.randint(0, 3)) for hour in range(0, 24, 4)]
        found["demand"] = hourly(days, x=spans)
        roster["outsourcing_per_hour"] = draw.choice([None, None, 0.07, 25.01])
    return found


def assert_proofs_hold(scenario, every_roster):
    checker = roster_checker(scenario, None, Plugins())
    verdicts = (checker.judge(cpshift.Roster(lines=list(lines))) for lines in every_roster)
    optimum = min((one.cost.total for one in verdicts if one.valid), default=None)

    for steps in (0, 40):
        found = cpshift.make_roster(scenario, steps=steps)

        if optimum is None:
            assert not found.lines
            continue
        assert found.status != "infeasible"
        assert (found.lower_bound or 0) <= optimum + ROUNDING
        if found.lines or steps:
            assert optimum <= found.cost.total + ROUNDING
        if found.status == "optimal":
            assert found.cost.total <= optimum + ROUNDING


@pytest.mark.parametrize("seed", range(30))
def test_named_staff(seed):
    draw = random.Random(seed)
    found = tiny(draw, 3, "EN")
    found["staff"] = [{"id": name, **some(draw, OF_PEOPLE, draw.randint(0, 3))} for name in "AB"]
    found["roster"]["unfair_night_cost"] = draw.choice([0, 0, 0.05])
    found["absences"] = [{"person": "B", "first_day": on(draw.randint(0, 6))}]
    found["wishes"] = [
        {"person": draw.choice("AB"), "day": on(day), "weight": draw.choice([None, 0.01, 2, 6])}
        for day in range(3)
    ]
    lines = [list(line) for line in product([None, *"EN"], repeat=3)]

    assert_proofs_hold(cpshift.parse_scenario(found), product(lines, repeat=2))


@pytest.mark.parametrize("seed", range(20))
def test_cycles(seed):
    draw = random.Random(seed)
    names = "EN" if seed % 5 == 0 else "N"
    found = tiny(draw, 7, names)
    found["roster"] |= {"cyclic": True, "weeks": [1, 1], "crew_size": draw.choice([1, 1, 2])}
    if "shifts_needed" in found["roster"] and seed % 4:  # or else it may need to meet them exactly
        found["roster"]["outsourcing_per_hour"] = 300_000
    weeks = [[list(week)] for week in product([None, *names], repeat=7)]

    assert_proofs_hold(cpshift.parse_scenario(found), weeks)


def test_overtime_from_a_part_of_a_minute_raises_no_bound():
    terms = {"shifts_needed": {"E": [1]}, "hours": [0, 7.505], "overtime_cost": 600}

    roster = cpshift.make_roster(named(days=1, roster=terms), steps=20)

    assert roster.lower_bound <= roster.cost.total == 80 + 0.495 * 600
    assert roster.lower_bound > 80
