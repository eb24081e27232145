import math

import pytest

from cpshift.runtime.gap import common_step, meets, proven


@pytest.mark.parametrize(
    ("amounts", "step"),
    [
        ([80, 85, 1e9], 5),
        ([80.01, 999_999_999.99], 0.09),
        ([10 * 20 / 60, 80], 10 / 3),
        ([12.35 * 440 / 60, 0.01], 1 / 300),
        ([0], 0),
        ([math.pi, math.e], 0),
        ([80, 80 + 1e-8], 0),
    ],
)
def test_the_common_step(amounts, step):
    assert common_step(amounts) == step


@pytest.mark.parametrize(
    ("bound", "step", "result"),
    [
        (1e10 + 0.004, 0.01, 1e10 + 0.01),
        (1e10 + 0.01, 0.01, 1e10 + 0.01),
        (100.0000001, 1, 100),
        (100.1, 1 / 3, 100.333333333),
        (100.1, 0, 100.1),
        (-math.inf, 1, 0),
    ],
)
def test_a_bound_is_rounded_up_to_a_possible_total(bound, step, result):
    assert proven(bound, step) == result


def test_a_cent_counts_beside_any_penalty_but_rounding_does_not():
    assert not meets(1e10 + 0.01, 1e10)
    assert meets(3 * round(2 / 3, 9), 2)
