"""A result says how much of the search's time each rule took."""

import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.cli.summary import plan_summary
from cpshift.model.plan import RuleTime, Stats
from cpshift.runtime.rule_times import RuleTimes
from support.build import plan, scenario, task
from support.rosters import hourly, named

# Each check moves the clock that times rules on by a second, and notes in which process it was.
SITE = """
import os
import time
from pathlib import Path
from types import SimpleNamespace

from cpshift import RosterRule, ShiftRule, hookimpl
from cpshift.api import rulebook

ticks = [0]

def tick(self, subject):
    ticks[0] += 1
    with Path(__file__).with_name("checks").open("a") as file:
        print(os.getpid(), file=file)
    return ()

class Slow(ShiftRule):
    name = "slow"
    check = tick

class SlowLines(RosterRule):
    name = "slow_lines"
    check = tick

@hookimpl
def cpshift_rules():
    rulebook.time = SimpleNamespace(perf_counter=lambda: ticks[0])
    return [Slow, SlowLines]
"""
TASKS = [task(name, "09:00", 30) for name in "ab"]


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setattr("cpshift.api.rulebook.time", None)  # so that it is put back
    (tmp_path / "site.py").write_text(SITE)
    return Plugins([tmp_path / "site.py"])


def test_the_time_of_every_worker_counts_once(site, tmp_path):
    case = scenario(TASKS, rules=[{"rule": "slow"}])

    found = cpshift.solve(case, plugins=site, steps=5, workers=2)

    checks = (tmp_path / "checks").read_text().split()
    assert len(set(checks)) == 2
    assert [(one.rule, one.seconds) for one in found.stats.rule_times] == [("slow", len(checks))]


def test_an_earlier_search_does_not_count(site):
    case = scenario(TASKS, rules=[{"rule": "slow"}])
    first = cpshift.solve(case, plugins=site, steps=5)
    cpshift.check_plan(case, first, plugins=site)

    assert cpshift.solve(case, plugins=site, steps=5).stats.rule_times == first.stats.rule_times


@pytest.mark.filterwarnings("ignore::cpshift.InputWarning")
def test_designs_and_rosters_have_the_figures_too(site):
    curves = scenario(demand=hourly(1, desk=[(8, 16, 1)]), rules=[{"rule": "slow"}])
    people = named(rules=[{"rule": "slow_lines"}])

    found = cpshift.design(curves, plugins=site, steps=5)
    roster = cpshift.make_roster(people, plugins=site, steps=5)

    assert [one.rule for one in found.stats.rule_times] == ["slow"]
    assert [one.rule for one in roster.stats.rule_times] == ["slow_lines"]


def test_a_share_is_of_all_workers_time(monkeypatch):
    plugins, now = Plugins(), [0]
    monkeypatch.setattr("time.monotonic", lambda: now[0])
    times = RuleTimes(plugins)
    times.add(1, {"b": 4, "a": 1})
    times.add(0, {"b": 1})
    now[0] = 10

    assert [(one.rule, one.share) for one in times.so_far()] == [("a", 0.05), ("b", 0.25)]


def timed(**shares):
    times = [RuleTime(rule=name, seconds=10 * share, share=share) for name, share in shares.items()]
    return plan().model_copy(update={"stats": Stats(rule_times=times, cut_short=True)})


@pytest.mark.parametrize(
    ("shares", "named_rules"),
    [
        ({"a": 0.1}, []),
        ({"a": 0.3, "b": 0.1, "c": 0.4}, ["c", "a"]),
        ({"a": 0.1, "b": 0.15}, ["b"]),
    ],
)
def test_the_summary_names_a_slow_rule_with_the_remedy(shares, named_rules):
    summary = plan_summary(cpshift.check_plan(scenario(), plan()), timed(**shares))

    lines = [line.split()[:3] for line in summary if "declare its `limits`" in line]
    assert lines == [[name, "took", f"{shares[name]:.0%}"] for name in named_rules]


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx", "folder"])
def test_the_figures_are_saved(name, tmp_path):
    cpshift.save_plan(found := timed(a=0.25, b=0.125), tmp_path / name)

    assert cpshift.load_plan(tmp_path / name).stats == found.stats
