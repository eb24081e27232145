"""Sweeps at multipliers, on rosters that are small enough to know the answer."""

import pytest
from hypothesis import given, settings

import cpshift
from cpshift.api.manager import Plugins
from cpshift.roster import construct, named
from cpshift.roster.admm import Admm
from cpshift.roster.day_options import DayOptions
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.roster.pricing import LinePricing
from cpshift.roster.rostering import roster_checker
from cpshift.roster.run import RosterRun
from cpshift.roster.writing import roster_of
from cpshift.runtime.budget import Budget
from support import rosters

pytestmark = pytest.mark.filterwarnings("ignore::cpshift.InputWarning")


def swept(scenario, sweeps, plan=None):
    """The first cost, and the checker's verdict, the search's own cost and the bound after them."""
    checker = roster_checker(scenario, plan, Plugins())
    run = RosterRun(LineModelBuilder(DayOptions(checker)), Budget(None), 0)
    if not construct(run) or run.rank[0]:
        return None
    first, admm = run.rank[1], Admm(run, LinePricing(run.builder.moves))
    admm.search(Budget(sweeps))
    return first, checker.restate(roster_of(run))[0], run.rank[1], admm.bound(Budget(None))


def tight(days):
    """Six people with just enough days for four shifts a day. Their blocks leave two unstaffed."""
    terms = {"days_on": [2, 4], "days_off": [2, None], "work_days": [0, 2 * days // 3]}
    terms |= {"shifts_needed": {"E": [2] * 7, "L": [2] * 7}, "min_rest": 660}
    return rosters.named("ABCDEF", days, roster=terms | {"outsourcing_per_shift": 200})


@settings(max_examples=settings.default.max_examples // 3)
@given(rosters.roster_scenarios(cyclic=False, demands=["counts"]))
def test_sweeps_price_their_roster_as_the_checker_does(scenario):
    if found := swept(scenario, 15):
        _, verdict, cost, bound = found

        assert verdict.valid
        assert verdict.cost.total == pytest.approx(cost)
        assert bound <= cost + 1e-9


@pytest.mark.parametrize("days", [21, 63], ids=["whole lines", "in windows"])
def test_sweeps_staff_what_the_first_roster_leaves_open(days):
    first, verdict, _, bound = swept(tight(days), 400)

    assert bound <= verdict.cost.total == (4 * days - 2) * 80 + 2 * 200 < first
    assert bound > 0.8 * verdict.cost.total


@pytest.mark.parametrize("most_cells", [0, 1000], ids=["alone", "before the LP"])
def test_a_large_roster_is_swept_and_has_a_bound(monkeypatch, most_cells):
    monkeypatch.setattr(named, "_FEWEST_CELLS", 0)
    monkeypatch.setattr(named, "_MOST_CELLS", most_cells)

    roster = cpshift.make_roster(tight(21), steps=400)

    assert 0.9 * 6960 < roster.lower_bound <= roster.cost.total == 6960
    assert roster.status == "optimal" or not most_cells
