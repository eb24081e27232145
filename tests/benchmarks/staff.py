"""Plans with people, against their targets. The stations' people are invented.

    python tests/benchmarks/staff.py FOLDER [--referee FILE] [--only NAME...]

The folder holds station-week.json.gz and station-hub-week.json.gz.
"""

import argparse
import gzip
import json
import random
import time
from datetime import date, datetime, timedelta
from pathlib import Path
from statistics import median

from measure import solve, table

import cpshift

# Seconds, and the cost of the plan that the people were made from.
TARGETS = {"station-week": (120, 39463), "station-hub-week": (300, 85765)}
WITH_STAFF = ["--with-staff", "--strategy", "auto", "--workers", "2"]
FIRST_PLAN, REPAIR, SICK_DAYS = 15, 10, 20


def weeks(folder, referee, plans):
    for name, (seconds, target) in TARGETS.items():
        found = solve(folder / f"{name}.json.gz", seconds, *WITH_STAFF, referee=referee)
        plans[name], plan = cpshift.parse_plan(found.plan), found.plan
        figures = [found.total, target, plan["lower_bound"], len(plan["unassigned"]), found.faults]
        yield [name, round(found.seconds), *figures, round(found.megabytes)]


def first_plans(folder, referee):
    for name in TARGETS:
        found = solve(folder / f"{name}.json.gz", FIRST_PLAN, *WITH_STAFF, referee=referee)
        figures = [found.total, len(found.plan["unassigned"]), found.faults]
        yield [name, round(found.seconds, 1), found.plan["stats"]["first_plan_seconds"], *figures]


def sick_days(folder, old, count, **effort):
    """Each time one who has a shift falls ill on its day, and the days before it are pinned."""
    data, draw = read(folder / "station-week.json.gz"), random.Random(0)
    for shift in draw.sample(old.shifts, count):
        absence = {"person": shift.person, "first_day": str(shift.day)}
        scenario = cpshift.parse_scenario(data | {"absences": [*data["absences"], absence]})
        pins = cpshift.Pins(before=datetime.fromisoformat(str(shift.day)))
        began = time.monotonic()
        found = cpshift.replan(scenario, old, pins, **effort)
        others = sum(one.person != shift.person for one in found.by_person)
        figures = [len(found.plan.unassigned), found.plan.cost.total - old.cost.total]
        yield [shift.person, shift.day, others, *figures, round(time.monotonic() - began, 1)]


def repeated(data, count):
    """The same week so many times over, with the same leave in each."""

    def later(item, week, keys):
        moved = dict(item)
        for key in keys & item.keys():
            moved[key] = str(date.fromisoformat(item[key][:10]) + timedelta(weeks=week))
            moved[key] += item[key][10:]
        return moved | {key: f"{item[key]}/{week}" for key in {"id", "crew"} & item.keys()}

    def copies(name, keys):
        return [later(item, week, keys) for week in range(count) for item in data[name]]

    return data | {
        "days": 7 * count,
        "tasks": copies("tasks", {"start", "latest_start"}),
        "absences": copies("absences", {"first_day", "last_day"}),
    }


def until_covered(data, seconds, workers):
    """The seconds, on the clock and of this process, until a plan that covers all is saved."""
    scenario, began, covered = cpshift.parse_scenario(data), time.monotonic(), []
    cpu = time.process_time()

    def look(plan):
        if not (plan.unassigned or covered):
            covered.extend([time.monotonic() - began, time.process_time() - cpu])

    options = {"time_limit": seconds, "workers": workers, "stop": lambda: bool(covered)}
    look(cpshift.solve(scenario, with_staff=True, on_result=look, **options))
    return covered or [float("inf")] * 2


def scaling(folder, workers):
    data, first = read(folder / "station-week.json.gz"), None
    for count in (1, 4):
        seconds, cpu = until_covered(repeated(data, count), 120 * count, workers)
        first = first or seconds
        yield [count, round(seconds, 1), round(cpu, 1), round(seconds / first, 1)]


def read(path):
    return json.loads(gzip.decompress(path.read_bytes()))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--referee", type=Path, help="a second checker")
    parser.add_argument("--only", nargs="+", default=["weeks", "first", "sick", "scaling"])
    parser.add_argument("--old", type=Path, help="a plan of station-week, for the sick days")
    given, plans = parser.parse_args(), {}
    if "weeks" in given.only:
        header = ["Scenario", "Seconds", "Total", "Target", "Bound", "Uncovered", "Faults", "MB"]
        table(header, weeks(given.folder, given.referee, plans))
    if "first" in given.only:
        header = ["Scenario", "Seconds", "First plan after", "Total", "Uncovered", "Faults"]
        table(header, first_plans(given.folder, given.referee))
    if "sick" in given.only:
        old = cpshift.load_plan(given.old) if given.old else plans["station-week"]
        rows = list(sick_days(given.folder, old, SICK_DAYS, time_limit=REPAIR, workers=2))
        table(["Ill", "On", "Others' days changed", "Uncovered", "Rise in cost", "Seconds"], rows)
        print(f"\nMedian of others' days changed: {median(row[2] for row in rows)}; target 4")
    if "scaling" in given.only:
        header = ["Weeks", "Seconds until all is covered", "CPU seconds", "Ratio; target 6"]
        table(header, scaling(given.folder, workers=2))


if __name__ == "__main__":
    main()
