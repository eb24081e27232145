"""A roster that is repaired, against brute force and on the cases that a planner meets."""

import random
from datetime import date, datetime
from itertools import chain, product

import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.roster.repair import improve_roster, replan_roster
from cpshift.roster.rostering import roster_checker
from support.build import do, plan, shift, shift_type, task
from support.rosters import TYPES, cyclic, hourly, lines, named, on

pytestmark = pytest.mark.filterwarnings("ignore::cpshift.InputWarning", "error::RuntimeWarning")
NEEDED = {"shifts_needed": {"E": [1] * 7, "L": [1] * 7}, "min_rest": 660}
OLD = lines("E E E E", "L L L L", "- - - -")


def ill(person, day, **more):
    return {"person": person, "first_day": on(day), **more}


def texts(roster):
    return [" ".join(name or "-" for name in line) for line in roster.lines]


def repaired(old=OLD, pin=2, people="ABC", terms=None, **more):
    scenario = named(people, 4, roster=NEEDED | (terms or {}), **more)
    moment = date.fromisoformat(on(pin)) if isinstance(pin, int) else pin
    return replan_roster(scenario, old, pin_before=moment, steps=30)


@pytest.mark.parametrize("seed", range(12))
def test_against_brute_force(seed):
    draw, types = random.Random(seed), [TYPES[0], TYPES[2]]
    terms = {"shifts_needed": {name: [draw.randint(0, 2) for _ in range(7)] for name in "EN"}}
    terms |= {"outsourcing_per_shift": draw.choice([95, 300]), "min_rest": 660}
    terms |= draw.choice([{}, {"days_on": [2, 3]}, {"hours": [0, 16], "overtime_cost": 3}])
    people = ["A", {"id": "B", "wage": draw.choice([0, 2])}]
    old = cpshift.make_roster(named(people, 3, types, terms), steps=0, seed=seed)
    scenario = named(people, 3, types, terms, absences=[ill(draw.choice("AB"), 2)])
    checker, price = roster_checker(scenario, None, Plugins()), draw.choice([0, 4, 30])

    def objective(rows):
        verdict = checker.judge(cpshift.Roster(lines=rows))
        changes = sum(a != b for a, b in zip(chain(*rows), chain(*old.lines), strict=True))
        return verdict.cost.total + price * changes if verdict.valid else float("inf")

    tails = list(product([None, *"EN"], repeat=2))
    best = min(
        objective([[old.lines[0][0], *a], [old.lines[1][0], *b]]) for a, b in product(tails, tails)
    )

    found = replan_roster(scenario, old, pin_before=date(2013, 7, 9), change_cost=price, steps=30)

    assert (objective(found.lines) if found.lines else float("inf")) == pytest.approx(best)
    assert found.lower_bound is None


def test_one_sick_day_changes_two_cells():
    assert texts(repaired(absences=[ill("A", 2)])) == ["E E - E", "L L L L", "- - E -"]


def test_the_past_stays_even_if_it_was_wasteful():
    old = lines("E E E E", "L L L L", "N - - N")

    assert texts(repaired(old)) == ["E E E E", "L L L L", "N - - -"]


def test_nobody_is_called_in_for_a_shift_that_has_begun():
    absences = [ill("A", 2), ill("B", 2)]

    with pytest.warns(cpshift.InputWarning, match="the E of A on 2013-07-10 is past, but does not"):
        found = repaired(pin=datetime(2013, 7, 10, 9), absences=absences)

    assert texts(found) == ["E E - E", "L L - L", "- - L -"]


def test_an_agreed_shift_records_who_really_stood_in():
    agreed = [{"person": "C", "day": on(0), "type": "E"}]

    found = repaired(absences=[ill("A", 0)], agreed_shifts=agreed)

    assert texts(found) == ["- E E E", "L L L L", "E - - -"]


def test_a_past_that_breaks_the_terms_is_named():
    found = repaired(lines("L E E E", "E L L L", "- - - -"))

    assert found.reasons == ["A: these cannot all hold: min_rest 660; the old roster's past"]


def test_a_newcomer_needs_no_old_line_but_an_old_line_needs_its_person():
    old = lines("E E E E", "L L L L", owners=["A", "B"])

    assert texts(repaired(old, absences=[ill("B", 3)]))[2] == "- - - L"
    with pytest.raises(cpshift.InputError, match="'B' is unknown"):
        repaired(old, people="AC")


def test_on_curves_the_shifts_that_stay_keep_their_breaks():
    lunch = [{"earliest": 120, "latest": 360, "length": 60}]
    given = {"types": [shift_type("E", "06:00", breaks=lunch)], "demand": hourly(4, x=[(6, 14, 1)])}
    old = cpshift.make_roster(named("ABC", 4, **given), steps=30, seed=5)
    person = next(one.person for one in old.shifts if str(one.day) == on(3))

    found = replan_roster(named("ABC", 4, absences=[ill(person, 3)], **given), old, steps=30)

    assert found.cost.total == old.cost.total
    assert [one for one in found.shifts if str(one.day) < on(3)] == [
        one for one in old.shifts if str(one.day) < on(3)
    ]


def test_under_a_plan_the_others_keep_their_own_shifts():
    tasks = [task(name, "09:00", 60) for name in "abc"]
    planned = plan(*(shift(f"S{name}", do(name, "09:00", 60), type="E") for name in "abc"))
    old = cpshift.make_roster(named("ABC", 1, tasks=tasks), plan=planned, steps=10)
    had = {one.person: one.plan_shift for one in old.shifts}
    scenario = named("ABCD", 1, tasks=tasks, absences=[ill("A", 0)])

    found = replan_roster(scenario, old, plan=planned, steps=10)

    has = {one.person: one.plan_shift for one in found.shifts}
    assert has == {"B": had["B"], "C": had["C"], "D": had["A"]}


def test_improve_repairs_an_invalid_roster_and_proves_the_optimum():
    scenario = named("ABC", 4, roster=NEEDED)

    found = improve_roster(scenario, lines("L E E E", "E L L L", "N N - -"), steps=30)

    assert (found.status, found.cost.total) == ("optimal", 640)


def test_a_cycle_can_be_improved_but_not_replanned():
    scenario = cyclic(
        roster={"shifts_needed": {"E": [1] * 7}, "surplus_per_shift": 0, "weeks": [1, 2]}
    )
    old = lines("E E E E E E E", "E - - - - - -")

    assert improve_roster(scenario, old, steps=30).cost.total == 560
    with pytest.raises(cpshift.InputError, match="use improve"):
        replan_roster(scenario, old, steps=1)
