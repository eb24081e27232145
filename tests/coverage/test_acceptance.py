"""The acceptance plugin decides the annealed moves of designs and of rosters. Data is invented."""

import math
from types import SimpleNamespace

import pytest

import cpshift
from cpshift.demand import Annealer, TypeSearch
from cpshift.roster.local_search import RosterLocalSearch
from cpshift.search import Acceptance
from support.build import data, shift_type

FAMILY = shift_type(
    "any", "00:00", 240, 0, latest_start="20:00", max_length=480, step=60, cost_per_hour=10
)
DAY = [0, 0, 0, 0, 1, 3, 5, 2, 4, 6, 1, 1, 3, 5, 2, 2, 6, 4, 1, 3, 2, 1, 0, 0]
NOTHING, ANYTHING = -math.inf, math.inf


def allowing(amount, asked=None):
    """A plugin whose criterion always gives this answer, and notes each progress in `asked`."""

    class Fixed(Acceptance):
        name = "fixed"

        def allowance(self, progress):
            if asked is not None:
                asked.append(progress)
            return amount

    return [SimpleNamespace(cpshift_acceptances=cpshift.hookimpl(lambda: [Fixed]))]


def curves(days=1, **more):
    demand = {"step": 60, "curves": {"desk": DAY * days}}
    return cpshift.parse_scenario(data([], [FAMILY], demand=demand, days=days, **more))


def test_a_design_s_annealing_asks_once_a_step_and_obeys():
    scenario, asked = curves(design={"under": 25, "over": 5}), []

    def cost(strategy, plugins):
        return cpshift.design(scenario, strategy=strategy, steps=200, plugins=plugins).cost.total

    assert cost("anneal", allowing(NOTHING, asked)) == cost("construction", [])
    assert cost("anneal", allowing(0)) < cost("construction", [])
    assert asked == [step / 200 for step in range(200)]


@pytest.mark.parametrize(("amount", "climbs"), [(0, False), (ANYTHING, True)])
def test_a_design_gets_dearer_only_if_it_is_allowed_to(monkeypatch, amount, climbs):
    costs, step = [], Annealer._ruin_and_recreate

    def watched(annealer):
        costs.append(annealer._draft.cost)
        step(annealer)

    monkeypatch.setattr(Annealer, "_ruin_and_recreate", watched)

    cpshift.design(
        curves(design={"under": 25}), strategy="anneal", steps=200, plugins=allowing(amount)
    )

    assert (costs != sorted(costs, reverse=True)) == climbs


@pytest.mark.parametrize(("amount", "moves_on"), [(NOTHING, False), (ANYTHING, True)])
def test_the_search_over_types_moves_only_if_it_is_allowed_to(monkeypatch, amount, moves_on):
    visited, neighbour = set(), TypeSearch._neighbour

    def watched(search, types, budget):
        visited.add(types)
        return neighbour(search, types, budget)

    monkeypatch.setattr(TypeSearch, "_neighbour", watched)
    scenario = curves(design={"under": 25, "max_shift_types": 3})

    cpshift.design(scenario, strategy="types", steps=600, plugins=allowing(amount))

    assert len(visited) > 1 if moves_on else len(visited) == 1


@pytest.mark.parametrize("phase", ["anneal", "polish", "even_out"])
@pytest.mark.parametrize(("amount", "moves_on"), [(NOTHING, False), (ANYTHING, True)])
def test_a_roster_changes_only_if_it_is_allowed_to(monkeypatch, phase, amount, moves_on):
    is_changed, original, try_changes = (
        [],
        getattr(RosterLocalSearch, phase),
        RosterLocalSearch._try_changes,
    )

    def watched(improver, *arguments, **options):
        seen = set()

        def trying(*batch):
            seen.add(tuple(improver._roster.move))
            try_changes(improver, *batch)
            seen.add(tuple(improver._roster.move))

        improver._try_changes = trying
        original(improver, *arguments, **options)
        del improver._try_changes
        if seen:
            is_changed.append(len(seen) > 1)

    monkeypatch.setattr(RosterLocalSearch, phase, watched)
    staff = [{"id": f"P{n}", "work_days": [3, 5]} for n in range(5)]
    absences = [{"person": "P0", "first_day": "2013-07-13", "last_day": "2013-07-14"}]
    roster = {"outsourcing_per_hour": 25, "unfair_weekend_cost": 0.5}
    scenario = curves(7, staff=staff, absences=absences, roster=roster)

    cpshift.make_roster(scenario, steps=2000, plugins=allowing(amount))

    assert is_changed
    assert any(is_changed) == moves_on
