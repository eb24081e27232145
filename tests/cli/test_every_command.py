"""What holds for each command alike."""

import json
import subprocess
import sys

import pytest

from cpshift import (
    improve,
    make_roster,
    save_plan,
    save_roster,
    save_scenario,
)
from support.build import do, plan, scenario, shift, shift_type, task
from support.command import cpshift
from support.rosters import hourly, named

# It adds a line to a file whenever it is executed.
COUNTING = """
import cpshift

with open("executions", "a") as file:
    print("executed", file=file)

class Lenient(cpshift.ShiftRule):
    name = "lenient"

    def check(self, shift):
        return ()

@cpshift.hookimpl
def cpshift_rules():
    return [Lenient]
"""
SEARCH = "--steps 5 --workers 1"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The shift type ends before task `night`, and before the last hour of the curve."""
    folder = tmp_path_factory.mktemp("commands")
    tasks = [task("a", "09:00", 30, attributes={"flight": "XY1"}), task("night", "23:00", 10)]
    work = named("A", 1, [shift_type()], tasks=tasks)
    planned = improve(work, plan(shift("S1", do("a", "09:00", 30))), steps=0)
    curves = scenario(demand=hourly(1, desk=[(8, 17, 1)]), design={"max_shift_types": 2})
    save_scenario(work, folder / "s.json")
    save_scenario(curves, folder / "curves.json")
    save_plan(planned, folder / "p.json")
    save_roster(make_roster(work, plan=planned, steps=5), folder / "r.json")
    (folder / "f.csv").write_text(
        "flight,departure,seats,stand,delay\nXY1,2013-07-08T09:30,50,A1,5\n"
    )
    (folder / "v.json").write_text(json.dumps({"add": {"shift_types": [shift_type("k")]}}))
    (folder / "counting.py").write_text(COUNTING)
    assert cpshift("init", "--standards", "standards.json", cwd=folder).returncode == 0
    return folder


@pytest.mark.parametrize(
    "command",
    [
        f"solve s.json -o o.json --report o.html --robust {SEARCH}",
        f"improve s.json p.json -o o.json {SEARCH}",
        f"replan s.json p.json -o o.json {SEARCH}",
        f"level s.json -o o.json --report o.html {SEARCH}",
        f"design curves.json -o o.json --sweep {SEARCH}",
        f"roster s.json --plan p.json -o o.json --report o.html --calendars o {SEARCH}",
        f"what-if s.json v.json -o trials {SEARCH}",
        "simulate s.json p.json f.csv --report o.html",
        "tasks f.csv standards.json -o o.json",
        "calendars s.json r.json --plan p.json -o o",
        "check s.json p.json",
        "report s.json r.json --plan p.json -o o.html",
        "explain s.json p.json --task a",
        "compare s.json p.json p.json",
        "convert s.json o.xlsx",
        "init new.json",
        "schema",
        "plugins",
        "rules list",
        "rules show lenient",
    ],
    ids=lambda command: command.split()[0],
)
def test_a_plugin_file_is_executed_once(folder, command):
    (folder / "executions").unlink(missing_ok=True)

    ended = cpshift(*command.split(), "--plugin", "counting.py", cwd=folder)

    assert ended.returncode == 0, ended.stderr
    assert (folder / "executions").read_text() == "executed\n"


@pytest.mark.parametrize(
    ("command", "line", "expected"),
    [
        (f"solve s.json -o o.json {SEARCH}", 0, "Uncovered work 10 minutes in 1 seat"),
        (f"improve s.json p.json -o o.json {SEARCH}", 0, "20000 is penalties. Its uncovered work"),
        (f"replan s.json p.json -o o.json {SEARCH}", 0, "Uncovered work 10 minutes in 1 seat"),
        (f"level s.json -o o.json {SEARCH}", 0, "Uncovered work none"),
        (f"design curves.json -o o.json --sweep {SEARCH}", 0, "work 11.12% of the demand"),
        (f"roster s.json --plan p.json -o o.json {SEARCH}", 0, "Uncovered work 1 gap in the plan"),
        (f"what-if s.json v.json {SEARCH}", 1, "base 10 minutes in 1 seat 80 20000 20080"),
        ("simulate s.json p.json f.csv", 0, "Uncovered work 10 minutes in 1 seat"),
        ("check s.json p.json", 0, "The plan is valid. It leaves work uncovered."),
        ("check s.json r.json --plan p.json", 0, "The roster is valid. It leaves work uncovered."),
        ("compare s.json p.json p.json", 1, "Uncovered minutes 10 10"),
    ],
    ids=lambda value: str(value).split()[0],
)
def test_a_summary_leads_with_whether_the_work_is_covered(folder, command, line, expected):
    said = cpshift(*command.split(), cwd=folder).stdout

    assert expected in " ".join(said.splitlines()[line].split())
    assert [claim for claim in ("optimal", "all met") if claim in said] == []


@pytest.mark.parametrize(
    "command",
    [
        "solve s.json -o x.json --report x.pdf",
        "solve s.json -o x.docx",
        "solve s.json -o x.csv.gz",
        "roster s.json --plan p.json -o x.ics",
        "roster s.json --plan p.json -o x.json --calendars x.ics",
        "calendars s.json r.json --plan p.json -o x.ics",
        "level s.json -o x.png",
        "what-if s.json v.json -o x.xlsx",
        "simulate s.json p.json f.csv --report x.pdf",
        "report s.json p.json -o x.pdf",
        "tasks f.csv standards.json -o x.zip",
        "convert p.json x.htm",
        "init x.docx",
        "rules test s.json -o x.png",
    ],
)
def test_a_name_that_promises_another_format_is_refused_before_any_work(folder, command):
    ended = cpshift(*command.split(), cwd=folder)

    assert (ended.returncode, ended.stdout, list(folder.glob("x.*"))) == (2, "", [])
    assert ended.stderr.startswith("error: x.")


def test_help_loads_neither_the_solver_nor_the_data_model():
    code = "import sys, cpshift.cli.main; print(*sys.modules)"

    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout

    assert "typer" in loaded.split()
    assert {"numpy", "pydantic", "pluggy", "jinja2"}.isdisjoint(loaded.split())
