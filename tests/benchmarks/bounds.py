"""The workload curve's bound beside the flow's: python tests/benchmarks/bounds.py SCENARIO...

Each runs to its end, on the scenario as a whole. CPU seconds are those of the flow.
"""

import sys
import time
from pathlib import Path

import cpshift
from cpshift.columns import curve_bound, flow_bounds
from cpshift.model.problem import Problem
from cpshift.search import Budget


def main(paths):
    print("| Scenario | Workload curve | Flow | CPU seconds |\n|---|---|---|---|")
    for path in map(Path, paths):
        problem = Problem(cpshift.load_scenario(path))
        curve = curve_bound(problem, Budget(None))
        began = time.process_time()
        flow = max(flow_bounds(problem, Budget(None)), default=0)
        seconds = time.process_time() - began
        print(f"| {path.name.split('.')[0]} | {curve:g} | {flow:g} | {seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
