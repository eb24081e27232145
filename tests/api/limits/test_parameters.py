"""Slips in a rule's limits are understood or refused, and never leave it without effect."""

import pytest

from cpshift import InputWarning, ShiftRule
from cpshift.testing import shift, task, violations
from support import build

TWO_STANDS = shift("08:00-16:00", task("09:00", 60, "A1"), task("10:10", 60, "B1"), travel=5)


def amount(limit):
    class Site(ShiftRule):
        name = "site"

        def limits(self, shift):
            return limit(shift)

    return sum(one.amount for one in violations(Site(), TWO_STANDS))


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        (lambda s: s.tasks().distinct("location") <= 1, 1),
        (lambda s: s.tasks().total("length") <= 100, 20),
        (lambda s: s.tasks().count() <= 0, 2),
        (lambda s: s.duty().between("15:00", "06:00", "mon").minutes <= 0, 60),
        (lambda s: s.duty().between("15:00", "06:00", ["Monday"]).minutes <= 0, 60),
    ],
)
def test_what_is_plainly_meant_is_understood(limit, expected):
    assert amount(limit) == expected


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        (lambda s: s.duty().between("15:00", "06:00", ["mnday"]).minutes <= 0, "'mnday' is no day"),
        (lambda s: s.task().count <= 1, "did you mean 'tasks'"),
        (lambda s: s.tasks().minute <= 1, "did you mean 'minutes'"),
        (lambda s: s.tasks() <= 1, "take a measure"),
        (lambda s: s.tasks().count.in_any("2:00") <= 1, "give its minutes"),
    ],
)
def test_a_slip_is_refused_with_its_remedy(limit, message):
    with pytest.raises(Exception, match=message):
        amount(limit)


def test_an_attribute_that_no_task_has_is_named():
    class Misspelt(ShiftRule):
        name = "misspelt"

        def limits(self, shift):
            yield shift.tasks().total("laod").in_any(60) <= 1

    case = build.scenario([build.task("a", "09:00", 30, attributes={"load": 5})])

    with pytest.warns(InputWarning, match="'laod', which no task has; did you mean 'load'"):
        Misspelt().problems(case)
