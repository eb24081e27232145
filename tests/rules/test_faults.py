"""What a faulty rule, or a faulty use of one, looks like from the command line."""

import json
import subprocess
import sys

import pytest

from support.build import ROOT, data, task
from support.command import cpshift

TASKS = [task(f"t{n}", f"{9 + n // 2:02}:00", 30, attributes={"load": 1}) for n in range(10)]
PLUGIN = """
from cpshift import PlanRule, ShiftRule, hookimpl

class Mine({base}):
    name = "{name}"
    limit: int = 1

    def check(self, shift):
        {body}

@hookimpl
def cpshift_rules():
    return [Mine]
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(
        *arguments, rules=({"rule": "mine"},), body="pass", name="mine", base="ShiftRule", **more
    ):
        (tmp_path / "s.json").write_text(json.dumps(data(TASKS, rules=rules, **more)))
        (tmp_path / "site.py").write_text(PLUGIN.format(body=body, name=name, base=base))
        arguments = arguments or (
            "solve",
            "s.json",
            "-o",
            "p.json",
            "--steps",
            300,
            "--strategy",
            "lns",
        )
        result = cpshift(*arguments, "--plugin", "site.py")
        assert "Traceback" not in result.stderr
        return result

    return run


def test_every_bad_use_is_listed_with_the_scenario_s_other_problems(run):
    rules = [
        {"rule": "max_totl"},
        {"rule": "mine", "limit": "many", "wieght": 2},
        {"rule": "max_travel"},
    ]

    result = run(rules=rules, team_size=0)

    assert result.returncode == 2
    assert [line.removeprefix("error: s.json: ") for line in result.stderr.splitlines()] == [
        "team_size: is 0; give at least 1",
        "rules[0].rule: 'max_totl' is unknown; did you mean 'max_total'? (a site's own rule needs"
        " its plugin installed, or given with --plugin)",
        'rules[1] (mine, from plugin site.py): limit: is "many"; give a whole number',
        "rules[1] (mine, from plugin site.py): wieght: unknown key; did you mean 'weight'?",
        "rules[2] (max_travel, from plugin cpshift_rules): minutes: is missing; add it",
    ]


def test_parameters_are_checked_against_the_scenario(run):
    result = run(rules=[{"rule": "canteen_breaks", "location": "mess", "shift_types": ["dya"]}])

    assert "shift_types[0]: 'dya' is not a shift type; did you mean 'day'?" in result.stderr
    assert "location: 'mess' is not in travel.locations" in result.stderr


def test_a_scenario_cannot_import_code(run, tmp_path):
    (tmp_path / "evil.py").write_text("open('imported', 'w')")

    result = run(rules=[{"rule": name} for name in ("evil", "evil.Rule", "evil:Rule", "evil.py")])

    assert result.returncode == 2
    assert not (tmp_path / "imported").exists()


@pytest.mark.parametrize(
    ("fault", "expected"),
    [
        (
            {"name": "max_total"},
            "the name 'max_total' in cpshift_rules is taken by plugin cpshift_rules",
        ),
        ({"body": "yield 'bad'"}, "rule mine failed on shift #"),
        ({"body": "yield self.violation('bad', -1)"}, "the amount is -1"),
        ({"body": "shift.tasks[0].attributes['load'] = 2"}, "TypeError"),
        (
            {"body": "shift.tasks", "base": "PlanRule"},
            "rule mine failed on the plan: AttributeError",
        ),
    ],
)
def test_a_faulty_rule_names_its_plugin(run, fault, expected):
    result = run(**fault)

    assert result.returncode == 2
    assert result.stderr.splitlines()[-1].startswith("error: plugin site.py: ")
    assert expected in result.stderr


def test_a_rule_that_raises_names_the_shift_and_the_best_plan_is_kept(run, tmp_path):
    result = run(body="1 / (len(shift.tasks) != 2 or shift.tasks[0].id != 't4')")

    assert result.returncode == 2
    assert "day on 2013-07-08: task t4 11:00-11:30, task t" in result.stderr
    assert "ZeroDivisionError: division by zero (site.py, line 9)" in result.stderr
    assert json.loads((tmp_path / "p.json").read_text())["cost"]["total"] == 160
    assert run("check", "s.json", "p.json").returncode == 0


def test_a_half_built_plan_replaces_no_file(run, tmp_path):
    (tmp_path / "p.json").write_text("precious")

    run(body="1 / (len(shift.tasks) != 3)")

    assert (tmp_path / "p.json").read_text() == "precious"
    assert len(json.loads((tmp_path / "unfinished-p.json").read_text())["unassigned"]) == 6


def test_workers_load_the_rule_too(run, tmp_path):
    body = "return [self.violation('many')] * (len(shift.tasks) > 2)"

    run(
        "solve",
        "s.json",
        "-o",
        "p.json",
        "--steps",
        200,
        "--workers",
        2,
        "--strategy",
        "lns",
        body=body,
    )

    plan = json.loads((tmp_path / "p.json").read_text())
    assert (len(plan["shifts"]), plan["stats"]["steps"]) == (5, 400)


def test_rules_list_and_show(run):
    assert "mine" in run("rules", "list").stdout
    assert "limit: whole number, default 1" in run("rules", "show", "mine").stdout
    assert "did you mean 'recovery'" in run("rules", "show", "recover").stderr


def test_rules_test_fails_with_a_file_that_shows_it(run, tmp_path):
    result = run("rules", "test", "s.json", body="1 / (len(shift.tasks) != 2)")

    assert result.returncode == 1
    assert "saved as failing-scenario.json" in result.stdout
    assert len(json.loads((tmp_path / "failing-scenario.json").read_text())["tasks"]) <= 3


def test_a_new_plugin_s_tests_pass_at_once_and_it_is_not_overwritten(tmp_path):
    assert cpshift("new-plugin", "newark-rules", cwd=tmp_path).returncode == 0

    tests = subprocess.run(
        [sys.executable, "-m", "pytest"], cwd=tmp_path / "newark-rules", capture_output=True
    )

    assert b"3 passed" in tests.stdout
    assert "is not empty" in cpshift("new-plugin", "newark-rules", cwd=tmp_path).stderr
    assert [cpshift("new-plugin", name, cwd=tmp_path).returncode for name in ("../up", "json")] == [
        2,
        2,
    ]


def test_the_example_site_has_all_that_new_plugin_writes(tmp_path):
    cpshift("new-plugin", "example_site", cwd=tmp_path)

    written = [path for path in tmp_path.rglob("*") if path.is_file()]

    assert len(written) == 4
    for path in written:  # the example adds the lines for its feature
        lines = iter((ROOT / "rules" / path.relative_to(tmp_path)).read_text().splitlines())
        assert all(line in lines for line in path.read_text().splitlines())
