"""Guesses at plain checks: right ones spare the check, and wrong ones do no harm."""

from collections import Counter
from datetime import timedelta
from itertools import pairwise

import pytest

import cpshift
from cpshift import PlanRule, ShiftRule
from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.model.problem import Problem
from cpshift.planning.rules.acquisition.learner import guess_at
from cpshift.testing import shift, violations
from cpshift.testing import task as doing
from support.build import scenario, shift_type, solved, task

CALLS = Counter()


class Rest(ShiftRule):
    """Except before the task `but`, a task of the kind "x" is followed by a rest."""

    name = "rest"
    monotone = True
    but: str = ""

    def check(self, shift):
        CALLS[self.name] += 1
        for first, then in pairwise(shift.tasks):
            is_early = then.start - first.end < timedelta(minutes=25)
            if first.id.endswith("x") and is_early and then.id != self.but:
                yield self.violation("has no rest")


class Grudge(Rest):
    """Besides, `one` and `other` are on different shifts. No example is likely to show that."""

    name = "grudge"
    one: str
    other: str

    def check(self, shift):
        yield from super().check(shift)
        if {self.one, self.other} <= {task.id for task in shift.tasks}:
            yield self.violation("has both")


class Squares(ShiftRule):
    name = "squares"

    def check(self, shift):
        if sum((then.offset - first.offset) ** -2 for first, then in pairwise(shift.tasks)) > 0.004:
            yield self.violation("is rushed")


class Rigs(PlanRule):
    """So many tasks at once for each last letter of their ids."""

    name = "rigs"
    monotone = True
    count: int

    def check(self, plan):
        tasks = [task for shift in plan.shifts for task in shift.tasks]
        for one in tasks:
            alike = [t for t in tasks if t.id[-1] == one.id[-1] and t.start <= one.start < t.end]
            if len(alike) > self.count:
                yield self.violation("has no rig")


class Ban(PlanRule):
    name = "ban"

    def check(self, plan):
        if any(task.id == "7y" for shift in plan.shifts for task in shift.tasks):
            yield self.violation("somebody does it")


class Site:
    @cpshift.hookimpl
    def cpshift_rules(self):
        return [Rest, Grudge, Squares, Rigs, Ban]


PLUGINS = [Site()]


def day(*rules, slack=20):
    """42 tasks of 20 minutes: two start every 20 minutes, one of each kind."""
    clock = [f"{8 + minute // 60:02}:{minute % 60:02}" for minute in range(480)]
    tasks = [
        task(f"{n}{kind}", clock[20 * n], 20, clock[20 * n + slack])
        for n in range(21)
        for kind in "xy"
    ]
    return scenario(tasks, [shift_type()], rules=list(rules))


def guess(rule):
    case = day(rule)
    return guess_at(*bind_rules(case, Plugins.of(PLUGINS)), Problem(case))


@pytest.mark.parametrize(
    ("first", "then", "is_lawful"),
    [("1x", "09:44", False), ("1x", "09:45", True), ("1y", "09:20", True)],
)
def test_a_guess_has_the_minutes_and_the_tasks_of_the_check(first, then, is_lawful):
    one = shift("08:00-16:00", doing("09:00", 20, id=first), doing(then, 20, id="2y"))

    assert bool(violations(guess({"rule": "rest"}).rule, one)) != is_lawful


@pytest.mark.parametrize(("ids", "is_lawful"), [("1x 2x 3x", False), ("1x 2x 3y 4y", True)])
def test_a_guess_knows_which_tasks_count_together(ids, is_lawful):
    plan = [shift("08:00-16:00", doing("09:00", 20, id=one)) for one in ids.split()]

    assert bool(violations(guess({"rule": "rigs", "count": 2}).rule, *plan)) != is_lawful


@pytest.mark.parametrize("rule", [{"rule": "squares"}, {"rule": "rest", "weight": 1}])
def test_there_is_no_guess_unless_verdicts_and_prices_agree(rule):
    assert guess(rule) is None


def test_a_guess_spares_the_check(monkeypatch):
    def calls():
        CALLS.clear()
        cpshift.solve(day({"rule": "rest"}), steps=60, strategy="lns", plugins=PLUGINS)
        return CALLS["rest"]

    with_guess = calls()
    monkeypatch.setattr("cpshift.planning.rules.enforcement.guess_at", lambda *_: None)

    assert with_guess < calls() / 2


def test_the_check_overrules_a_guess_that_is_too_lax(monkeypatch):
    lax = guess({"rule": "rest"})
    monkeypatch.setattr("cpshift.planning.rules.enforcement.guess_at", lambda *_: lax)
    case = day({"rule": "grudge", "one": "0y", "other": "1y"}, slack=0)

    plan = solved(case, steps=60, plugins=PLUGINS)

    assert plan.unassigned == []
    assert not any({"0y", "1y"} <= {a.task for a in one.activities} for one in plan.shifts)


def test_a_guess_that_is_too_strict_is_dropped(monkeypatch):
    strict = guess({"rule": "rigs", "count": 1})
    monkeypatch.setattr("cpshift.planning.rules.plan_enforcement.guess_at", lambda *_: strict)
    tasks = [task(f"{n}x", "09:00", 20) for n in range(3)]
    case = scenario(tasks, rules=[{"rule": "rigs", "count": 3}])

    assert solved(case, steps=60, plugins=PLUGINS).cost.total == 240


def test_only_the_culprit_of_an_unnamed_violation_is_left_out():
    tasks = [task(f"{n}y", "09:00", 20) for n in range(20)]
    tasks += [task(f"{n}x", "10:00", 20) for n in range(20)]

    plan = solved(scenario(tasks, rules=[{"rule": "ban"}]), steps=0, plugins=PLUGINS)

    assert [item.task for item in plan.unassigned] == ["7y"]
