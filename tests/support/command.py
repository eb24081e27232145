"""Runs the command line as a user does, in a process of its own."""

import subprocess
import sys

COMMAND = [sys.executable, "-m", "cpshift"]


def cpshift(*arguments, **options):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)
