from datetime import datetime

import pytest

import cpshift
from cpshift import Pins
from support.build import at, do, plan, scenario, shift, shift_type, task

TUESDAY = "2013-07-09"
TYPES = [shift_type(), shift_type("short", length=240, cost=70)]
TASKS = [
    task("a", "09:00", 60),
    task("b", "14:00", 60),
    task("c", f"{TUESDAY}T14:00", 60, qualifications=["fuel"]),
    task("d", f"{TUESDAY}T14:00", 60),
]
OLD = plan(
    shift("S1", do("a", "09:00", 60), do("b", "14:00", 60), person="Ann"),
    shift("S2", do("c", f"{TUESDAY}T14:00", 60), day=TUESDAY, person="Ann"),
    shift("S3", do("d", f"{TUESDAY}T14:00", 60), day=TUESDAY, person="Bob"),
)
STAFF = [{"id": "Ann"}, {"id": "Bob"}, {"id": "Cy"}]
ILL = [{"person": "Ann", "first_day": TUESDAY}]


def replanned(before="2013-07-09T00:00", pins=None, change_cost=None, **more):
    case = scenario(TASKS, TYPES, **{"days": 2, "staff": STAFF} | more)
    pins = Pins(before=datetime.fromisoformat(at(before)), **pins or {})
    return cpshift.replan(case, OLD, pins, change_cost=change_cost, steps=150, verify=True)


def people(found):
    return {one.id: one.person for one in found.plan.shifts}


def test_nothing_changes_without_a_reason():
    found = replanned()

    assert (people(found), found.by_person) == ({"S1": "Ann", "S2": "Ann", "S3": "Bob"}, [])


@pytest.mark.parametrize("how", [{"absences": ILL}, {"pins": {"absent": ["S2"]}}])
def test_a_stand_in_takes_the_whole_shift(how):
    found = replanned(**how)

    assert people(found) == {"S1": "Ann", "S2": "Cy", "S3": "Bob"}
    assert [(one.person, one.before, one.after) for one in found.by_person] == [
        ("Ann", "day 08:00-16:00", "off"),
        ("Cy", "off", "day 08:00-16:00"),
    ]


def test_a_colleague_with_the_skill_is_freed_for_it():
    found = replanned(absences=ILL, staff=[*STAFF[:2], {"id": "Cy", "skills": []}])

    assert people(found) == {"S1": "Ann", "S2": "Bob", "S3": "Cy"}


@pytest.mark.parametrize(("price", "person"), [(7, "Cy"), (9, "Ann")])
def test_a_lower_wage_must_pay_for_the_change_and_the_past_stays(price, person):
    found = replanned(staff=[{"id": "Ann", "wage": 1}, *STAFF[1:]], change_cost=price)

    assert people(found) == {"S1": "Ann", "S2": person, "S3": "Bob"}


def test_who_must_leave_early_ends_their_shift_early():
    leave = [{"person": "Ann", "first_day": "2013-07-08", "start": "12:00"}]
    late = [*TYPES, shift_type("late", "13:00", 240, 70)]

    found = replanned("10:00", absences=leave, shift_types=late)

    monday = [(s.person == "Ann", s.type) for s in found.plan.shifts if s.day.day == 8]
    assert (monday, found.plan.unassigned) == ([(True, "short"), (False, "late")], [])


def test_an_absence_in_the_pinned_past_is_refused():
    with pytest.raises(cpshift.InputError, match="shift S1: Ann is absent during it"):
        replanned(absences=[{"person": "Ann", "first_day": "2013-07-08"}])


def test_hours_that_are_lost_are_not_made_up_in_the_past():
    found = replanned(staff=[*STAFF[:2], {"id": "Cy", "work_days": [1, 2]}])

    assert [one.day.day for one in found.plan.shifts if one.person == "Cy"] == [9]
