"""Before there is a roster: the limits hold, the search goes on, and its reasons are true."""

import math
import time
from itertools import count

import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.roster.day_options import DayOptions
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.roster.pricing import Found, LinePricing
from cpshift.roster.rostering import roster_checker
from cpshift.runtime.budget import Budget
from support.build import shift_type
from support.rosters import cyclic, hourly, named

FAMILY = shift_type(start="00:00", latest_start="23:00", length=240, max_length=600, step=60)
TERMS = {"min_rest": 660, "max_start_change": 120, "days_on": [2, 5]}
DEMAND = hourly(7, x=[(6, 20, 2)])


@pytest.mark.parametrize("make", [named, cyclic])
@pytest.mark.parametrize("looks", [0, 10, 30, 200])
def test_a_stop_is_heard_while_the_model_is_built(make, looks):
    asked = count()
    scenario = make(types=[FAMILY], roster=TERMS, demand=DEMAND)

    roster = cpshift.make_roster(scenario, stop=lambda: next(asked) >= looks)

    assert (roster.status, roster.lines) == ("unknown", [])
    assert roster.reasons == ["no roster in time: the search was stopped first"]


def test_a_deadline_is_kept_while_the_model_is_built(monkeypatch):
    ticks = count()
    monkeypatch.setattr(time, "monotonic", lambda: 0.1 * next(ticks))

    roster = cpshift.make_roster(named(types=[FAMILY], roster=TERMS, demand=DEMAND), time_limit=5)

    assert (roster.status, roster.reasons) == ("unknown", ["no roster in time; allow more"])
    assert next(ticks) < 70


def many_counters():
    """Half a year, with a most for each of eight types and a narrow range of hours."""
    types = [shift_type(f"T{n}", length=480 + 37 * n, cost=n) for n in range(8)]
    terms = {
        "shifts_needed": {kind["id"]: [1] * 7 for kind in types},
        "max_shifts": {kind["id"]: 16 for kind in types},
        "hours": [1150, 1155],
        "days_on": [2, 5],
        "days_off": [2, None],
    }
    return named(days=182, types=types, roster=terms)


def test_a_line_with_more_counters_than_the_labels_can_hold_is_found():
    assert cpshift.make_roster(many_counters(), steps=0, strategy="anneal").status == "feasible"


def test_a_search_for_a_line_that_is_stopped_proves_nothing():
    builder = LineModelBuilder(DayOptions(roster_checker(many_counters(), None, Plugins())))
    (line_model,) = builder.line_models(builder.owners)

    found = LinePricing(builder.moves, Budget(None, stop=lambda: True)).find(
        line_model, line_model.price
    )

    assert found.path is None
    assert found.least < float("inf")


def test_a_search_that_fails_with_time_left_does_not_blame_the_time(monkeypatch):
    monkeypatch.setattr(LinePricing, "find", lambda *_, **__: Found(None, math.inf, 0))
    monkeypatch.setattr(LinePricing, "find_lawful", lambda *_: None)

    roster = cpshift.make_roster(named(roster={"hours": [8, 16]}), steps=10)

    assert roster.status == "unknown"
    assert roster.reasons[0].startswith("A: no line was found, and none is ruled out")
    assert roster.reasons[1].endswith("allow more steps")
