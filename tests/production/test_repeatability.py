import os

import pytest

import cpshift
from cpshift.search import pacing, run
from support import command
from support.build import ROOT
from support.processes import saved

MIXED = ROOT / "scenarios" / "mixed-rules-day.json.gz"


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("solve", ["--steps", 60, "--workers", 2]),
        ("design", ["--steps", 50]),
        ("roster", ["--steps", 50]),
    ],
)
def test_the_hash_seed_does_not_change_the_result(tmp_path, name, arguments):
    scenario, results = MIXED, []
    if name != "solve":
        scenario = ROOT / "tests" / "compatibility" / "0.1.0" / f"{name}-scenario.json"
    for seed in "12":
        options = {"env": os.environ | {"PYTHONHASHSEED": seed}, "cwd": tmp_path}
        command.cpshift(name, scenario, "-o", f"{seed}.json", *arguments, **options)
        results.append(saved(tmp_path / f"{seed}.json")["shifts"])

    assert results[0] == results[1] != []


def test_saving_as_it_goes_does_not_change_the_search(monkeypatch):
    for module, name in [(pacing, "_REST"), (pacing, "_REST_FACTOR"), (pacing, "_POLL_EVERY")]:
        monkeypatch.setattr(module, name, 0)
    monkeypatch.setattr(run, "_REPORT_EVERY", 0)
    scenario, drafts = cpshift.load_scenario(MIXED), []

    plain = cpshift.solve(scenario, steps=150, strategy="lns")
    watched = cpshift.solve(scenario, steps=150, strategy="lns", on_result=drafts.append)

    totals = [draft.cost.total for draft in drafts]
    assert watched.shifts == plain.shifts
    assert len(totals) > 1
    assert totals == sorted(totals, reverse=True)
    assert all(cpshift.check_plan(scenario, draft).cost == draft.cost for draft in drafts[:3])
