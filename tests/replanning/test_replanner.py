from datetime import datetime, timedelta

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import cpshift
from cpshift import Pins
from support.build import LUNCH, at, do, plan, rest, scenario, shift, shift_type, task
from support.scenarios import scenarios

TASKS = [task("a", "09:00", 60), task("b", "09:00", 60), task("c", "10:00", 60)]
OLD = plan(
    shift("ann", do("a", "09:00", 60), do("c", "10:00", 60)), shift("bob", do("b", "09:00", 60))
)
LATE = [task("a", "09:30", 60), *TASKS[1:]]


def replanned(work=TASKS, old=OLD, types=None, change_cost=None, more=None, **pins):
    case = scenario(work, types, **more or {})
    return cpshift.replan(case, old, Pins(**pins), change_cost=change_cost, steps=200, verify=True)


def work(found):
    return {s.id: "".join(a.task or "-" for a in s.activities) for s in found.plan.shifts}


def moment(time):
    return datetime.fromisoformat(at(time))


def test_an_unchanged_scenario_changes_nothing():
    found = replanned()

    assert work(found) == {"ann": "ac", "bob": "b"}
    assert (found.changes, found.added, found.dropped, found.retyped) == ([], [], [], [])


def test_a_delay_moves_the_least_and_says_what():
    found = replanned(LATE)

    assert work(found) == {"ann": "a", "bob": "bc"}
    assert [(change.task, change.moved) for change in found.changes] == [("a", False), ("c", True)]


def test_new_work_gets_a_new_id_and_cancelled_work_frees_its_shift():
    assert replanned([*TASKS, task("d", "09:00", 60)]).added == ["S1"]
    assert replanned([TASKS[0], TASKS[2]]).dropped == ["bob"]


@pytest.mark.parametrize(("price", "shifts"), [(0, 1), (39, 1), (41, 2)])
def test_a_saving_must_pay_for_its_changes(price, shifts):
    # Saving a shift of 80 takes two changes: the shift, and its task.
    old = plan(shift("ann", do("a", "09:00", 60)), shift("bob", do("c", "10:00", 60)))

    assert len(work(replanned([TASKS[0], TASKS[2]], old, change_cost=price))) == shifts


def test_a_pinned_task_stays_and_the_others_give_way():
    assert work(replanned(LATE, tasks={"c": None})) == {"ann": "bc", "bob": "a"}


def test_a_task_can_be_pinned_to_another_shift():
    assert work(replanned(tasks={"c": "bob"})) == {"ann": "a", "bob": "bc"}


def test_a_pinned_shift_takes_nothing_on():
    found = work(replanned(LATE, shifts=["bob"]))

    assert (found["bob"], len(found)) == ("b", 3)


def test_with_the_staffed_shifts_only_work_is_left_with_its_reason():
    found = replanned([*TASKS, task("d", "09:00", 30)], staffed_only=True)

    assert work(found) == {"ann": "ac", "bob": "b"}
    assert [(one.task, "staffed" in one.reason) for one in found.plan.unassigned] == [("d", True)]


def test_the_work_of_an_absent_worker_goes_to_others():
    found = replanned(absent=["ann"])

    assert (found.dropped, found.added, found.plan.unassigned) == (["ann"], ["S1"], [])


def test_no_shift_and_no_task_begins_in_the_past():
    types = [shift_type(), shift_type("later", "10:00", cost=99)]
    tasks = [*TASKS, task("gone", "08:10", 10), task("d", "10:00", 60), task("e", "10:00", 60)]

    found = replanned(tasks, types=types, before=moment("09:30"))

    assert [one.type for one in found.plan.shifts] == ["day", "day", "later"]
    assert [one.task for one in found.plan.unassigned] == ["gone"]
    assert "the pin before 2013-07-08 09:30" in found.plan.unassigned[0].reason


def test_a_break_that_was_taken_stays_and_one_to_come_may_move():
    types = [shift_type(breaks=[LUNCH | {"earliest": 120}])]
    old = plan(shift("ann", rest("10:00")), shift("bob", rest("12:00")))
    tasks = [task("a", "12:00", 60), task("b", "12:00", 60)]

    found = replanned(tasks, old, types, before=moment("11:00"))

    rests = [f"{shift.activities[0].start:%H:%M}" for shift in found.plan.shifts]
    assert (work(found).keys(), rests) == ({"ann", "bob"}, ["10:00", "11:00"])


@pytest.mark.parametrize(
    ("pins", "expected"),
    [
        ({"shifts": ["anne"]}, "no shift 'anne'; did you mean 'ann'"),
        ({"tasks": {"z": None}}, "the scenario has no task 'z'"),
        ({"shifts": ["bob"], "absent": ["bob"]}, "absence of shift bob contradicts the pin of sh"),
        ({"shifts": ["ann"], "tasks": {"a": "bob"}}, "contradicts the pin of shift ann"),
        (
            {"tasks": {"a": None, "b": "ann"}},
            "the pin of task a and the pin of task b to shift ann cannot hold on shift ann",
        ),
    ],
)
def test_pins_that_cannot_hold_are_named(pins, expected):
    with pytest.raises(cpshift.InputError, match=expected):
        replanned(**pins)


def test_a_pin_that_breaks_a_rule_is_named_with_it():
    rules = {"rules": [{"rule": "max_continuous_work", "minutes": 90}]}

    with pytest.raises(cpshift.CpshiftError) as caught:
        replanned(more=rules, shifts=["ann"])

    assert "shift ann" in str(caught.value)
    assert "max_continuous_work" in str(caught.value)


def outline(shift, before=None):
    """Seats and the numbers of teams may be given anew."""
    return [
        (one.task, one.start, one.length)
        for one in shift.activities
        if before is None or one.start < before
    ]


@given(scenarios(), st.data())
def test_pins_hold_with_every_feature(case, data):
    old = cpshift.solve(case, steps=10, strategy="lns")
    busy = [one for one in old.shifts if any(a.task for a in one.activities)]
    assume(busy)
    whole = data.draw(st.lists(st.sampled_from(busy), max_size=1))
    before = data.draw(st.sampled_from([None, *(a.start for s in busy for a in s.activities)]))
    fixed = {a.task for s in whole for a in s.activities}
    fixed |= {a.task for s in busy for a in s.activities if before and a.start < before}
    tasks = [
        one.model_copy(update={"start": one.start + delay, "latest_start": one.last_start + delay})
        for one in case.tasks
        for delay in [timedelta(minutes=data.draw(st.integers(0, 3)) * (one.id not in fixed))]
    ]
    is_staffed_only = data.draw(st.booleans())
    pins = Pins(shifts=[s.id for s in whole], before=before, staffed_only=is_staffed_only)
    changed = case.model_copy(update={"tasks": tasks})

    new = cpshift.replan(changed, old, pins, steps=15, verify=True).plan

    assert cpshift.check_plan(changed, new).violations == []
    by_id = {one.id: one for one in new.shifts}
    assert [outline(by_id[one.id]) for one in whole] == list(map(outline, whole))
    if before:
        past = [
            {s.id: outline(s, before) for s in p.shifts if s.start < before} for p in (old, new)
        ]
        assert past[0] == past[1]
    if is_staffed_only:
        assert {(s.id, s.type, s.end) for s in new.shifts} <= {
            (s.id, s.type, s.end) for s in old.shifts
        }


@given(scenarios())
def test_at_a_high_price_of_changes_nothing_moves_without_need(case):
    prices = {"unassigned_minute": 1e5, "shift_limit": 9, "qualification_limit": 9}
    old = cpshift.solve(case, steps=10, strategy="lns")
    left = {item.task for item in old.unassigned}  # to cover those would be no change
    tasks = [one for one in case.tasks if one.id not in left]
    case = cpshift.parse_scenario(case.model_dump() | {"tasks": tasks, "penalties": prices})
    old = cpshift.improve(case, old, steps=0)
    assume(not old.unassigned)

    found = cpshift.replan(case, old, change_cost=1e4, steps=10, verify=True)

    assert (found.changes, found.added, found.dropped, found.retyped) == ([], [], [], [])
