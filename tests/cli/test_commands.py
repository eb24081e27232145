import json
import os
import subprocess
import sys

import pytest

from support.build import data, do, shift, task
from support.command import COMMAND, cpshift


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tasks = [task("a", "09:00", 30), task("b", "09:10", 30), task("night", "23:00", 10)]
    (tmp_path / "s.json").write_text(json.dumps(data(tasks)))
    clash = {"shifts": [shift("mine", do("a", "09:00", 30), do("b", "09:10", 30))]}
    (tmp_path / "clash.json").write_text(json.dumps(clash))
    return tmp_path


def test_solve_writes_a_plan_that_check_passes(folder):
    solved = cpshift("solve", "s.json", "-o", "p.json")
    checked = cpshift("check", "s.json", "p.json")

    assert (solved.returncode, checked.returncode) == (0, 0)
    assert json.loads((folder / "p.json").read_text())["cost"]["total"] == 160 + 10 * 2000
    assert "Total cost              20160" in solved.stdout
    assert "task night, seat 1, 10 minutes: no shift could ever do this" in solved.stdout
    assert "best 20160, 2 shifts" in solved.stderr
    assert "\x1b" not in solved.stderr
    assert checked.stdout.startswith("The plan is valid.")


def test_check_names_the_shift_and_the_task(folder):
    checked = cpshift("check", "s.json", "clash.json")

    assert checked.returncode == 1
    assert (
        "shift mine, task b: starts at 2013-07-08T09:10, but after the end of task a"
        in checked.stdout
    )


def test_improve_says_what_was_wrong_and_may_overwrite_its_start(folder):
    improved = cpshift("improve", "s.json", "clash.json", "-o", "clash.json")

    assert improved.returncode == 0
    assert "shift mine, task b:" in improved.stdout
    assert cpshift("check", "s.json", "clash.json").returncode == 0


def test_bad_input_lists_every_problem_and_leaves_the_output(folder):
    (folder / "s.json").write_text(json.dumps(data([task("a", "09:00", 0)] * 2, nme="x")))
    (folder / "p.json").write_text("precious")

    failed = cpshift("improve", "s.json", "none.json", "-o", "p.json")

    assert failed.returncode == 2
    assert [line.split(": ")[1] for line in failed.stderr.splitlines()] == ["s.json"] * 4 + [
        "none.json"
    ]
    assert (folder / "p.json").read_text() == "precious"


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["-o", "no/such/p.json"], "cannot be written"),
        (["-o", "p.json", "--report", "."], "is a folder"),
        (["-o", "p.xls"], "cannot write .xls"),
        (["-o", "s.json"], "is an input, and would be lost"),
        (["-o", "p.json", "--strategy", "lsn"], "did you mean 'lns'?"),
        (["-o", "p.json", "--time-limit", "nan"], "time limit: is nan"),
        (["-o", "p.json", "--plugin", "none.py"], "plugin none.py: there is no such file"),
    ],
)
def test_bad_arguments(folder, arguments, expected):
    failed = cpshift("solve", "s.json", *arguments)

    assert failed.returncode == 2
    assert expected in failed.stderr
    assert "Traceback" not in failed.stderr


def test_version_and_plugins():
    assert cpshift("--version").stdout.startswith("cpshift 0.")
    listed = cpshift("plugins").stdout
    assert all(f"  {name} " in listed for name in ["breaks", "teams", "string", "annealing", "lns"])


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bar(folder):
    ours, theirs = os.openpty()
    command = [*COMMAND, "solve", "s.json", "-o", "p.json"]
    environment = os.environ | {"TERM": "xterm", "PYTHONUTF8": "1"}

    subprocess.run(command, stdout=subprocess.PIPE, stderr=theirs, env=environment, timeout=60)

    shown = os.read(ours, 100_000).decode(errors="replace")
    assert "━" in shown
    assert "best 20160" in shown


@pytest.mark.parametrize("form", ["example.xlsx", "example"])
def test_from_the_example_to_a_report(tmp_path, form):
    def run(*arguments):
        result = cpshift(*arguments, cwd=tmp_path)
        assert (result.returncode, "warning" in result.stderr) == (0, False), result.stderr
        return result.stdout

    run("init", form)
    solved = run("solve", form, "-o", f"plan-{form}", "--report", "page.html", "--steps", 200)

    assert "Uncovered work          none" in solved
    assert "no plan costs less than" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert cpshift("init", form, cwd=tmp_path).returncode == 2


def test_no_output_replaces_an_input(tmp_path):
    cpshift("init", "folder", cwd=tmp_path)
    before = (tmp_path / "folder" / "tasks.csv").read_bytes()

    for outputs in (["-o", "folder/tasks.csv"], ["-o", "p.json", "--report", "p.json"]):
        result = cpshift("solve", "folder", *outputs, cwd=tmp_path)
        assert (result.returncode, "would be lost" in result.stderr) == (2, True)
    assert (tmp_path / "folder" / "tasks.csv").read_bytes() == before
