"""The remedy that an error offers for an unknown name."""

import pytest

from cpshift.model.errors import suggestion

KNOWN = ["min_weekly_hours", "max_weekly_hours", "wage"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("weekly_hours_max", "max_weekly_hours"),
        ("Weekly hours min", "min_weekly_hours"),
        ("wages", "wage"),
    ],
)
def test_the_likeliest_name_is_suggested(typed, meant):
    assert suggestion(typed, KNOWN) == f"did you mean {meant!r}?"
