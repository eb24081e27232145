"""What ten clauses of a labour agreement cost the search on `mixed-day`, alone and together.

    python tests/benchmarks/site_rules.py [--plain PLUGIN.py] [--seconds 20] [--only CLAUSE ...]

The declared forms are the library's. `--plain` names a plugin that has the same clauses as plain
`check` rules, under the names and parameters in `CLAUSES`. Each run is `lns` on one worker, and
speed is steps for each CPU second. It exits with 1 if a target is missed.

Other benchmarks load this file as a plugin, for its three plain rules: one that reads only the
tasks, one that reads times, and a slow one.
"""

import argparse
import gzip
import json
import os
import sys
import tempfile
import time
from pathlib import Path

from cpshift import ShiftRule, hookimpl

# Each clause, declared and plain.
CLAUSES = {
    "meal": (
        {"rule": "meal_deadline", "within": 240, "over": 300},
        {"rule": "meal_by_fifth_hour", "within": 240},
    ),
    "premium": (
        {"rule": "time_band", "begins": "19:00", "ends": "06:00", "weight": 0.05},
        {"rule": "unsocial_hours", "weight": 0.05},
    ),
    "least-work": ({"rule": "min_work", "minutes": 120}, {"rule": "least_work", "minutes": 120}),
    "heat": (
        {"rule": "max_work_in_window", "minutes": 100, "window": 120},
        {"rule": "heat", "most": 100, "span": 120},
    ),
    "lifting": (
        {"rule": "max_tasks_in_window", "tasks": "*-load", "limit": 3, "window": 180},
        {"rule": "lifting", "most": 3, "span": 180},
    ),
    "trainees": (
        {"rule": "no_lone_trainees", "trainees": ["P4*"]},
        {"rule": "trainees", "prefix": "P4"},
    ),
    "trucks": (
        {"rule": "max_tasks_at_once", "tasks": "*-fuel", "limit": 6},
        {"rule": "shared_equipment", "suffix": "-fuel", "count": 6},
    ),
    "canteen": ({"rule": "max_on_break", "limit": 7}, {"rule": "canteen_seats", "seats": 7}),
    "break-share": (
        {"rule": "max_share_on_break", "share": 0.25},
        {"rule": "break_share", "share": 0.25},
    ),
    "short-shifts": (
        {"rule": "max_short_shift_share", "share": 0.1},
        {"rule": "short_shift_hours", "share": 0.1},
    ),
}
# How many times slower than without rules.
EACH_DECLARED, ALL_DECLARED, EACH_PLAIN = 2, 4, 8
# Seconds, for all the plain rules together.
LAWFUL_WITHIN, COVERED_WITHIN = 10, 120


class StandLimit(ShiftRule):
    name = "stand_limit"
    monotone = True
    limit: int

    def check(self, shift):
        stands = {task.location for task in shift.tasks}
        if len(stands) > self.limit:
            yield self.violation(f"serves {len(stands)} stands", amount=len(stands) - self.limit)


class OnDuty(ShiftRule):
    name = "on_duty"
    monotone = True
    minutes: int

    def check(self, shift):
        starts = [shift.start, *(one.end for one in shift.breaks)]
        ends = [*(one.start for one in shift.breaks), shift.end]
        for start, end in zip(starts, ends, strict=True):
            if (excess := (end - start).total_seconds() / 60 - self.minutes) > 0:
                yield self.violation("is on duty for too long", excess)


class Slow(ShiftRule):
    name = "slow"
    seconds: float

    def check(self, shift):
        time.sleep(self.seconds)
        return ()


@hookimpl
def cpshift_rules():
    return [StandLimit, OnDuty, Slow]


class Trial:
    """Prints a row for each run. A run that ends without a valid plan ends the benchmark."""

    def __init__(self, seconds, plugin):
        self.arguments = ["--plugin", plugin.resolve()] if plugin else []
        self.misses = []
        print("| Rules | Seconds | Cost of shifts | Minutes uncovered | Times slower | Verdict |")
        print("|---" * 6 + "|", flush=True)
        self.plain_rate = None
        self.run("none", [], seconds, must_cover=True)

    def run(self, name, rules, seconds, slowest=None, must_cover=False):
        plan, cpu_seconds = self._solve(rules, seconds)
        rate = plan["stats"]["steps"] / cpu_seconds
        self.plain_rate = self.plain_rate or rate
        slower = self.plain_rate / max(rate, 1e-9)
        uncovered = sum(seat["length"] for seat in plan["unassigned"])
        missed = []
        if slowest is not None and slower > slowest:
            missed.append(f"more than {slowest} times slower")
        if must_cover and uncovered:
            missed.append("work is uncovered")
        self.misses += [f"{name}: {miss}" for miss in missed]
        cells = name, seconds, f"{plan['cost']['shifts']:.0f}", uncovered, f"{slower:.1f}"
        print("|", " | ".join(map(str, cells)), "|", ", ".join(missed) or "met", "|", flush=True)

    def _solve(self, rules, seconds):
        from measure import SCENARIOS, solve  # not there when this file is loaded as a plugin

        scenario = json.loads(gzip.decompress((SCENARIOS / "mixed-day.json.gz").read_bytes()))
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "scenario.json")
            file.write_text(json.dumps(scenario | {"rules": rules}))
            before = os.times()
            plan = solve(file, seconds, *self.arguments).plan
            after = os.times()
        return plan, sum(after[2:4]) - sum(before[2:4])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--plain", type=Path, help="a plugin with the plain forms")
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--only", nargs="+", choices=[*CLAUSES, "all"], default=[*CLAUSES, "all"])
    options = parser.parse_args()
    alone = [name for name in options.only if name != "all"]
    declared, plain = zip(*CLAUSES.values(), strict=True)
    trial = Trial(options.seconds, options.plain)
    for name in alone:
        trial.run(f"{name}, declared", [CLAUSES[name][0]], options.seconds, EACH_DECLARED)
    if "all" in options.only:
        trial.run("all, declared", declared, options.seconds, ALL_DECLARED, must_cover=True)
    if options.plain:
        for name in alone:
            trial.run(f"{name}, plain", [CLAUSES[name][1]], options.seconds, EACH_PLAIN)
        if "all" in options.only:
            trial.run("all, plain", plain, LAWFUL_WITHIN)
            trial.run("all, plain", plain, COVERED_WITHIN, must_cover=True)
    else:
        print("\nThe plain forms were not measured; give their plugin with --plain.")
    if trial.misses:
        sys.exit("\nMissed:\n" + "\n".join(trial.misses))


if __name__ == "__main__":
    main()
