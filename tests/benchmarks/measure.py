"""Runs the command line as a planner would, and measures it from outside."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

SCENARIOS = Path(__file__).parents[2] / "scenarios"


class RunError(Exception):
    """A run was refused or has crashed. It ends the benchmark, so that no table hides it."""


class Measurement(NamedTuple):
    plan: dict
    seconds: float
    megabytes: float
    faults: int | None  # by the referee, if one was given

    @property
    def total(self):
        return self.plan["cost"]["total"]

    @property
    def rate(self):
        """Steps a second, from the first plan on."""
        stats = self.plan["stats"]
        return stats["steps"] / (stats["seconds"] - stats["first_plan_seconds"])

    @property
    def is_clean(self):
        """Everything is covered, and no limit is exceeded."""
        return not self.faults and self.total == self.plan["cost"]["shifts"]


def solve(scenario, seconds, *arguments, seed=0, referee=None, python_path=None, command="solve"):
    """`scenario` is a path, or the name of one that comes with the project."""
    scenario = scenario if isinstance(scenario, Path) else SCENARIOS / f"{scenario}.json.gz"
    environment = dict(os.environ)
    if python_path:
        environment["PYTHONPATH"] = str(python_path.resolve())
    with tempfile.TemporaryDirectory() as folder:
        output, log = Path(folder, "plan.json"), Path(folder, "log")
        words = [sys.executable, "-m", "cpshift", command, scenario.resolve(), "-o", output]
        if command != "roster":
            words += ["--strategy", "lns"]
        words += ["--workers", 1, "--time-limit", seconds, "--seed", seed]
        began = time.monotonic()
        with log.open("w") as file:
            process = subprocess.Popen(
                [*map(str, words), *arguments],
                cwd=folder,
                env=environment,
                stdout=file,
                stderr=file,
            )
            _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.monotonic() - began
        result = json.loads(output.read_text()) if output.exists() else None
        require_success(scenario, os.waitstatus_to_exitcode(status), log.read_text(), result)
        faults = count_faults(referee, scenario, output) if referee else None
        return Measurement(result, elapsed, usage.ru_maxrss / 1024, faults)


def require_success(scenario, code, log, result):
    """A run may leave a result and still have failed, since it saves as it goes.

    A roster search that ends without a roster, and says so, is a measurement like any other.
    """
    has_no_roster = code == 1 and (result or {}).get("status") in ("infeasible", "unknown")
    if result is None or "Traceback" in log or (code and not has_no_roster):
        raise RunError(f"{scenario}: cpshift exited with {code}:\n{log}")


def count_faults(referee, scenario, plan):
    ended = subprocess.run(
        [sys.executable, referee, scenario, plan], capture_output=True, text=True
    )
    try:
        return json.loads(ended.stdout.splitlines()[-1])["faults"]
    except (LookupError, ValueError):
        raise RunError(f"{scenario}: the referee gave no verdict:\n{ended.stderr}") from None


def table(header, rows):
    """Prints Markdown, a row as soon as it is measured."""
    print("\n| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
