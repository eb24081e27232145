"""Each roster rule's verdict at its edge, and what the kit makes of wrong ones."""

import pytest

from cpshift import RosterRule
from cpshift.testing import RuleCheckError, assert_passes, check_rules, line, shift, violations
from cpshift_rules import cpshift_rules

RULES = {kind.name: kind for kind in cpshift_rules()}
SPRING = {"first_day": "2013-03-30", "timezone": "Europe/Berlin", "D": "09:00-17:00"}


@pytest.mark.parametrize(
    ("name", "parameters", "shown", "amount"),
    [
        ("daily_rest", {}, line("L D", D="09:00-17:00"), 0),
        ("daily_rest", {}, line("L D", **SPRING), 60),
        ("daily_rest", {}, line("E", before="L"), 180),
        ("daily_rest", {}, line("-", before="L E"), 0),
        ("daily_rest", {}, line("E - - - - - L", cyclic=True), 180),
        ("daily_rest", {"shift_types": ["E"]}, line("L E"), 0),
        ("weekly_rest", {}, line("E E E E E E - E E - E E E E"), 0),
        ("weekly_rest", {}, line("E E L - E E E"), 1),
        ("weekly_rest", {}, line("L L L L L L - E"), 1),
        ("weekly_rest", {}, line("L L L L L L - L"), 0),
        ("weekly_rest", {}, line("- E E E E E E E E E E E E -"), 0),
        ("weekly_rest", {}, line("N N N N N N -", cyclic=True), 1),
        ("average_weekly_hours", {}, line("E E E E E E E - - E E E E E"), 0),
        ("average_weekly_hours", {}, line("E E E E E E E"), 8),
        ("average_weekly_hours", {}, line("E E E"), 0),
        ("days_off_after_nights", {}, line("N N - - E"), 0),
        ("days_off_after_nights", {}, line("N - N L"), 3),
        ("days_off_after_nights", {}, line("- E", before="N"), 1),
        ("forward_rotation", {}, line("E L N - E"), 0),
        ("forward_rotation", {"tolerance": 60}, line("N L"), 420),
        ("max_hours_in_days", {"hours": 40}, line("E E E - - E E E"), 0),
        ("max_hours_in_days", {"hours": 40}, line("- - - - E E E E E E"), 8),
        ("max_hours_in_days", {"hours": 20, "within": 3}, line("E", before="E E"), 4),
        ("weekends_off", {}, line("- - - - - E E - - - - N - -"), 0),
        ("weekends_off", {}, line("- - - - - - E", before="E -"), 1),
        ("weekends_off", {"every": 3}, line("- - - - - E -", cyclic=True), 1),
    ],
)
def test_amount(name, parameters, shown, amount):
    assert sum(one.amount for one in violations(RULES[name](**parameters), shown)) == amount


def test_a_line_shows_runs_round_the_end_of_a_cycle_and_from_the_period_before():
    cycle, month = line("N - E E - N N", cyclic=True), line("N - E", before="E - N")

    assert [[one.number for one in run] for run in cycle.runs()] == [[5, 6, 0], [2, 3]]
    assert [len(run) for run in month.runs(lambda one: one.is_night)] == [2]
    assert (month.shifts[1].rest_before, month.shifts[1].days_off_before) == (24 * 60, 1)


def test_a_rule_is_shown_only_its_own_kind():
    with pytest.raises(TypeError, match="takes a line"):
        assert_passes(RULES["daily_rest"](), shift("08:00-16:00"))


class WrongForm(RULES["daily_rest"]):
    name = "wrong_form"

    def follow(self, until, day):
        return None, day.shift is not None


class Raises(RosterRule):
    name = "raises"

    def check(self, line):
        return [self.violation("none")] * (1 // (len(line.shifts) - len(line.days)))


class KeepsState(RosterRule):
    name = "keeps_state"
    _calls: list = []  # noqa: RUF012

    def check(self, line):
        self._calls.append(line)
        return [self.violation("odd")] * (len(self._calls) % 2)


@pytest.mark.parametrize(
    ("rule", "kind"), [(WrongForm, "compiled"), (Raises, "raises"), (KeepsState, "order")]
)
def test_the_kit_catches(rule, kind, tmp_path, monkeypatch):
    monkeypatch.setattr("cpshift.testing.runner._TIME_TO_SHRINK", 0)

    with pytest.raises(RuleCheckError) as caught:
        check_rules([rule()], save_as=tmp_path / "s.json")

    assert caught.value.kind == kind
    assert (tmp_path / "s.json").exists()
