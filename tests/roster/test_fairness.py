"""Fair shares by availability and contract, with counts from earlier periods."""

import pytest

import cpshift
from cpshift.check.roster_shares import fair_shares
from cpshift.model.claims import Claim
from support.rosters import lines, named, on

NIGHTS = {"shifts_needed": {"N": [1] * 7}}
PRICED = NIGHTS | {"unfair_night_cost": 5, "share_by": "availability"}


def counts(scenario, days=slice(None)):
    """Of each person's shifts."""
    roster = cpshift.make_roster(scenario, steps=100)
    assert roster.cost.fairness == 0
    return [sum(map(bool, line[days])) for line in roster.lines]


def test_eight_nights_for_one_of_four_are_fair_by_shifts_but_not_by_availability():
    roster = lines("N " * 8, *["- " * 8] * 3)

    def price(terms):
        return cpshift.check_roster(named("ABCD", 8, roster=terms), roster).cost.fairness

    assert price(NIGHTS | {"unfair_night_cost": 5}) == 0
    assert price(PRICED) == 5 * (6 + 2 + 2 + 2)


@pytest.mark.parametrize("terms", [NIGHTS, PRICED], ids=["as a tie-break", "priced"])
def test_nights_are_spread(terms):
    assert counts(named("ABCD", 8, roster=terms)) == [2, 2, 2, 2]


def test_a_share_goes_by_contract_and_by_the_days_at_hand():
    people = ["A", {"id": "B", "contract_hours": 20}, "C", {"id": "D", "shift_types": ["E"]}]
    leave = [{"person": "C", "first_day": on(0), "last_day": on(5)}]
    scenario = named(people, 12, roster=PRICED, absences=leave)

    assert counts(scenario) == [6, 3, 3, 0]


def test_whoever_is_ahead_from_earlier_periods_gets_fewer():
    people = [{"id": name, "carried_nights": n} for name, n in zip("ABC", (20, 2, 0), strict=True)]

    assert counts(named(people, 8, roster=PRICED)) == [0, 3, 5]


def test_a_newcomer_is_neither_ahead_nor_behind():
    people = [{"id": "A", "carried_nights": 11}, {"id": "B", "carried_nights": 9}, "C"]

    assert counts(named(people, 9, roster=PRICED)) == [2, 4, 3]


def test_holidays_and_a_weekend_of_other_days():
    terms = NIGHTS | {"unfair_weekend_cost": 5, "unfair_holiday_cost": 5, "weekend": ["mon", "tue"]}
    people = [{"id": "A", "carried_holidays": 2}, {"id": "B", "carried_holidays": 0}]
    holidays = {"dates": [on(2), on(3)]}
    scenario = named(
        people, 4, roster=terms | {"share_by": "availability"}, public_holidays=holidays
    )

    assert (counts(scenario, slice(0, 2)), counts(scenario, slice(2, 4))) == ([1, 1], [0, 2])


def test_hours_are_even_against_contracts_with_paid_leave():
    people = [{"id": "A", "weekly_hours": [0, 40]}, {"id": "B", "weekly_hours": [0, 20]}]
    people.append({"id": "C", "weekly_hours": [0, 40]})
    terms = {"shifts_needed": {"E": [1] * 7}, "unfair_hours_cost": 1}
    leave = [{"person": "C", "first_day": on(0), "last_day": on(2), "paid_hours": 8}]

    # With C's 24 hours of leave there are 80, so everybody has 80% of their contract.
    assert counts(named(people, roster=terms, absences=leave)) == [4, 2, 1]


def test_shares_add_up_and_none_is_negative():
    claims = [Claim(1, 9), Claim(1, 1), Claim(2, -4), Claim(0)]

    assert fair_shares(9, claims) == [0, 1, 8, 0]
