"""Tiny scenarios reach the brute-force optimum, under rules of every kind and shape."""

from random import Random

import pytest

import cpshift
from cpshift.testing.brute_force import brute_force
from support import plan_rules, shift_rules
from support.build import scenario, shift_type, task

PLUGINS = plan_rules.PLUGINS + shift_rules.PLUGINS
KINDS = {
    "declared": plan_rules.SHAPES,
    "checked": plan_rules.SHAPES,
    "declared_shift": shift_rules.SHAPES,
    "checked_shift": shift_rules.SHAPES,
}
GRID = 20  # minutes


def use(random, kind):
    return {
        "rule": kind,
        "shape": random.choice(sorted(KINDS[kind])),
        "number": random.randint(1, 3),
        "weight": random.choice([None, None, 0.5, 40]),
    }


def tiny_task(random, number):
    start = GRID * random.randint(0, 4)
    latest = start + GRID * random.randint(0, 2)
    first, last = (f"{8 + minute // 60:02}:{minute % 60:02}" for minute in (start, latest))
    if number == 1 and random.random() < 0.3:
        return task("t1", first, GRID * random.randint(2, 3), min_split=GRID)
    workers = random.randint(1, 2) if number == 0 else 1
    return task(f"t{number}", first, GRID * random.randint(1, 2), last, workers=workers)


def tiny_scenario(seed):
    """Up to four seats. The seed picks the kind of the first rule, and there may be a second."""
    random = Random(seed)
    tasks = [tiny_task(random, number) for number in range(random.randint(2, 3))]
    rest = [{"earliest": 60, "latest": 100, "length": 20}]
    types = [
        shift_type("k0", "08:00", 120, random.choice([30, 70])),
        shift_type("k1", random.choice(["07:20", "08:00"]), 200, 50, breaks=rest),
    ]
    kinds = [list(KINDS)[seed % len(KINDS)], *random.sample(list(KINDS), random.randint(0, 1))]
    return scenario(tasks, types, rules=[use(random, kind) for kind in kinds])


@pytest.mark.parametrize("seed", range(18, 58))
def test_a_tiny_scenario_reaches_the_optimum(seed):
    case = tiny_scenario(seed)
    best = brute_force(case, PLUGINS, grid=GRID, effort=5000)

    plan = cpshift.solve(case, steps=300, strategy="lns", workers=1, plugins=PLUGINS)

    assert best.plan is not None
    assert plan.cost.total <= best.cost + 1e-6


def test_a_task_is_shared_so_that_two_shifts_both_have_enough_work():
    tasks = [
        task("long", "08:00", 120, min_split=30),
        task("a", "11:00", 55),
        task("b", "11:00", 45),
    ]
    case = scenario(tasks, rules=[{"rule": "min_work", "minutes": 60}])

    assert cpshift.solve(case, steps=300, strategy="lns", workers=1).cost.total == 160
