"""Rosters. All people are invented; the months are sized after the rolling-horizon paper's."""

import csv
import json
import random
import tempfile
from datetime import date, timedelta
from pathlib import Path

import inrc2
from demand_level import flights
from measure import SCENARIOS, solve, table

import cpshift

MONDAY = date(2024, 7, 1)
# Section 9.10 of the thesis. Its prices of start changes are shares of the cheapest shift, 48.
THESIS = {
    "cyclic": True,
    "weeks": [1, 150],
    "days_on": [2, 6],
    "days_off": [2, 4],
    "weekly_hours": [28, 52],
    "average_hours": 40,
    "hours_tolerance": 4,
    "min_rest": 480,
    "rest_over_days_off": 360,
    "max_start_change": 120,
    "earlier_start_cost": 0.2 * 48 / 2,
    "later_start_cost": 0.05 * 48 / 2,
    "outsourcing_per_hour": 60_000,
}
FLEXIBLE = {"id": "flexible", "start": "04:00", "length": 180, "max_length": 600, "cost": 0}


def ramp_week(**terms):
    scenario = cpshift.load_scenario(SCENARIOS / "ramp-week.json.gz")
    levelled = cpshift.level(scenario, steps=0).scenario
    return levelled.model_dump(mode="json", exclude_defaults=True) | {"roster": THESIS | terms}


def check_in(step, hours, shares, closing):
    """30 days of real departures, each with desks open for two hours, scaled to so many hours."""
    draw, steps = random.Random(0), 1440 // step
    curves = [[0.0] * (30 * steps) for _ in shares]
    minutes = flights()
    for week in range(5):
        for minute in minutes:
            curve = draw.choices(curves, shares)[0]
            for at in range((minute - 150) // step, (minute - 30) // step):
                if 240 <= at * step % 1440 < closing and at + 7 * week * steps < 30 * steps:
                    curve[at + 7 * week * steps] += 1
    scale = hours * 60 / step / sum(map(sum, curves))
    rounded = [[round(value * scale) for value in curve] for curve in curves]
    return {"step": step, "curves": {f"q{n}": curve for n, curve in enumerate(rounded, 1)}}


def month(generalists=1.0):
    """65 people, 4 skills, half hours. Those who are no generalists have one skill."""
    shares, draw = [8, 5, 4, 3], random.Random(1)
    skills = [f"q{n}" for n, share in enumerate(shares, 1) for _ in range(share)]
    staff = [{"id": f"P{n}"} for n in range(65)]
    for n, person in enumerate(staff[round(65 * generalists) :]):
        person["skills"] = [skills[7 * n % len(skills)]]
    draw.shuffle(staff)
    return {
        "name": "a month",
        "first_day": str(MONDAY),
        "days": 30,
        "shift_types": [FLEXIBLE | {"latest_start": "18:00", "latest_end": "21:00", "step": 30}],
        "demand": check_in(30, 7400, shares, 21 * 60),
        "roster": {"wage": 1, "days_on": [1, 6], "work_days": [19, 23], "min_rest": 600}
        | {"outsourcing_per_hour": 1000},
        "staff": staff,
    }


def large_month():
    """54 people, 12 skills, 5 minutes; 4 work full time and 3 part time, with overtime."""
    draw, names = random.Random(2), [f"q{n}" for n in range(1, 13)]
    sizes = [11] * 9 + [10] * 6 + [9] * 5 + [8] * 9 + [7, 6, 5, 5] * 4 + [4, 4, 3, 3, 3, 3, 2, 2, 1]
    shares = [10, 9, 3, 6, 5, 2, 8, 1, 1, 1, 7, 5]
    staff = []
    for n, size in enumerate(sizes):
        held = sorted(range(12), key=lambda at: -shares[at] * draw.uniform(0.3, 1))[:size]
        days = 20 if n < 4 else 8 if n < 7 else draw.randint(8, 16)
        staff.append({"id": f"P{n}", "skills": [names[at] for at in held], "work_days": [days] * 2})
        staff[-1] |= {"hours": [0, 165 if n < 4 else 40], "overtime_cost": 5} if n < 7 else {}
    return {
        "name": "a large month",
        "first_day": str(MONDAY),
        "days": 30,
        "shift_types": [FLEXIBLE | {"latest_start": "22:00", "latest_end": "01:10"}],
        "demand": check_in(5, 4700, shares, 24 * 60),
        "roster": {"wage": 20, "days_on": [1, 6], "min_rest": 600, "outsourcing_per_hour": 40},
        "staff": staff,
    }


def desk(people, days=28):
    """One curve, and shifts at every quarter hour. Each of 40 people has a rest of their own."""
    day = [people * need // 40 for need in [1] * 5 + [9] * 16 + [2] * 3]
    family = {"id": "any", "start": "00:00", "latest_start": "23:45", "step": 15}
    return {
        "name": "a desk",
        "first_day": str(MONDAY),
        "days": days,
        "shift_types": [family | {"length": 240, "max_length": 600, "cost_per_hour": 10}],
        "demand": {"step": 60, "curves": {"desk": day * days}},
        "roster": {"max_start_change": 120, "days_on": [2, 5], "weekly_hours": [20, 40]},
        "staff": [{"id": f"P{n}", "min_rest": 600 + 5 * (n % 40)} for n in range(people)],
    }


def station():
    """300 people on three contracts for four weeks, with 4 skills, breaks, leave and wishes."""
    draw, skills = random.Random(3), ["q1", "q2", "q3", "q4"]
    contracts = [
        {"id": "full", "weekly_hours": [32, 42], "wage": 22, "max_weekends": 3},
        {"id": "part", "weekly_hours": [16, 28], "wage": 20, "max_weekends": 3},
        {"id": "casual", "hours": [0, 80], "wage": 25},
    ]
    staff = [
        {
            "id": f"P{n}",
            "contract": draw.choices(contracts, [5, 3, 2])[0]["id"],
            "skills": draw.choice([skills, skills[:2], skills[:1], skills[1:], skills[2:]]),
        }
        for n in range(300)
    ]
    demand = check_in(30, 33_000, [8, 5, 4, 3], 23 * 60)
    demand["curves"] = {name: curve[: 28 * 48] for name, curve in demand["curves"].items()}
    lunch = {"length": 30, "earliest": 120, "latest": 210}
    family = {"latest_start": "19:00", "latest_end": "23:30", "length": 240, "breaks": [lunch]}

    def on(day):
        return str(MONDAY + timedelta(days=day))

    return {
        "name": "a station",
        "first_day": str(MONDAY),
        "days": 28,
        "shift_types": [FLEXIBLE | family | {"step": 30}],
        "demand": demand,
        "roster": {"days_on": [2, 5], "min_rest": 660, "max_start_change": 180}
        | {"outsourcing_per_hour": 60, "contracts": contracts},
        "staff": staff,
        "absences": [
            {"person": one["id"], "first_day": on(day), "last_day": on(day + 6)}
            for one in draw.sample(staff, 40)
            for day in [draw.randrange(22)]
        ],
        "wishes": [
            {"person": one["id"], "day": on(draw.randrange(28)), "weight": 15} for one in staff
        ],
    }


def curtois(file):
    """One of Curtois and Qu's files as a scenario. Their shifts have no times of day."""
    sections = {}
    for part in file.read_text().split("SECTION_")[1:]:
        name, *lines = [line for line in part.splitlines() if line and not line.startswith("#")]
        sections[name] = list(csv.reader(lines))
    days = int(sections["HORIZON"][0][0])
    needed = {name: [0] * days for name, _, _ in sections["SHIFTS"]}
    for day, name, count, under, over in sections["COVER"]:
        assert (under, over) == ("100", "1")
        needed[name][int(day)] = int(count)

    def on(day):
        return str(MONDAY + timedelta(days=int(day)))

    def person(name, caps, most, least, longest, shortest, off, weekends):
        return {
            "id": name,
            "max_shifts": {cap.split("=")[0]: int(cap.split("=")[1]) for cap in caps.split("|")},
            "hours": [int(least) / 60, int(most) / 60],
            "days_on": [int(shortest), int(longest)],
            "days_off": [int(off), None],
            "max_weekends": int(weekends),
        }

    return {
        "first_day": str(MONDAY),
        "days": days,
        "shift_types": [
            {"id": name, "start": "06:00", "length": int(length), "cost": 0}
            for name, length, _ in sections["SHIFTS"]
        ],
        "roster": {
            "shifts_needed": needed,
            "outsourcing_per_shift": 100,
            "surplus_per_shift": 1,
            "forbidden": [
                [a, b] for a, _, banned in sections["SHIFTS"] for b in banned.split("|") if b
            ],
        },
        "staff": [person(*row) for row in sections["STAFF"]],
        "absences": [
            {"person": p, "first_day": on(d)} for p, *off in sections["DAYS_OFF"] for d in off
        ],
        "wishes": [
            {
                "person": name,
                "day": on(day),
                "wants": wants,
                "shift_type": kind,
                "weight": int(price),
            }
            for wants, section in (("work", "SHIFT_ON_REQUESTS"), ("off", "SHIFT_OFF_REQUESTS"))
            for name, day, kind, price in sections[section]
        ],
    }


def roster(scenario, seconds):
    with tempfile.TemporaryDirectory() as folder:
        if not isinstance(scenario, Path):
            Path(folder, "scenario.json").write_text(json.dumps(scenario))
            scenario = Path(folder, "scenario.json")
        return solve(scenario, seconds, "--workers", "2", command="roster")


def rosters(options):
    def row(name, scenario, seconds):
        run = roster(scenario, seconds)
        bound, cost = run.plan["lower_bound"], run.plan["cost"]
        proof = ("", "") if bound is None else (f"{bound:.1f}", f"{1 - bound / run.total:.2%}")
        sizes = len(run.plan["lines"]), f"{run.seconds:.0f}", f"{run.megabytes:.0f}"
        return name, seconds, f"{run.total:.1f}", f"{cost['outsourcing']:.0f}", *proof, *sizes

    runs = [
        ("ramp-week, cyclic", ramp_week(), 60),
        ("with every third weekend off", ramp_week(weekend_off_every=3), 300),
        ("A month, all with all skills", month(), 120),
        ("A month, 60% with one skill", month(0.4), 120),
        ("The large month", large_month(), 300),
        ("40 people at quarter hours", desk(40), 10),
        ("40 people at quarter hours", desk(40), 120),
        ("300 people", station(), 20),
        ("300 people", station(), 300),
    ]
    header = ["Scenario", "Limit", "Cost", "Of it outsourced", "Bound", "Gap", "Lines", "Seconds"]
    header += ["Peak MB"]
    table(header, (row(*run) for run in runs))


def public_rosters(options):
    def rotating(name, known):
        run = roster(options.public / f"{name}.json.gz", 20)
        return name, known, run.plan["status"], f"{run.seconds:.1f}"

    def named(name, known):
        scenario = curtois(options.public / f"{name}.txt")
        for seconds in [120] if scenario["days"] < 100 else [30, 300]:
            run = roster(scenario, seconds)
            above, sizes = f"{run.total / int(known) - 1:+.1%}", (run.seconds, run.megabytes)
            yield (
                name,
                seconds,
                known,
                run.total,
                above,
                run.plan["lower_bound"],
                *map(round, sizes),
            )

    def nurses(name, known):
        run = roster(inrc2.scenario(options.public / "inrc2", name), 120)
        above = f"{run.total / known - 1:+.1%}"
        return name, known, run.total, above, run.plan["lower_bound"], f"{run.seconds:.0f}"

    if options.public:
        table(["Part", "Validator", "Checker"], inrc2.validated(options.public / "inrc2"))
        rows = (nurses(*one) for one in inrc2.KNOWN.items())
        table(["Instance", "Best known", "Cost", "Above it", "Bound", "Seconds"], rows)
        known = list(csv.reader((options.public / "best.csv").read_text().splitlines()))
        rows = (rotating(*line[:2]) for line in known if line[0].startswith("rotating/"))
        table(["Instance", "Known", "Status", "Seconds"], rows)
        files = [line[:2] for line in known if line[0].startswith("curtois/")]
        header = ["Instance", "Limit", "Best known", "Cost", "Above it", "Bound", "Seconds"]
        table([*header, "Peak MB"], (row for file in files for row in named(*file)))
