"""Prints the tables of docs/benchmarks.md. Run it with nothing else on the machine."""

import argparse
from pathlib import Path

from measure import SCENARIOS, solve, table

# A proven optimum, or else the best cost that another method has reached.
REFERENCE = {"ramp-day": 4691, "rigid-day": 5200, "service-day": 1180, "cabin-day": 6068}


def coverage(options):
    def row(name):
        run = solve(name, 30, referee=options.referee)
        stats = run.plan["stats"]
        faults = "not run" if run.faults is None else run.faults
        return (
            *(name, run.total, len(run.plan["shifts"]), "yes" if run.is_clean else "NO", faults),
            *(f"{stats['first_plan_seconds']:.1f}", f"{run.seconds:.1f}", f"{run.megabytes:.0f}"),
        )

    names = sorted(path.name.removesuffix(".json.gz") for path in SCENARIOS.glob("*.json.gz"))
    header = ["Scenario", "Cost", "Shifts", "Covered, within limits", "Referee's faults"]
    table([*header, "First plan (s)", "Whole command (s)", "Peak MB"], map(row, names))


def quality(options):
    def row(name):
        total = solve(name, 60).total
        return name, total, REFERENCE[name], f"{total / REFERENCE[name] - 1:+.1%}"

    table(["Scenario", "Cost in 60 s", "Reference", "Difference"], map(row, REFERENCE))


def speed(options):
    def row(name, python_path):
        run = solve(name, 10, python_path=python_path)
        stats = run.plan["stats"]
        build = "compiled" if stats["compiled"] else "uncompiled"
        return name, build, f"{run.rate:,.0f}", f"{stats['released'] / stats['steps']:.1f}"

    runs = [("ramp-day", None), ("ramp-week", None)]
    runs += [("ramp-day", options.uncompiled)] if options.uncompiled else []
    table(["Scenario", "Build", "Steps a second", "Released a step"], (row(*run) for run in runs))


PARTS = {part.__name__: part for part in (coverage, quality, speed)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="just this table")
    parser.add_argument("--referee", type=Path, help="a second checker: SCRIPT SCENARIO PLAN")
    parser.add_argument("--uncompiled", type=Path, help="an install without compiled modules")
    arguments = parser.parse_args()
    for part in arguments.only or PARTS:
        PARTS[part](arguments)
