"""The price of a shift, by hand and against a count of its minutes one by one."""

import random
from datetime import date, timedelta

import pytest

import cpshift
from cpshift.model.calendar import Calendar
from cpshift.model.fields import WEEKDAYS
from support.build import data, scenario, shift_type, task
from support.rosters import hourly, lines, named, on

NIGHT = {"id": "night", "start": "22:00", "end": "06:00", "share": 0.25}
HOLIDAY = {"id": "holiday", "on_holidays": True, "share": 1}
GAP = {"earliest": 240, "latest": 240, "length": 240, "unpaid": True}


def costs(kind, *premiums, **more):
    """By day, from the first."""
    found = scenario(types=[kind], premiums=list(premiums), **more)
    return [one.cost for one in Calendar(found).all_options() if one.day >= found.first_day]


def test_a_premium_is_for_the_minutes_in_its_band():
    assert costs(shift_type(start="04:00"), NIGHT) == [80 + 0.25 * 20]


def test_a_sunday_premium_begins_at_midnight_in_saturdays_shift():
    sunday = {"id": "sunday", "days": ["sun"], "per_hour": 2, "per_shift": 30}

    assert costs(shift_type(start="22:00"), sunday, days=7)[4:] == [80, 80 + 12, 80 + 4 + 30]


def test_premiums_add_up_but_for_those_of_one_group():
    monday = {"id": "monday", "days": ["mon"], "share": 0.5}
    early = shift_type(start="04:00")

    assert costs(early, NIGHT, monday) == [80 + 5 + 40]
    assert costs(early, NIGHT | {"group": "g"}, monday | {"group": "g"}) == [80 + 40]


@pytest.mark.parametrize(
    ("given", "dear_days"),
    [
        ({"country": "DE"}, [1]),
        ({"country": "de", "subdivision": "BY"}, [1, 6]),  # Epiphany
        ({"country": "DE", "dates": ["2027-01-02"], "except_dates": ["2027-01-01"]}, [2]),
        ({"dates": ["2027-01-04"]}, [4]),
    ],
)
def test_holidays_come_from_a_calendar_and_from_the_site(given, dear_days):
    found = costs(shift_type(), HOLIDAY, first_day="2027-01-01", days=7, public_holidays=given)

    assert found == [160 if day in dear_days else 80 for day in range(1, 8)]


def test_an_unpaid_break_earns_neither_the_hourly_cost_nor_a_premium():
    split = shift_type(start="06:00", length=720, cost=5, cost_per_hour=10, breaks=[GAP])
    noon = {"id": "noon", "start": "09:00", "end": "15:00", "per_hour": 1}

    assert costs(split, noon) == [5 + 80 + 2]
    assert costs(split | {"breaks": [GAP | {"unpaid": False}]}, noon) == [5 + 120 + 6]


@pytest.mark.parametrize("seed", range(25))
def test_against_a_count_of_every_minute(seed):
    """Over the night in which Berlin's clocks go back."""
    draw = random.Random(seed)

    def clock():
        return draw.choice(["00:00", "01:30", "04:00", "06:00", "20:00", "23:15"])

    premiums = [
        {"id": f"p{n}", "start": clock(), "end": clock(), "share": draw.choice([0, 0.1, 0.5])}
        | {"per_hour": draw.choice([0, 3]), "group": draw.choice([None, "g"])}
        | {"days": draw.choice([None, ["sat"], ["sun", "mon"]])}
        for n in range(3)
    ]
    rest = {"earliest": 100, "latest": 200, "length": 45, "unpaid": draw.random() < 0.5}
    kind = shift_type(
        start=clock(), length=draw.choice([300, 1700]), cost_per_hour=7, breaks=[rest]
    )
    calendar = Calendar(
        scenario([], [kind], premiums=premiums, first_day="2013-10-26", timezone="Europe/Berlin")
    )
    option = calendar.all_options()[-1]

    def rate(key, minute):
        now, highest = calendar.instant(minute), {}
        for one in premiums:
            time, wraps = f"{now:%H:%M}", one["end"] <= one["start"]
            began = now - timedelta(days=time < one["start"])
            is_in = one["start"] <= time < one["end"]
            is_in |= wraps and not one["end"] <= time < one["start"]
            if is_in and WEEKDAYS[began.weekday()] in (one["days"] or WEEKDAYS):
                group = one["group"] or one["id"]
                highest[group] = max(highest.get(group, 0), one[key])
        return sum(highest.values())

    every = range(option.start, option.end)
    working = [minute for minute in every if not 100 <= minute - option.start < 145]
    paid = working if rest["unpaid"] else every
    each = 80 / len(paid) + 7 / 60
    expected = sum(each * (1 + rate("share", m)) + rate("per_hour", m) / 60 for m in paid)
    assert option.cost == pytest.approx(expected, abs=0.00501)
    assert option.premium_minutes == pytest.approx(sum(rate("share", m) for m in working))


TWO = [shift_type("early", "04:00"), shift_type("day", "06:00", cost=83)]


def test_solve_avoids_a_premium():
    tasks = [task("a", "07:00", 60)]

    plain, dear = (
        cpshift.solve(scenario(tasks, TWO, premiums=own), steps=20) for own in ([], [NIGHT])
    )

    assert (plain.shifts[0].type, plain.cost.total) == ("early", 80)
    assert (dear.shifts[0].type, dear.cost.total, dear.lower_bound) == ("day", 83, 83)


def test_solve_takes_a_split_shift_for_two_peaks():
    split = shift_type("split", "06:00", 720, 0, cost_per_hour=10, breaks=[GAP])
    whole = shift_type("whole", "06:00", 720, 0, cost_per_hour=10)
    tasks = [task("a", "07:00", 60), task("b", "16:00", 60)]

    peaks = cpshift.solve(scenario(tasks, [split, whole]), steps=20)
    busy = cpshift.solve(scenario([*tasks, task("c", "12:00", 60)], [split, whole]), steps=20)

    assert (peaks.cost.total, busy.cost.total) == (80, 120)


def test_design_avoids_a_premium():
    given = scenario([], TWO, premiums=[NIGHT], demand=hourly(1, x=[(7, 11, 2)]))

    found = cpshift.design(given, steps=20)

    assert ({one.type for one in found.shifts}, found.cost.total) == ({"day"}, 166)


def test_a_share_raises_wages_too_and_the_roster_gives_the_night_to_the_lower_wage():
    people = [{"id": "A", "wage": 20}, {"id": "B", "wage": 10}]
    needed = {"shifts_needed": {"E": [1], "N": [1]}}
    given = named(people, days=1, roster=needed, premiums=[NIGHT])

    roster = cpshift.make_roster(given, steps=20)

    assert roster.lines == [["E"], ["N"]]
    assert (roster.cost.shifts, roster.cost.wages) == (80 + 125, 160 + 100)
    assert cpshift.check_roster(given, lines("N", "E")).cost.wages == 200 + 80


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"premiums": [{"id": "p"}]}, "it has no amount"),
        ({"premiums": [NIGHT | {"share": 25}]}, "such as 0.25 for 25%"),
        ({"premiums": [NIGHT | {"shift_types": ["dya"]}]}, "'dya' is not a shift type"),
        ({"premiums": [HOLIDAY]}, "there are no 'public_holidays'"),
        ({"roster": {"unfair_holiday_cost": 1}}, "there are no 'public_holidays'"),
        (
            {"premiums": [NIGHT | {"group": "g"}, {"id": "p", "per_hour": 1, "group": "g"}]},
            "cannot be compared with 'night'",
        ),
        ({"public_holidays": {"country": "Atlantis"}}, "'Atlantis' has no calendar"),
        ({"public_holidays": {"country": "DE", "subdivision": "XY"}}, "no subdivision of DE"),
        ({"public_holidays": {"subdivision": "BY"}}, "has no 'country'"),
        (
            {"public_holidays": {"country": "DE"}, "first_day": date(2500, 1, 1)},
            "calendar of DE is",
        ),
        ({"public_holidays": {"dates": [on(0)], "except_dates": [on(0)]}}, "keep one"),
    ],
)
def test_bad_input(more, message):
    with pytest.raises(cpshift.InputError, match=message):
        cpshift.parse_scenario(data(**more))
