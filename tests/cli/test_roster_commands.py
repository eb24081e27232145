import json

import pytest

from cpshift import save_roster, save_scenario
from support.build import shift_type, task
from support.command import cpshift
from support.rosters import cyclic, lines, named


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_an_impossible_roster_is_written_with_its_reasons(tmp_path):
    terms = {"weeks": [1, 1], "shifts_needed": {"E": [2] * 7}}
    save_scenario(cyclic(roster=terms), "s.json")

    result = cpshift("roster", "s.json", "-o", "r.json")

    assert result.returncode == 1
    assert "these cannot all hold: weeks 1; shifts_needed of E" in result.stdout
    written = json.loads((tmp_path / "r.json").read_text())
    assert (written["status"], written["lines"]) == ("infeasible", [])


def test_a_roster_of_a_plan_is_checked_with_that_plan():
    save_scenario(named("AB", 1, [shift_type()], tasks=[task("t", "09:00", 30)]), "s.json")
    cpshift("solve", "s.json", "-o", "p.json")

    made = cpshift("roster", "s.json", "--plan", "p.json", "-o", "r.xlsx")
    alone = cpshift("check", "s.json", "r.xlsx")

    assert (made.returncode, alone.returncode) == (0, 2)
    assert "give that with --plan" in alone.stderr
    assert "all met" in cpshift("check", "s.json", "r.xlsx", "--plan", "p.json").stdout
    assert "would be lost" in cpshift("roster", "s.json", "--plan", "p.json", "-o", "p.json").stderr


def test_check_names_the_person_and_the_day():
    save_scenario(named(rules=[{"rule": "daily_rest"}]), "s.json")
    save_roster(lines("- L E - - - -"), "r.json")

    result = cpshift("check", "s.json", "r.json")

    assert result.returncode == 1
    assert "A, 2013-07-10: rule daily_rest: rests for 480 minutes, below 660" in result.stdout
    assert "it is a roster" in cpshift("explain", "s.json", "r.json", "--task", "a").stderr


def test_a_run_without_a_roster_leaves_the_earlier_one(tmp_path):
    save_scenario(cyclic(roster={"weeks": [1, 1], "shifts_needed": {"E": [2] * 7}}), "s.json")
    (tmp_path / "r.json").write_text("precious")

    result = cpshift("roster", "s.json", "-o", "r.json")

    assert (result.returncode, (tmp_path / "r.json").read_text()) == (1, "precious")
    assert result.stdout.startswith("No roster is possible:")
    assert result.stdout.endswith("r.json is left as it was\n")


def test_the_strategy_names_a_rosterer():
    save_scenario(named(), "s.json")

    made = cpshift("roster", "s.json", "-o", "r.json", "--strategy", "anneal", "--steps", 5)
    refused = cpshift("roster", "s.json", "-o", "r.json", "--strategy", "aneal")

    assert (made.returncode, refused.returncode) == (0, 2)
    assert "did you mean 'anneal'?" in refused.stderr
