"""Each of a roster's terms at its edge, and each part of its cost."""

import pytest

import cpshift
from support.build import LUNCH, at, do, plan, rest, shift, shift_type, task
from support.rosters import TYPES, cyclic, hourly, lines, named, on


def broken(scenario, roster, **more):
    return [one.constraint for one in cpshift.check_roster(scenario, roster, **more).violations]


def before(*types):
    days = enumerate(reversed(types), 1)
    return [{"person": "A", "day": on(-back), "type": name} for back, name in days if name]


@pytest.mark.parametrize(
    ("key", "value", "good", "bad"),
    [
        ("shift_types", ["E"], "E - - - - - -", "L - - - - - -"),
        ("days_on", [2, 3], "E - E E E - E", "- E - - - - -"),
        ("days_on", [2, 3], "E E E - - - -", "- - - E E E E"),
        ("days_off", [2, 3], "- E - - - E -", "E - E E E E E"),
        ("days_off", [2, 3], "- - - E - - -", "E E E - - - -"),
        ("runs", {"N": [2, 2]}, "- N N - - - N", "- L N - - - -"),
        ("forbidden", [["N", None, "E"]], "N - - E - - -", "- - - - N - E"),
        ("min_rest", 481, "E E L - N - -", "L E - - - - -"),
        ("rest_over_days_off", 1, "N - L - - - -", "N - E - - - -"),
        ("max_start_change", 480, "E L N - E - -", "E N - - - - -"),
        ("weekly_hours", [16, 24], "E E E - - - -", "E - - - - - -"),
        ("weekend_off_every", 1, "- - - - N - -", "- - - - - - E"),
        ("work_days", [1, 2], "E E - - - - -", "E E E - - - -"),
        ("hours", [8, 16], "E - - - - - -", "- - - - - - -"),
        ("max_shifts", {"N": 1}, "E E N - - - -", "N N - - - - -"),
        ("max_weekends", 0, "E E E E E - -", "- - - - - E E"),
    ],
)
def test_a_persons_terms(key, value, good, bad):
    scenario = named(roster={key: value})

    assert broken(scenario, lines(good)) == []
    assert broken(scenario, lines(bad)) == [key]


@pytest.mark.parametrize(
    ("key", "value", "good", "bad"),
    [
        ("days_on", [2, 4], ["E - - - - - E"], ["E E E - - E E"]),
        ("days_on", [1, 9], ["E E E E E E -"], ["E E E E E E E"]),
        ("min_rest", 600, ["N - - - - - N"], ["E - - - - - N"]),
        ("forbidden", [["L", "E"]], ["E - - - - - L", "- - - - - - -"], ["E - - - - - L"]),
        ("weeks", [2, 3], ["E - - - - - -"] * 2, ["E - - - - - -"]),
        ("average_hours", 12, ["E - - - - - -", "E E - - - - -"], ["E - - - - - -"] * 2),
        (
            "weekend_off_every",
            2,
            ["- - - - - E E", "E - - - - - -"],
            ["- - - - - E -", "E - - - - - -", "- - - - - - E"],
        ),
    ],
)
def test_a_cycle_is_read_round_its_end(key, value, good, bad):
    scenario = cyclic(roster={key: value})

    assert broken(scenario, lines(*good)) == []
    assert broken(scenario, lines(*bad)) == [key]


def test_the_previous_period_is_carried_in_but_not_judged():
    terms = {"days_on": [2, 4], "min_rest": 660}
    tired = named(roster=terms, previous_shifts=before("N", "E", "E", "L"))
    just_begun = named(roster=terms, previous_shifts=before("E", None, "E"))

    assert broken(tired, lines("- E E - - - -")) == []
    assert broken(tired, lines("E - - - - - -")) == ["min_rest", "days_on"]
    assert broken(just_begun, lines("- - - - - - -")) == ["days_on"]


@pytest.mark.parametrize(
    ("saturday", "rest"), [("2013-03-30", 7), ("2013-07-13", 8), ("2013-10-26", 9)]
)
def test_rest_is_elapsed_time_across_a_clock_change(saturday, rest):
    def with_rest(hours):
        return named(
            days=2, first_day=saturday, timezone="Europe/Berlin", roster={"min_rest": hours * 60}
        )

    assert broken(with_rest(rest), lines("L E")) == []
    assert broken(with_rest(rest + 1), lines("L E")) == ["min_rest"]


def test_an_absence_is_not_worked_and_excuses_days_off_and_a_weeks_hours():
    away = [{"person": "A", "first_day": on(1), "last_day": on(5)}]
    scenario = named(roster={"days_off": [1, 2], "weekly_hours": [32, 40]}, absences=away)

    assert broken(scenario, lines("E - - - - - E")) == []
    assert broken(scenario, lines("E E - - - - E")) == ["absences"]


def test_every_part_of_the_cost():
    roster = {
        "shifts_needed": {
            "E": [1, 1, 0, 0, 0, 0, 0],
            "N": [0, 0, 1, 1, 0, 0, 0],
            "L": [0] * 6 + [1],
        },
        "outsourcing_per_hour": 50,
        "surplus_per_shift": 3,
        "unfair_night_cost": 11,
        "later_start_cost": 0.5,
    }
    people = [{"id": "A", "wage": 2, "hours": [0, 10], "overtime_cost": 1}, "B"]
    rules = [{"rule": "daily_rest", "minutes": 17 * 60, "weight": 0.1}]
    scenario = named(people, roster=roster, wishes=[{"person": "B", "day": "mon"}], rules=rules)

    verdict = cpshift.check_roster(scenario, lines("- - N N - - -", "E E L - - - -"))

    assert verdict.valid
    assert verdict.cost.model_dump(exclude_defaults=True) == {
        "total": 930.6,
        "rules": 12,
        "shifts": 440,
        "wages": 32,
        "overtime": 6,
        "outsourcing": 400,
        "surplus": 3,
        "start_changes": 4,
        "wishes": 11.6,  # a tenth of a night at A's wage
        "fairness": 22,  # A's share of the 2 nights is 0.8, and B's 1.2
    }
    assert verdict.missing == ["2013-07-14: 0 work L, and 1 are needed"]


def test_a_cycles_counts_are_exact():
    scenario = cyclic(
        roster={"shifts_needed": {"E": [1, 0, 0, 0, 0, 0, 0]}, "surplus_per_shift": None}
    )

    assert broken(scenario, lines("E - - - - - -")) == []
    assert broken(scenario, lines("- L - - - - -")) == ["shifts_needed"] * 2


@pytest.mark.parametrize(
    ("roster", "words"),
    [
        (lines("X - - - - - -"), "'X' is not a shift type"),
        (lines("E -"), "line 1 has 2 days, not 7"),
        (lines("- - - - - - -", owners=["a"]), "'a' is unknown; did you mean 'A'?"),
        (lines("- - - - - - -", "- - - - - - -", owners=["A", "A"]), "has line 1 already"),
        (lines("- - - - - - -", first_day=on(1)), "it begins on 2013-07-09"),
        (lines("F - - - - - -"), "F is a family"),
        (lines("- S - - - - -"), "A, 2013-07-09: S is not offered on this day"),
        (lines("W E - - - - -"), "starts before the last shift ends"),
        (lines(), "it has no lines"),
    ],
)
def test_a_roster_that_does_not_fit_its_scenario(roster, words):
    types = [
        *TYPES,
        shift_type("F", max_length=600),
        shift_type("S", days=["sun"]),
        shift_type("W", length=1440),
    ]

    verdict = cpshift.check_roster(named(types=types), roster)

    assert words in "\n".join(map(str, verdict.violations))


def detail(*activities, **more):
    return [{"line": 1, "type": "day", "day": on(0), "activities": list(activities), **more}]


def serve(curve, start, length):
    return {"curve": curve, "start": at(start), "length": length}


@pytest.mark.parametrize(
    ("activities", "faults", "unmet"),
    [
        ([], [], 1),
        ([rest("12:00"), serve("x", "08:00", 240)], [], 3),
        ([rest("12:00"), serve("x", "11:00", 120)], ["curves"], 1),
        ([rest("12:00"), serve("z", "08:00", 60)], ["skills"], 1),
        ([rest("13:00")], ["breaks"], 1),
        ([serve("x", "08:00", 60)], ["breaks"], 0),
    ],
)
def test_curves_that_a_shift_leaves_unsaid_are_chosen_for_the_best(activities, faults, unmet):
    demand = hourly(1, x=[(8, 10, 1)], y=[(10, 16, 1)], z=[])
    scenario = named(
        [{"id": "A", "skills": ["x", "y"]}], 1, [shift_type(breaks=[LUNCH])], demand=demand
    )

    verdict = cpshift.check_roster(scenario, lines("day", shifts=detail(*activities)))

    assert ([one.constraint for one in verdict.violations], verdict.unmet) == (faults, unmet)


def test_a_night_of_the_previous_period_covers_the_first_morning():
    scenario = named(days=1, demand=hourly(1, x=[(0, 7, 1)]), previous_shifts=before("N"))

    assert cpshift.check_roster(scenario, lines("-")).unmet == 1


def test_a_plans_shift_needs_its_qualifications():
    tasks = [task("fuel", "09:00", 60, qualifications=["fuel"]), task("bags", "09:00", 60)]
    people = [{"id": "A", "skills": []}, {"id": "B", "skills": ["fuel"]}]
    scenario = named(people, 1, [shift_type()], tasks=tasks)
    shifts = plan(shift("S1", do("fuel", "09:00", 60)), shift("S2", do("bags", "09:00", 60)))

    assert cpshift.check_roster(scenario, lines("day", "day"), plan=shifts).unmet == 0
    assert cpshift.check_roster(scenario, lines("day", "-"), plan=shifts).missing == [
        "2013-07-08: nobody works S1, which needs fuel"
    ]
    assert broken(scenario, lines("day", "day", shifts=detail(plan_shift="S1")), plan=shifts) == [
        "skills"
    ]
    assert broken(scenario, lines("day", "day", shifts=detail(plan_shift="S9")), plan=shifts) == [
        "plan_shift"
    ]


def test_a_roster_tells_of_the_work_that_its_plan_leaves_uncovered():
    tasks = [task("a", "09:00", 30), task("b", "21:00", 45)]
    scenario = named(days=1, types=[shift_type()], tasks=tasks)

    verdict = cpshift.check_roster(
        scenario, lines("day"), plan=plan(shift("S", do("a", "09:00", 30)))
    )

    assert (verdict.missing, verdict.is_covered) == ([], False)
    assert verdict.plan_gaps == ["task b, seat 1: 45 minutes are uncovered in the plan"]


def test_a_roster_tells_of_the_curves_that_its_design_leaves_short():
    scenario = named(days=1, types=[shift_type()], demand=hourly(1, x=[(8, 18, 1)]))

    verdict = cpshift.check_roster(scenario, lines("day"), plan=plan(shift("S")))

    assert verdict.plan_gaps == ["curve x: 2 hours are uncovered in the plan"]


def test_outsourcing_is_money_only_at_a_price_that_was_given():
    demand = hourly(1, x=[(8, 10, 1)], y=[(8, 9, 1)])
    roster = {"outsourcing_per_hour": {"x": 30}}
    scenario = named(days=1, roster=roster, demand=demand, design={"under": 1000})

    verdict = cpshift.check_roster(scenario, lines("-"))

    parts = [part for part in verdict.cost_parts if part.amount]
    assert parts == [("outsourcing", 60, False), ("uncovered work", 1000, True)]
