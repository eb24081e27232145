import warnings

import pytest

import cpshift
from cpshift.staffing import workforce
from cpshift.staffing.solver import improve, solve
from support.build import LUNCH, do, plan, scenario, shift, shift_type, task
from support.tiny_stations import optimum, station

TUESDAY = "2013-07-09"
FUEL = task("fuel", "09:00", 30, qualifications=["fuel"])
PUSH = task("push", "10:00", 30, qualifications=["tug"])
SPECIALISTS = [{"id": "A", "skills": ["fuel"]}, {"id": "B", "skills": ["tug"]}]
TWO = [{"id": "A"}, {"id": "B"}]
MORNING = shift_type("morning", "08:00", 240, 40)


def staffed(tasks, types=None, steps=150, **more):
    case = scenario(tasks, types, **more)
    found = solve(case, with_staff=True, steps=steps, verify=True)
    assert cpshift.check_plan(case, found).cost == found.cost
    return found


def days_of(found):
    """Each shift as its person, its day of the month, its type and its tasks."""
    return sorted(
        (s.person, s.day.day, s.type, *(a.task for a in s.activities if a.task))
        for s in found.shifts
    )


def daily(days, time="09:00"):
    return [task(f"t{day}", f"2013-07-{8 + day:02}T{time}", 60) for day in range(days)]


@pytest.mark.parametrize("seed", range(12))
def test_a_tiny_station_equals_an_independent_model(seed):
    data = station(seed)

    found = solve(cpshift.parse_scenario(data), with_staff=True, steps=2500)

    assert found.lower_bound <= found.cost.total == optimum(data)


def test_skills_that_nobody_holds_together_go_on_two_shifts():
    found = staffed([FUEL, PUSH], staff=SPECIALISTS)

    assert days_of(found) == [("A", 8, "day", "fuel"), ("B", 8, "day", "push")]


def test_rest_calls_for_a_dearer_shift_on_the_day_before():
    types = [shift_type("early", "05:00", cost=50), shift_type("late", "14:00", cost=40)]
    tasks = [task("a", "15:00", 60), task("b", f"{TUESDAY}T05:30", 60)]

    found = staffed(tasks, [*types, shift_type()], days=2, staff=TWO[:1], roster={"min_rest": 660})

    assert days_of(found) == [("A", 8, "day", "a"), ("A", 9, "early", "b")]


def test_a_shift_of_the_day_before_counts_for_rest():
    types = [shift_type("night", "22:00"), shift_type()]
    staff = [{"id": "A", "skills": ["fuel"]}, {"id": "B", "skills": [], "wage": 1}]
    tasks = [task("a", "01:00", 60, qualifications=["fuel"]), task("b", "09:00", 60)]

    found = staffed(tasks, types, staff=staff, roster={"min_rest": 660})

    assert days_of(found) == [("A", 7, "night", "a"), ("B", 8, "day", "b")]


def test_wages_choose_the_person_and_the_length():
    types = [shift_type(cost=0), shift_type("short", length=240, cost=0)]
    staff = [{"id": "A", "wage": 3000}, {"id": "B", "wage": 2000}]

    found = staffed([task("a", "09:00", 5)], types, staff=staff)

    # The usual penalty of 25 a minute would have left the task uncovered.
    assert days_of(found) == [("B", 8, "short", "a")]
    assert found.cost.wages == found.cost.total == found.lower_bound == 8000


def test_a_wage_earners_shift_can_grow_where_somebody_else_costs_nothing():
    types = [shift_type(cost=0), shift_type("short", length=240, cost=0)]
    staff = [{"id": "A", "skills": []}, {"id": "B", "wage": 10}]
    late = task("late", "14:00", 30, qualifications=["fuel"])

    found = staffed([FUEL, late], types, staff=staff, steps=0)

    assert days_of(found) == [("B", 8, "day", "fuel", "late")]


def test_a_least_number_of_hours_is_filled_with_an_idle_shift():
    found = staffed(daily(1), days=3, staff=[{"id": "A", "hours": [16, 40]}, {"id": "B"}])

    assert [one[0] for one in days_of(found)] == ["A", "A"]
    assert found.cost.total == 160


def test_a_team_is_of_different_people():
    tasks = [task("clean", "09:00", 60, workers=2, qualifications=["cabin"])]
    staff = [{"id": name, "skills": ["cabin"] * (name != "B")} for name in "ABC"]

    found = staffed(tasks, [shift_type(breaks=[LUNCH])], team_size=2, staff=staff)

    assert [(s.person, s.team) for s in sorted(found.shifts, key=lambda s: s.person)] == [
        ("A", "T1"),
        ("C", "T1"),
    ]


def test_a_split_task_is_handed_from_one_person_to_another():
    tasks = [task("desk", "08:00", 480, min_split=120)]
    types = [MORNING, shift_type("noon", "12:00", 240, 40)]

    found = staffed(tasks, types, staff=TWO)

    assert (found.cost.total, {s.person for s in found.shifts}) == (80, {"A", "B"})


def test_a_shift_limits_minimum_is_met_by_people():
    found = staffed(daily(1), staff=TWO, shift_limits=[{"id": "two", "min": 2}])

    assert {s.person for s in found.shifts} == {"A", "B"}


# A is the cheaper, so each of these is seen to hold if the work goes to B.
@pytest.mark.parametrize(
    ("of_a", "more"),
    [
        ({}, {"absences": [{"person": "A", "first_day": "2013-07-08"}]}),
        ({}, {"absences": [{"person": "A", "first_day": "2013-07-08", "start": "15:00"}]}),
        ({}, {"wishes": [{"person": "A", "day": "mon", "weight": 9}]}),
        ({}, {"wishes": [{"person": "B", "day": "mon", "wants": "work", "weight": 9}]}),
        ({}, {"agreed_shifts": [{"person": "A", "day": "2013-07-08"}]}),
        ({}, {"agreed_shifts": [{"person": "B", "day": "2013-07-08", "type": "day"}]}),
        ({"availability": [{"days": ["tue"]}]}, {}),
        ({"skills": ["fuel"], "skills_until": {"fuel": "2013-07-07"}}, {}),
        ({"weekly_hours": [0, 7]}, {}),
        ({"weekly_hours": [0, 7], "weekly_overtime_cost": 9}, {}),
        ({"work_days": [0, 0]}, {}),
        (
            {"min_rest": 660},
            {
                "previous_shifts": [
                    {"person": "A", "day": "2013-07-07", "type": "day", "start": "15:00"}
                ]
            },
        ),
        (
            {},
            {"rules": [{"rule": "max_hours_in_days", "hours": 7, "within": 2, "staff": ["A"]}]},
        ),
    ],
)
def test_each_term_counts(of_a, more):
    staff = [{"id": "A", **of_a}, {"id": "B", "wage": 1}]

    found = staffed([FUEL], staff=staff, steps=30, **more)

    assert (days_of(found), found.cost.total) == ([("B", 8, "day", "fuel")], 88)


def test_paid_leave_counts_towards_the_hours():
    leave = [{"person": "A", "first_day": TUESDAY, "paid_hours": 8}]
    staff = [{"id": "A", "hours": [0, 12]}, {"id": "B", "wage": 1}]

    assert days_of(staffed([FUEL], days=2, staff=staff, absences=leave))[0][0] == "B"


def test_a_premium_on_the_wages_moves_the_shift():
    types = [shift_type("early", "04:00", 360, 0), shift_type(cost=0)]
    premiums = [{"id": "night", "start": "00:00", "end": "06:00", "share": 2}]

    found = staffed([FUEL], types, staff=[{"id": "A", "wage": 10}], premiums=premiums)

    # The early shift has 6 hours, of which 2 count threefold.
    assert (days_of(found)[0][2], found.cost.total) == ("day", 80)


def test_fair_shares_outweigh_a_lower_wage():
    staff = [{"id": "A"}, {"id": "B", "wage": 1}]
    roster = {"night_types": ["day"], "unfair_night_cost": 50, "share_by": "availability"}

    found = staffed(daily(4), days=4, staff=staff, roster=roster)

    assert [one[0] for one in days_of(found)] == ["A", "A", "B", "B"]


def test_rest_holds_where_the_models_count_it_themselves(monkeypatch):
    build = workforce.LineModelBuilder

    def counting(day_options):
        builder = build(day_options)
        builder._counts_rest = True
        return builder

    monkeypatch.setattr(workforce, "LineModelBuilder", counting)
    staff = [{"id": "A", "min_rest": 17 * 60}, {"id": "B", "wage": 1}]

    assert [one[0] for one in days_of(staffed(daily(2), days=2, staff=staff))] == ["A", "B"]


def test_terms_that_cannot_hold_are_named():
    with pytest.raises(cpshift.NoPlanError, match=r"A: .*hours"):
        staffed(daily(1), staff=[{"id": "A", "hours": [20, 40]}])


def test_staff_are_needed():
    with pytest.raises(cpshift.InputError, match="staff: is missing"):
        staffed(daily(1))


def test_the_last_of_several_workers_rounds_has_the_whole_plan():
    tasks = [
        task(
            f"t{day}-{n}",
            f"2013-07-{8 + day:02}T{8 + n % 8:02}:00",
            60,
            qualifications=[f"q{n % 2}"],
        )
        for day in range(4)
        for n in range(80)
    ]
    staff = [{"id": f"P{n}", "skills": ["q0", "q1"], "work_days": [0, 3]} for n in range(14)]
    case = scenario(tasks, days=4, staff=staff)

    found = solve(case, with_staff=True, steps=300, workers=2)

    assert found.cost.total == found.lower_bound == 40 * 80


def test_improve_keeps_the_people_of_a_plan_that_it_cannot_beat():
    old = plan(shift("x", do("fuel", "09:00", 30), person="B"))

    found = improve(scenario([FUEL], staff=TWO), old, steps=50)

    assert [(s.id, s.person) for s in found.shifts] == [("x", "B")]


def test_improve_gives_people_to_a_plan_without_any():
    old = plan(shift("x", do("fuel", "09:00", 30), do("push", "10:00", 30)))

    found = improve(scenario([FUEL, PUSH], staff=SPECIALISTS), old, with_staff=True, steps=50)

    assert days_of(found) == [("A", 8, "day", "fuel"), ("B", 8, "day", "push")]


def test_improve_says_when_there_are_no_staff_to_keep():
    old = plan(shift("x", do("fuel", "09:00", 30), person="B"))

    with pytest.warns(cpshift.InputWarning, match="person: may be lost"):
        improve(scenario([FUEL]), old, steps=5)


@pytest.mark.parametrize(
    ("tasks", "more", "words"),
    [
        ([FUEL, PUSH], {"staff": SPECIALISTS}, "cannot work 1 or more .* needs fuel and tug"),
        (daily(2), {"days": 2, "staff": [{"id": "A", "hours": [0, 8]}]}, "cannot work 1 of"),
    ],
)
def test_a_plain_plan_comes_with_a_warning_if_the_staff_cannot_work_it(tasks, more, words):
    with pytest.warns(cpshift.InputWarning, match=f"{words}.*--with-staff"):
        found = solve(scenario(tasks, **more), steps=50)

    assert not found.has_people
    assert not found.unassigned


def test_there_is_no_warning_if_they_can():
    with warnings.catch_warnings():
        warnings.simplefilter("error", cpshift.InputWarning)
        solve(scenario(daily(2), days=2, staff=TWO), steps=50)
