"""The days that a roster rule's limits name."""

import pytest

from cpshift import SymbolicLine


def test_days_may_be_spelt_as_in_a_scenario():
    assert SymbolicLine().days_off(on=["Sunday"]) == SymbolicLine().days_off(on=["sun"])
    assert SymbolicLine().days_off(on=["sat"]) != SymbolicLine().days_off(on=["sun"])


def test_an_unknown_day_is_refused():
    with pytest.raises(ValueError, match="'sundy' is no day"):
        SymbolicLine().days(on=["sundy"])
