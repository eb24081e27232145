"""Runs the command line as a user does, in a process of its own."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

COMMAND = [sys.executable, "-m", "cpshift"]
_LOADED = ["cpshift.cli.main", "cpshift.cli.solving", "cpshift.columns", "cpshift.report.page"]
_LOADED += ["cpshift.io.tables.books", "cpshift_rules", "networkx", "openpyxl", "xlsxwriter"]


def cpshift(*arguments, **options):
    """Where it can be, the process is forked from one that has done the slow imports."""
    arguments = list(map(str, arguments))
    if options.keys() - {"cwd"} or sys.platform != "linux":
        command = [*COMMAND, *arguments]
        return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_LOADED)
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("stdout", "stderr")]
        where = Path(options.get("cwd", ".")).resolve()
        process = context.Process(target=_run, args=(arguments, where, streams))
        process.start()
        process.join(120)
        process.kill()
        texts = (stream.read_text(encoding="utf-8") for stream in streams)
        return subprocess.CompletedProcess(arguments, process.exitcode, *texts)


def _run(arguments, where, streams):
    import cpshift
    from cpshift.cli.main import main

    for number, stream in enumerate(streams, 1):
        os.dup2(os.open(stream, os.O_WRONLY | os.O_CREAT), number)
    os.chdir(where)
    cpshift._LOADED_AT, sys.argv = time.monotonic(), ["cpshift", *arguments]
    main()
