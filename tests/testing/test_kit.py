"""The kit must catch each kind of deliberately wrong rule, and shrink it to a small file."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cpshift
from cpshift import PlanRule, ShiftRule
from cpshift.kernel import Propagator
from cpshift.testing import (
    RuleCheckError,
    assert_passes,
    assert_violates,
    check_rules,
    pause,
    scenarios,
    shift,
    shifts,
    task,
)
from cpshift_rules.daily_rest import DailyRest
from support.build import data
from support.build import task as job


class FewTasks(ShiftRule):
    name = "few_tasks"
    monotone = True
    limit: int = 1

    def check(self, shift):
        if len(shift.tasks) > self.limit:
            yield self.violation("too many", len(shift.tasks) - self.limit)


class EnoughWork(ShiftRule):
    name = "enough_work"

    def check(self, shift):
        if len(shift.tasks) < 2:
            yield self.violation("too few")


class FalselyMonotone(EnoughWork):
    monotone = True


class FalselyMonotonePlan(PlanRule):
    name = "pairs"
    monotone = True

    def check(self, plan):
        if len(plan.shifts) == 1:
            yield self.violation("is alone")


class TooLax(FewTasks):
    def post(self, blocks):
        return blocks.sum(lambda task: 1, at_most=self.limit + 1)


class TooStrict(FewTasks):
    limit: int = 2

    def post(self, blocks):
        return blocks.sum(lambda task: 1, at_most=self.limit - 1)


class WrongAmount(FewTasks):
    def post(self, blocks):
        return blocks.sum(lambda task: 2, at_most=2 * self.limit)


class Sizes(Propagator):
    def __init__(self, board, allows):
        super().__init__(board.engine, board.shifts)
        self.board, self.allows = board, allows
        board.routes.changed.subscribe(self)

    def propagate(self, shift):
        return self.allows(self.board.routes.size[shift])


class PrunesTooEarly(EnoughWork):
    """It is right about every finished shift, but no shift can get its first task."""

    def post(self, blocks):
        Sizes(blocks.board, lambda size: size != 1)
        return False


class SoundPropagator(FewTasks):
    def post(self, blocks):
        Sizes(blocks.board, lambda size: size <= self.limit)
        return True


class LooksAtTheId(ShiftRule):
    """Ids are provisional during the search, so the search and the checker disagree."""

    name = "by_id"

    def check(self, shift):
        if shift.id == "S1":
            yield self.violation("is the first")


class Raises(ShiftRule):
    name = "raises"

    def check(self, shift):
        return [self.violation("heavy") for task in shift.tasks if 30 / task.attributes["load"] < 1]


NOTES = []


class Writes(ShiftRule):
    name = "writes"

    def check(self, shift):
        NOTES.append(shift)


class ReadsNotes(ShiftRule):
    name = "reads"

    def check(self, shift):
        if NOTES:
            yield self.violation("comes second")
            NOTES.clear()


class OnlyType(ShiftRule):
    name = "only_type"
    monotone = True
    prefix: str

    def check(self, shift):
        if not shift.type.startswith(self.prefix):
            yield self.violation("is of another type")


@pytest.mark.parametrize(
    ("rules", "kind", "words"),
    [
        ([FalselyMonotone()], "monotone", "set monotone = False"),
        ([FalselyMonotonePlan()], "monotone", "rule pairs"),
        ([TooLax()], "compiled", "passes what `check` refuses"),
        ([TooStrict()], "compiled", "refuses what `check` passes"),
        ([WrongAmount(weight=1)], "compiled", "another amount"),
        ([PrunesTooEarly()], "compiled", "loses a solution"),
        ([LooksAtTheId()], "obeyed", "rule by_id"),
        ([LooksAtTheId(weight=1)], "cost", "cost part 'rules'"),
        ([Raises()], "raises", "ZeroDivisionError"),
        ([Writes(), ReadsNotes()], "order", "rule reads"),
        ([OnlyType(prefix="s"), OnlyType(prefix="l")], "coverage", "together"),
        ([FewTasks(), EnoughWork()], "coverage", "no work was ever covered"),
    ],
    ids=lambda value: type(value[0]).__name__ if isinstance(value, list) else "",
)
def test_a_wrong_rule_is_caught(rules, kind, words, tmp_path):
    with pytest.raises(RuleCheckError) as caught:
        check_rules(rules, save_as=tmp_path / "s.json")

    assert caught.value.kind == kind
    assert words in str(caught.value)
    saved = cpshift.load_scenario(tmp_path / "s.json")
    assert [use.rule for use in saved.rules] == [rule.name for rule in rules]
    assert len(saved.tasks) <= 3


@pytest.mark.parametrize("rule", [FewTasks(), EnoughWork(), SoundPropagator(), FewTasks(weight=3)])
def test_a_sound_rule_passes(rule, tmp_path):
    report = check_rules([rule], examples=20, save_as=tmp_path / "s.json")

    assert report.violated[rule.name]
    assert not (tmp_path / "s.json").exists()


def test_a_clash_that_is_meant_is_only_reported():
    report = check_rules(
        [OnlyType(prefix="s"), OnlyType(prefix="l")], examples=5, allow_uncovered=True
    )

    assert any(reason.endswith("together") for reason in report.blocked)


def test_the_assertions_fail_when_they_should():
    two = shift("22:00-06:00", task("01:00", 30), task("23:00", 30), pause("02:00"))

    assert [one.start.day for one in two.activities] == [8, 9, 9]
    with pytest.raises(AssertionError, match="too many"):
        assert_passes(FewTasks(), two)
    with pytest.raises(AssertionError, match="finds nothing wrong"):
        assert_violates(FewTasks(limit=2), two)
    with pytest.raises(AssertionError, match="by 1, not by 2"):
        assert_violates(FewTasks(), two, amount=2)


@given(shifts())
def test_a_random_shift_s_minutes_add_up(shift):
    overlap = sum(max(0, gap.travel - gap.minutes) for gap in shift.gaps)
    used = shift.work_minutes + shift.break_minutes + shift.travel_minutes + shift.idle_minutes

    assert used - overlap == shift.length


class NotType(ShiftRule):
    name = "not_type"
    monotone = True
    prefixes: list[str]

    def check(self, shift):
        if shift.tasks and shift.type.startswith(tuple(self.prefixes)):
            yield self.violation("is of a barred type")


def test_the_smallest_clashing_subset_is_named(tmp_path):
    """Each type of shift is barred by one of two rules. The others block nothing."""
    one, other = NotType(prefixes=["e"]), NotType(prefixes=["d"])
    types = [{"id": name, "start": "08:00", "length": 480, "cost": 80} for name in ("early", "day")]
    site = cpshift.parse_scenario(data([job("a", "09:00", 30)], shift_types=types))

    with pytest.raises(RuleCheckError) as caught:
        check_rules(
            [FewTasks(), one, FewTasks(limit=2), other],
            st.just(site),
            examples=1,
            save_as=tmp_path / "s.json",
        )

    assert caught.value.kind == "coverage"
    assert "not_type (rules[1]) and not_type (rules[3]) together block a" in caught.value.message
    assert len(cpshift.load_scenario(tmp_path / "s.json").rules) == 2


def test_a_result_that_brute_force_beats_is_reported(monkeypatch):
    """The solver is made to overlook the cheap shift type."""
    types = [
        {"id": name, "start": "08:00", "length": 480, "cost": cost}
        for name, cost in [("dear", 90), ("cheap", 80)]
    ]
    site = cpshift.parse_scenario(data([job("a", "09:00", 30)], shift_types=types))

    def poor_solve(scenario, **options):
        update = {"shift_types": scenario.shift_types[:1]}
        return cpshift.solve(scenario.model_copy(update=update), **options)

    assert not check_rules([FewTasks()], st.just(site), examples=1).shortfalls
    monkeypatch.setattr("cpshift.testing.properties.solving.solve", poor_solve)
    (shortfall,) = check_rules([FewTasks()], st.just(site), examples=1).shortfalls

    assert "a plan that costs 90, but this one costs 80" in shortfall.message


class ShiftsADay(PlanRule):
    name = "shifts_a_day"

    def groups(self, shift):
        return [shift.day]

    def check(self, plan):
        if len(plan.shifts) > 2:
            yield self.violation("too many", len(plan.shifts) - 2)


def test_groups_that_are_a_rule_s_meaning_are_no_fault():
    report = check_rules([ShiftsADay()], examples=10)

    assert report.violated["shifts_a_day"]
    assert not report.notes


def test_variations_of_a_site_with_terms_are_all_usable():
    """Each has only the shift types of its hours, whichever the terms name."""
    types = [{"id": f"T{h}", "start": f"{h:02}:00", "length": 480, "cost": 80} for h in (6, 22)]
    terms = {
        "roster": {"forbidden": [["T22", "T6"]]},
        "staff": [{"id": "A", "shift_types": ["T22"]}],
    }
    site = cpshift.parse_scenario(data([job("a", "09:00", 30)], shift_types=types, **terms))

    report = check_rules([FewTasks(), DailyRest()], scenarios(like=site), examples=6)

    assert report.examples == 6


class ByContract(ShiftRule):
    name = "by_contract"

    def check(self, shift):
        if shift.person.contract == "student":
            yield self.violation("is a student")


def test_a_rule_about_people_is_said_to_be_untested():
    report = check_rules([ByContract()], examples=2)

    assert "reads a shift's person" in report.notes[0]
