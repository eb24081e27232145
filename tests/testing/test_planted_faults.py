"""The kit finds each planted fault with its defaults. tests/benchmarks/kit.py tries more seeds."""

import pytest

from cpshift.testing import RuleCheckError, check_rules, scenarios
from support.planted_faults import PLANTED, QUIET_MONDAY


@pytest.mark.parametrize("number", range(len(PLANTED)), ids=[one.rule.name for one in PLANTED])
def test_a_planted_fault_is_found(number, tmp_path, monkeypatch):
    """To save time, each is sought either in invented work or in variations of a site's own."""
    monkeypatch.setattr("cpshift.testing.runner._TIME_TO_SHRINK", 0)
    rule, kind = PLANTED[number]
    work = scenarios(like=QUIET_MONDAY, max_tasks=16) if number % 2 else None

    with pytest.raises(RuleCheckError) as caught:
        check_rules([rule], work, save_as=tmp_path / "s.json")

    assert (caught.value.kind, caught.value.rules) == (kind, [rule.name])
    assert caught.value.example
