"""Leave, availability, agreed shifts, expiring skills, weekly overtime and the weekend's days."""

import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.roster.day_options import DayOptions
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.roster.relaxation import count_shifts
from cpshift.roster.rostering import roster_checker
from cpshift.roster.run import RosterRun
from cpshift.runtime.budget import Budget
from support.build import do, plan, shift, shift_type, task
from support.rosters import cyclic, hourly, lines, named, on

pytestmark = pytest.mark.filterwarnings("ignore::cpshift.InputWarning")
EVERY_DAY = {"shifts_needed": {"E": [1] * 7}, "outsourcing_per_shift": 1000}


def broken(scenario, *texts):
    return [one.constraint for one in cpshift.check_roster(scenario, lines(*texts)).violations]


def found(scenario, **more):
    roster = cpshift.make_roster(scenario, steps=40, **more)
    return [" ".join(name or "-" for name in line) for line in roster.lines]


def away(day, **more):
    return {"person": "A", "first_day": on(day), **more}


def agreed(day, type=None, **more):
    return {"person": "A", "day": on(day), "type": type, **more}


@pytest.mark.parametrize(
    ("leave", "allowed"),
    [
        ({"start": "14:00", "end": "16:00"}, "EN"),
        ({"start": "13:59", "end": "14:00"}, "LN"),
        ({"end": "14:00"}, "LN"),
        ({"start": "22:00"}, "EL"),
        ({"start": "23:00", "last_day": on(1), "end": "01:00"}, "EL"),
    ],
)
def test_leave_for_part_of_a_day_bars_only_the_shifts_that_it_overlaps(leave, allowed):
    for name in "ELN":
        needed = {"shifts_needed": {name: [1]}}
        scenario = named(days=1, roster=needed, absences=[away(0, **leave)])

        assert broken(scenario, name) == ([] if name in allowed else ["absences"])
        assert found(scenario) == [name if name in allowed else "-"]


@pytest.mark.parametrize("key", ["hours", "weekly_hours"])
def test_paid_leave_counts_towards_the_least_and_the_most_hours(key):
    leave = [away(3, last_day=on(6), paid_hours=8, paid_days=["thu", "fri"])]
    idle, busy = (named(roster=own | {key: [24, 32]}, absences=leave) for own in ({}, EVERY_DAY))

    assert broken(idle, "- - - - - - -") == broken(idle, "E E E - - - -") == [key]
    assert (found(idle)[0].count("-"), found(busy)[0].count("E")) == (6, 2)


def test_paid_leave_above_the_most_hours_is_neither_a_fault_nor_overtime():
    leave = [away(0, last_day=on(5), paid_hours=8)] * 2  # given twice, it counts once
    hard = named(roster={"hours": [0, 40], "weekly_hours": [0, 40]}, absences=leave)
    soft = named(roster={"hours": [0, 50], "overtime_cost": 1}, absences=leave)

    assert broken(hard, "- - - - - - -") == []
    assert cpshift.check_roster(soft, lines("- - - - - - E")).cost.overtime == 6


def test_weekly_overtime_is_priced_week_by_week_up_to_its_most():
    terms = EVERY_DAY | {"weekly_hours": [0, 30], "weekly_overtime_cost": 5}
    scenario = named(days=14, roster=terms | {"max_weekly_overtime": 10})

    roster = cpshift.make_roster(scenario, steps=40)

    assert (roster.status, roster.cost.overtime, len(roster.shifts)) == ("optimal", 100, 10)
    assert broken(scenario, "E E E E E E - E E E - - - -") == ["max_weekly_overtime"]


def test_overtime_cost_beside_weekly_hours_is_named_and_the_week_stays_hard():
    scenario = named(roster={"weekly_hours": [0, 8], "hours": [0, 99], "overtime_cost": 5})

    verdict = cpshift.check_roster(scenario, lines("E E - - - - -"))

    assert not verdict.valid
    assert any("give weekly_overtime_cost" in note for note in verdict.notes)


@pytest.mark.parametrize(
    ("availability", "allowed"),
    [
        ([{"days": ["mon"]}], "ELN"),  # a night may end on a day that is not listed
        ([{"days": ["tue"]}], ""),
        ([{"start": "06:00", "end": "22:00"}], "EL"),
        ([{"start": "14:00"}], "LN"),
        ([{"days": ["mon"], "start": "20:00", "end": "06:00"}], "N"),
        ([{"days": ["mon"], "end": "24:00"}, {"days": ["tue"], "end": "06:00"}], "ELN"),
    ],
)
def test_a_shift_lies_within_the_availability(availability, allowed):
    for name in "ELN":
        scenario = named(
            days=1, roster={"shifts_needed": {name: [1]}, "availability": availability}
        )

        assert broken(scenario, name) == ([] if name in allowed else ["availability"])
        assert found(scenario) == [name if name in allowed else "-"]


def test_availability_binds_a_cycle_too():
    terms = EVERY_DAY | {"weeks": [1, 1], "availability": [{"days": ["tue", "sun"]}]}

    assert found(cyclic(roster=terms)) == ["- E - - - - E"]


def test_agreed_shifts_and_days_off_are_kept_even_against_the_demand():
    scenario = named(days=3, roster=EVERY_DAY, agreed_shifts=[agreed(0), agreed(2, "N")])

    assert found(scenario) == ["- E N"]
    assert broken(scenario, "E E -") == ["agreed_shifts"] * 2


def test_an_agreed_member_of_a_family():
    family = [shift_type("E", "06:00", 240, latest_start="08:00", max_length=300, cost_per_hour=1)]
    scenario = named(days=1, types=family, agreed_shifts=[agreed(0, "E", start="07:15")])

    (one,) = cpshift.make_roster(scenario, steps=10).shifts

    assert f"{one.start:%H:%M} {one.end:%H:%M}" == "07:15 11:15"


def test_an_absence_prevails_over_an_agreed_shift_and_that_is_named():
    scenario = named(days=1, agreed_shifts=[agreed(0, "E"), agreed(9, "E")], absences=[away(0)])

    verdict = cpshift.check_roster(scenario, lines("-"))

    assert verdict.valid
    assert ["an absence prevails" in verdict.notes[0], "outside" in verdict.notes[1]] == [True] * 2


def test_a_conflict_names_the_agreed_shifts():
    both = [agreed(0, "N"), agreed(1, "E"), agreed(2, "E")]
    scenario = named(days=3, roster={"min_rest": 660}, agreed_shifts=both)

    assert cpshift.make_roster(scenario, steps=10).reasons == [
        f"A: these cannot all hold: min_rest 660; the agreed N on {on(0)}; the agreed E on {on(1)}"
    ]


def test_a_curve_is_not_served_after_its_skill_has_expired():
    person = {"id": "A", "skills": ["x", "y"], "skills_until": {"x": on(1)}}
    demand = hourly(3, x=[(6, 14, 1)], y=[(14, 22, 1)])
    prices = {"outsourcing_per_hour": {"x": 50, "y": 20}}

    assert found(named([person], days=3, demand=demand, roster=prices)) == ["E E L"]


def test_a_skill_must_last_to_the_end_of_a_plans_shift():
    people = [{"id": "A", "skills_until": {"tug": on(0)}}, {"id": "B", "wage": 1}]
    scenario = named(people, days=1, tasks=[task("t", "23:00", 30, qualifications=["tug"])])
    planned = plan(shift("S", do("t", "23:00", 30), type="N"))

    assert found(scenario, plan=planned) == ["-", "N"]
    assert cpshift.check_roster(scenario, lines("N", "-"), plan=planned).unmet == 1


@pytest.mark.parametrize(
    "limit",
    [
        {"roster": {"weekend_off_every": 2}},
        {"roster": {"max_weekends": 1}},
        {"rules": [{"rule": "weekends_off", "every": 2}]},
    ],
)
def test_the_weekends_days_can_be_set(limit):
    terms = EVERY_DAY | {"weekend": ["thu", "fri", "sat"]} | limit.get("roster", {})
    scenario = named(days=14, roster=terms, rules=limit.get("rules", []))

    (line,) = found(scenario)

    assert line in ("E E E - - - E E E E E E E E", "E E E E E E E E E E - - - E")
    assert not broken(scenario, "- - - E - E E - - - - - - E")
    assert len(broken(scenario, "- - - E - - - - - - - - E -")) == 1


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"absences": [away(0, start="14:00", end="09:00")]}, "09:00 is not after the start"),
        ({"absences": [away(0, paid_days=["mon"])]}, "has no 'paid_hours'"),
        ({"agreed_shifts": [agreed(0, "X")]}, "'X' is not a shift type"),
        ({"agreed_shifts": [agreed(0, "E", start="07:00")]}, "has no shift with these times"),
        ({"agreed_shifts": [agreed(0, start="07:00")]}, "has times but no 'type'"),
        ({"agreed_shifts": [agreed(0, "E"), agreed(0)]}, "for the same person and day"),
        ({"roster": {"weekend": ["sun", "mon"]}}, "give weekdays in a row"),
        ({"roster": {"max_weekly_overtime": 4}}, "has no 'weekly_overtime_cost'"),
        (
            {"people": [{"id": "A", "skills": ["x"], "skills_until": {"y": on(0)}}]},
            "'y' is not one",
        ),
        (
            {"people": [{"id": "A", "carried_nights": 1}], "roster": {"unfair_night_cost": 1}},
            "set roster.share_by",
        ),
    ],
)
def test_bad_input(more, message):
    with pytest.raises(cpshift.InputError, match=message):
        named(**more)


def test_the_bound_by_counting_allows_for_paid_leave_and_expired_skills():
    """With its leave A need work only one shift, and only B can still serve the curve."""
    people = [
        {"id": "A", "hours": [16, None], "skills_until": {"x": on(0)}},
        {"id": "B", "wage": 1},
    ]
    leave = [away(2, paid_hours=8)]
    scenario = named(people, days=3, demand=hourly(3, x=[(6, 14, 1)]), absences=leave)
    builder = LineModelBuilder(DayOptions(roster_checker(scenario, None, Plugins())))
    run = RosterRun(builder, Budget(None), seed=0)

    count_shifts(run, Budget(None))

    assert run.lower_bound == cpshift.make_roster(scenario, steps=40).cost.total == 80 + 2 * 88
