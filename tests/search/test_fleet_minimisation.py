import pytest
from hypothesis import given

import cpshift
from cpshift.api.manager import Plugins
from cpshift.model.problem import Problem
from cpshift.search import Budget, Lns, Run
from cpshift.search.construction import construct
from support.build import ROOT
from support.scenarios import scenarios

PLUGINS = Plugins()


def started(case, **options):
    run = Run(Problem(case), PLUGINS, [], Budget(None), seed=0, **options)
    construct(run)
    return run


def test_it_does_without_shifts_where_all_cost_the_same():
    service, rigid = (
        cpshift.load_scenario(ROOT / "scenarios" / f"{name}-day.json.gz")
        for name in ("service", "rigid")
    )
    run = started(service.model_copy(update={"shift_types": rigid.shift_types}))
    before = run.best_cost()

    Lns(run).squeeze(Budget(3000))

    verdict = run.checker.judge(run.planner.plan())
    assert (verdict.valid, verdict.unassigned) == (True, [])
    assert verdict.cost.total == run.best_cost() <= before - 2 * 80


@given(scenarios())
def test_every_step_is_sound_and_it_ends_at_the_best_plan(case):
    run = started(case, verify=True)
    before = run.best_cost()

    Lns(run).squeeze(Budget(25))

    assert run.checker.judge(run.planner.plan()).cost.total == pytest.approx(run.best_cost())
    assert run.best_cost() <= before
