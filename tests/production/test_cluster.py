"""Against a real scheduler and two workers, all on loopback."""

import json
import sys
from contextlib import ExitStack

import distributed
import pytest

import cpshift
from support import command
from support.build import ROOT, data, task
from support.processes import running, saved, wait_for

pytestmark = pytest.mark.xdist_group("cluster")
SERVICE = ROOT / "scenarios" / "service-day.json.gz"
# It notes each process in which it runs.
ONE_TASK = """
import os, pathlib
import cpshift

class Few(cpshift.ShiftRule):
    name = "few"
    folder: str
    most: int

    def check(self, shift):
        pathlib.Path(self.folder, f"{os.getpid()}.pid").touch()
        if len(shift.tasks) > self.most:
            yield self.violation("too many")

@cpshift.hookimpl
def cpshift_rules():
    return [Few]
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack, (folder / "log").open("w") as log:

        def start(kind, *arguments):
            common = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
            dask = [sys.executable, "-m", f"distributed.cli.dask_{kind}"]
            where = "--scheduler-file", folder / "address.json"
            return stack.enter_context(
                running(
                    *common, *where, *arguments, command=dask, cwd=folder, stdout=log, stderr=log
                )
            )

        scheduler = start("scheduler", "--port", 0)
        workers = [start("worker", "--no-nanny", "--nthreads", 1) for _ in range(2)]
        wait_for(
            lambda: (folder / "address.json").exists() and (folder / "address.json").read_text()
        )
        address = saved(folder / "address.json")["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
        yield address, workers, scheduler


def pids(folder):
    return {int(file.stem) for file in folder.glob("*.pid")}


def test_the_search_is_the_same_as_with_local_workers(cluster):
    scenario = cpshift.load_scenario(SERVICE)

    local = cpshift.solve(scenario, steps=200, workers=3, strategy="lns")
    remote = cpshift.solve(scenario, steps=200, cluster=cluster[0], strategy="lns")

    assert (remote.shifts, remote.stats.steps) == (local.shifts, 600)


def test_variants_are_spread_and_a_site_plugin_goes_along(cluster, tmp_path):
    (tmp_path / "few.py").write_text(ONE_TASK)
    tasks = [task(f"t{n}", f"{9 + n}:00".zfill(5), 30) for n in range(6)]
    variants = [
        cpshift.parse_scenario(
            data(tasks, rules=[{"rule": "few", "most": most, "folder": str(tmp_path)}])
        )
        for most in (1, 2, 3)
    ]

    found = cpshift.what_if(variants, steps=50, cluster=cluster[0], plugins=[tmp_path / "few.py"])

    assert [one.plan.cost.total for one in found] == [480, 240, 160]
    assert {worker.pid for worker in cluster[1]} < pids(tmp_path)


def test_a_plugin_that_the_workers_lack_is_named(cluster, tmp_path, monkeypatch):
    (tmp_path / "only_here.py").write_text(ONE_TASK)
    monkeypatch.syspath_prepend(tmp_path)
    scenario = cpshift.parse_scenario(data())

    with pytest.raises(cpshift.InputError, match=r"cannot begin.*only_here"):
        cpshift.solve(scenario, cluster=cluster[0], plugins=[__import__("only_here")])


def test_an_address_that_is_none_is_refused():
    with pytest.raises(cpshift.InputError, match="cannot reach 'nonsense://'"):
        cpshift.solve(cpshift.parse_scenario(data()), cluster="nonsense://")


def test_a_worker_that_is_killed_in_mid_run_costs_only_its_own_progress(cluster, tmp_path):
    """It comes late, since it leaves the cluster a worker short."""
    (tmp_path / "few.py").write_text(ONE_TASK)
    rules = {"rules": [{"rule": "few", "most": 99, "folder": str(tmp_path)}]}
    scenario = cpshift.load_scenario(SERVICE).model_dump(mode="json") | rules
    (tmp_path / "s.json").write_text(json.dumps(scenario))
    address, (victim, survivor), _ = cluster
    files = "s.json", "p.json", "--plugin", "few.py"
    arguments = "solve", "s.json", "-o", *files[1:], "--cluster", address, "--time-limit", 1000

    with running(*arguments, cwd=tmp_path) as process:
        wait_for(lambda: {victim.pid, survivor.pid} <= pids(tmp_path))
        victim.kill()
        wait_for(lambda: "is lost" in process.stderr.readline())
        (tmp_path / f"{survivor.pid}.pid").unlink()
        wait_for(lambda: survivor.pid in pids(tmp_path))
        process.terminate()
        process.communicate(timeout=60)

    assert (process.returncode, saved(tmp_path / "p.json")["unassigned"]) == (143, [])
    assert command.cpshift("check", *files, cwd=tmp_path).returncode == 0


def test_a_scheduler_that_goes_away_gives_a_message_and_a_plan(cluster, tmp_path):
    """It comes last, since it ends the cluster."""
    address, _, scheduler = cluster
    arguments = "solve", SERVICE, "-o", "p.json", "--cluster", address, "--time-limit", 1000
    said = []

    with running(*arguments, cwd=tmp_path) as process:
        wait_for(lambda: saved(tmp_path / "p.json"))
        scheduler.kill()
        wait_for(lambda: said.append(process.stderr.readline()) or "is lost" in said[-1])
        process.terminate()
        said += process.communicate(timeout=60)[1].splitlines()

    complaints = [line for line in said if line and "%  best" not in line]
    assert [line for line in complaints if "the scheduler has gone away" not in line] == []
    assert (process.returncode, saved(tmp_path / "p.json")["unassigned"]) == (143, [])
