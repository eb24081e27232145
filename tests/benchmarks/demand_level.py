"""Shift design and levelling. The scenarios made here are invented, sized after the papers."""

import csv
import json
import random
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

from measure import SCENARIOS, solve, table

import cpshift

TWO = ("--workers", "2")


def flights():
    """The minutes of real departures from the week's start."""
    week = cpshift.load_scenario(SCENARIOS / "hub-week.json.gz")
    origin = datetime.combine(week.first_day, datetime.min.time())
    pushes = [task for task in week.tasks if task.length == 12 and task.latest_start is None]
    return [(task.start - origin) // timedelta(minutes=1) for task in pushes]


def multi_activity_day():
    """7 activities, 64 long tasks that contain their break, and 516 short ones."""
    draw, origin = random.Random(0), datetime(2013, 7, 8)
    departures = [minute // 15 for minute in flights() if minute < 1440]
    curves = {f"activity {n}": [0] * 96 for n in range(7)}
    for step in departures:
        curve = curves[draw.choices(list(curves), [8, 5, 3, 2, 1, 1, 1])[0]]
        for busy in range(step - 7, step - 2):
            curve[busy] += 1
    spans = [(draw.choice(departures) - 3, draw.randint(2, 5), False) for _ in range(516)]
    spans += [(draw.randint(16, 56), draw.randint(24, 40), True) for _ in range(64)]
    tasks = [
        {"id": f"t{n}", "start": f"{origin + timedelta(minutes=15 * step):%Y-%m-%dT%H:%M}"}
        | {"length": 15 * length, "contains_break": is_long}
        for n, (step, length, is_long) in enumerate(spans)
    ]
    common = {"start": "02:00", "latest_start": "20:00", "latest_end": "24:00", "cost_per_hour": 4}
    lunch = {"earliest": 120, "latest": 300, "length": 45}
    return {
        "first_day": "2013-07-08",
        "tasks": tasks,
        "shift_types": [
            {"id": "short", "length": 240, "max_length": 345, **common},
            {"id": "long", "length": 360, "max_length": 750, "breaks": [lunch], **common},
        ],
        "demand": {"step": 15, "curves": curves},
        "design": {"switching": "after_break_or_task", "under": 100},
        "penalties": {"unassigned_minute": 10},
    }


def four_weeks():
    """5-minute steps, 7 curves, 10 groups that each serve about four, and volume limits."""
    draw = random.Random(0)
    curves = {f"curve {n}": [0] * 8064 for n in range(7)}
    for minute in [week * 7 * 1440 + minute for week in range(4) for minute in flights()]:
        curve = curves[draw.choices(list(curves), [8, 5, 3, 2, 1, 1, 1])[0]]
        for step in range(minute // 5 - draw.randint(3, 9), minute // 5):
            curve[step] += 1
    lunch = {"earliest": 150, "latest": 270, "length": 30}
    family = {
        "start": "03:00",
        "latest_start": "18:00",
        "length": 360,
        "max_length": 540,
        "step": 30,
    }
    return {
        "first_day": "2013-07-08",
        "days": 28,
        "shift_types": [
            {"id": f"k{n}", "cost_per_hour": 1 + n / 10, "breaks": [lunch], **family}
            for n in range(10)
        ],
        "shift_limits": [{"id": f"k{n}", "shift_types": [f"k{n}"], "max": 90} for n in range(10)],
        "demand": {"step": 5, "curves": curves},
        "design": {
            "under": 1,
            "over": 0.3,
            "squared": True,
            "groups": [
                {"id": f"g{n}", "shift_types": [f"k{n}"], "preparation": 10, "wrap_up": 5}
                | {"curves": draw.sample(list(curves), draw.randint(2, 6))}
                for n in range(10)
            ],
        },
    }


def week_with_breaks():
    """One curve in quarter hours, and shifts with three breaks."""
    curve = [0] * 672
    for minute in flights():
        for step in range(minute // 15 - 4, minute // 15):
            curve[step % 672] += 1
    windows = [(60, 105, 15), (165, 255, 30), (315, 390, 15)]
    breaks = [dict(zip(("earliest", "latest", "length"), one, strict=True)) for one in windows]
    family = {"start": "03:00", "latest_start": "17:00", "length": 420, "max_length": 540}
    return {
        "first_day": "2013-07-08",
        "days": 7,
        "shift_types": [{"id": "k", "step": 30, "cost_per_hour": 4, "breaks": breaks, **family}],
        "demand": {"step": 15, "curves": {"ramp": curve}},
        "design": {"under": 10},
    }


def design(scenario, seconds, strategy="auto"):
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(scenario, dict):
            Path(folder, "s.json").write_text(json.dumps(scenario))
            scenario = Path(folder, "s.json")
        return solve(scenario, seconds, "--strategy", strategy, *TWO, command="design")


def cells(run):
    bound = run.plan["lower_bound"]
    return f"{run.total:g}", "" if bound is None else f"{bound:g}", f"{run.seconds:.0f}"


def demand_level(options):
    def row(name, scenario, seconds, strategy="auto"):
        run = design(scenario, seconds, strategy)
        return name, strategy, *cells(run), len(run.plan["shifts"]), f"{run.megabytes:.0f}"

    runs = [("Multi-activity day", multi_activity_day(), 60)]
    runs += [("Four weeks", four_weeks(), 30, strategy) for strategy in ("construction", "auto")]
    runs += [("Week with breaks", week_with_breaks(), 10, way) for way in ("implicit", "columns")]
    header = ["Scenario", "Strategy", "Cost", "Bound", "Seconds", "Shifts", "Peak MB"]
    table(header, (row(*run) for run in runs))
    day = cpshift.load_scenario(SCENARIOS / "service-day.json.gz")
    found = cpshift.level(day, time_limit=29.5, workers=2)
    figures = found.most_tours, found.before, found.after, f"{1 - found.after / found.before:.1%}"
    header = ["Levelling", "Tours", "At earliest starts", "Levelled", "Saved", "Bound"]
    table(header, [("service-day", *figures, found.lower_bound)])


def public_designs(options):
    def row(name, value, seconds, strategy="auto"):
        return (
            name,
            strategy,
            value,
            *cells(design(options.public / f"{name}.json.gz", seconds, strategy)),
        )

    if options.public:
        known = {
            n: v for n, v, _ in csv.reader((options.public / "best.csv").read_text().splitlines())
        }
        runs = [(name, known[name], 30) for name in known if name.startswith("shift-design/")]
        name = "security/jfk-week"
        runs += [(name, known[name], 60, strategy) for strategy in ("auto", "benders", "implicit")]
        header = ["Instance", "Strategy", "Reference", "Cost", "Bound", "Seconds"]
        table(header, (row(*run) for run in runs))
