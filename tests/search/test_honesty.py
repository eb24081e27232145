"""What a plan claims of itself: its bound, that it is lawful, and that it is whole."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cpshift
from cpshift.kernel import Propagator
from cpshift.planning import Constraint
from cpshift.search import construction
from support.build import do, plan, scenario, shift, shift_type, task, task_sets

PRICES = ["0.01", "0.02", "0.99", "1", "79.99", "80", "80.01", "12345.67", "999999.99", "1000000"]


@st.composite
def short_staffed(draw):
    """Fixed tasks, one of which no shift reaches, so that a penalty dwarfs the differences."""
    hours = st.integers(8, 13)
    tasks = [task(f"t{n}", f"{draw(hours):02}:00", 60) for n in range(draw(st.integers(1, 5)))]
    tasks.append(task("night", "01:00", draw(st.sampled_from([1, 300]))))
    types = []
    for n in range(draw(st.integers(1, 3))):
        kind = {"id": f"k{n}", "start": f"{draw(hours):02}:00"}
        kind["length"] = draw(st.sampled_from([70, 130, 250, 360]))
        key = draw(st.sampled_from(["cost", "cost_per_hour"]))
        kind[key] = float(draw(st.sampled_from(PRICES)))
        if "cost_per_hour" in kind:  # at most a million a shift
            kind["cost_per_hour"] = min(kind["cost_per_hour"], 12345.67)
        types.append(kind)
    minute = draw(st.sampled_from([None, None, 0.01, 1.33, 2000]))
    limits = [{"id": "cap", "max": cap} for cap in draw(st.lists(st.integers(0, 2), max_size=1))]
    penalties = {} if minute is None else {"unassigned_minute": minute}
    return scenario(tasks, types, shift_limits=limits, penalties=penalties)


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for at, group in enumerate(rest):
            yield [*rest[:at], [items[0], *group], *rest[at + 1 :]]


def brute_force(case):
    """The optimum as an exact fraction, over every way to group and to leave the tasks."""

    def exact(amount):
        return Fraction(str(amount or 0))

    def minute_of(clock):
        return 60 * clock.hour + clock.minute

    costs = [exact(k.cost) + exact(k.cost_per_hour) * k.length / 60 for k in case.shift_types]
    unit, given = max(1, *costs), case.penalties.unassigned_minute
    minute, excess = 25 * unit if given is None else exact(given), 10 * unit

    def price(group):
        starts = [minute_of(one.start) for one in group]
        ends = max(start + one.length for start, one in zip(starts, group, strict=True))
        fitting = [
            cost
            for cost, kind in zip(costs, case.shift_types, strict=True)
            if minute_of(kind.start) <= min(starts) and ends <= minute_of(kind.start) + kind.length
        ]
        return min(fitting) if fitting and len(set(starts)) == len(starts) else None

    totals = []
    for covers in itertools.product([True, False], repeat=len(case.tasks)):
        covered = list(itertools.compress(case.tasks, covers))
        left = minute * sum(one.length for one in case.tasks if one not in covered)
        for groups in partitions(covered):
            if None not in (prices := [price(group) for group in groups]):
                over = sum(max(0, len(groups) - limit.max) for limit in case.shift_limits)
                totals.append(left + sum(prices) + excess * over)
    return min(totals)


@given(short_staffed(), st.sampled_from(["auto", "exact"]))
def test_a_bound_holds_and_optimal_means_that_nothing_is_cheaper(case, strategy):
    found, optimum = cpshift.solve(case, steps=600, strategy=strategy), float(brute_force(case))

    slack = 1e-9 + 1e-14 * optimum  # floating point alone
    assert found.lower_bound <= optimum + slack
    assert found.cost.total >= optimum - slack
    assert found.lower_bound <= found.cost.total


def test_a_third_of_an_hour_s_wage_is_still_proven_optimal():
    kind = {"id": "k", "start": "08:00", "length": 250, "cost_per_hour": 10}

    found = cpshift.solve(scenario([task("a", "09:00", 30)], [kind]))

    assert found.lower_bound == found.cost.total == pytest.approx(125 / 3)


def test_a_cent_counts_beside_a_million():
    types = [shift_type("long", cost=999_999.99), shift_type("short", length=240, cost=999_999.98)]

    found = cpshift.solve(scenario([task("a", "09:00", 30)], types))

    assert found.lower_bound == found.cost.total == 999_999.98


class AtMostTwo(Propagator):
    def __init__(self, board):
        super().__init__(board.engine, board.shifts)
        self.board = board
        board.routes.changed.subscribe(self)

    def propagate(self, shift):
        return self.board.routes.size[shift] <= 2


class TwoTasks(Constraint):
    name = "two_tasks"

    def post(self):
        AtMostTwo(self.board)


class Plugin:
    @cpshift.hookimpl
    def cpshift_constraints(self):
        return [TwoTasks]


THREE = scenario([task(name, f"{hour}:00", 30) for name, hour in [("a", 10), ("b", 11), ("c", 12)]])
A, B, C = (do(name, f"{hour}:00", 30) for name, hour in [("a", 10), ("b", 11), ("c", 12)])


@pytest.mark.parametrize("steps", [0, 50])
def test_improve_obeys_a_constraint_that_the_checker_cannot_see(steps):
    drafts = []

    found = cpshift.improve(
        THREE, plan(shift("x", A, B, C)), steps=steps, plugins=[Plugin()], on_result=drafts.append
    )

    assert {one.cost.total for one in [found, *drafts]} == {160}
    assert max(map(len, task_sets(found))) == 2


def test_a_start_that_obeys_it_keeps_its_ids():
    start = plan(shift("x", A, B), shift("y", C))

    found = cpshift.improve(THREE, start, steps=50, plugins=[Plugin()])

    assert [one.id for one in found.shifts] == ["x", "y"]


def test_no_time_for_any_task_is_no_plan(monkeypatch):
    monkeypatch.setattr(construction, "_GRACE", 0)

    with pytest.raises(cpshift.NoPlanError, match="ended before a first plan"):
        cpshift.solve(THREE, time_limit=0, strategy="lns")


def test_a_first_plan_that_is_cut_short_says_so():
    looks = itertools.count()

    cut = cpshift.solve(THREE, steps=0, stop=lambda: next(looks) >= 2)

    assert (cut.stats.cut_short, len(cut.unassigned)) == (True, 1)
    assert "the run ended" in cut.unassigned[0].reason


def test_work_that_no_shift_reaches_does_not_make_a_plan_cut_short():
    found = cpshift.solve(scenario([task("night", "01:00", 30)]), steps=0)

    assert (found.stats.cut_short, len(found.unassigned)) == (False, 1)
