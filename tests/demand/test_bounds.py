"""Bounds on designs against brute force, with cents and thirds beside huge penalties."""

import random
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

import cpshift
from cpshift.demand import implicit
from support.designs import STEP, STEPS, clock, every_shift

UNITS = 300  # to one of money: every price below is a whole number of them
TIMES = range(2, 8)  # the steps with any demand
THIRD = 20  # minutes by which a shift overruns its last whole step


def drawn(seed, tasks):
    """Up to three shift types that differ by cents, and a demand that they cannot always meet."""
    pick = random.Random(seed).choice
    kinds = []
    for n in range(pick([2, 3])):
        start = clock(pick(TIMES[:4]))
        kind = {"id": f"k{n}", "start": start, "latest_start": start, "step": STEP, "breaks": []}
        kind |= {"length": STEP * pick([2, 3, 4]), "cost": pick([0.01, 80, 80.01, 80.02])}
        if pick([True, False]):
            kind |= {"length": kind["length"] + THIRD, "cost_per_hour": pick([10, 12.35])}
        if n == 0 and kind["length"] >= 3 * STEP:
            kind["breaks"] = [{"earliest": STEP, "latest": 2 * STEP, "length": STEP}]
        kinds.append(kind)
    design = {
        "under": pick([0.07, 55.55, 1e7, 999_999_999.99]),
        "over": pick([0, 0.01]),
        "squared": pick([True, False]),
        "groups": [{"id": k["id"], "shift_types": [k["id"]], "curves": ["a"]} for k in kinds],
    }
    curve = [pick([0, 1, 2]) if step in TIMES else 0 for step in range(STEPS)]
    data = {
        "first_day": "2013-07-08",
        "shift_types": kinds,
        "shift_limits": pick([[], [{"id": "l", "shift_types": ["k0"], "max": 1}]]),
        "penalties": {"shift_limit": pick([0.03, 1e6]), "unassigned_minute": pick([0.5, 1e6])},
        "demand": {"step": STEP, "cyclic": True, "curves": {"a": curve}},
        "design": design,
    }
    if tasks:
        data["tasks"] = [{"id": "t", "start": f"2013-07-08T{clock(pick(TIMES))}", "length": STEP}]
    return cpshift.parse_scenario(data)


def units(amount):
    exact = Fraction(str(amount)) * UNITS
    assert exact.denominator == 1
    return int(exact)


def brute_force(case):
    """The least total, in whole units. No step needs over two workers, so no shift three copies."""
    design, penalties = case.design, case.penalties
    wage = {
        kind.id: units(kind.cost) + units(kind.cost_per_hour or 0) * kind.length // 60
        for kind in case.shift_types
    }
    under, over = units(design.under), units(design.over)
    excess, undone = units(penalties.shift_limit), units(penalties.unassigned_minute) * STEP
    shifts, totals = list(every_shift(case)), []
    for counts in product(*(range(2 if tasks else 3) for *_, tasks, _ in shifts)):
        chosen = [shift for shift, count in zip(shifts, counts, strict=True) for _ in range(count)]
        if (done := sum(len(tasks) for *_, tasks, _ in chosen)) > 1:
            continue
        staff = Counter(step for *_, served in chosen for step, _ in served)
        total = sum(wage[name] for name, *_ in chosen) + undone * (len(case.tasks) - done)
        for step, demand in enumerate(case.demand.curves["a"]):
            price = under if staff[step] < demand else over
            total += price * abs(staff[step] - demand) ** (1 + design.squared)
        if case.shift_limits:
            total += excess * max(0, sum(name == "k0" for name, *_ in chosen) - 1)
        totals.append(total)
    return min(totals)


def designed(case, strategy):
    plan = cpshift.design(case, strategy=strategy, steps=200)
    return plan.lower_bound, plan.cost.total


def test_the_implicit_model_proves_the_optimum(examples):
    # In case 280, the solver's usual tolerance times the penalty is more than the whole total.
    for seed in [*range(examples), 280]:
        case = drawn(seed, tasks=False)

        bound, total = designed(case, "implicit")

        assert bound == total, seed
        assert round(total * UNITS) == brute_force(case), seed


@pytest.mark.parametrize("tasks", [False, True])
def test_columns_prove_no_more_than_the_optimum_and_mostly_that(examples, tasks):
    proofs = 0
    for seed in range(examples):
        case = drawn(seed, tasks)

        bound, total = designed(case, "columns")

        assert round(bound * UNITS) <= brute_force(case) <= round(total * UNITS), seed
        assert bound == total or total - bound > 0.5 / UNITS, seed
        proofs += bound == total
    assert proofs >= 0.8 * examples  # the LP itself leaves a gap in the rest


def test_a_first_solve_near_the_lp_loses_no_proof(examples, monkeypatch):
    monkeypatch.setattr(implicit, "_MOST_VALUES", 0)
    monkeypatch.setattr(implicit, "_NEAR", 0)
    for seed in [*range(examples), 280]:
        case = drawn(seed, tasks=False)

        bound, total = designed(case, "implicit")

        assert round(bound * UNITS) == brute_force(case) == round(total * UNITS), seed
