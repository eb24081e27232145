import json

import pytest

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


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("tasks f.csv s.json -o f.csv", "f.csv: is an input"),
        ("simulate s.json p.json none.csv", "none.csv: cannot be read"),
        ("replan s.json p.json -o x.json --pin-before noon", "--pin-before: is 'noon'"),
        ("solve s.json -o x.json --allowance 0.1", "go with --robust"),
        ("improve s.json p.json -o x.json --robust --allowance 2", "allowance: is 2"),
    ],
)
def test_bad_arguments(files, command, expected):
    failed = cpshift(*command.split(), cwd=files)

    assert (failed.returncode, expected in failed.stderr) == (2, True)
