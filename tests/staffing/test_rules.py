"""Rules that read the person, and roster rules that are only known by their check."""

import pytest

import cpshift
from cpshift import PlanRule, RosterRule, ShiftRule, hookimpl
from cpshift.staffing.solver import solve
from support.build import scenario, shift_type, task


class Mentored(PlanRule):
    name = "mentored"

    def check(self, plan):
        mentors = [one for one in plan.shifts if "mentor" in one.person.skills]
        for one in plan.shifts:
            beside = any(m.start <= one.start and one.end <= m.end for m in mentors)
            if one.person.contract == "trainee" and not beside:
                yield self.violation("has no mentor", shift=one)


class MentoredByLimits(PlanRule):
    name = "mentored_by_limits"

    def limits(self, plan):
        trainees = plan.shifts(lambda one: one.person.contract == "trainee")
        mentors = plan.shifts(lambda one: "mentor" in one.person.skills)
        yield trainees.count.at_each_moment <= mentors.count.at_each_moment


class OnlyOne(ShiftRule):
    name = "only_one"
    monotone = True

    def check(self, shift):
        if any(one.id == "vip" for one in shift.tasks) and shift.person.id != "P17":
            yield self.violation("is not cleared")


class EveryOtherDay(RosterRule):
    name = "every_other_day"

    def check(self, line):
        for one in line.shifts:
            if one.days_off_before == 0:
                yield self.violation("works two days in a row")


class TwoAtLeast(RosterRule):
    name = "two_at_least"

    def check(self, line):
        if len(line.shifts) < 2:
            yield self.violation("works too little")


class Site:
    @hookimpl
    def cpshift_rules(self):
        return [Mentored, MentoredByLimits, OnlyOne, EveryOtherDay, TwoAtLeast]


def planned(tasks, rule, types=None, steps=150, with_staff=True, **more):
    case = scenario(tasks, types, rules=[{"rule": rule}], **more)
    found = solve(case, with_staff=with_staff, steps=steps, plugins=[Site()], verify=True)
    return found, cpshift.check_plan(case, found, plugins=[Site()])


TRAINING = {
    "roster": {"contracts": [{"id": "trainee"}]},
    "staff": [
        {"id": "new", "contract": "trainee"},
        {"id": "old", "wage": 1},
        {"id": "mentor", "skills": ["mentor"], "wage": 1.5},
    ],
}


@pytest.mark.parametrize("rule", ["mentored", "mentored_by_limits"])
@pytest.mark.parametrize(("workers", "people"), [(1, ["old"]), (2, ["mentor", "new"])])
def test_a_trainee_works_beside_a_mentor(rule, workers, people):
    found, _ = planned([task("a", "09:00", 60, workers=workers)], rule, **TRAINING)

    assert sorted(one.person for one in found.shifts) == people


@pytest.mark.parametrize("rule", ["mentored", "mentored_by_limits"])
def test_without_people_such_a_rule_is_named(rule):
    found, verdict = planned([task("a", "09:00", 60)], rule, with_staff=False, **TRAINING)

    assert found.cost.total == 80
    assert f"rule {rule} does not apply without people, since it reads the person" in verdict.notes


def test_a_shift_rule_finds_the_one_person_whom_it_allows():
    staff = [{"id": f"P{number}"} for number in range(40)]

    found, _ = planned([task("a", "09:00", 60), task("vip", "11:00", 60)], "only_one", staff=staff)

    assert [one.person for one in found.shifts] == ["P17"]


# With so many possible lines, a roster rule is not tabulated.
WEEK = {"days": 7, "types": [shift_type(), shift_type("late", "12:00", cost=90)]}
WEEK["staff"] = [{"id": "A"}, {"id": "B", "wage": 1}]


def test_a_roster_rules_check_is_obeyed():
    tasks = [task(f"t{day}", f"2013-07-{day:02}T09:00", 60) for day in range(8, 13)]

    found, _ = planned(tasks, "every_other_day", **WEEK)

    assert [one.person for one in found.shifts] == list("ABABA")


def test_a_roster_rules_check_may_call_for_idle_shifts():
    found, _ = planned([task("a", "09:00", 60)], "two_at_least", **WEEK)

    assert found.cost.total == 2 * 80 + 2 * 88
