"""Roster strategies from a site."""

import pytest

import cpshift
from cpshift import hookimpl
from cpshift.roster import Rosterer, offer_roster
from support.build import LUNCH, shift_type, task
from support.rosters import cyclic, hourly, lines, named, on


def made_of(draft, scenario, **arguments):
    class Given(Rosterer):
        name = "given"

        def search(self, run):
            offer_roster(run, draft)

    class Site:
        @hookimpl
        def cpshift_rosterers(self):
            return [Given]

    return cpshift.make_roster(scenario, strategy="given", plugins=[Site()], steps=1, **arguments)


@pytest.mark.parametrize("make", [named, cyclic])
@pytest.mark.parametrize("demand", ["counts", "curves", "plan"])
def test_an_offered_roster_comes_back_as_it_was(make, demand):
    pauses = [LUNCH | {"earliest": 60, "latest": 180}, LUNCH | {"latest": 360}]
    given = {
        "counts": {"roster": {"shifts_needed": {"day": [1, 0, 1, 1, 0, 0, 0]}}},
        "curves": {"demand": hourly(7, x=[(8, 10, 1), (11, 14, 1)])},
        "plan": {
            "tasks": [task(f"t{n}", f"{on(n)}T08:00", 9, qualifications=["q"]) for n in (0, 3)]
        },
    }[demand]
    scenario = make(types=[shift_type(breaks=pauses)], **given)
    arguments = {"plan": cpshift.solve(scenario, steps=5)} if demand == "plan" else {}
    draft = cpshift.make_roster(scenario, steps=20, **arguments)

    roster = made_of(draft, scenario, **arguments)

    assert draft.shifts
    assert (roster.lines, roster.cost) == (draft.lines, draft.cost)
    assert roster.lower_bound is None


def test_an_unlawful_roster_is_not_kept():
    roster = made_of(lines("E E E - - - -"), named(roster={"days_on": [1, 2]}))

    assert (roster.status, roster.lines) == ("unknown", [])


def test_an_unknown_strategy_is_refused():
    with pytest.raises(cpshift.InputError, match=r"strategy: 'atuo' is unknown.*auto"):
        cpshift.make_roster(named(), strategy="atuo")


def test_annealing_alone_is_for_named_staff():
    needed = {"shifts_needed": {"E": [1] * 7}}

    roster = cpshift.make_roster(named(roster=needed), strategy="anneal", steps=5)

    assert (roster.cost.total, roster.lower_bound) == (7 * 80, None)
    with pytest.raises(cpshift.InputError, match="anneal is for named staff"):
        cpshift.make_roster(cyclic(roster=needed), strategy="anneal", steps=5)
