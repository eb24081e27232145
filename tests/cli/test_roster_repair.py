"""What `replan`, `improve` and `compare` refuse beside a roster. The docs run what they do."""

import pytest

import cpshift
from support.build import plan
from support.command import cpshift as run
from support.rosters import lines, named


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("replan s.json r.json -o o.json --pin-shift S1", "--pin-shift is for a plan"),
        ("replan s.json r.json -o o.json --absent A", "list the person in the scenario's absences"),
        ("improve s.json r.json -o o.json --robust", "--robust is for a plan"),
        ("compare s.json r.json p.json", "p.json"),
    ],
)
def test_what_is_for_plans_is_refused(tmp_path, command, message):
    cpshift.save_scenario(named(days=1), tmp_path / "s.json")
    cpshift.save_roster(lines("E"), tmp_path / "r.json")
    cpshift.save_plan(plan(), tmp_path / "p.json")

    result = run(*command.split(), cwd=tmp_path)

    assert (result.returncode, message in result.stderr) == (2, True)
    assert not (tmp_path / "o.json").exists()
