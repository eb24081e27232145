import pytest
from hypothesis import given
from hypothesis import strategies as st

from cpshift.report.numbers import money, shortfall, shown_bound


@pytest.mark.parametrize(
    ("bound", "total", "shown"),
    [
        (99.999, 100, "99.99"),
        (100.001, 100.004, "99.99"),
        (1_799_999.996, 1_800_000, "1799999.99"),
        (0.12399, 0.124, "0.123"),
        (88.1, 90, "88.10"),
        (88.105, 88.105, money(88.105)),
        (0, 5, "0"),
    ],
)
def test_a_bound_is_rounded_down(bound, total, shown):
    assert money(shown_bound(bound, total)) == shown


@given(st.floats(1e-3, 1e10), st.floats(1e-14, 1))
def test_a_bound_below_the_total_stays_a_bound_and_looks_lower(total, gap):
    bound = total * (1 - gap)

    shown = float(money(shown_bound(bound, total)))

    assert shown <= bound
    assert shown < float(money(total))


@pytest.mark.parametrize(
    ("share", "shown"), [(1e-12, "0.01%"), (0.00011, "0.02%"), (1 - 0.9, "10.00%"), (1, "100.00%")]
)
def test_a_gap_is_rounded_up(share, shown):
    assert shortfall(share) == shown
