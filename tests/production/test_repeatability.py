import os

import pytest

import cpshift
from cpshift.runtime import pacing, run
from support import command
from support.build import ROOT
from support.processes import saved

SAMPLES = ROOT / "tests" / "compatibility" / "0.1.0"
MIXED = ROOT / "scenarios" / "mixed-rules-day.json.gz"


@pytest.mark.parametrize(
    ("name", "scenario", "arguments"),
    [
        ("solve", MIXED, ["--strategy", "lns"]),
        ("solve", SAMPLES / "solve-scenario.json", ["--workers", 2]),
        ("design", SAMPLES / "design-scenario.json", []),
        ("roster", SAMPLES / "roster-scenario.json", []),
    ],
)
def test_the_hash_seed_does_not_change_the_result(tmp_path, name, scenario, arguments):
    results = []
    for seed in "12":
        options = {"env": os.environ | {"PYTHONHASHSEED": seed}, "cwd": tmp_path}
        command.cpshift(name, scenario, "-o", f"{seed}.json", "--steps", 40, *arguments, **options)
        results.append(saved(tmp_path / f"{seed}.json")["shifts"])

    assert results[0] == results[1] != []


def test_saving_as_it_goes_does_not_change_the_search(monkeypatch):
    for module, name in [(pacing, "_REST"), (pacing, "_REST_FACTOR"), (pacing, "_POLL_EVERY")]:
        monkeypatch.setattr(module, name, 0)
    monkeypatch.setattr(run, "REPORT_EVERY", 0)
    scenario, drafts = cpshift.load_scenario(MIXED), []

    plain = cpshift.solve(scenario, steps=80, strategy="lns")
    watched = cpshift.solve(scenario, steps=80, strategy="lns", on_result=drafts.append)

    totals = [draft.cost.total for draft in drafts]
    assert watched.shifts == plain.shifts
    assert len(totals) > 1
    assert totals == sorted(totals, reverse=True)
    assert all(cpshift.check_plan(scenario, draft).cost == draft.cost for draft in drafts[:3])
