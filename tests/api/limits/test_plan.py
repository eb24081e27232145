import pytest

from cpshift import PlanRule, PlanView
from cpshift.api.limits.plan import derived_groups
from cpshift.testing import pause, shift, task, violations

SHIFTS = [
    shift(
        "06:00-14:00",
        task("07:00", 60, "A1", id="a-load", workers=2, pier="A", kg=20),
        task("09:00", 30, "A1", id="a-push", pier="A"),
        pause("10:00", 30),
        id="S1",
        type="senior",
    ),
    shift(
        "06:00-10:00",
        task("07:00", 60, "A1", id="a-load", workers=2, pier="A", kg=20),
        task("08:40", 40, "B1", id="b-load", workers=3, pier="B", kg=5),
        id="S2",
        type="junior",
    ),
    shift("06:30-15:00", pause("10:20", 15), id="S3", type="junior"),
]


def is_senior(shift):
    return shift.type == "senior"


def declared(declare):
    class Declared(PlanRule):
        name = "declared"

        def limits(self, plan):
            yield declare(plan)

    return Declared()


@pytest.mark.parametrize(
    ("declare", "amounts"),
    [
        (lambda p: p.shifts().count <= 2, [1]),
        (lambda p: p.shifts(is_senior).minutes >= 0.5 * p.shifts().minutes, [135]),
        (lambda p: p.shifts().doing("*-load").count.per_day <= 1, [1]),
        (lambda p: p.shifts().doing("*-load").doing("*-push").count <= 0, [1]),
        (lambda p: p.shifts().count.per(lambda s: s.type) <= 1, [1]),
        (lambda p: p.shifts().count.per(lambda s: [s.type, "any"]) <= 1, [1, 2]),
        (lambda p: p.shifts().count.per(lambda s: None) <= 0, []),
        (lambda p: p.tasks().total("kg").per_label("pier") <= 10, [30]),
        (lambda p: p.tasks().count.at_each_moment <= 1, [60, 20]),
        (lambda p: p.tasks().count.at_each_moment.per_label("pier") <= 1, [60]),
        (lambda p: p.tasks().distinct(lambda t: t.id).at_each_moment <= 1, [20]),
        (lambda p: p.tasks().between("07:45", "09:10").count.at_each_moment <= 1, [15, 10]),
        (lambda p: p.tasks().count.in_any(101) <= 2, [1]),
        (lambda p: p.tasks().minutes.in_any(110) <= 100, [30]),
        (lambda p: p.breaks().count.at_each_moment <= 1, [10]),
        (lambda p: p.breaks(30).count.at_each_moment <= 1, []),
        (lambda p: p.shifts().starting_within(30) <= 1, [1, 2]),
        (lambda p: p.never(p.shifts().starting_within(30) > 1), [1, 1]),
        (lambda p: p.never(p.shifts().starting_within(29) > 1), [1]),
        (lambda p: p.tasks().seats_missing <= 0, [2]),
        (lambda p: p.minutes_between("*-load", "*-push") >= 70, [10, 10, 90]),
        (lambda p: p.minutes_between("*-load", "*-push", same="pier") >= 70, [10, 10]),
        (lambda p: p.tasks().first_start >= 90, [30]),
        # A lower limit binds wherever the shifts that were not picked have such items.
        (lambda p: p.shifts(is_senior).count.at_each_moment >= 1, [60]),
        (lambda p: p.shifts(is_senior).between("06:00", "14:10").count.at_each_moment >= 1, [10]),
        (lambda p: p.shifts(is_senior).tasks("*-load").count.per_task >= 1, [1]),
        (lambda p: p.tasks("nothing").count.per_day >= 2, [2]),
    ],
)
def test_the_amount_is_the_excess(declare, amounts):
    assert [one.amount for one in violations(declared(declare), *SHIFTS)] == amounts


def test_a_message_names_the_key_and_the_time():
    rule = declared(lambda p: p.tasks().count.at_each_moment.per_label("pier") <= 1)

    (one,) = violations(rule, *SHIFTS)

    assert one.message == "tasks for pier A from 2013-07-08 07:00 to 2013-07-08 08:00: 2, above 1"
    assert (one.shift, one.task) == ("S1", "a-load")


@pytest.mark.parametrize(
    "declare",
    [
        lambda p: p.tasks().count.per_task <= 0,
        lambda p: p.shifts(is_senior).tasks().count.per_label("pier") >= 3,
        lambda p: p.shifts().minutes.per(lambda s: [s.type, s.start]) <= 300,
        lambda p: p.minutes_between("*-load", None, same="pier") >= 70,
    ],
)
def test_derived_groups_find_each_violation_once(declare):
    rule, members = declared(declare), {}
    for one in sorted(SHIFTS, key=lambda one: (one.start, one.end)):
        for group in derived_groups(rule._declared)(one):
            members.setdefault(group, []).append(one)

    found = [v for key, some in members.items() for v in rule.check(PlanView(tuple(some), key))]

    assert found
    assert sorted(map(str, found)) == sorted(map(str, violations(rule, *SHIFTS)))


def test_a_limit_that_also_measures_the_whole_plan_has_no_groups():
    rule = declared(lambda p: p.shifts().count.per_day <= 0.5 * p.shifts().count)

    assert derived_groups(rule._declared) is None


@pytest.mark.parametrize(
    ("declare", "remedy"),
    [
        (lambda p: p.shifts("senior").count <= 1, "give a function"),
        (lambda p: p.shifts().count.per_task <= 1, "start from tasks"),
        (lambda p: p.tasks().count.per("pier") <= 1, "use per_label"),
        (lambda p: p.shifts().starting_within(-1) <= 1, "0 or more"),
        (lambda p: p.shifts().count.per_day <= p.tasks().count.per_task, "different things"),
    ],
)
def test_a_slip_is_met_with_its_remedy(declare, remedy):
    with pytest.raises(Exception, match=remedy):
        violations(declared(declare), *SHIFTS)
