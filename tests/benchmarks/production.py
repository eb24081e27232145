"""How soon a run ends, and how it grows with the work and with the workers."""

import gzip
import json
import signal
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path
from statistics import mean

from demand_level import four_weeks
from measure import SCENARIOS, solve, table
from rosters import large_month, ramp_week

HUB = SCENARIOS / "hub-week.json.gz"
SITE_RULES = Path(__file__).with_name("site_rules.py").resolve()


def read(name):
    return json.loads(gzip.decompress((SCENARIOS / f"{name}.json.gz").read_bytes()))


def tenfold(minutes):
    """Ten copies of hub-week's tasks, each so many minutes after the one before."""
    data = read("hub-week")

    def copy(task, number):
        later = timedelta(minutes=number * minutes)
        times = {
            key: (datetime.fromisoformat(task[key]) + later).isoformat(timespec="minutes")
            for key in task.keys() & {"start", "latest_start"}
        }
        return task | times | {"id": f"{task['id']}-{number}"}

    tasks = [copy(task, number) for number in range(10) for task in data["tasks"]]
    return data | {"tasks": tasks, "days": 7 + 9 * minutes // 1440}


def with_nights():
    """hub-week with a night shift, which joins its days into one part."""
    data = read("hub-week")
    data["shift_types"].append({"id": "night", "start": "22:00", "length": 480, "cost": 95})
    return data


def saved(data, folder):
    if isinstance(data, Path):
        return data
    Path(folder, "scenario.json").write_text(json.dumps(data))
    return Path(folder, "scenario.json")


def scale(options):
    """Run it alone: a child's peak memory counts from this process's at its start."""

    def rows(folder):
        base = None
        for name, minutes in [("hub-week", 0), ("70 days", 7 * 1440), ("denser", 1)]:
            file = saved(tenfold(minutes), folder) if minutes else HUB
            runs = [solve(file, 1000, "--steps", "0") for _ in range(3)]
            figures = (
                min(run.plan["stats"]["first_plan_seconds"] for run in runs),
                min(run.seconds for run in runs),
                runs[0].megabytes,
            )
            base = base or figures
            cells = [
                f"{ours:.1f} ({ours / one:.1f} times)"
                for ours, one in zip(figures, base, strict=True)
            ]
            yield name, runs[0].total, "yes" if runs[0].is_clean else "NO", *cells

    header = ["Scenario", "Cost", "Covered", "First plan (s)", "Whole command (s)", "Peak MB"]
    with tempfile.TemporaryDirectory() as folder:
        table(header, rows(folder))


def speed_up(options):
    """Cooling follows the time limit, so each limit is a run of its own."""

    def row(name, data, folder):
        file, runs = saved(data, folder), [(1, 80), (2, 50), (2, 40)]
        totals = [
            [
                solve(
                    file, seconds, "--strategy", "auto", "--workers", str(workers), seed=seed
                ).total
                for workers, seconds in runs
            ]
            for seed in range(options.seeds)
        ]
        return name, *(f"{mean(column):.0f}" for column in zip(*totals, strict=True))

    with tempfile.TemporaryDirectory() as folder:
        cases = ("hub-week", HUB), ("with a night shift", with_nights())
        header = ["Scenario", "One worker, 80 s", "Two, 50 s", "Two, 40 s"]
        table(header, (row(*case, folder) for case in cases))


def interruptions(options):
    def slow(seconds):
        return read("ramp-day") | {"rules": [{"rule": "slow", "seconds": seconds}]}

    def ended(command, file, folder, limit, signal_at=None):
        arguments = [command, file, "-o", "out.json", "--plugin", SITE_RULES, "--time-limit", limit]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        began = time.monotonic()
        process = subprocess.Popen(
            [sys.executable, "-m", "cpshift", *map(str, arguments)], cwd=folder, **quiet
        )
        if signal_at:
            time.sleep(signal_at)
            process.send_signal(signal.SIGINT)
        process.wait()
        seconds, output = time.monotonic() - began - (signal_at or 0), Path(folder, "out.json")
        is_written = output.exists()
        output.unlink(missing_ok=True)
        return f"{seconds:.1f}" + ("" if is_written else ", no result")

    def row(name, command, data):
        with tempfile.TemporaryDirectory() as folder:
            file = saved(data, folder)
            return name, ended(command, file, folder, 15), ended(command, file, folder, 100, 12)

    cases = [
        ("`solve`, hub-week", "solve", HUB),
        ("`solve`, mixed-week", "solve", SCENARIOS / "mixed-week.json.gz"),
        ("`solve`, a rule that takes 2 ms", "solve", slow(0.002)),
        ("`solve`, a rule that takes 100 ms", "solve", slow(0.1)),
        ("`level`, hub-week", "level", HUB),
        ("`design`, four weeks", "design", four_weeks()),
        ("`roster`, cyclic", "roster", ramp_week(weekend_off_every=3)),
        ("`roster`, the large month", "roster", large_month()),
    ]
    table(
        ["Command", "Seconds, with a limit of 15", "Seconds after Ctrl-C"], (row(*c) for c in cases)
    )
