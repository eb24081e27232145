"""Real processes: started, waited for, and looked for afterwards."""

import json
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil

from support.command import COMMAND


def wait_for(condition, seconds=90):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.03)
    return found


@contextmanager
def running(*arguments, command=COMMAND, **options):
    """In a process group of its own, as under a shell."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    process = psutil.Popen(
        [*command, *map(str, arguments)], start_new_session=True, **streams | options
    )
    try:
        yield process
    finally:
        with suppress(psutil.Error):
            for one in [*process.children(recursive=True), process]:
                one.kill()
        process.communicate()


def workers_of(process):
    with suppress(psutil.Error):
        return [child for child in process.children() if "spawn_main" in " ".join(child.cmdline())]
    return []


def are_gone(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE
        return False

    return not any(map(is_alive, processes))


def saved(path):
    """A file that is there is always whole."""
    return json.loads(path.read_text()) if path.exists() else None
