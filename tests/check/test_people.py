import pytest

import cpshift
from support.build import do, plan, scenario, shift, shift_type, task

TUESDAY = "2013-07-09"
TYPES = [shift_type(), shift_type("night", "22:00")]
STAFF = [{"id": "Ann", "skills": ["fuel"], "wage": 2}, {"id": "Bob", "skills": []}]
FUELLING = shift("S1", do("a", "09:00", 60), person="Ann")


def verdict(*shifts, **more):
    tasks = [task("a", "09:00", 60, qualifications=["fuel"])]
    return cpshift.check_plan(
        scenario(tasks, TYPES, **{"days": 2, "staff": STAFF} | more), plan(*shifts)
    )


def test_wages_and_wishes_are_in_the_total():
    found = verdict(FUELLING, wishes=[{"person": "Ann", "day": "mon", "weight": 5}])

    assert found.valid
    assert [part for part in found.cost_parts if part.amount] == [
        ("shifts", 80, False),
        ("wages", 16, False),
        ("wishes not granted", 5, True),
    ]
    assert (found.cost.total, found.notes) == (101, [])


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (shift("S2"), "nobody works it"),
        (shift("S2", person="Anne"), "'Anne' is not one of the staff; did you mean 'Ann'"),
        (shift("S2", type="night", person="Ann"), "Ann has shift S1 on that day already"),
        (shift("S2", type="night", day="2013-07-07", person="Bob"), "before the first day"),
        (shift("S2", day=TUESDAY, person="Ann"), "rests 16 h, not 17 (min_rest)"),
    ],
)
def test_a_fault_names_its_shift(other, words):
    (found,) = verdict(FUELLING, other, roster={"min_rest": 17 * 60}).violations

    assert found.shift == "S2"
    assert words in found.message


def test_a_missing_skill_names_its_task():
    (found,) = verdict(FUELLING | {"person": "Bob"}).violations

    assert str(found) == "shift S1, task a: Bob lacks the skill fuel"


def test_somebody_without_a_shift_is_held_to_their_terms():
    (found,) = verdict(FUELLING, roster={"work_days": [1, 2]}).violations

    assert found.message.startswith("Bob: working days: 0")


def test_without_staff_a_person_is_only_named():
    found = verdict(FUELLING, staff=[])

    assert found.valid
    assert found.notes == ["person: not judged, because the scenario lists no staff"]
