import pytest
from hypothesis import given

import cpshift
from cpshift.api.manager import Plugins
from cpshift.columns import recombine
from cpshift.model.problem import Problem
from cpshift.planning.loading import Loader
from cpshift.search import Budget, Lns, Run
from cpshift.search.construction import construct
from support.build import do, plan, scenario, shift, shift_type, task
from support.scenarios import scenarios

PLUGINS = Plugins()
TYPES = [shift_type("cheap", cost=50), shift_type("dear", cost=90)]


def run_from(case, start):
    run = Run(Problem(case), PLUGINS, [], Budget(None), seed=0)
    assert Loader(run.planner).load(run.checker.read(start))
    run.planner.complete()
    run.keep()
    return run


def recombined(case, ours, theirs):
    run = run_from(case, ours)
    run.seen = dict.fromkeys(run_from(case, theirs).patterns())
    recombine(run, run.budget)
    verdict = run.checker.judge(run.planner.plan())
    assert verdict.valid
    return verdict.cost.total


def two_plans(first, second, team=None):
    """Each has one of the two routes on a cheap shift."""
    return [
        plan(
            *(shift(f"x{n}", *route, type=a, team=team and "x") for n, route in enumerate(first)),
            *(shift(f"y{n}", *route, type=b, team=team and "y") for n, route in enumerate(second)),
        )
        for a, b in [("cheap", "dear"), ("dear", "cheap")]
    ]


def test_movable_tasks_take_the_best_shift_of_each_plan():
    case = scenario([task(name, "09:00", 60, "09:30") for name in "ab"], TYPES)

    assert recombined(case, *two_plans([[do("a", "09:00", 60)]], [[do("b", "09:20", 60)]])) == 100


def test_teams_are_recombined_whole():
    case = scenario([task("a", "09:00", 60, workers=4)], TYPES, team_size=2)
    first, second = ([[do("a", "09:00", 60, seat)] for seat in pair] for pair in [(1, 2), (3, 4)])

    assert recombined(case, *two_plans(first, second, team=True)) == 200


@pytest.mark.parametrize(("their_cut", "total"), [(60, 100), (30, 140)])
def test_parts_must_meet_end_to_end(their_cut, total):
    # Our cheap shift ends at 10:00, and only a part from then on will do after it.
    case = scenario([task("desk", "09:00", 120, min_split=30)], TYPES)

    def cut(minutes):
        rest = f"{9 + minutes // 60:02}:{minutes % 60:02}"
        return two_plans([[do("desk", "09:00", minutes)]], [[do("desk", rest, 120 - minutes)]])

    assert recombined(case, cut(60)[0], cut(their_cut)[1]) == total


@pytest.mark.parametrize(("their_start", "total"), [("09:00", 100), ("09:30", 140)])
def test_a_crew_stays_in_step(their_start, total):
    # The fixed tasks hold the crew at 09:00 on one plan's shifts, and maybe later on the other's.
    tasks = [task(name, "09:00", 60, "09:30", crew="c") for name in "ab"]
    case = scenario([*tasks, task("p", "11:00", 9), task("q", "11:00", 9)], TYPES)

    def both_at(start):
        routes = ([[do(a, start, 60), do(b, "11:00", 9)]] for a, b in ["ap", "bq"])
        return two_plans(*routes)

    assert recombined(case, both_at("09:00")[0], both_at(their_start)[1]) == total


def test_a_limit_is_heeded():
    limit = {"id": "one", "shift_types": ["cheap"], "max": 1}
    case = scenario([task(name, "09:00", 60) for name in "ab"], TYPES, shift_limits=[limit])

    assert recombined(case, *two_plans([[do("a", "09:00", 60)]], [[do("b", "09:00", 60)]])) == 140


@given(scenarios())
def test_with_every_feature_the_result_is_legal_and_no_dearer(case):
    other = Run(Problem(case), PLUGINS, [], Budget(None), seed=1)
    run = Run(Problem(case), PLUGINS, [], Budget(None), seed=0)
    construct(other)
    construct(run)
    Lns(other, remembers=True).anneal(Budget(60))
    other.remember()
    run.seen, before = other.seen, run.best_cost()

    recombine(run, Budget(2000))

    verdict = cpshift.check_plan(case, run.planner.plan())
    assert verdict.violations == []
    assert verdict.cost.total == pytest.approx(run.best_cost())
    assert run.best_cost() <= before
