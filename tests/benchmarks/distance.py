"""Routes of least distance: python tests/benchmarks/distance.py STEPS SCENARIO...

It is meant for Solomon's vehicle routing instances, with times scaled by 40. Shifts are made free
and a unit of distance costs 1, so the total is the distance that routing solvers report.
"""

import sys
import time
import warnings
from pathlib import Path

import cpshift

SCALE = 40  # minutes to a unit of distance


def main(steps, *paths):
    warnings.simplefilter("ignore", cpshift.InputWarning)  # of the very long trips
    for path in map(Path, paths):
        data = cpshift.load_scenario(path).model_dump()
        data["travel"]["cost_per_minute"] = 1 / SCALE
        for shift_type in data["shift_types"]:
            shift_type["cost"] = 0
        began = time.process_time()
        plan = cpshift.solve(cpshift.parse_scenario(data), steps=int(steps), workers=1)
        print(
            f"{path.name}: distance {plan.cost.total:.1f} on {len(plan.shifts)} routes,"
            f" bound {plan.lower_bound:.1f}, {time.process_time() - began:.1f} CPU s"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
