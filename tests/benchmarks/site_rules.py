"""What labour rules cost the search, and what the bound knows of them. It takes nine minutes.

    python tests/benchmarks/site_rules.py [--plain PLUGIN.py] [--public FOLDER] [--parts PART ...]

| Part | Measures |
|---|---|
| declared | Ten clauses from the library on `mixed-day`, alone and together |
| plain | The same as `check` rules, from a plugin with the names and parameters in `CLAUSES` |
| day | `mixed-rules-day` with its own rules |
| bounds | Whether capacity shows in the bound, on files in `solomon/` and `homberger/` |

Each run is on one worker, and speed is steps for each CPU second. It exits with 1 if a target is
missed.

Other benchmarks load this file as a plugin, for its three plain rules: one that reads only the
tasks, one that reads times, and a slow one.
"""

import argparse
import gzip
import json
import math
import os
import sys
import tempfile
import time
from functools import cache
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
DECLARED_COVERED_WITHIN = 20
DAY_RATE, DAY_COST = 5 * 359, 6707  # release 0.1.0 took 359 steps a second, and reached 6707
WITH_CAPACITY = ("solomon/R103", "solomon/RC107", "homberger/r1_4_3")
PARTS = ("declared", "plain", "day", "bounds")
NEEDS = {"plain": "plain", "bounds": "public"}  # the option that a part cannot do without
SCENARIOS = Path(__file__).parents[2] / "scenarios"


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


def read(path):
    return json.loads(gzip.decompress(path.read_bytes()))


def solved(scenario, seconds, *arguments):
    """The plan, and its steps for each CPU second. Without a valid plan the benchmark ends."""
    from measure import solve  # not there when this file is loaded as a plugin

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "scenario.json")
        file.write_text(json.dumps(scenario))
        before = os.times()
        plan = solve(file, seconds, *arguments).plan
        after = os.times()
    return plan, plan["stats"]["steps"] / (sum(after[2:4]) - sum(before[2:4]))


def uncovered(plan):
    return sum(seat["length"] for seat in plan["unassigned"])


class Benchmark:
    """Each part yields rows: the run, its seconds, the figures, the target, and if it is met."""

    def __init__(self, options):
        self._options = options
        self._day = read(SCENARIOS / "mixed-day.json.gz")
        self._alone = [name for name in options.only if name != "all"]
        self._rate_without_rules = cache(lambda seconds: solved(self._day, seconds)[1])

    def declared(self):
        seconds = self._options.seconds
        for name in self._alone:
            yield self._speed(f"{name}, declared", [CLAUSES[name][0]], seconds, EACH_DECLARED)
        if "all" in self._options.only:
            rules = [declared for declared, _ in CLAUSES.values()]
            yield self._speed("all, declared", rules, DECLARED_COVERED_WITHIN, ALL_DECLARED)

    def plain(self):
        seconds, plugin = self._options.seconds, ("--plugin", self._options.plain.resolve())
        for name in self._alone:
            yield self._speed(f"{name}, plain", [CLAUSES[name][1]], seconds, EACH_PLAIN, *plugin)
        if "all" in self._options.only:
            scenario = self._day | {"rules": [plain for _, plain in CLAUSES.values()]}
            plan, _ = solved(scenario, LAWFUL_WITHIN, *plugin)
            yield "all, plain", LAWFUL_WITHIN, self._outcome(plan), "a lawful plan", True
            plan, _ = solved(scenario, COVERED_WITHIN, *plugin)
            is_met = not uncovered(plan)
            yield "all, plain", COVERED_WITHIN, self._outcome(plan), "all covered", is_met

    def day(self):
        plan, rate = solved(read(SCENARIOS / "mixed-rules-day.json.gz"), 60)
        total = plan["cost"]["total"]
        yield "mixed-rules-day", 60, f"{rate:.0f} steps a second", f"{DAY_RATE}", rate >= DAY_RATE
        yield "mixed-rules-day", 60, f"total {total:.0f}", f"under {DAY_COST}", total < DAY_COST

    def bounds(self):
        seconds = self._options.seconds
        for name in WITH_CAPACITY:
            scenario = read(self._options.public / f"{name}.json.gz")
            (rule,) = scenario["rules"]
            load = sum(task["attributes"][rule["attribute"]] for task in scenario["tasks"])
            wage = min(kind["cost"] for kind in scenario["shift_types"])
            least = math.ceil(load / rule["limit"]) * wage
            plan, _ = solved(scenario, seconds, "--strategy", "auto")
            bound = plan["lower_bound"] or 0
            measured = f"bound {bound:g}, total {plan['cost']['total']:g}"
            yield name, seconds, measured, f"bound {least:g}, from capacity", bound >= least

    def _speed(self, name, rules, seconds, slowest, *arguments):
        plan, rate = solved(self._day | {"rules": rules}, seconds, *arguments)
        slower = self._rate_without_rules(seconds) / max(rate, 1e-9)
        measured = f"{slower:.1f} times slower, {self._outcome(plan)}"
        is_met = slower <= slowest and not uncovered(plan)
        return name, seconds, measured, f"{slowest} times, all covered", is_met

    def _outcome(self, plan):
        return f"total {plan['cost']['total']:.0f}, {uncovered(plan)} minutes uncovered"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--plain", type=Path, help="a plugin with the plain forms")
    parser.add_argument("--public", type=Path, help="the folder with solomon/ and homberger/")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seconds", type=float, default=12, help="for each clause, and each bound")
    parser.add_argument("--only", nargs="+", choices=[*CLAUSES, "all"], default=[*CLAUSES, "all"])
    options = parser.parse_args()
    benchmark, failures = Benchmark(options), []
    print("| Run | Seconds | Measured | Target | Verdict |\n" + "|---" * 5 + "|", flush=True)
    for part in options.parts:
        if (needed := NEEDS.get(part)) and not getattr(options, needed):
            print(f"| {part} | | not measured; give --{needed} | | |")
            continue
        for *cells, is_met in getattr(benchmark, part)():
            print(
                "|", *[f"{cell} |" for cell in cells], "met |" if is_met else "MISSED |", flush=True
            )
            failures += [] if is_met else [cells[0]]
    if failures:
        sys.exit("\nMissed: " + "; ".join(failures))


if __name__ == "__main__":
    main()
