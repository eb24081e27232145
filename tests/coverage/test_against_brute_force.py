"""Both models of coverage against trying every way to put each worker on a curve."""

import math
import random
from itertools import product

import pytest

from cpshift.coverage.problem import CoverageProblem, curve_set
from cpshift.coverage.rows import DeviationPrices, StaffingRows
from cpshift.coverage.staffing import CurveStaffing
from cpshift.mip.lp import Lp
from cpshift.runtime.budget import Budget

STEPS = 3


def random_problem(draw):
    """Prices run from cents to penalties."""
    curves = draw.randint(1, 4)
    prices = draw.sample([0, 0.01, 0.03, 1, 8, 60_000], 3)
    return CoverageProblem(
        demand=[[draw.randint(0, 2) for _ in range(STEPS)] for _ in range(curves)],
        under=[[draw.choice(prices) for _ in range(STEPS)] for _ in range(curves)],
        over=draw.choice([0, 0, 0.02, 3]),
        groups=[draw.randrange(2**curves) for _ in range(draw.randint(1, 4))],
        squared=draw.random() < 0.4,
        cyclic=draw.random() < 0.5,
    )


def random_shift(problem, draw):
    """A group, a first step and the step after its last. It may reach beyond the horizon."""
    first = draw.randint(-2, STEPS)
    return draw.randrange(len(problem.groups)), first, first + draw.randint(1, STEPS)


def least_cost(problem, shifts):
    curves, total = range(len(problem.demand)), 0
    for step in range(STEPS):
        present = [
            problem.groups[group]
            for group, first, last in shifts
            for at in range(first, last)
            if (at % STEPS if problem.cyclic else at) == step and problem.groups[group]
        ]
        choices = product(*([curve for curve in curves if able >> curve & 1] for able in present))
        staffings = {tuple(map(choice.count, curves)) for choice in choices}
        total += min(step_cost(problem, step, staffed) for staffed in staffings)
    return total


def step_cost(problem, step, staffed):
    gaps = [demand[step] - workers for demand, workers in zip(problem.demand, staffed, strict=True)]
    return sum(
        (under[step] if gap > 0 else problem.over) * abs(gap) ** (2 if problem.squared else 1)
        for under, gap in zip(problem.under, gaps, strict=True)
    )


def exactly(cost):
    return pytest.approx(cost, rel=0, abs=1e-6)


@pytest.mark.parametrize("seed", range(150))
def test_the_staffing_stays_optimal_as_workers_come_and_go(seed):
    draw = random.Random(seed)
    problem = random_problem(draw)
    staffing, shifts = CurveStaffing(problem), []
    cost = staffing.cost()

    for _ in range(20):
        if len(shifts) > draw.randint(0, 5):
            cost += staffing.change(*shifts.pop(draw.randrange(len(shifts))), -1)
        else:
            shifts.append(random_shift(problem, draw))
            cost += staffing.change(*shifts[-1], 1)

        assert cost == exactly(least_cost(problem, shifts))
        assert cost == exactly(staffing.cost())


@pytest.mark.parametrize("seed", range(60))
def test_a_gain_is_what_one_more_worker_saves_and_the_trail_takes_that_back(seed):
    draw = random.Random(seed)
    problem = random_problem(draw)
    staffing, shifts = CurveStaffing(problem), [random_shift(problem, draw) for _ in range(4)]
    for shift in shifts:
        staffing.change(*shift, 1)
    cost, mark = least_cost(problem, shifts), staffing.trail.mark()

    for group, step in product(range(len(problem.groups)), range(-1, STEPS + 1)):
        saving = cost - least_cost(problem, [*shifts, (group, step, step + 1)])
        curves = [curve for curve in range(staffing.curves) if problem.groups[group] >> curve & 1]

        assert staffing.gain(group, step) == exactly(saving)
        assert max((staffing.gain_on(c, step) for c in curves), default=0) == exactly(saving)
        assert staffing.change(group, step, step + 1, 1) == exactly(-saving)
        staffing.trail.undo(mark)


def test_a_chain_of_moves_reaches_the_last_of_62_curves():
    demand = [[0]] * 60 + [[1], [1]]
    groups = [curve_set([60, 61]), curve_set([60])]
    staffing = CurveStaffing(CoverageProblem(demand, [[5]] * 62, 0, groups))

    assert [staffing.change(group, 0, 1, 1) for group in (0, 1)] == [-5, -5]
    assert (staffing.workers(0, 61, 0), staffing.workers(1, 60, 0)) == (1, 1)


def lp_cost(problem, shifts, times=None):
    lp = Lp()
    rows = StaffingRows(lp, problem, times)
    for group, first, last in shifts:
        lp.bound_variable(lp.add_variable(0, rows=rows.weights(group, range(first, last), 1)), 1, 1)
    assert lp.solve(Budget(None))
    return lp.value + rows.prices.constant


@pytest.mark.parametrize("seed", range(150))
def test_the_rows_price_whole_shifts_exactly(seed):
    draw = random.Random(seed)
    problem = random_problem(draw)
    shifts = [random_shift(problem, draw) for _ in range(draw.randint(1, 5))]

    assert lp_cost(problem, shifts) == exactly(least_cost(problem, shifts))


@pytest.mark.parametrize(
    ("squared", "over", "workers"), [*product([False, True], [0, 2], [1, 2, 5])]
)
def test_steps_between_two_changes_of_staff_share_a_row(squared, over, workers):
    problem = CoverageProblem([[1, 4, 2]], [[3] * STEPS], over, [curve_set([0])], squared)
    shifts = [(0, 0, STEPS)] * workers

    assert lp_cost(problem, shifts, times=[0]) == exactly(least_cost(problem, shifts))


@pytest.mark.parametrize(
    ("workers", "is_exact"), [(0, False), (60, True), (110, True), (150, False)]
)
def test_far_from_the_demand_a_squared_price_is_too_low_and_never_too_high(workers, is_exact):
    problem = CoverageProblem([[100]], [[1]], 1, [curve_set([0])], squared=True)
    lp = Lp()
    rows = StaffingRows(lp, problem)
    rows.prices.add_fixed(workers, rows.weights(0, range(1), 1))

    assert lp.solve(Budget(None))
    cost = lp.value + rows.prices.constant
    assert cost == exactly((100 - workers) ** 2) if is_exact else cost < (100 - workers) ** 2


@pytest.mark.parametrize(("most", "is_feasible"), [(1, False), (2, True)])
def test_an_infinite_price_forbids(most, is_feasible):
    lp = Lp()
    row = lp.add_row(0, 0, {})
    DeviationPrices(lp).add([2], math.inf, math.inf, {row: -1})
    lp.add_variable(1, most, {row: 1})

    assert lp.solve(Budget(None)) == is_feasible
