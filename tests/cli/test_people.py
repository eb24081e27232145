"""The commands that take a plan with people."""

import json

import pytest
from typer.testing import CliRunner

from cpshift.cli.main import app
from support.build import data, do, shift, shift_type, task

TASKS = [
    task("XY1-0708-fuel", "09:00", 60, qualifications=["fuel"]),
    task("XY2-0708-load", "10:00", 60),
]
STAFF = [{"id": "P1", "name": "Ann", "skills": ["fuel"], "wage": 1}, {"id": "P2", "skills": []}]
BOTH = do("XY1-0708-fuel", "09:00", 60), do("XY2-0708-load", "10:00", 60)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "s": data(TASKS, staff=STAFF),
        "one": {"shifts": [shift("S1", *BOTH, person="P1")]},
        "two": {"shifts": [shift("S1", BOTH[0], person="P1"), shift("S2", BOTH[1], person="P2")]},
        "plain": {"shifts": [shift("S1", *BOTH)]},
    }
    for name, content in files.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(content))

    def invoke(line):
        ended = CliRunner().invoke(app, line.split())
        assert ended.exit_code == 0, ended.output
        return " ".join(ended.stdout.split())

    return invoke


def test_compare_lists_the_changes_by_person(run):
    printed = run("compare s.json one.json two.json")

    assert "P1 Ann Mon 2013-07-08 day 08:00-16:00 -> same hours, 1 task removed" in printed
    assert "P2 Mon 2013-07-08 off -> day 08:00-16:00" in printed


def test_compare_says_that_only_one_plan_has_wages(run):
    assert "Only one of the plans has people" in run("compare s.json one.json plain.json")


def test_explain_prices_an_alternative_with_its_person(run):
    printed = run("explain s.json one.json --task XY2-0708-load")

    assert "on shift S1 (day), worked by P1" in printed
    assert "a new shift cost +80 from 10:00, as type day, worked by P2" in printed


def test_a_robust_plan_keeps_its_people_and_may_call_on_more(run, tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(data(TASKS, [shift_type(cost=0)], staff=STAFF)))

    run("improve s.json one.json -o out.json --robust --steps 300")

    shifts = json.loads((tmp_path / "out.json").read_text())["shifts"]
    assert sorted(one["person"] for one in shifts) == ["P1", "P2"]
