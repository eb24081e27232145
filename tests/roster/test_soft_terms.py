"""Terms that may be broken at a price, and complete weekends. The first day is a Monday."""

import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cpshift
from cpshift.api.manager import Plugins
from cpshift.model.staff import CAN_BE_SOFT
from cpshift.roster.day_options import DayOptions
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.roster.rostering import roster_checker
from support.rosters import cyclic, lines, named, on, roster_scenarios

WEEK = "N E L - E E -"  # of 8 hours each, from 22:00, 06:00 and 14:00
BREACHES = {
    "days_on": ([1, 2], 1),
    "days_off": ([3, 3], 2),  # the last day off may go on
    "runs": ({"E": [3, 4]}, 2 + 1),
    "forbidden": ([["N", "E"], ["E", "E"], ["N", "E"]], 2),
    "min_rest": (90, 1.5),
    "max_start_change": (450, 8.5 + 0.5),
    "weekend_off_every": (1, 1),
    "max_weekends": (0, 1),
    "complete_weekends": (True, 1),
    "work_days": ([7, 7], 2),
    "max_shifts": ({"E": 1, "N": 0}, 2 + 1),
    "hours": ([42.5, 50], 2.5),
    "weekly_hours": ([0, 37], 3),
}


@pytest.mark.parametrize("key", CAN_BE_SOFT)
def test_each_unit_of_a_breach_has_the_price(key):
    term, units = BREACHES[key]

    hard = cpshift.check_roster(named(roster={key: term}), lines(WEEK))
    soft = cpshift.check_roster(named(roster={key: term, "soft": {key: 10}}), lines(WEEK))

    assert {one.constraint for one in hard.violations} == {key}
    assert soft.valid
    assert soft.cost.rules == 10 * units


@pytest.mark.filterwarnings("ignore::cpshift.InputWarning")
@given(roster_scenarios(cyclic=False, people=1, demands=["counts"]), st.integers(0, 99))
def test_a_line_model_prices_breaches_as_the_checker_does(scenario, seed):
    draw = random.Random(seed)
    terms = {key: BREACHES[key][0] for key in draw.sample(CAN_BE_SOFT, 3)}
    terms["soft"] = {key: draw.choice([0, 0.7, 30]) for key in CAN_BE_SOFT}
    roster = type(scenario.roster).model_validate(scenario.roster.model_dump() | terms)
    update = {"roster": roster, "rules": [], "agreed_shifts": []}
    checker = roster_checker(scenario.model_copy(update=update), None, Plugins())
    builder = LineModelBuilder(day_options := DayOptions(checker))
    (line_model,) = builder.line_models(builder.owners)

    for _ in range(8):
        path = [
            draw.choice([m for m in day_options.moves(day) if line_model.price[m] < math.inf])
            for day in range(builder.moves.days)
        ]
        names = [shift and shift.type for shift in map(day_options.shifts.__getitem__, path)]
        verdict = checker.judge(cpshift.Roster(lines=[names]))
        end, cost = line_model.walk(line_model.start, path, 0)

        own = math.inf if end < 0 else cost + line_model.excess_of(path)
        theirs = verdict.cost.total - verdict.cost.outsourcing - verdict.cost.surplus
        assert own == pytest.approx(theirs if verdict.valid else math.inf, abs=1e-5), names


@pytest.mark.parametrize(("price", "shifts"), [(19, 7), (21, 5)])
def test_a_term_is_broken_only_where_that_pays(price, shifts):
    """A shift costs 80, and saves 100."""
    needed = {"shifts_needed": {"E": [1] * 7}, "outsourcing_per_shift": 100}
    scenario = named(roster=needed | {"work_days": [0, 5], "soft": {"work_days": price}})

    roster = cpshift.make_roster(scenario, steps=50)

    assert (roster.status, len(roster.shifts)) == ("optimal", shifts)


@pytest.mark.parametrize(("price", "shifts"), [(9, 0), (11, 2)])
def test_hours_that_nobody_needs_are_worked_only_if_their_lack_is_dearer(price, shifts):
    roster = cpshift.make_roster(
        named(roster={"hours": [16, 40], "soft": {"hours": price}}), steps=50
    )

    assert (roster.status, len(roster.shifts)) == ("optimal", shifts)


@pytest.mark.parametrize("make", [named, cyclic])
def test_who_works_on_saturday_works_on_sunday(make):
    needed = {"shifts_needed": {"E": [0, 0, 0, 0, 0, 1, 0]}, "outsourcing_per_shift": 500}

    roster = cpshift.make_roster(make(roster=needed | {"complete_weekends": True}), steps=50)

    assert [[day for day, kind in enumerate(line) if kind] for line in roster.lines] == [[5, 6]]


def test_an_absence_excuses_half_a_weekend():
    absences = [{"person": "A", "first_day": on(6)}]
    scenario = named(roster={"complete_weekends": True}, absences=absences)

    assert cpshift.check_roster(scenario, lines("- - - - - E -")).valid


def test_a_soft_price_needs_a_term_that_can_be_soft():
    with pytest.raises(cpshift.InputError, match=r"soft.*'day_on'.*days_on"):
        named(roster={"soft": {"day_on": 1}})
    notes = cpshift.check_roster(named(roster={"soft": {"days_on": 1}}), lines(WEEK)).notes
    assert "the soft price of days_on does not apply without that term; give it" in notes
