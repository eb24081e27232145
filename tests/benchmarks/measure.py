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
    environment = os.environ | ({"PYTHONPATH": str(python_path.resolve())} if python_path else {})
    with tempfile.TemporaryDirectory() as folder:
        output, log = Path(folder, "plan.json"), Path(folder, "log")
        command = [sys.executable, "-m", "cpshift", command, scenario.resolve(), "-o", output]
        command += [] if "roster" in command else ["--strategy", "lns"]
        command += ["--workers", 1, "--time-limit", seconds, "--seed", seed]
        began = time.monotonic()
        with log.open("w") as file:
            process = subprocess.Popen(
                [*map(str, command), *arguments],
                cwd=folder,
                env=environment,
                stdout=file,
                stderr=file,
            )
            _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.monotonic() - began
        if status and not output.exists():
            sys.exit(f"{scenario} failed:\n{log.read_text()}")
        faults = None
        if referee:
            verdict = subprocess.run(
                [sys.executable, referee, scenario, output], capture_output=True
            )
            faults = json.loads(verdict.stdout.splitlines()[-1])["faults"]
        return Measurement(json.loads(output.read_text()), elapsed, usage.ru_maxrss / 1024, faults)


def table(header, rows):
    """Prints Markdown, a row as soon as it is measured."""
    print("\n| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
