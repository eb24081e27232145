"""Prints the tables of docs/benchmarks.md. Run it with nothing else on the machine."""

import argparse
import csv
import gzip
import json
import tempfile
from itertools import product
from pathlib import Path
from statistics import mean

from comparison import ablation, peers
from demand_level import demand_level, public_designs
from measure import SCENARIOS, solve, table
from operations import replanning, robustness
from planner_side import planner_side
from rosters import public_rosters, rosters

import cpshift
from production import interruptions, scale, speed_up

# The best costs that an earlier ruin-and-recreate search had reached.
BEST_SEEN = {"service-day": 1180, "cabin-day": 6068, "cabin-week": 39768, "hub-week": 77438}
PUBLIC_SECONDS = {"krishnamoorthy": 60, "smet": 30}
AUTO = ("--strategy", "auto", "--workers", "2")
SITE_RULES = Path(__file__).with_name("site_rules.py").resolve()
RULE_SETS = {
    "none": [],
    "Python: at most 5 stands": [{"rule": "stand_limit", "limit": 5}],
    "Python: at most 250 minutes on duty without a break": [{"rule": "on_duty", "minutes": 250}],
    "five compiled": [
        {"rule": "max_continuous_work", "minutes": 200},
        {"rule": "briefing", "briefing": 10, "debriefing": 5},
        {"rule": "max_travel", "minutes": 60},
        {"rule": "max_changes", "of": "area", "limit": 3, "areas": {p: [f"{p}*"] for p in "ABC"}},
        {"rule": "forbidden_succession", "first": {"location": "A*"}, "then": {"location": "C*"}},
    ],
}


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
    names.remove("mixed-rules-day")
    header = ["Scenario", "Cost", "Shifts", "Covered, within limits", "Referee's faults"]
    table([*header, "First plan (s)", "Whole command (s)", "Peak MB"], map(row, names))


def speed(options):
    def row(name, python_path):
        run = solve(name, 10, python_path=python_path)
        stats = run.plan["stats"]
        build = "compiled" if stats["compiled"] else "uncompiled"
        return name, build, f"{run.rate:,.0f}", f"{stats['released'] / stats['steps']:.1f}"

    runs = [("ramp-day", None), ("ramp-week", None)]
    if options.uncompiled:
        runs.append(("ramp-day", options.uncompiled))
    table(["Scenario", "Build", "Steps a second", "Released a step"], (row(*run) for run in runs))


def rules(options):
    """The runs take turns, so that changes in the machine's speed affect all alike."""
    base = json.loads(gzip.decompress((SCENARIOS / "ramp-day.json.gz").read_bytes()))
    runs = {name: [] for name in RULE_SETS}
    with tempfile.TemporaryDirectory() as folder:
        scenario = Path(folder, "scenario.json")
        for seed, name in product(range(5), RULE_SETS):
            scenario.write_text(json.dumps(base | {"rules": RULE_SETS[name]}))
            runs[name].append(solve(scenario, 5, "--plugin", SITE_RULES, seed=seed))
    rates = {name: mean(run.rate for run in runs[name]) for name in runs}
    costs = {name: mean(run.total for run in runs[name]) for name in runs}
    table(
        ["Rules on ramp-day", "Cost", "Steps a second", "Times slower"],
        [
            (n, f"{costs[n]:.0f}", f"{rates[n]:,.0f}", f"{rates['none'] / rates[n]:.2f}")
            for n in runs
        ],
    )
    mixed = solve("mixed-rules-day", 60, referee=options.referee)
    row = "mixed-rules-day", mixed.total, "yes" if mixed.is_clean else "NO", f"{mixed.rate:,.0f}"
    table(["Scenario", "Cost in 60 s", "Covered, within limits", "Steps a second"], [row])


def costs(options, runs):
    def row(name, seconds):
        run = solve(name, seconds, *AUTO, referee=options.referee)
        bound, clean = run.plan["lower_bound"], "yes" if run.is_clean else "NO"
        gap, best = f"{1 - bound / run.total:.2%}", BEST_SEEN.get(name, "")
        return name, seconds, f"{run.seconds:.0f}", run.total, best, bound, gap, clean

    header = ["Scenario", "Limit (s)", "Taken (s)", "Cost", "Best seen", "Bound", "Gap"]
    table([*header, "Covered, within limits"], (row(*run) for run in runs))


def minute(options):
    days = [f"{name}-day" for name in ("ramp", "rigid", "service", "cabin", "checkin", "mixed")]
    weeks = [f"{name}-week" for name in ("ramp", "cabin", "checkin", "mixed")]
    costs(options, [(name, 60) for name in days + weeks])


def long(options):
    costs(options, [("hub-week", 300), ("mixed-day", 900)])


def public(options):
    def row(name, value, meaning):
        seconds = next((PUBLIC_SECONDS[key] for key in PUBLIC_SECONDS if key in name), 20)
        run = solve(options.public / f"{name}.json.gz", seconds, *AUTO)
        return name, run.total, f"{value} ({meaning})", f"{run.seconds:.0f}"

    if options.public:
        known = csv.reader((options.public / "best.csv").read_text().splitlines())
        rows = (row(*line) for line in known if line[0].startswith(("smptsp/", "solomon/")))
        table(["Instance", "Shifts", "Reference", "Seconds"], rows)


def require_readable(folders):
    """Raises `InputError` for a scenario that is refused, before hours are spent on the others."""
    for folder in folders:
        for path in sorted(folder.rglob("*.json.gz")):
            cpshift.load_scenario(path)


TABLES = (peers, minute, long, public, ablation, coverage, speed, rules, planner_side)
TABLES += (demand_level, public_designs, rosters, public_rosters, replanning, robustness)
TABLES += (interruptions, scale, speed_up)
PARTS = {part.__name__: part for part in TABLES}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="just this table")
    parser.add_argument("--referee", type=Path, help="a second checker: SCRIPT SCENARIO PLAN")
    parser.add_argument("--uncompiled", type=Path, help="an install without compiled modules")
    parser.add_argument("--public", type=Path, help="a folder of public instances, with best.csv")
    parser.add_argument("--seeds", type=int, default=3, help="for peers and ablation")
    parser.add_argument("--at-once", type=int, default=2, help="one-thread runs at the same time")
    parser.add_argument("--plot", type=Path, help="where the peers' cost over time is drawn")
    arguments = parser.parse_args()
    require_readable(filter(None, [SCENARIOS, arguments.public]))
    for part in arguments.only or PARTS:
        PARTS[part](arguments)
