import os
import subprocess
import sys

import pytest

import cpshift
from cpshift.cli.summary import plan_summary, roster_summary, unchecked_summary
from support import command
from support.build import do, plan, scenario, shift, task
from support.rosters import hourly, lines, named

PLAN = plan(shift("S1", do("a", "09:00", 30)))
A, NIGHT = task("a", "09:00", 30), task("night", "23:00", 10)
SHORT_SPELLS = {"rule": "max_continuous_work", "minutes": 20, "weight": 1}


def squeezed(summary):
    return [" ".join(line.split()) for line in summary]


def summary_of(case, bound):
    solved = PLAN.model_copy(update={"lower_bound": bound})
    return squeezed(plan_summary(cpshift.check_plan(case, PLAN), solved))


def test_money_stands_apart_from_penalties():
    assert summary_of(scenario([A, NIGHT]), None)[:6] == [
        "Uncovered work 10 minutes in 1 seat",
        "Total cost 20080",
        "Money 80",
        "shifts 80",
        "Penalties 20000",
        "uncovered work 20000",
    ]


@pytest.mark.parametrize(
    ("case", "bound", "expected"),
    [
        (scenario([A]), 80, "80 (optimal)"),
        (scenario([A]), 79.9999, "79.99 (a gap of 0.01%)"),
        (scenario([A], rules=[SHORT_SPELLS]), 90, "90 (optimal with its penalties counted)"),
        (scenario([A, NIGHT]), 20080, "20080 (no plan has a lower total, but work is uncovered)"),
        (scenario([A, NIGHT]), 20040, "20040 (a gap of 40, or 0.20% with the penalties)"),
        (scenario([A]), 81, None),
    ],
)
def test_what_a_bound_proves(case, bound, expected):
    found = [line for line in summary_of(case, bound) if line.startswith("Proven")]

    assert found == ([f"Proven lower bound {expected}"] if expected else [])


def test_a_roster_that_staffs_nobody_is_not_called_optimal():
    away = [{"person": "A", "first_day": "2013-07-08"}]
    case = named("A", 1, demand=hourly(1, desk=[(6, 14, 1)]), absences=away)
    roster = cpshift.make_roster(case, steps=5)

    said = squeezed(roster_summary(cpshift.check_roster(case, roster), roster))

    assert (said[0], said[2]) == ("Uncovered work 100.00% of the demand", "Money 0")
    assert "optimal" not in " ".join(said)
    assert squeezed(unchecked_summary(roster))[0] == "Uncovered work some of the demand"


def test_a_roster_below_its_exact_counts_has_not_met_them():
    case = named(roster={"shifts_needed": {"E": [1, 1, 0, 0, 0, 0, 0]}})

    said = roster_summary(cpshift.check_roster(case, lines("E - - - - - -")))

    assert squeezed(said)[0] == "Uncovered work 50.00% of the demand"


def test_a_draft_s_summary_also_leads_with_its_uncovered_work():
    solved = cpshift.solve(scenario([A, NIGHT]), steps=0)

    assert squeezed(unchecked_summary(solved)) == [
        "Uncovered work 10 minutes in 1 seat",
        "Total cost 20080",
        "shifts and pay 80",
        "penalties and others 20000",
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_is_told_once_what_is_not_applied(tmp_path):
    cpshift.save_scenario(scenario([A], rules=[SHORT_SPELLS]), tmp_path / "s.json")
    ours, theirs = os.openpty()
    arguments = [*command.COMMAND, "level", "s.json", "-o", "l.json", "--steps", "0"]

    subprocess.run(arguments, stdout=theirs, stderr=theirs, cwd=tmp_path, timeout=60)

    assert os.read(ours, 100_000).count(b"rule max_continuous_work does not apply") == 1


@pytest.mark.parametrize("name", ["design", "roster", "level"])
def test_the_summary_and_the_page_name_what_is_not_applied(tmp_path, name):
    work = {"tasks": [A]} if name == "level" else {"demand": hourly(1, desk=[(6, 14, 1)])}
    rules = [{"rule": "max_total", "attribute": "weight", "limit": 5}]
    cpshift.save_scenario(named("A", 1, rules=rules, **work), tmp_path / "s.json")

    arguments = name, "s.json", "-o", "o.json", "--report", "o.html", "--steps", 5
    said = command.cpshift(*arguments, cwd=tmp_path).stdout

    page = (tmp_path / "o.html").read_text(encoding="utf-8")
    assert [text.count("rule max_total does not apply") for text in (said, page)] == [1, 1]
