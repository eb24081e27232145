"""Which verdicts on work that serves curves are exact."""

import pytest

from cpshift import ShiftRule, ShiftView, hookimpl
from cpshift.api.manager import Plugins
from cpshift.check.design import DesignChecker
from cpshift.check.design_rules import view_of
from support.build import shift_type
from support.rosters import hourly, named


class Heat(ShiftRule):
    """No task is over an hour long, and no shift over `longest`."""

    name = "heat"
    monotone = True
    longest: int = 600

    def check(self, shift):
        assert isinstance(shift, ShiftView)
        if any(task.length > 60 for task in shift.tasks) or shift.length > self.longest:
            yield self.violation("too hot")


class Site:
    @hookimpl
    def cpshift_rules(self):
        return [Heat]


ALL_DAY = [(8, 16, 1)]
EVERY_OTHER_HOUR = [(hour, hour + 1, 1) for hour in (8, 10, 12, 14)]


@pytest.mark.parametrize(
    ("rule", "spans", "is_lawful", "is_exact"),
    [
        ({"rule": "max_continuous_work", "minutes": 480}, ALL_DAY, True, True),
        ({"rule": "statutory_breaks", "law": "de"}, ALL_DAY, False, True),  # reads no task
        ({"rule": "heat"}, ALL_DAY, False, False),  # two workers could take turns
        ({"rule": "heat"}, EVERY_OTHER_HOUR, True, True),
        ({"rule": "heat", "longest": 400}, ALL_DAY, False, True),  # not even an idle shift passes
        ({"rule": "heat", "longest": 400, "weight": 1}, ALL_DAY, False, False),
    ],
)
def test_a_verdict_is_exact_unless_other_work_could_change_it(rule, spans, is_lawful, is_exact):
    scenario = named(days=1, types=[shift_type()], demand=hourly(1, x=spans), rules=[rule])
    checker = DesignChecker(scenario, Plugins([Site()]))
    (bound,) = checker.rules.on_work

    found = bound.check(view_of(checker.curves, "S", checker.options[0], [], True))

    assert (not found, checker.rules.is_exact) == (is_lawful, is_exact)
