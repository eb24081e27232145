import pytest
from hypothesis import given, settings

import cpshift
from cpshift.api.manager import Plugins
from cpshift.questions.explain import Explanation
from support.build import do, plan, scenario, shift, shift_type, task
from support.scenarios import scenarios

PLUGINS = Plugins()
TYPES = [shift_type(), shift_type("short", length=240, cost=50)]


def alternatives(case, shown, name):
    (placement,) = Explanation(case, shown, name, PLUGINS).placements()
    return {
        one.name: one.detail if one.rise is None else one.rise for one in placement.alternatives
    }


def test_each_alternative_has_its_cost_or_its_obstacle():
    tasks = [task("a", "09:00", 30), task("b", "10:00", 30), task("c", "09:20", 30)]
    case = scenario([*tasks, task("d", "14:00", 30)], TYPES)
    shown = plan(
        shift("own", do("a", "09:00", 30), type="short"),
        shift("free", do("b", "10:00", 30), do("d", "14:00", 30)),
        shift("busy", do("c", "09:20", 30), type="short"),
    )

    assert alternatives(case, shown, "a") == {
        "shift free": -50,
        "a new shift": 0,
        "shift busy": "there is no room beside c, by 10 minutes",
        "uncovered": 30 * 2000 - 50,
    }
    assert alternatives(case, shown, "d")["shift own"] == 0  # one shift grows as the other shrinks


@pytest.mark.parametrize(
    ("more", "obstacle"),
    [
        ({"qualifications": {"max_per_shift": 1}}, "max_per_shift allows a shift only 1"),
        ({"rules": [{"rule": "max_total", "attribute": "bags", "limit": 1}]}, "rule max_total"),
    ],
)
def test_a_constraint_or_a_rule_is_named(more, obstacle):
    tasks = [
        task(name, start, 30, qualifications=[name], attributes={"bags": 1})
        for name, start in [("a", "09:00"), ("b", "10:00")]
    ]
    shown = plan(shift("x", do("a", "09:00", 30)), shift("y", do("b", "10:00", 30)))

    assert obstacle in alternatives(scenario(tasks, **more), shown, "a")["shift y"]


def test_uncovered_work_has_its_reason_and_what_covering_it_would_cost():
    case = scenario([task("a", "09:00", 30)], penalties={"unassigned_minute": 1})

    (placement,) = Explanation(case, plan(), "a", PLUGINS).placements()

    assert placement.facts[1].startswith("not placed")
    assert alternatives(case, plan(), "a") == {"a new shift": 50}


def test_an_unknown_task():
    with pytest.raises(cpshift.InputError, match="no task 'lod'; did you mean 'load'"):
        Explanation(scenario([task("load", "09:00", 30)]), plan(), "lod", PLUGINS)


@settings(max_examples=40)
@given(scenarios())
def test_every_move_on_offer_is_legal_and_costs_what_the_checker_says(case):
    solved = cpshift.solve(case, steps=20, strategy="lns")
    found = Explanation(case, solved, case.tasks[0].id, PLUGINS)
    moves, attempt, rises = found._moves, found._moves.attempt, []

    def checked(work, target):
        if (result := attempt(work, target)).rise is not None:
            verdict = cpshift.check_plan(case, moves.planner.plan())
            rises.append((verdict.valid, verdict.cost.total - solved.cost.total, result.rise))
        return result

    moves.attempt = checked

    assert list(found.placements())
    assert rises == [(True, pytest.approx(rise, abs=0.01), rise) for _, _, rise in rises]
