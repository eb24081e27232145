"""cpshift as a guest in a program that uses HiGHS or OR-Tools itself."""

import subprocess
import sys

import pytest

from cpshift.mip.loading import SolverError
from cpshift.mip.lp import Lp
from support.build import ROOT

DAY = ROOT / "scenarios" / "rigid-day.json.gz"
BOTH = """
lp = cpshift.mip.lp.Lp()
lp.add_row(2, 3, {lp.add_variable(1): 1})
assert lp.solve() and cpshift.mip.matching.best_matching({(0, 1): 1}) == {0: 1}
"""
HOST = """
import highspy
from cpshift.mip.lp import Lp

def host():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 3)
    highs.addVariable(1, 2, 1)
    assert highs.run() == highspy.HighsStatus.kOk

def guest():
    lp = Lp()
    lp.add_row(2, 3, {lp.add_variable(1): 1})
    assert lp.solve() and lp.value == 2

guest(), host(), guest(), host()
"""
# As when the other package has loaded its own HiGHS first, and this one does not fit that.
CLASH = """
import sys

package = sys.argv.pop(1)

class Clash:
    def find_spec(self, name, *_):
        if name.startswith(package):
            raise ImportError("undefined symbol: setLocalOptionValue")

sys.meta_path.insert(0, Clash())
from cpshift.cli.main import main
main()
"""


def python(*arguments):
    command = [sys.executable, "-c", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def solve_without(package, folder):
    return python(CLASH, package, "solve", DAY, "-o", folder / "plan.json", "--steps", 10)


def test_the_host_keeps_its_own_number_of_threads():
    ended = python(HOST)

    assert (ended.returncode, ended.stderr) == (0, "")


def test_a_clash_that_breaks_highspy_gets_a_message(tmp_path):
    ended = solve_without("highspy", tmp_path)

    assert ended.returncode == 1
    assert "error: the LP solver HiGHS cannot be loaded: undefined symbol" in ended.stderr
    assert "pip install --upgrade" in ended.stderr
    assert "Traceback" not in ended.stderr


def test_a_clash_that_breaks_or_tools_matters_only_where_that_is_used(tmp_path):
    assert solve_without("ortools", tmp_path).returncode == 0

    ended = python(CLASH, "ortools", "compare", DAY, *[tmp_path / "plan.json"] * 2)

    assert ended.returncode == 1
    assert "error: OR-Tools cannot be loaded: undefined symbol" in ended.stderr
    assert "pip install --upgrade" in ended.stderr
    assert "Traceback" not in ended.stderr


@pytest.mark.parametrize("order", [("lp", "matching"), ("matching", "lp")], ids="-".join)
def test_the_installed_solvers_share_a_process(order):
    ended = python("".join(f"import cpshift.mip.{name}\n" for name in order) + BOTH)

    assert (ended.returncode, ended.stderr) == (0, "")


def test_a_refused_option_is_an_error():
    with pytest.raises(SolverError, match="refused the option no_such_option = 1"):
        Lp()._highs.set_options({"no_such_option": 1})


def test_a_refused_call_is_an_error():
    lp = Lp()
    lp.add_variable(1, rows={7: 1})

    with pytest.raises(SolverError, match="refused the call addCols"):
        lp.solve()
