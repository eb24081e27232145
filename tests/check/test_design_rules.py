"""Which verdicts on work that serves curves are exact."""

from datetime import timedelta

import pytest
from pydantic import BaseModel

import cpshift
from cpshift import ShiftRule, ShiftView, hookimpl
from cpshift.api.manager import Plugins
from cpshift.check.design import DesignChecker
from cpshift.check.design_rules import _stand_in, view_of
from cpshift.features import Feature
from cpshift.model.period import Period
from cpshift.model.scenario import Task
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


def test_made_up_tasks_and_shift_types_have_a_feature_s_fields():
    class Fields(BaseModel):
        noise: int = 3

    class Noise(Feature):
        name = "noise"
        task_fields = shift_type_fields = Fields

    class Plugin:
        @hookimpl
        def cpshift_features(self):
            return [Noise]

    plugins, base = Plugins([Plugin()]), named(days=1, demand=hourly(1, x=ALL_DAY))
    before = {"person": base.staff[0].id, "day": base.first_day - timedelta(days=1)}
    previous = [before | {"type": "other", "start": "08:00", "length": 60}]
    case = cpshift.parse_scenario(
        base.model_dump() | {"previous_shifts": previous}, plugins=plugins
    )
    checker = DesignChecker(case, plugins)

    view = view_of(checker.curves, "S", checker.options[0], [], True)

    assert _stand_in(checker.facts._extension.model(Task), 60).noise == 3
    assert view.work_minutes == view.length - view.break_minutes
    assert Period(case).owners[0].past[0].shift_type.noise == 3
