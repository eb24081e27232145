"""A `check` is all that a rule needs: the search, `check`, `improve` and the reasons obey it."""

from itertools import pairwise

import pytest

import cpshift
from cpshift import PlanRule, ShiftRule
from support.build import (
    LUNCH,
    do,
    plan,
    rest,
    routes,
    scenario,
    shift,
    shift_type,
    solved,
    task,
    task_sets,
    travel,
)


def with_rule(check, base=ShiftRule, **attributes):
    """A plugin with the rule "mine", which is violated by each amount that `check` gives."""

    def checking(self, subject):
        return [self.violation("is bad", amount) for amount in check(subject) if amount > 0]

    rule = type(
        "Mine", (base,), {"name": "mine", "check": checking, "__module__": __name__, **attributes}
    )

    class Plugin:
        @cpshift.hookimpl
        def cpshift_rules(self):
            return [rule]

    return [Plugin()]


MINE = [{"rule": "mine"}]
THREE = [task(name, f"{9 + n:02}:00", 30) for n, name in enumerate("abc")]
WIDE_LUNCH = [shift_type(breaks=[LUNCH | {"earliest": 120, "latest": 360}])]


def two_tasks_at_most(shift):
    return [len(shift.tasks) - 2]


@pytest.mark.parametrize("monotone", [False, True])
def test_a_hard_rule_costs_a_shift(monotone):
    plugins = with_rule(two_tasks_at_most, monotone=monotone)

    assert solved(scenario(THREE, rules=MINE), plugins=plugins).cost.total == 160


@pytest.mark.parametrize(("weight", "cost"), [(30, (80, 30)), (90, (160, 0))])
def test_a_soft_rule_is_broken_only_if_that_is_cheaper(weight, cost):
    case = scenario(THREE, rules=[{"rule": "mine", "weight": weight}])

    found = solved(case, plugins=with_rule(two_tasks_at_most))

    assert (found.cost.shifts, found.cost.rules) == cost


def test_a_rule_for_one_type_makes_another_worth_its_price():
    types = [shift_type(), shift_type("exempt", cost=90)]
    case = scenario(THREE, types, rules=[{"rule": "mine", "shift_types": ["day"]}])

    assert [s.type for s in solved(case, plugins=with_rule(two_tasks_at_most)).shifts] == ["exempt"]


def test_a_rule_for_one_day_leaves_the_others_alone():
    tuesday = [task(f"x{hour}", f"2013-07-09T{hour}:00", 30) for hour in (10, 11, 12)]
    case = scenario(THREE + tuesday, days=2, rules=[{"rule": "mine", "days": ["tue"]}])

    found = solved(case, plugins=with_rule(two_tasks_at_most))

    assert [shift.day.day for shift in found.shifts] == [8, 9, 9]


def test_a_minimum_of_work_is_reached_by_sharing_the_tasks():
    # Two shifts are needed at 09:00, and each must have three of the six tasks.
    tasks = [task(f"t{n}", f"{9 + n:02}:00", 30) for n in range(5)] + [task("u", "09:00", 30)]

    found = solved(scenario(tasks, rules=MINE), plugins=with_rule(lambda s: [90 - s.work_minutes]))

    assert [len(shift.activities) for shift in found.shifts] == [3, 3]


@pytest.mark.parametrize("monotone", [False, True])
@pytest.mark.parametrize("workers", [1, 2])
def test_tasks_move_to_the_only_minutes_that_a_rule_allows(monotone, workers):
    tasks = [task(name, "09:00", 20, "11:59", workers=workers) for name in "abc"]
    plugins = with_rule(lambda s: [t.start.minute != 37 for t in s.tasks], monotone=monotone)

    found = solved(scenario(tasks, rules=MINE), plugins=plugins)

    assert [[start for _, start, _ in route] for route in routes(found)] == [
        ["09:37", "10:37", "11:37"]
    ] * workers


def test_tasks_spread_out_for_a_rule_about_gaps():
    tasks = [task(name, "09:00", 20, "11:00") for name in "abc"]
    plugins = with_rule(
        lambda s: [40 - (b.offset - a.offset - a.length) for a, b in pairwise(s.tasks)]
    )

    (route,) = routes(solved(scenario(tasks, rules=MINE), plugins=plugins))

    assert [start for _, start, _ in route] == ["09:00", "10:00", "11:00"]


@pytest.mark.parametrize("team_size", [1, 2])
def test_a_break_moves_to_where_a_rule_wants_it(team_size):
    tasks = [task("a", "11:00", 60, subcrew="s"), task("b", "13:00", 30, subcrew="s")]
    plugins = with_rule(lambda s: [one.offset != 253 for one in s.breaks])

    found = solved(scenario(tasks, WIDE_LUNCH, rules=MINE, team_size=team_size), plugins=plugins)

    assert found.unassigned == []
    assert all(("break", "12:13", 30) in route for route in routes(found))


def test_minimising_overlap_does_not_undo_what_a_rule_passed():
    pair = [task("a", "09:00", 30, max_overlap=5), task("b", "09:20", 30, "10:00", max_overlap=5)]
    other_day = [one | {"id": one["id"] * 2} for one in pair]
    for one in other_day:
        one.update({k: v.replace("-08T", "-09T") for k, v in one.items() if k.endswith("start")})
    plugins = with_rule(lambda s: [t.offset - 87 for t in s.tasks if t.id == "b"], monotone=True)

    found = solved(scenario(pair + other_day, days=2, rules=MINE), plugins=plugins)

    monday, tuesday = (shift.activities[1].start.minute for shift in found.shifts)
    assert (monday <= 27, tuesday) == (True, 30)


def test_a_plan_rule_changes_shift_types():
    types = [shift_type(f"at{hour}", f"{hour:02}:00", cost=90 - hour) for hour in (6, 7, 8)]
    case = scenario(
        [task("a", "09:00", 30, workers=3)], types, rules=[{"rule": "max_starts", "limit": 1}]
    )

    assert [shift.type for shift in solved(case).shifts] == ["at6", "at7", "at8"]


def test_a_plan_rule_gets_an_empty_shift_and_no_more():
    types = [shift_type(), shift_type("boss", cost=120, qualifications=[])]
    rules = [{"rule": "supervisor_ratio", "supervisors": ["boss"], "per": 2}]

    found = solved(
        scenario([task("a", "09:00", 30, workers=3, qualifications=["q"])], types, rules=rules)
    )

    assert sorted(shift.type for shift in found.shifts) == ["boss"] * 2 + ["day"] * 3


def test_a_plan_rule_staggers_breaks():
    def together(plan):
        breaks = sorted((one.start, one.end) for shift in plan.shifts for one in shift.breaks)
        return [(a[1] - b[0]).total_seconds() / 60 for a, b in pairwise(breaks)]

    case = scenario([task("a", "09:00", 30, workers=3)], WIDE_LUNCH, rules=MINE)

    assert solved(case, plugins=with_rule(together, PlanRule)).cost.total == 240


@pytest.mark.parametrize("scope", [{}, {"days": ["mon"]}], ids=["compiled", "checked"])
def test_precedence_holds_across_shifts(scope):
    tasks = [
        task("push", "09:00", 10, "09:45", qualifications=["p"]),
        task("fuel", "09:10", 30, qualifications=["f"]),
    ]
    rules = [{"rule": "precedence", "first": "fuel", "then": "push", "minutes": 5, **scope}]

    found = solved(scenario(tasks, rules=rules, qualifications={"max_per_shift": 1}))

    assert routes(found) == [[("fuel", "09:10", 30)], [("push", "09:45", 10)]]


@pytest.mark.parametrize("scope", [{}, {"days": ["mon"]}], ids=["compiled", "checked"])
def test_a_task_gets_all_its_seats_or_none(scope):
    rules = [{"rule": "all_seats_or_none", **scope}, {"rule": "max_starts", "limit": 2}]

    found = solved(
        scenario(
            [task("a", "09:00", 30, workers=3), task("b", "10:00", 30, workers=2)], rules=rules
        )
    )

    assert task_sets(found) == ["b", "b"]


def test_a_plan_rule_is_only_run_on_groups_that_changed():
    seen = []
    plugins = with_rule(lambda plan: seen.append(plan) or [], PlanRule, groups=lambda _, s: [s.day])
    tasks = [task(f"t{day}", f"2013-07-{day}T09:00", 30, workers=2) for day in range(10, 17)]

    cpshift.solve(scenario(tasks, days=9, rules=MINE), steps=50, plugins=plugins)

    assert {len({shift.day for shift in plan.shifts}) for plan in seen} == {1}
    assert len(seen) < 2 * 50 + 2 * 7


def test_shifts_that_do_not_concern_a_plan_rule_are_not_shown():
    plugins = with_rule(
        lambda plan: [len(plan.shifts)], PlanRule, concerns=lambda _, s: s.type == "day"
    )

    found = solved(
        scenario(THREE, [shift_type(), shift_type("other", cost=99)], rules=MINE), plugins=plugins
    )

    assert [shift.type for shift in found.shifts] == ["other"]


def test_check_and_improve_obey_rules():
    case = scenario(THREE, rules=MINE)
    plugins = with_rule(two_tasks_at_most, monotone=True)
    crowded = plan(shift("mine", *(do(one["id"], one["start"], 30) for one in THREE)))

    (violation,) = cpshift.check_plan(case, crowded, plugins=plugins).violations
    repaired = cpshift.improve(case, crowded, steps=0, plugins=plugins)

    assert str(violation) == "shift mine: rule mine: is bad"
    assert (repaired.cost.total, repaired.unassigned) == (160, [])


def test_improve_keeps_the_break_that_a_rule_passed():
    case = scenario(THREE[:1], WIDE_LUNCH, rules=MINE)
    plugins = with_rule(lambda s: [one.offset != 301 for one in s.breaks], monotone=True)

    better = cpshift.improve(
        case, plan(shift("s", rest("13:01"))), steps=20, plugins=plugins, verify=True
    )

    assert routes(better) == [[("a", "09:00", 30), ("break", "13:01", 30)]]


INNOCENT = {"rule": "max_total", "attribute": "load", "limit": 100}


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        (
            [INNOCENT, INNOCENT | {"limit": 10}],
            "no shift could ever do this, because it is blocked by the rule max_total (rules[1])",
        ),
        (
            [
                INNOCENT | {"limit": 10, "shift_types": ["day"]},
                {"rule": "max_travel", "minutes": 99},
                {"rule": "briefing", "briefing": 30},
            ],
            "not placed: in this plan it is blocked by the rules max_total and briefing together",
        ),
        (
            [INNOCENT, {"rule": "min_utilisation", "share": 0.5}],
            "not placed: in this plan it is blocked by the rule min_utilisation",
        ),
        (
            [{"rule": "max_starts", "limit": 0}, INNOCENT],
            "not placed: in this plan it is blocked by the rule max_starts",
        ),
    ],
)  # fmt: skip
def test_the_reason_names_the_fewest_rules_that_block_a_task(rules, reason):
    tasks = [task("a", "09:00", 30, location="A", attributes={"load": 20})]
    types = [shift_type(), shift_type("late", "08:45")]

    found = solved(scenario(tasks, types, rules=rules, travel=travel([[0, 5], [5, 0]])), steps=50)

    assert [item.reason for item in found.unassigned] == [reason]


def test_a_rule_that_no_plan_can_obey_is_named():
    case = scenario(
        shift_limits=[{"id": "l", "min": 1}], rules=[{"rule": "min_utilisation", "share": 0.1}]
    )

    with pytest.raises(cpshift.NoPlanError, match="rule min_utilisation"):
        cpshift.solve(case, steps=10)


def test_a_slow_rule_is_not_asked_again_once_the_search_is_stopped():
    calls = []
    plugins = with_rule(
        lambda shift: calls.append(1) or [t.start.second == 0 for t in shift.tasks], monotone=True
    )
    case = scenario([task("a", "08:00", 5, "15:00")], rules=[{"rule": "mine", "weight": 1}])

    cpshift.solve(case, steps=100, plugins=plugins, stop=lambda: len(calls) >= 5)

    assert len(calls) < 10
