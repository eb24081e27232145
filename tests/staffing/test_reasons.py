from cpshift.staffing.solver import solve
from support.build import scenario, shift_type, task

TUESDAY = "2013-07-09"


def reasons(tasks, types=None, **more):
    found = solve(scenario(tasks, types, **more), with_staff=True, steps=100)
    return [item.reason for item in found.unassigned]


def test_a_skill_that_nobody_has():
    tasks = [task("a", "09:00", 30, qualifications=["fuel", "tug"])]
    staff = [{"id": "A", "skills": ["fuel"]}, {"id": "B", "skills": ["tug"]}]

    assert reasons(tasks, staff=staff) == [
        "no shift could ever do this, because"
        " nobody of the staff has all of the skills fuel and tug"
    ]


def test_each_person_with_the_skill_is_accounted_for():
    tasks = [task("a", f"{TUESDAY}T09:00", 30, qualifications=["fuel"], workers=2)]
    staff = [
        {"id": "busy"},
        {"id": "away"},
        {"id": "spent", "weekly_hours": [0, 4]},
        {"id": "lapsed", "skills": ["fuel"], "skills_until": {"fuel": "2013-07-08"}},
        {"id": "other", "skills": []},
    ]

    found = reasons(tasks, days=2, staff=staff, absences=[{"person": "away", "first_day": TUESDAY}])

    assert found == [
        "not placed: the skill fuel runs out on Tue 2013-07-09 at 09:00. Of the 4 who could do it:"
        " 1 at work then (busy); 1 absent (away); 1 ruled out by weekly_hours (spent);"
        " 1 with the skill expired (lapsed)"
    ]


def test_work_that_only_a_shift_of_a_settled_day_reaches():
    before = [{"person": "A", "day": "2013-07-06", "type": "day"}]
    types = [shift_type(start="22:00")]

    (found,) = reasons([task("a", "01:00", 30)], types, staff=[{"id": "A"}], previous_shifts=before)

    assert "only a shift of the day before is on duty" in found


def test_a_reason_that_is_not_about_people_stays():
    (found,) = reasons([task("a", "20:00", 30)], staff=[{"id": "A"}])

    assert found.startswith("no shift could ever do this, because no shift type is on duty")
