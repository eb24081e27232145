"""A bound never exceeds the true optimum, and is as strong as it should be."""

import pytest
from hypothesis import assume, given

import cpshift
from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule
from cpshift.columns import Columns, curve_bound
from cpshift.model.problem import Problem
from cpshift.planning.patterns import ShiftPattern, Visit
from cpshift.search import Budget, Run
from cpshift.search.construction import construct
from cpshift.testing import rule_sets
from cpshift.testing import scenarios as realistic
from cpshift_rules import cpshift_rules
from support.build import LUNCH, ROOT, scenario, shift_type, task, travel
from support.oracle import optimum
from support.scenarios import scenarios

PLUGINS = Plugins()


def curve(case):
    return curve_bound(Problem(case), Budget(None))


def with_columns(case, branch=False, rules=()):
    run = Run(Problem(case), PLUGINS, rules, Budget(None), seed=0)
    construct(run)
    columns = Columns(run)
    columns.bound(run.budget)
    if branch:
        columns.branch(Budget(50_000))
    else:
        columns.dive(run.budget)
    return run


def pinned_down(case):
    tasks = [one.model_copy(update={"latest_start": None, "min_split": None}) for one in case.tasks]
    return case.model_copy(update={"tasks": tasks})


@given(scenarios(tiny=True))
def test_the_curve_never_exceeds_the_optimum(case):
    assume((best := optimum(case)) is not None)

    assert curve(case) <= best


@given(scenarios(tiny=True).map(pinned_down))
def test_the_lp_never_exceeds_the_optimum_and_its_plan_is_legal(case):
    assume((best := optimum(case)) is not None)

    run = with_columns(case)

    verdict = run.checker.judge(run.planner.plan())
    assert verdict.violations == []
    assert (run.lower_bound or 0) <= best <= verdict.cost.total


def unsplit(case):
    tasks = [one.model_copy(update={"min_split": None}) for one in case.tasks]
    return case.model_copy(update={"tasks": tasks})


@given(scenarios(tiny=True).map(unsplit))
def test_branching_never_exceeds_the_optimum_even_if_tasks_move_or_are_tied(case):
    assume((best := optimum(case)) is not None)

    run = with_columns(case, branch=True)

    assert run.lower_bound <= best <= run.best_cost()


def untied(case):
    tasks = [
        one.model_copy(update={"crew": None, "latest_start": None, "min_split": None})
        for one in case.tasks
    ]
    return case.model_copy(update={"tasks": tasks, "team_size": 1})


@given(scenarios(tiny=True).map(untied))
def test_branching_ends_in_a_proof_where_pricing_is_exact(case):
    assume((best := optimum(case)) is not None)

    run = with_columns(case, branch=True)

    assert run.lower_bound == pytest.approx(best) == run.best_cost()


def odd_ring(size=5):
    """Each shift can do two neighbours of a ring, so the LP takes half of every pair."""
    tasks = [task(f"t{n}", f"{9 + n:02}:00", 30, qualifications=[f"q{n}"]) for n in range(size)]
    pairs = [[f"q{n}", f"q{(n + 1) % size}"] for n in range(size)]
    types = [
        shift_type(f"k{n}", length=900, cost=80 + n, qualifications=pair)
        for n, pair in enumerate(pairs)
    ]
    return scenario(tasks, types)


def test_branching_closes_a_gap_that_the_lp_leaves():
    assert with_columns(odd_ring()).lower_bound == 205
    # t0 and t1, then t2, then t3 and t4.
    assert with_columns(odd_ring(), branch=True).lower_bound == 80 + 81 + 83


def test_exact_proves_what_is_too_large_to_enumerate():
    ring = odd_ring(9)
    case = ring.model_copy(
        update={"tasks": [one.model_copy(update={"workers": 3}) for one in ring.tasks]}
    )

    plan = cpshift.solve(case, strategy="exact", time_limit=60)

    assert with_columns(case).lower_bound < plan.lower_bound == plan.cost.total


@pytest.mark.parametrize(
    ("qualifications", "bound"),
    [
        ({"max_per_shift": 1}, 240),
        ({"incompatible": [["a", "b"], ["b", "c"], ["a", "c"]]}, 240),
        ({"limits": [{"qualification": "a", "max": 0}]}, 880),
    ],
)
def test_the_lp_knows_the_limits_on_qualifications(qualifications, bound):
    tasks = [task(q, f"{9 + n:02}:00", 30, qualifications=[q]) for n, q in enumerate("abc")]

    assert with_columns(scenario(tasks, qualifications=qualifications)).lower_bound == bound


def test_the_lp_knows_the_gap_between_breaks():
    breaks = [
        {"earliest": 60, "latest": 120, "length": 15},
        {"earliest": 120, "latest": 240, "length": 15, "gap_before": 90},
    ]
    # After a, the first break ends at 10:15, so the second would run into b.
    tasks = [task("a", "08:00", 120), task("b", "11:50", 60)]

    assert with_columns(scenario(tasks, [shift_type(breaks=breaks)])).lower_bound == 160


class TwoTasks(cpshift.ShiftRule):
    name = "two_tasks"
    monotone = True

    def check(self, shift):
        if len(shift.tasks) > 2:
            yield self.violation("has over two tasks")


def test_a_dive_takes_only_columns_that_the_rules_pass():
    tasks = [task(f"t{n}", f"{9 + n:02}:00", 30) for n in range(6)]
    run = with_columns(scenario(tasks), rules=[BoundRule(TwoTasks(), "test", "two_tasks")])
    seats = [Visit(seat, None, 30) for seat in range(3)]

    assert [run.admits(ShiftPattern(0, (tuple(seats[:n]),))) for n in (2, 3)] == [True, False]
    assert (run.lower_bound, run.best_cost()) == (80, 240)


@given(realistic(max_tasks=5), rule_sets(*cpshift_rules()))
def test_with_rules_the_plan_obeys_them_and_the_bound_stays_below_it(case, rules):
    uses = [{"rule": rule.name, **rule.model_dump(mode="json")} for rule in rules]
    case = cpshift.parse_scenario(pinned_down(case).model_dump() | {"rules": uses})

    plan = cpshift.solve(case, steps=200)

    assert cpshift.check_plan(case, plan).valid
    assert plan.lower_bound <= cpshift.solve(case, steps=400, strategy="lns").cost.total


@pytest.mark.parametrize(
    ("tasks", "more", "bound"),
    [
        ([task("a", "09:00", 30, workers=3)], {}, 240),
        # Eight hours of desk need relief for the break.
        (
            [task("desk", "08:00", 480, min_split=30)],
            {"types": [shift_type(breaks=[LUNCH])]},
            60080,
        ),
        # Ten movable hours fill a shift and a quarter, and every total is a multiple of 80.
        ([task(f"t{n}", "08:00", 60, "15:00") for n in range(10)], {}, 160),
        ([task("a", "09:00", 30)], {"penalties": {"unassigned_minute": 2}}, 60),
        ([task("a", "2999-01-01T09:00", 30)], {}, 30 * 2000),
        ([], {"shift_limits": [{"id": "l", "min": 2}]}, 160),
        ([task("a", "09:00", 30, workers=2)], {"shift_limits": [{"id": "l", "max": 1}]}, 960),
    ],
)
def test_the_curve_on_plain_cases(tasks, more, bound):
    assert curve(scenario(tasks, **more)) == bound


def test_the_lp_knows_the_travel_that_the_curve_does_not():
    tasks = [task("a", "09:00", 30, location="A"), task("b", "09:35", 30, location="B")]
    case = scenario(tasks, travel=travel([[0, 6, 6], [6, 0, 6], [6, 6, 0]]))

    assert (curve(case), with_columns(case).lower_bound) == (80, 160)


def real(name):
    return cpshift.load_scenario(ROOT / "scenarios" / f"{name}.json.gz")


def test_a_dive_comes_near_the_bound_where_the_construction_does_not():
    day = real("ramp-day")
    morning = day.model_copy(update={"tasks": [one for one in day.tasks if one.start.hour < 11]})

    run = with_columns(morning)

    assert (
        run.lower_bound
        <= run.best_cost()
        <= 1.02 * run.lower_bound
        < cpshift.solve(morning, steps=0).cost.total
    )


@pytest.mark.parametrize("workers", [1, 2])
def test_the_search_stops_at_the_gap(workers):
    plan = cpshift.solve(real("checkin-day"), gap=0.05, time_limit=100, workers=workers)

    assert plan.lower_bound == 4037
    assert 0.95 * plan.cost.total <= 4037
    assert plan.stats.steps < 20_000


def test_a_huge_penalty_does_not_hide_a_gap():
    tasks = [task(name, "09:00", 1, "15:00", qualifications=[name]) for name in "abcdefghijklmnopq"]
    tasks += [task("never", "20:00", 10_000)]
    case = scenario(
        tasks, qualifications={"max_per_shift": 9}, penalties={"unassigned_minute": 1e6}
    )

    plan = cpshift.solve(case, steps=500)

    # The curve knows nothing of qualifications, so it cannot prove the second shift.
    assert plan.cost.total == 1e10 + 160
    assert plan.lower_bound <= 1e10 + 80


def test_a_part_may_overlap_the_end_of_a_whole_task():
    tasks = [
        task("a", "09:00", 30, max_overlap=5),
        task("b", "09:25", 60, max_overlap=5, min_split=20),
    ]

    assert curve(scenario(tasks)) <= cpshift.solve(scenario(tasks), steps=50).cost.total == 80
