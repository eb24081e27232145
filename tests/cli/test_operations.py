import json

import pytest
from typer.testing import CliRunner

from cpshift.cli.main import app
from cpshift.delays import robust
from cpshift.replanning import replanner
from support.command import cpshift

SCHEDULE = """flight,departure,seats,stand,delay
XY1,2013-07-08T10:00,50,A1,25
XY2,2013-07-08T10:50,50,A1,0
XY3,2013-07-08T15:00,50,A1,
"""


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("operations")
    (folder / "f.csv").write_text(SCHEDULE)
    for command in (
        "init --standards standards.xlsx",
        "tasks f.csv standards.xlsx -o s.json",
        "solve s.json -o p.json --steps 200 --strategy lns --robust --delays f.csv",
    ):
        assert cpshift(*command.split(), cwd=folder).returncode == 0
    return folder


def test_a_delayed_schedule_is_replanned_and_the_changes_are_listed(files):
    made = cpshift(*["tasks", "f.csv", "s.json", "-o", "late.json", "--delayed"], cwd=files)
    command = "replan late.json p.json -o new.json --pin-before 9:00 --steps 200"
    replanned = cpshift(*command.split(), cwd=files)

    assert "Cancelled (1):\n  XY3 at 2013-07-08 15:00" in made.stdout
    assert "XY1-0708-push" in replanned.stdout
    assert json.loads((files / "new.json").read_text())["unassigned"] == []


def test_replan_hands_on_what_robust_is_given(files, monkeypatch):
    given, replan = {}, replanner.replan

    def spy(*arguments, **options):
        given.update(options)
        return replan(*arguments, **options)

    monkeypatch.setattr(replanner, "replan", spy)
    monkeypatch.chdir(files)
    command = "replan s.json p.json -o x.json --steps 20 --robust --allowance 0.1 --delays f.csv"

    assert CliRunner().invoke(app, command.split()).exit_code == 0
    assert (given["robust"], given["allowance"], len(given["flights"])) == (True, 0.1, 3)


def test_the_robust_half_saves_drafts_and_leaves_the_first_half_s_options_alone(files, monkeypatch):
    given, make_robust = {}, robust.make_robust

    def spy(*arguments, **options):
        given.update(options)
        return make_robust(*arguments, **options)

    monkeypatch.setattr(robust, "make_robust", spy)
    monkeypatch.chdir(files)
    command = "solve s.json -o x.json --steps 20 --robust --gap 0.1 --strategy exact"

    result = CliRunner().invoke(app, command.split())

    assert (result.exit_code, "no effect" in result.output) == (0, False)
    assert callable(given["on_result"])


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("tasks f.csv s.json -o f.csv", "f.csv: is an input"),
        ("simulate s.json p.json none.csv", "none.csv: cannot be read"),
        ("replan s.json p.json -o x.json --pin-before noon", "--pin-before: is 'noon'"),
        ("replan s.json p.json -o x.json --delays f.csv", "go with --robust"),
        ("replan s.json p.json -o f.csv --robust --delays f.csv", "f.csv: is an input"),
        ("solve s.json -o x.json --allowance 0.1", "go with --robust"),
        ("improve s.json p.json -o x.json --robust --allowance 2", "allowance: is 2"),
    ],
)
def test_bad_arguments(files, command, expected):
    failed = cpshift(*command.split(), cwd=files)

    assert (failed.returncode, expected in failed.stderr) == (2, True)
