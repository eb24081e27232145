"""Nothing is lost, whatever happens to a run. The seconds that it takes are for the benchmarks."""

import os
import signal
import sys

import pytest

import cpshift
from support import command
from support.build import ROOT, data, task
from support.processes import are_gone, running, saved, wait_for, workers_of

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
SERVICE = ROOT / "scenarios" / "service-day.json.gz"
FOR_EVER = ("--time-limit", 1000)
# It takes so many seconds over each shift, once there is a file called `slow`.
SLOW = """
import os, pathlib, time
import cpshift

class Slow(cpshift.ShiftRule):
    name = "slow"
    seconds: float

    def check(self, shift):
        [task.id for task in shift.tasks]  # else one verdict would serve for all shifts of a type
        if os.path.exists("slow"):
            pathlib.Path("stuck").touch()
            time.sleep(self.seconds)
        return ()

@cpshift.hookimpl
def cpshift_rules():
    return [Slow]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def is_valid(path, scenario=SERVICE):
    return cpshift.check_plan(cpshift.load_scenario(scenario), cpshift.load_plan(path)).valid


def with_slow_rule(folder, seconds):
    (folder / "slow.py").write_text(SLOW)
    rules = {"rules": [{"rule": "slow", "seconds": seconds}]}
    scenario = cpshift.parse_scenario(cpshift.load_scenario(SERVICE).model_dump() | rules)
    cpshift.save_scenario(scenario, "s.json")
    return "solve", "s.json", "-o", "p.json", "--plugin", "slow.py"


def test_after_a_kill_no_worker_is_left_and_improve_resumes(folder):
    with running("solve", SERVICE, "-o", "p.json", "--workers", 2, *FOR_EVER) as process:
        first = wait_for(lambda: saved(folder / "p.json"))["cost"]["total"]
        wait_for(lambda: saved(folder / "p.json")["cost"]["total"] < first)
        children = process.children()
        process.kill()
        wait_for(lambda: are_gone(children))

    kept = saved(folder / "p.json")["cost"]["total"]
    resumed = command.cpshift("improve", SERVICE, "p.json", "-o", "p.json", "--steps", 10)

    assert children
    assert f"Starting from a valid plan that costs {kept}" in resumed.stdout
    assert saved(folder / "p.json")["cost"]["total"] <= kept


def _curves():
    scenario = cpshift.load_scenario(ROOT / "scenarios" / "ramp-day.json.gz")
    curves = cpshift.level(scenario, steps=0).scenario.model_dump()
    staff = [{"id": f"P{n}"} for n in range(70)]
    return curves | {"design": {"max_shift_types": 7}, "staff": staff, "roster": {"wage": 1.001}}


@pytest.mark.parametrize(
    ("name", "number"),
    [
        ("solve", signal.SIGINT),
        ("replan", signal.SIGTERM),
        ("design", signal.SIGINT),
        ("roster", signal.SIGTERM),
    ],
)
def test_a_signal_ends_a_command_with_a_valid_result_and_no_process(folder, name, number):
    scenario, more = SERVICE, []
    if name == "replan":
        cpshift.save_plan(cpshift.solve(cpshift.load_scenario(SERVICE), steps=0), "old.json")
        more = ["old.json", "--change-cost", 0]
    elif name != "solve":
        cpshift.save_scenario(cpshift.parse_scenario(_curves()), scenario := "s.json")
    with running(name, scenario, *more, "-o", "p.json", "--workers", 2, *FOR_EVER) as process:
        wait_for(lambda: saved(folder / "p.json"))
        children = process.children()
        os.killpg(process.pid, number)
        said, complaints = process.communicate(timeout=60)
        wait_for(lambda: are_gone(children))

    assert (process.returncode, "Traceback" in complaints) == (128 + number, False)
    assert "p.json" in said
    assert command.cpshift("check", scenario, "p.json").returncode == 0


def test_a_signal_ends_levelling_with_its_curves(folder):
    with running("level", SERVICE, "-o", "l.json", *FOR_EVER) as process:
        process.stderr.readline()
        process.terminate()
        process.communicate(timeout=60)

    assert process.returncode == 143
    assert cpshift.load_scenario("l.json").demand.curves


def test_a_worker_that_dies_costs_only_its_own_progress():
    arguments = "-o", "p.json", "--workers", 2, "--steps", 3000, "--strategy", "lns"
    with running("solve", SERVICE, *arguments) as process:
        wait_for(lambda: workers_of(process))[0].kill()
        complaints = process.communicate(timeout=90)[1]

    alone = cpshift.solve(cpshift.load_scenario(SERVICE), steps=3000, strategy="lns")
    assert (process.returncode, "a worker has died" in complaints) == (0, True)
    assert cpshift.load_plan("p.json").shifts == alone.shifts


def test_a_worker_that_hangs_does_not_hold_up_the_time_limit():
    with running("solve", SERVICE, "-o", "p.json", "--workers", 2, "--time-limit", 6) as process:
        (worker,) = wait_for(lambda: workers_of(process))
        worker.suspend()
        process.communicate(timeout=90)

    assert (process.returncode, is_valid("p.json"), are_gone([worker])) == (0, True, True)


def test_a_plugin_that_hangs_does_not_hold_up_a_signal(folder):
    with running(*with_slow_rule(folder, 1000), "--workers", 1, *FOR_EVER) as process:
        wait_for(lambda: saved(folder / "p.json"))
        (folder / "slow").touch()
        wait_for((folder / "stuck").exists)
        process.send_signal(signal.SIGINT)
        complaints = process.communicate(timeout=60)[1]

    assert (process.returncode, is_valid("p.json")) == (130, True)
    assert "plugin slow.py: Slow.check was still at work" in complaints


def test_a_plugin_that_hangs_at_once_is_named_at_the_time_limit_and_the_old_plan_stays(folder):
    (folder / "slow").touch()
    (folder / "p.json").write_text("precious")

    ended = command.cpshift(*with_slow_rule(folder, 1000), "--workers", 1, "--time-limit", 2.5)

    assert (ended.returncode, (folder / "p.json").read_text()) == (1, "precious")
    assert "Slow.check was still at work past the limit" in ended.stderr


def test_with_a_slow_plugin_the_time_limit_gives_what_there_is(folder):
    (folder / "slow").touch()

    ended = command.cpshift(*with_slow_rule(folder, 0.03), "--workers", 1, "--time-limit", 3)

    # Covering all would take 417 calls at the least, or 12 seconds.
    assert (ended.returncode, is_valid("p.json")) == (0, True)
    assert saved(folder / "p.json")["unassigned"]
    assert "ended before the first plan was complete" in ended.stdout


def test_a_plan_that_a_signal_left_half_built_replaces_no_file(folder):
    (folder / "slow").touch()
    (folder / "p.json").write_text("precious")
    with running(*with_slow_rule(folder, 0.02), "--workers", 1, *FOR_EVER) as process:
        wait_for((folder / "stuck").exists)
        process.terminate()
        process.communicate(timeout=60)

    assert (folder / "p.json").read_text() == "precious"
    assert is_valid("unfinished-p.json")


@pytest.mark.parametrize("name", ["p.json", "p.xlsx", "p.csv"])
def test_a_full_disk_leaves_the_old_file_whole(folder, name):
    import resource

    (folder / name).write_text("precious")

    ended = command.cpshift(
        *("solve", SERVICE, "-o", name, "--steps", 0),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        env=os.environ | {"TMPDIR": str(folder), "PYTHONDONTWRITEBYTECODE": "1"},
    )

    assert (ended.returncode, f"{name}: cannot be written" in ended.stderr) == (2, True)
    assert {file.name: file.read_text() for file in folder.iterdir()} == {name: "precious"}


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")  # noqa: PTH110
def test_a_plan_that_cannot_be_written_is_put_elsewhere(folder):
    cpshift.save_scenario(cpshift.parse_scenario(data([task("a", "09:00", 5)])), "s.json")

    ended = command.cpshift(
        "solve", "s.json", "-o", "/dev/full", env=os.environ | {"TMPDIR": str(folder)}
    )

    assert ended.returncode == 2
    assert is_valid(ended.stderr.split("the result is in ")[1].split(" instead")[0], "s.json")
