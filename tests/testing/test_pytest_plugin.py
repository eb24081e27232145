"""The fixture `cpshift_check`, as a site's tests use it."""

import json
import subprocess
import sys

import pytest

from cpshift import InputError
from support.build import data, task
from support.planted_faults import LongestTask

SITE_TESTS = """
import sys

from cpshift import ShiftRule

class Longest(ShiftRule):
    name = "longest"

    def check(self, shift):
        max(task.length for task in shift.tasks)

def test_the_scenario(cpshift_check):
    assert cpshift_check(scenario="site.json").examples == 3

def test_a_faulty_rule(cpshift_check):
    cpshift_check(Longest)
"""


def run_pytest(folder, *options):
    command = [sys.executable, "-m", "pytest", *options]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def test_a_site_sees_the_failure_and_the_remarks(tmp_path):
    loose = [{"rule": "max_travel", "minutes": 500}]
    (tmp_path / "site.json").write_text(json.dumps(data([task("a", "09:00", 30)], rules=loose)))
    (tmp_path / "test_site.py").write_text(SITE_TESTS)

    output = run_pytest(tmp_path, "--cpshift-examples", "3")

    assert "1 failed, 1 passed" in output
    assert "Remedy: allow for a shift without tasks" in output
    assert "rule max_travel was never broken" in output
    assert "runner.py" not in output
    assert not list(tmp_path.glob("failing*"))


def test_an_unrelated_run_loads_next_to_nothing(tmp_path):
    (tmp_path / "test_other.py").write_text(
        "import sys\n"
        "def test_modules():\n"
        "    print(*sorted(name for name in sys.modules if name.startswith('cpshift')))\n"
    )

    output = run_pytest(tmp_path, "-qs", "-W", "error")

    assert output.splitlines()[0] == "cpshift cpshift.pytest_plugin cpshift.version"


def test_what_is_no_rule_is_refused(cpshift_check):
    with pytest.raises(InputError, match="no rules to test"):
        cpshift_check()
    with pytest.raises(TypeError, match=r"'site\.json' is no rule"):
        cpshift_check(LongestTask, "site.json")
