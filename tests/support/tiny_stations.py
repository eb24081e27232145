"""Tiny random stations with invented people, and their optimum by a CP-SAT model of its own.

The model is written from the scenario's data, and shares nothing with the package.
"""

import random
from datetime import date, datetime, timedelta
from itertools import combinations

from ortools.sat.python import cp_model

MONDAY = date(2027, 3, 15)
DAY = 1440
UNCOVERED_MINUTE = 20
TYPES = {  # start and length in hours
    "early": (5, 8),
    "morning": (8, 4),
    "day": (9, 8),
    "afternoon": (13, 4),
    "late": (14, 8),
}


def station(seed):
    draw = random.Random(seed)
    days, skills = draw.randint(2, 4), ["fuel", "tug"]
    types = [
        {"id": name, "start": f"{start:02}:00", "length": 60 * hours}
        | {"cost": 10 * hours + draw.randint(-15, 15)}
        for name, (start, hours) in TYPES.items()
    ]
    tasks = []
    for number in range(draw.randint(4, 9)):
        start = _instant(draw.randrange(days) * DAY + 30 * draw.randint(10, 40))
        task = {"id": f"t{number}", "start": start.isoformat(), "length": draw.choice([30, 60, 90])}
        task["latest_start"] = (start + timedelta(minutes=draw.choice([0, 0, 45]))).isoformat()
        task["qualifications"] = draw.sample(skills, draw.choice([0, 1, 1]))
        tasks.append(task | {"workers": draw.choice([1, 1, 1, 2])})
    staff, absences, wishes = [], [], []
    for number in range(draw.randint(2, 4)):
        person = {"id": f"P{number}", "skills": draw.sample(skills, draw.randint(0, 2))}
        person["wage"] = draw.choice([0, 0, 3, 5])
        person["hours"] = draw.choice([[0, 40], [0, 16], [0, 12], [8, 20]])
        if draw.random() < 0.3:
            person["overtime_cost"] = 6
        staff.append(person)
        day = str(MONDAY + timedelta(draw.randrange(days)))
        if draw.random() < 0.3:
            absences.append({"person": person["id"], "first_day": day})
        elif draw.random() < 0.5:
            wants, weight = draw.choice(["off", "work"]), draw.choice([10, 60])
            wishes.append({"person": person["id"], "day": day, "wants": wants, "weight": weight})
    return {
        "first_day": str(MONDAY),
        "days": days,
        "tasks": tasks,
        "shift_types": types,
        "penalties": {"unassigned_minute": UNCOVERED_MINUTE},
        "roster": {"min_rest": draw.choice([660, 840]), "days_on": [1, draw.randint(2, 3)]},
        "staff": staff,
        "absences": absences,
        "wishes": wishes,
    }


def optimum(data):
    model, costs, starts = cp_model.CpModel(), [], {}
    for task in data["tasks"]:
        window = (_minute(task[key]) for key in ("start", "latest_start"))
        starts[task["id"]] = model.new_int_var(*window, "")
    doers = {task["id"]: [] for task in data["tasks"]}
    for person in data["staff"]:
        shifts = _line(model, data, person, costs)
        intervals = []
        for task in data["tasks"]:
            if not set(task["qualifications"]) <= set(person["skills"]):
                continue
            start, does = starts[task["id"]], model.new_bool_var("")
            within = [model.new_bool_var("") for _ in shifts]
            for (_, begins, ends, works), inside in zip(shifts, within, strict=True):
                model.add_implication(inside, works)
                model.add(start >= begins).only_enforce_if(inside)
                model.add(start + task["length"] <= ends).only_enforce_if(inside)
            model.add(sum(within) == does)
            intervals.append(
                model.new_optional_fixed_size_interval_var(start, task["length"], does, "")
            )
            doers[task["id"]].append(does)
        model.add_no_overlap(intervals)
    for task in data["tasks"]:
        covered = sum(doers[task["id"]])
        model.add(covered <= task["workers"])
        costs.append(UNCOVERED_MINUTE * task["length"] * (task["workers"] - covered))
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    return round(solver.objective_value)


def _line(model, data, person, costs):
    """The person's possible shifts, each as its day, start, end and variable. It adds the costs."""
    away = {_day(one["first_day"]) for one in data["absences"] if one["person"] == person["id"]}
    shifts, hours = [], 0
    for day in sorted(set(range(data["days"])) - away):
        for kind in data["shift_types"]:
            start, length = TYPES[kind["id"]]
            works, begins = model.new_bool_var(""), day * DAY + 60 * start
            shifts.append((day, begins, begins + 60 * length, works))
            costs.append((kind["cost"] + person["wage"] * length) * works)
            hours += length * works
    on = [sum(one[3] for one in shifts if one[0] == day) for day in range(data["days"])]
    for first, second in combinations(shifts, 2):
        if first[0] == second[0] or second[1] - first[2] < data["roster"]["min_rest"]:
            model.add(first[3] + second[3] <= 1)
    longest = data["roster"]["days_on"][1]
    for day in range(data["days"]):
        model.add(sum(on[day : day + longest + 1]) <= longest)
    overtime = model.new_int_var(0, 100 if "overtime_cost" in person else 0, "")
    model.add(hours >= person["hours"][0])
    model.add(hours <= person["hours"][1] + overtime)
    costs.append(person.get("overtime_cost", 0) * overtime)
    for wish in (one for one in data["wishes"] if one["person"] == person["id"]):
        works = on[_day(wish["day"])]
        costs.append(wish["weight"] * (works if wish["wants"] == "off" else 1 - works))
    return shifts


def _instant(minute):
    return datetime.fromisoformat(str(MONDAY)) + timedelta(minutes=minute)


def _minute(text):
    return (datetime.fromisoformat(text) - _instant(0)) // timedelta(minutes=1)


def _day(text):
    return _minute(text) // DAY
