"""The cheapest line of one person, against all lines, and with the rest held in either way."""

import math
import random
from array import array
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpshift
from cpshift.api.manager import Plugins
from cpshift.roster import model_builder
from cpshift.roster.day_options import DayOptions
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.roster.pricing import LinePricing
from cpshift.roster.rostering import roster_checker
from support.build import shift_type
from support.rosters import hourly, named, roster_scenarios

pytestmark = pytest.mark.filterwarnings("ignore::cpshift.InputWarning")
FEWER = settings(max_examples=settings.default.max_examples // 3)
SUMS = {
    "hours": [[20, 31], [0, 25], [38, 40]],
    "overtime_cost": [3],
    "work_days": [[3, 4], [0, 3]],
    "max_shifts": [{"E": 1, "L": 2}, {"L": 1}],
    "weekly_hours": [[0, 18], [0, 9]],
    "weekly_overtime_cost": [2],
    "days_on": [[2, 3]],
    "min_rest": [700],
}


def model_of(scenario, **options):
    builder = LineModelBuilder(DayOptions(roster_checker(scenario, None, Plugins())), **options)
    return builder.moves, builder.line_models(builder.owners)[0]


def random_prices(line_model, draw):
    return array("d", [price - draw.randint(0, 150) for price in line_model.price])


def value_of(line_model, prices, path):
    end, cost = line_model.walk(line_model.start, path, 0)
    if end < 0:
        return math.inf
    return cost + line_model.excess_of(path) + sum(prices[m] - line_model.price[m] for m in path)


@pytest.mark.parametrize("seed", range(40))
def test_any_beam_brackets_the_cheapest_line_and_a_wide_one_finds_it(seed):
    draw = random.Random(seed)
    terms = {key: draw.choice(values) for key, values in SUMS.items() if draw.random() < 0.5}
    # An odd length gives the hours too many values for a table.
    types = [shift_type("E", "06:00", 480), shift_type("L", "14:00", draw.choice([600, 451]))]
    moves, line_model = model_of(named(types=types, roster=terms, first_day="2013-07-11"))
    open_moves = [[m for m in moves.of_day(d) if line_model.price[m] < math.inf] for d in range(7)]
    pricing = LinePricing(moves)

    for room in (1, 2, 1000):
        prices = random_prices(line_model, draw)
        best = min(value_of(line_model, prices, path) for path in product(*open_moves))
        found = pricing.find(line_model, prices, room=room)

        assert found.least - 1e-9 <= best <= found.value + 1e-9
        if found.path:
            assert value_of(line_model, prices, found.path) == pytest.approx(found.value)
    assert found.least == found.value == pytest.approx(best)
    assert pricing.find(line_model, prices, below=best - 0.01).path is None


@FEWER
@given(roster_scenarios(cyclic=False, people=1, demands=["curves"]), st.integers(0, 99))
def test_rest_as_a_number_allows_the_lines_that_its_automaton_does(scenario, seed):
    draw = random.Random(seed)
    terms = {"min_rest": draw.choice([500, 960, 2000]), "max_start_change": draw.choice([0, 480])}
    scenario = scenario.model_copy(update={"roster": scenario.roster.model_copy(update=terms)})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(model_builder, "_MOST_TABLED_MOVES", 0)
        (moves, tabled), (_, counted) = model_of(scenario), model_of(scenario, may_count_rest=True)
    assert counted.counts_rest

    for _ in range(5):
        prices = random_prices(tabled, draw)
        ours, theirs = (LinePricing(moves).find(one, prices) for one in (counted, tabled))

        assert ours.value == pytest.approx(theirs.value)
        if ours.path:
            assert value_of(tabled, prices, ours.path) == pytest.approx(ours.value)


def quarter_hours(people, **terms):
    family = shift_type(start="00:00", latest_start="23:45", length=420, max_length=480, step=15)
    terms = {"max_start_change": 120, "days_on": [2, 5], "outsourcing_per_hour": 50} | terms
    return named(people, types=[family], roster=terms, demand=hourly(7, x=[(5, 21, 1)]))


def test_people_who_differ_in_their_rest_share_a_small_automaton():
    scenario = quarter_hours([{"id": f"P{n}", "min_rest": 600 + 45 * n} for n in range(4)])
    checker = roster_checker(scenario, None, Plugins())
    builder = LineModelBuilder(DayOptions(checker), may_count_rest=True)

    (network,) = {line_model.network for line_model in builder.line_models(builder.owners)}
    roster = cpshift.make_roster(scenario, steps=600, strategy="anneal")

    assert max(network.states) < 10
    assert cpshift.check_roster(scenario, roster).valid


def test_a_conflict_names_a_rest_that_is_held_as_a_number():
    scenario = quarter_hours(
        ["A"], min_rest=1200, work_days=[4, 7], days_on=[4, 5], days_off=[7, 7]
    )

    roster = cpshift.make_roster(scenario, steps=10)

    assert roster.status == "infeasible"
    assert "min_rest 1200" in roster.reasons[0]
