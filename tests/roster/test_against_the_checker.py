"""The search's account of lines and rosters, against the checker's and against brute force."""

import math
import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpshift
from cpshift.api.manager import Plugins
from cpshift.roster.cycles import closing_state
from cpshift.roster.day_options import DayOptions
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.roster.rostering import roster_checker, search
from support.rosters import TYPES, cyclic, lines, roster_scenarios

pytestmark = pytest.mark.filterwarnings("ignore::cpshift.InputWarning")
FEWER = settings(max_examples=settings.default.max_examples // 3)


def own_price(builder, owner, line_model, names):
    """Infinite if the track refuses the line."""
    day_options, width = builder.day_options, len(builder.day_options.period.dates)
    path = [
        next(
            m
            for m in day_options.moves(day % width)
            if day_options.shifts[m] and day_options.shifts[m].type == name
        )
        if name
        else day_options.first[day % width] + (day in owner.absent)
        for day, name in enumerate(names)
    ]
    start = line_model.start
    if day_options.period.cyclic:
        line_model = builder.cycle(owner, line_model, len(path) // 7)
        start = closing_state(line_model, path)
    end, cost = line_model.walk(start, path, 0)
    breach, price = builder.judge(owner, path)
    return math.inf if end < 0 or breach else cost + line_model.excess_of(path) + price


@given(roster_scenarios(people=1, demands=["counts"]), st.integers(0, 99))
def test_a_track_allows_and_prices_lines_as_the_checker_does(scenario, seed):
    roster = scenario.roster.model_copy(
        update={"contracts": scenario.roster.contracts[:1], "weeks": None}
    )
    checker = roster_checker(scenario.model_copy(update={"roster": roster}), None, Plugins())
    builder, draw, width = (
        LineModelBuilder(DayOptions(checker)),
        random.Random(seed),
        len(checker.period.dates),
    )
    (owner,), (line_model,) = builder.owners, builder.line_models(builder.owners)

    for _ in range(20):
        names, days = [], width * (draw.randint(1, 3) if roster.cyclic else 1)
        while len(names) < days:
            names += [draw.choice([None, None, *"EELN"])] * draw.randint(1, 3)
        rows = [names[at : at + width] for at in range(0, days, width)]
        verdict = checker.judge(cpshift.Roster(lines=rows))

        cost = verdict.cost.total - verdict.cost.outsourcing - verdict.cost.surplus
        expected = cost if verdict.valid else math.inf
        assert own_price(builder, owner, line_model, names[:days]) == pytest.approx(expected), (
            rows,
            verdict,
        )


@FEWER
@given(roster_scenarios())
def test_the_search_prices_its_roster_as_the_checker_does(scenario):
    checker = roster_checker(scenario, None, Plugins())

    found, (breach, cost) = search(checker, 0, 20)

    if not breach:
        verdict, whole = checker.restate(found)
        assert verdict.violations == []
        assert verdict.cost.total == pytest.approx(cost)
        assert checker.restate(whole) == (verdict, whole)
    else:
        assert found.status == "infeasible" or LineModelBuilder(DayOptions(checker)).opaque


@FEWER
@given(roster_scenarios(cyclic=False, people=2, days=[2], demands=["counts"]))
def test_named_staff_against_brute_force(scenario):
    checker = roster_checker(scenario, None, Plugins())
    rows = [list(row) for row in product([None, *"ELN"], repeat=2)]
    every = product(rows, repeat=len(scenario.staff))
    verdicts = [checker.judge(cpshift.Roster(lines=list(one))) for one in every]
    best = min((verdict.cost.total for verdict in verdicts if verdict.valid), default=None)

    found = cpshift.make_roster(scenario, steps=60)

    assert (not found.lines) == (best is None)
    builder = LineModelBuilder(DayOptions(checker))
    assert found.status != "unknown" or builder.opaque or not builder.day_options.is_complete
    if best is not None:
        assert (found.lower_bound or 0) <= best + 1e-6
        assert found.cost.total == pytest.approx(best)


@pytest.mark.parametrize(
    "terms",
    [
        {"days_on": [2, 3], "days_off": [2, 3]},
        {"days_on": [3, 5], "weekly_hours": [24, 32], "weekend_off_every": 2},
        {"days_off": [2, 2], "average_hours": 36, "forbidden": [["E"] * 5]},
        {"days_on": [4, 4], "days_off": [2, 2]},
    ],
)
def test_cycles_against_brute_force(terms):
    needed = {"shifts_needed": {"E": [2, 1, 0, 2, 1, 2, 1]}, "outsourcing_per_shift": 200}
    scenario = cyclic(TYPES[:1], terms | needed | {"weeks": [2, 2]})
    checker = roster_checker(scenario, None, Plugins())
    weeks = [" ".join(week) for week in product("E-", repeat=7)]
    pairs = ((a, b) for a, b in product(weeks, weeks) if a <= b and 7 <= (a + b).count("E") <= 9)
    verdicts = [checker.judge(lines(*pair)) for pair in pairs]
    best = min((verdict.cost.total for verdict in verdicts if verdict.valid), default=None)

    found = cpshift.make_roster(scenario, steps=100)

    assert found.status == ("infeasible" if best is None else "optimal")
    assert found.lower_bound == best
