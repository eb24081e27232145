"""Small scenarios and plans, a line each. Times are on Monday 8 July 2013 unless they say so."""

from pathlib import Path

import cpshift

DAY = "2013-07-08"
ROOT = Path(__file__).parents[2]
LUNCH = {"earliest": 240, "latest": 240, "length": 30}


def at(time):
    return time if "T" in time else f"{DAY}T{time}"


def task(id, start, length, latest=None, **more):
    window = {"latest_start": at(latest)} if latest else {}
    return {"id": id, "start": at(start), "length": length, **window, **more}


def shift_type(id="day", start="08:00", length=480, cost=80, **more):
    return {"id": id, "start": start, "length": length, "cost": cost, **more}


def travel(minutes):
    """The places are the depot, then A, B and so on."""
    return {"depot": "depot", "locations": ["depot", *"ABCDEF"][: len(minutes)], "minutes": minutes}


def data(tasks=(), types=None, **more):
    types = [shift_type()] if types is None else types
    return {
        "format": 1,
        "first_day": DAY,
        "days": 1,
        "tasks": list(tasks),
        "shift_types": types,
        **more,
    }


def scenario(tasks=(), types=None, **more):
    return cpshift.parse_scenario(data(tasks, types, **more))


def do(task, start, length, seat=1):
    return {"task": task, "seat": seat, "start": at(start), "length": length}


def rest(start, length=30):
    return {"break": 1, "start": at(start), "length": length}


def shift(id, *activities, type="day", day=DAY, **more):
    return {"id": id, "type": type, "day": day, "activities": list(activities), **more}


def plan(*shifts):
    return cpshift.parse_plan({"shifts": list(shifts)})


def solved(scenario, steps=300, **options):
    """By LNS alone, with every step verified."""
    return cpshift.solve(scenario, **{"steps": steps, "strategy": "lns", "verify": True, **options})


def routes(plan):
    """Each shift as (task or "break", start, length) triples, shifts in order of their first."""
    found = [
        [(a.task or "break", f"{a.start:%H:%M}", a.length) for a in shift.activities]
        for shift in plan.shifts
    ]
    return sorted(found, key=lambda route: (route[0][1], route) if route else ("", route))


def task_sets(plan):
    return sorted("".join(sorted(a.task for a in s.activities if a.task)) for s in plan.shifts)
