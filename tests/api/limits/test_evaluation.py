import pytest

from cpshift import PlanRule, ShiftRule
from cpshift.testing import pause, shift, task, violations

DAY = shift(
    "14:00-22:00",
    task("14:00", 60, "A1", id="a-load", kg=20),
    task("15:10", 50, "B1", id="b-load", kg=30),
    pause("18:30", 30),
    task("20:00", 30, "A1", id="c"),
)


def found(declare, *shifts, kind=ShiftRule):
    class Declared(kind):
        name = "declared"

        def limits(self, subject):
            yield declare(subject)

    return violations(Declared(), *(shifts or [DAY]))


@pytest.mark.parametrize(
    ("declare", "amounts"),
    [
        (lambda s: s.tasks().minutes <= 140, []),
        (lambda s: s.tasks().minutes >= 200, [60]),
        (lambda s: s.tasks("*-load").count <= 1, [1]),
        (lambda s: s.tasks().total("kg") <= 45, [5]),
        (lambda s: s.tasks().total("kg").running <= 10, [10, 40, 40]),
        (lambda s: s.tasks().minutes.each <= 45, [15, 5]),
        (lambda s: s.tasks().distinct(lambda task: task.location) <= 1, [1]),
        (lambda s: s.tasks().changes(lambda task: task.location) <= 0, [2]),
        (lambda s: s.tasks().minutes.in_any(120) <= 100, [10]),
        (lambda s: s.tasks().minutes.in_any(90) <= 70, [10]),  # 60, and 20 of the next
        (lambda s: s.tasks().count.in_any(70) <= 1, []),  # the window is half-open
        (lambda s: s.tasks().count.in_any(71) <= 1, [1]),
        (lambda s: s.tasks().extent <= 360, [30]),
        (lambda s: s.tasks().last_end <= s.length - 100, [10]),
        (lambda s: s.tasks().minutes >= 0.5 * s.length, [100]),
        (lambda s: s.duty().between("19:00", "06:00").minutes <= 0, [180]),
        (lambda s: s.duty().between("19:00", "06:00", ["sun"]).minutes <= 0, []),
        (lambda s: (s.breaks(30).first_start <= 240).when(s.length > 300), [30]),
        (lambda s: (s.breaks(30).first_start <= 240).when(s.length > 480), []),
        (lambda s: s.breaks(45).first_start <= 240, [240]),  # none, so the shift's end
    ],
)
def test_the_amount_is_the_excess(declare, amounts):
    assert [one.amount for one in found(declare)] == amounts


def test_a_message_says_what_and_where_and_names_the_task():
    (one,) = found(lambda s: s.tasks().minutes.in_any(120) <= 100)
    (own,) = found(lambda s: (s.tasks().count <= 2).saying("{value} jobs, {amount} too many"))

    assert one.message.endswith("in the 120 minutes from 2013-07-08 14:00: 110, above 100")
    assert (one.task, own.message) == ("a-load", "3 jobs, 1 too many")


def test_an_excess_at_each_moment_counts_for_its_minutes():
    other = shift("14:00-22:00", pause("18:50", 30), id="S2")

    (one,) = found(lambda p: p.breaks().count.at_each_moment <= 1, DAY, other, kind=PlanRule)

    assert (one.amount, one.shift) == (10, "S2")


@pytest.mark.parametrize(
    ("declare", "remedy"),
    [
        (lambda s: 10 <= s.tasks().count <= 20, "each comparison on its own"),
        (lambda s: s.tasks().count < 3, "only for the condition"),
        (lambda s: s.tasks().count == 3, "give both"),
        (lambda s: s.tasks().minutes / s.length <= 0.5, "a <= share"),
        (lambda s: s.tasks().count.each <= s.tasks().count.in_any(9), "different things"),
        (lambda s: s.duty().between("7pm", "06:00").minutes <= 0, "no time of day"),
        (lambda s: s.tasks().count, "yield a comparison"),
    ],
)
def test_a_slip_is_met_with_its_remedy(declare, remedy):
    with pytest.raises(Exception, match=remedy):
        found(declare)
