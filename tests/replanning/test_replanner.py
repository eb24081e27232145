from datetime import datetime, timedelta

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import cpshift
from cpshift import Pins
from cpshift.replanning import restoring
from cpshift.search import construction
from support.build import LUNCH, at, do, plan, rest, scenario, shift, shift_type, task
from support.constraints import LateStart, Offering, TwoTasks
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


FAMILY = [shift_type("day", length=240, cost=0, max_length=600, step=30, cost_per_hour=18)]
FIXED = [shift_type("day", length=240, cost=72), shift_type("long", length=300, cost=90)]
MORNING = plan(
    shift("ann", do("a", "08:10", 30), do("b", "11:20", 30), start=at("08:00"), end=at("12:00"))
)


def hours(found):
    return {s.id: f"{s.start:%H:%M}-{s.end:%H:%M}" for s in found.plan.shifts}


def starts(found):
    return {a.task: f"{a.start:%H:%M}" for s in found.plan.shifts for a in s.activities}


@pytest.mark.parametrize("steps", [0, 200])
@pytest.mark.parametrize("types", [FAMILY, FIXED])
def test_a_shift_under_way_grows_to_cover_a_late_task(types, steps):
    case = scenario([task("a", "08:00", 30, "08:30"), task("b", "12:20", 30)], types)

    found = cpshift.replan(case, MORNING, Pins(before=moment("11:00")), steps=steps, verify=True)

    assert (hours(found), found.retyped) == ({"ann": "08:00-13:00"}, ["ann"])
    assert (starts(found), found.plan.cost.total) == ({"a": "08:10", "b": "12:20"}, 90)


def test_two_shifts_under_way_grow_together_for_a_new_task_and_keep_their_breaks():
    types = [FAMILY[0] | {"breaks": [{"earliest": 60, "latest": 180, "length": 30}]}]
    usual = {"start": at("08:00"), "end": at("12:00")}
    old = plan(shift("ann", rest("09:40"), **usual), shift("bob", rest("10:10"), **usual))
    case = scenario([task("x", "13:00", 30, workers=2)], types)

    found = cpshift.replan(case, old, Pins(before=moment("11:00")), steps=0, verify=True)

    assert hours(found) == {"ann": "08:00-13:30", "bob": "08:00-13:30"}
    assert [f"{s.activities[0].start:%H:%M}" for s in found.plan.shifts] == ["09:40", "10:10"]


def test_a_worker_who_has_gone_home_is_not_called_back():
    late = [task("a", "08:10", 30), task("b", "12:20", 30)]

    found = replanned(late, MORNING, FAMILY, before=moment("12:10"))

    assert (hours(found), work(found)) == ({"ann": "08:00-12:00"}, {"ann": "a"})


@pytest.mark.parametrize("now", ["11:30", "15:00"])
def test_an_overrun_past_the_end_of_a_shift_is_recorded_as_overtime(now):
    overrun = [task("a", "08:10", 30), task("b", "11:20", 60)]

    found = replanned(overrun, MORNING, FAMILY, before=moment(now))

    assert (hours(found), work(found)) == ({"ann": "08:00-12:30"}, {"ann": "ab"})


@pytest.mark.parametrize("now", ["12:10", "14:00"])
def test_a_break_that_a_task_ran_into_follows_that_task(now):
    types = [shift_type(breaks=[LUNCH | {"latest": 300}])]
    old = plan(shift("ann", do("a", "11:00", 60), rest("12:00")))

    with pytest.warns(cpshift.InputWarning, match="shift ann: its break at .*12:00 is put off"):
        found = replanned([task("a", "11:00", 80)], old, types, before=moment(now))

    assert starts(found) == {"a": "11:00", None: "12:20"}


@pytest.mark.parametrize(
    ("length", "old", "expected"),
    [
        (90, OLD, "leaves no time for task c at .*10:00; give task c the start that it really had"),
        (200, plan(shift("ann", do("a", "09:00", 60), rest("12:00"))), "no time for the break at"),
        (480, plan(shift("ann", do("a", "09:00", 60))), "cannot last beyond .*16:00; offer a sh"),
    ],
)
def test_an_overrun_that_cannot_be_recorded_is_named_with_a_remedy(length, old, expected):
    types = [shift_type(breaks=[LUNCH] if length == 200 else [])]
    cause = f"on shift ann: task a runs until .*, {length - 60} minutes later than in the old plan"

    with pytest.raises(cpshift.InputError, match=f"{cause}.*{expected}"):
        replanned([task("a", "09:00", length), *TASKS[1:]], old, types, before=moment("12:30"))


def test_the_cause_is_named_even_if_it_lies_on_another_shift():
    old = plan(shift("ann", do("a", "09:00", 30)), shift("bob", do("a", "09:30", 30)))

    with pytest.raises(cpshift.InputError, match=r"task a runs until .*09:40, 10 minutes later"):
        replanned([task("a", "09:10", 60, min_split=30)], old, before=moment("11:00"))


@pytest.mark.parametrize("steps", [0, 200])
@pytest.mark.parametrize("price", [None, 0])
def test_a_shift_that_only_needs_another_type_keeps_its_id(price, steps):
    types = [shift_type(), shift_type("late", "14:00")]
    case = scenario([task("a", "17:00", 60), task("b", "09:00", 60), task("c", "18:00", 60)], types)

    found = cpshift.replan(case, OLD, change_cost=price, steps=steps, verify=True)

    assert work(found) == {"ann": "ac", "bob": "b"}
    assert (found.added, found.dropped, found.retyped) == ([], [], ["ann"])


def test_a_shift_keeps_its_id_when_its_work_moves_to_the_next_day():
    case = scenario([task("a", "2013-07-09T09:00", 60)], days=2)

    found = cpshift.replan(case, plan(shift("ann", do("a", "09:00", 60))), steps=50)

    assert (work(found), found.retyped) == ({"ann": "a"}, ["ann"])


@pytest.mark.parametrize("seed", range(4))
def test_even_where_changes_are_free_ids_follow_the_work(seed):
    names = "abcde"
    old = plan(*(shift(name.upper(), do(name, "09:00", 60)) for name in names))
    case = scenario([task(name, "09:00", 60) for name in names])

    assert cpshift.replan(case, old, change_cost=0, steps=50, seed=seed).changes == []


THREE = scenario([task("a", "09:00", 30, "10:00"), task("b", "11:00", 30), task("c", "12:00", 30)])
ON_ONE = plan(shift("ann", do("a", "09:00", 30), do("b", "11:00", 30), do("c", "12:00", 30)))


def test_a_plan_that_breaks_a_constraint_plugin_is_repaired():
    found = cpshift.replan(THREE, ON_ONE, steps=50, plugins=[Offering(TwoTasks)])

    assert sorted(map(len, work(found).values())) == [1, 2]


def test_old_times_come_back_only_where_a_constraint_plugin_allows_them():
    case = scenario([task("a", "09:00", 30, "10:00"), task("b", "09:00", 120, "10:00")])
    old = plan(shift("ann", do("a", "09:00", 30)), shift("bob", do("b", "09:45", 120)))

    found = cpshift.replan(case, old, change_cost=99, steps=50, plugins=[Offering(LateStart)])

    assert starts(found) == {"a": "10:00", "b": "09:45"}


@pytest.mark.parametrize("constraint", [TwoTasks, LateStart])
def test_a_pin_that_contradicts_a_constraint_plugin_is_named_with_it(constraint):
    with pytest.raises(
        cpshift.InputError, match=f"pin of shift ann .*constraint {constraint.name}"
    ):
        cpshift.replan(THREE, ON_ONE, Pins(shifts=["ann"]), steps=9, plugins=[Offering(constraint)])


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({"change_cost": 0}, {"ann": "a", "bob": "bc"}),
        ({"change_cost": 1}, {"ann": "ac", "bob": "b"}),
        ({"change_cost": 1, "allowance": 0.007}, {"ann": "a", "bob": "bc"}),
        ({"change_cost": 0, "pins": Pins(tasks={"c": None, "a": None})}, {"ann": "ac", "bob": "b"}),
    ],
)
def test_a_robust_plan_keeps_the_pins_and_pays_for_its_changes_from_the_allowance(more, expected):
    # c may follow a at once, or b after an hour.
    shapes = {"a": ("08:00", 90), "b": ("08:00", 30), "c": ("09:30", 30)}
    case = scenario([task(id, *shape, attributes={"flight": id}) for id, shape in shapes.items()])
    a, b, c = (do(id, *shape) for id, shape in shapes.items())
    old, seen = plan(shift("ann", a, c), shift("bob", b)), []

    found = cpshift.replan(
        case, old, robust=True, steps=300, verify=True, on_progress=seen.append, **more
    )

    assert sorted(work(found).values()) == sorted(expected.values())
    assert (found.added, found.dropped, {one.cost for one in seen}) == ([], [], {160})


@pytest.mark.parametrize("option", [{"gap": 0.1}, {"strategy": "exact"}, {"allowance": 0.1}])
def test_an_option_without_effect_is_named(option):
    with pytest.warns(cpshift.InputWarning, match=f"{next(iter(option))} .*no effect"):
        cpshift.replan(scenario(TASKS), OLD, steps=1, **option)


def test_drafts_have_the_old_ids_and_their_cost():
    drafts = []

    cpshift.replan(scenario(LATE), OLD, steps=10**6, on_result=drafts.append, stop=lambda: drafts)

    assert ([one.id for one in drafts[0].shifts], drafts[0].cost.total) == (["ann", "bob"], 160)


def test_a_first_plan_that_was_cut_short_says_so():
    found = cpshift.replan(scenario([*TASKS, task("d", "13:00", 9)]), OLD, stop=lambda: True).plan

    assert (found.stats.cut_short, [one.task for one in found.unassigned]) == (True, ["d"])


@pytest.mark.parametrize(("stage", "old"), [(restoring, OLD), (construction, plan())])
def test_without_a_first_plan_in_time_there_is_an_error(monkeypatch, stage, old):
    monkeypatch.setattr(stage, "_GRACE", -1)

    with pytest.raises(cpshift.NoPlanError, match="allow more time"):
        cpshift.replan(scenario(TASKS), old, time_limit=0)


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
    tasks = [t.model_copy(update={"attributes": t.attributes | {"flight": t.id}}) for t in tasks]
    is_staffed_only = data.draw(st.booleans())
    pins = Pins(shifts=[s.id for s in whole], before=before, staffed_only=is_staffed_only)
    changed = case.model_copy(update={"tasks": tasks})

    how = {"change_cost": data.draw(st.sampled_from([None, 0])), "robust": data.draw(st.booleans())}

    new = cpshift.replan(changed, old, pins, steps=15, verify=True, **how).plan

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
