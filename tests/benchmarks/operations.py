"""Replanning after a delay, and plans that withstand delays. The standards are invented."""

import json
import tempfile
from datetime import timedelta
from importlib.resources import files
from pathlib import Path
from statistics import median

from measure import SCENARIOS, solve, table

import cpshift

SAMPLED_FLIGHTS = 20


def late(scenario, flight, minutes):
    data = scenario.model_dump(exclude_defaults=True)
    for task in data["tasks"]:
        for key in task.keys() & {"start", "latest_start"} if task["id"].startswith(flight) else ():
            task[key] += timedelta(minutes=minutes)
    return cpshift.parse_scenario(data)


def assignments(plan):
    return {(s["id"], a["task"]) for s in plan["shifts"] for a in s["activities"] if "task" in a}


def replanning(options):
    """Flights from all over the day are late, one at a time, in an optimal plan."""
    scenario = cpshift.load_scenario(SCENARIOS / "ramp-day.json.gz")
    old = solve("ramp-day", 60, "--strategy", "auto", "--workers", "2")
    by_time = sorted(scenario.tasks, key=lambda task: task.start)
    flights = list(dict.fromkeys(task.id.rpartition("-")[0] for task in by_time))
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        changed, plan = Path(folder, "scenario.json"), Path(folder, "old.json")
        plan.write_text(json.dumps(old.plan))
        for flight in flights[:: len(flights) // SAMPLED_FLIGHTS][:SAMPLED_FLIGHTS]:
            cpshift.save_scenario(late(scenario, f"{flight}-", 25), changed)
            arguments = plan, "--workers", "2", "--strategy", "auto"
            runs.append(solve(changed, 5, *arguments, referee=options.referee, command="replan"))
    figures = {
        "Assignments moved": [len(assignments(r.plan) - assignments(old.plan)) for r in runs],
        "Cost up by (%)": [100 * (run.total / old.total - 1) for run in runs],
        "Seconds": [run.seconds for run in runs],
    }
    rows = [(name, f"{median(of):.1f}", f"{max(of):.1f}") for name, of in figures.items()]
    clean = f"{sum(run.is_clean for run in runs)} of {len(runs)} valid and covered"
    table([clean, "Median", "Worst"], rows)


def newark():
    """The flights of the first four days, those of the last three, and the scenario of those."""
    flights = cpshift.load_flights(SCENARIOS / "flights-ewr-week.csv")
    turn = min(flight.time for flight in flights).date() + timedelta(days=4)
    past = [flight for flight in flights if flight.time.date() < turn]
    coming = [flight for flight in flights if flight.time.date() >= turn]
    standards = json.loads(files("cpshift.cli").joinpath("examples/standards.json").read_bytes())
    return past, coming, cpshift.make_tasks(coming, cpshift.parse_scenario(standards)).scenario


def robustness(options):
    past, coming, scenario = newark()

    def rows(seed):
        search = {"time_limit": 60, "workers": 2, "seed": seed}
        plain = cpshift.solve(scenario, **search)
        plans = {"plain": plain, "plain, improved": cpshift.improve(scenario, plain, **search)}
        for allowance in (0, 0.02):
            robust = cpshift.make_robust(scenario, plain, past, allowance=allowance, **search)
            plans[f"robust, {allowance:.0%}"] = robust
        before = cpshift.simulate(scenario, plain, coming)
        for name, plan in plans.items():
            found = cpshift.simulate(scenario, plan, coming)
            yield (
                *(seed, name, plan.cost.total, f"{plan.cost.total / plain.cost.total - 1:+.1%}"),
                *(f"{found.knock_on:.0f}", f"{found.knock_on / before.knock_on - 1:+.0%}"),
                *(f"{n:.0f}" for n in (found.late_starts, found.missed_breaks, found.overtime)),
            )

    header = ["Seed", "Plan", "Cost", "Change", "Knock-on minutes", "Change", "Late starts"]
    header += ["Missed breaks", "Overtime minutes"]
    table(header, (row for seed in range(options.seeds) for row in rows(seed)))
