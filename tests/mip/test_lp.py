import math
import random

import numpy as np
import pytest

from cpshift.mip.diving import dive, is_fractional
from cpshift.mip.generation import generate_columns, pricing_bound
from cpshift.mip.limits import ShiftLimitRows
from cpshift.mip.lp import Lp
from cpshift.model.scenario import ShiftLimit
from cpshift.runtime.budget import Budget, OutOfTime

FOREVER = Budget(None)
PAIRS = [{0: 1, 1: 1}, {1: 1, 2: 1}, {0: 1, 2: 1}]


def triangle(columns=PAIRS):
    """Three rows, each covered alone for 9 or in a pair for 10: 15 in halves, and 19 whole."""
    lp = Lp()
    for _ in range(3):
        lp.add_variable(9, rows={lp.add_row(1, math.inf, {}): 1}, whole=True)
    for rows in columns:
        lp.add_variable(10, rows=rows, whole=True)
    return lp


def test_the_lp_and_the_mip_with_their_bounds():
    lp = triangle()

    assert lp.solve()
    assert 15 - 1e-9 < lp.lagrangian_bound() <= 15
    assert lp.solve_mip(FOREVER)
    assert 19 - 1e-9 < lp.mip_bound <= 19 == lp.value


def test_rows_and_variables_can_be_added_between_solves():
    lp = triangle()
    lp.solve()

    row = lp.add_row(-math.inf, 0, {3: 1})
    lp.add_variable(2, 0.25, {row: -1})

    assert lp.solve()
    assert lp.value == pytest.approx(17.5) == lp.lagrangian_bound()


def test_wrong_duals_only_weaken_the_bound():
    lp, draw = triangle(), random.Random(0).uniform
    lp.solve()

    for _ in range(200):
        assert lp.lagrangian_bound(lp.signed([draw(-2, 7) for _ in range(3)])) <= 15


def test_column_generation_reaches_the_full_lp_and_every_round_proves_a_bound():
    lp, bounds = triangle([]), []

    def price(duals):
        reduced = [10 - sum(duals[row] for row in rows) for rows in PAIRS]
        value = lp.lagrangian_bound(duals, without=range(3, len(lp.values)))
        bounds.append(pricing_bound(value, [(10, min(reduced))], most_columns=3))
        return [PAIRS[np.argmin(reduced)]] if min(reduced) < -1e-9 else []

    assert generate_columns(lp, price, lambda rows: lp.add_variable(10, rows=rows), FOREVER)
    assert lp.value == pytest.approx(15) == bounds[-1]
    assert max(bounds) <= 15


def test_a_penalty_does_not_multiply_the_tolerance_of_pricing():
    assert pricing_bound(1e10, [(80, -1e-7)], most_columns=100) > 1e10 - 1e-4
    assert pricing_bound(100, [(80, -80)], most_columns=100) == 50


@pytest.mark.parametrize(("cutoff", "is_found"), [(math.inf, True), (18, False)])
def test_a_dive_ends_whole_and_puts_the_bounds_back(cutoff, is_found):
    lp = triangle()
    lp.solve()

    def candidates():
        return [{x: (1, math.inf)} for x in lp.whole if is_fractional(lp.values[x])]

    assert dive(lp, candidates, lambda _: lp.solve(), cutoff=cutoff) == is_found
    assert lp.value == 19
    assert lp.solve()
    assert lp.value == pytest.approx(15)


@pytest.mark.parametrize(
    ("terms", "total"),
    [({"max": 1}, 1 + 3 * 3), ({"max_share": 0.5}, 2 + 2 * 3), ({"min": 6}, 6)],
)
def test_shift_limits(terms, total):
    """Four shifts are needed. The limit counts those that cost 1, and the others cost 3."""
    lp = Lp()
    limits = ShiftLimitRows(lp, [ShiftLimit(id="l", **terms)], penalty=100)
    needed = lp.add_row(4, math.inf, {})
    for cost, counted in ((1, {0}), (3, set())):
        weights = limits.weights((frozenset(counted), frozenset({0})))
        lp.add_variable(cost, rows=weights | {needed: 1})

    assert lp.solve()
    assert lp.value == pytest.approx(total)


def test_a_build_ends_with_its_budget():
    lp = Lp()

    with pytest.raises(OutOfTime), lp.building(Budget(None, deadline=0)):
        [lp.add_variable(1) for _ in range(5000)]


@pytest.mark.parametrize("method", ["solve", "solve_afresh", "solve_mip"])
def test_a_solve_that_is_under_way_can_be_stopped(method):
    lp, draw, looks = Lp(), random.Random(0), iter([False])
    rows = [lp.add_row(1, math.inf, {}) for _ in range(200)]
    for _ in range(1000):
        lp.add_variable(1 + draw.random(), rows=dict.fromkeys(draw.sample(rows, 8), 1), whole=True)

    getattr(lp, method)(Budget(None, stop=lambda: next(looks, True)))

    assert not lp.is_settled
    assert not lp.is_infeasible
    assert method == "solve_mip" or lp.value == math.inf


def test_the_question_whether_to_stop_may_itself_solve_an_lp():
    lp, answers = triangle(), []

    def stop():
        answers.append(triangle().solve())
        return False

    assert lp.solve_mip(Budget(None, stop=stop))
    assert lp.value == 19
    assert answers[1:]
    assert all(answers)
