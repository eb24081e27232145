"""How well the search does as equipment runs short: python tests/benchmarks/equipment.py NAME STEPS

The movable tasks of an example scenario each need a cart. CP-SAT finds the fewest carts with which
all of them can be timed, shifts aside. The scenario is then solved with no limit, and with counts
from a little above that number down to one below it. CPU seconds are those of one worker.
"""

import sys
import time
from pathlib import Path

from ortools.sat.python import cp_model

import cpshift
from cpshift.model.calendar import Calendar

SCENARIOS = Path(__file__).parents[2] / "scenarios"


def needs_a_cart(task):
    return task.last_start > task.start and not task.min_split


def fewest_carts(scenario):
    """With whether that number is proven."""
    model, minute = cp_model.CpModel(), Calendar(scenario).minute
    intervals = [
        model.new_fixed_size_interval_var(
            model.new_int_var(minute(task.start), minute(task.last_start), ""), task.length, ""
        )
        for task in filter(needs_a_cart, scenario.tasks)
    ]
    count = model.new_int_var(0, len(intervals), "")
    model.add_cumulative(intervals, [1] * len(intervals), count)
    model.minimize(count)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, 10
    status = solver.solve(model)
    return solver.value(count), status == cp_model.OPTIMAL


def with_carts(scenario, count):
    data = scenario.model_dump() | {"equipment": [{"id": "cart", "count": count}]}
    for task, record in zip(scenario.tasks, data["tasks"], strict=True):
        record["equipment"] = {"cart": 1} if needs_a_cart(task) else {}
    return cpshift.parse_scenario(data)


def main(name, steps, *counts):
    scenario = cpshift.load_scenario(SCENARIOS / f"{name}.json.gz")
    if not counts:
        fewest, is_proven = fewest_carts(scenario)
        print(f"{name}: {fewest} carts will do", "and no fewer" if is_proven else "")
        counts = 0, fewest + 3, fewest + 1, fewest, fewest - 1
    for count in map(int, counts):
        began = time.process_time()
        limited = with_carts(scenario, count) if count else scenario
        plan = cpshift.solve(limited, steps=int(steps), workers=1)
        print(
            f"{count or 'any':>4} carts: shifts cost {plan.cost.shifts:g},"
            f" {len(plan.unassigned)} seats uncovered, {time.process_time() - began:.1f} CPU s"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
