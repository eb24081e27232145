"""The bound that counts shifts, with a count for each pool of people or one for all."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpshift
from cpshift.api.manager import Plugins
from cpshift.roster import relaxation
from cpshift.roster.day_options import DayOptions
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.roster.rostering import roster_checker
from cpshift.roster.run import RosterRun
from cpshift.runtime.budget import Budget
from support.rosters import hourly, named, roster_scenarios


def bound_of(scenario, is_merged):
    day_options = DayOptions(roster_checker(scenario, None, Plugins()))
    run = RosterRun(LineModelBuilder(day_options), Budget(None), 0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(relaxation, "_MOST_VARIABLES", 0 if is_merged else 10**6)
        relaxation.count_shifts(run, Budget(None))
    return run.lower_bound


@pytest.mark.parametrize("is_merged", [False, True])
@pytest.mark.parametrize(("soft", "cheap_shifts"), [({}, 2), ({"weekly_hours": 0}, 7)])
def test_the_cheap_people_work_only_their_weekly_hours(is_merged, soft, cheap_shifts):
    cheap = {"id": "A", "wage": 10, "weekly_hours": [0, 16], "soft": soft}
    scenario = named([cheap, {"id": "B", "wage": 15}], demand=hourly(7, x=[(6, 14, 1)]))

    wages = 8 * (10 * cheap_shifts + 15 * (7 - cheap_shifts))
    assert bound_of(scenario, is_merged) == pytest.approx(7 * 80 + wages)


@pytest.mark.filterwarnings("ignore::cpshift.InputWarning")
@settings(max_examples=settings.default.max_examples // 3)
@given(roster_scenarios(cyclic=False, days=[3, 10]), st.booleans())
def test_no_roster_is_cheaper(scenario, is_merged):
    roster = cpshift.make_roster(scenario, steps=20)

    if roster.lines:
        assert (bound_of(scenario, is_merged) or 0) <= roster.cost.total + 1e-6
