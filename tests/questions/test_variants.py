import json

import pytest

import cpshift
from support import command
from support.build import data, shift_type, task

SHORT = shift_type("short", "09:00", 120, cost=30)
BASE = data(
    [task("a", "09:00", 30), task("b", "10:00", 30)],
    penalties={"shift_limit": 7, "unassigned_minute": 9},
)


@pytest.fixture
def variant(tmp_path):
    def load(changes, name="v.json"):
        (tmp_path / name).write_text(changes if isinstance(changes, str) else json.dumps(changes))
        return cpshift.load_variant(tmp_path / name, cpshift.parse_scenario(BASE))

    return load


def test_objects_are_merged_and_lists_replaced(variant):
    found = variant({"shift_types": [SHORT], "penalties": {"shift_limit": None}})

    assert ([kind.id for kind in found.shift_types], found.name) == (["short"], "v")
    assert (found.penalties.shift_limit, found.penalties.unassigned_minute) == (None, 9)
    assert len(found.tasks) == 2


def test_items_can_be_added_and_removed(variant):
    found = variant({"add": {"shift_types": [SHORT]}, "remove": {"tasks": ["a"]}})

    assert [one.id for one in [*found.shift_types, *found.tasks]] == ["day", "short", "b"]


def test_one_sheet_is_a_variant(variant):
    found = variant("id;start;length;cost\nshort;9:00;2:00;30", "shift_types.csv")

    assert found == variant({"shift_types": [SHORT], "name": "shift_types"})


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"shift_typs": []}, "v.json: shift_typs: unknown key; did you mean 'shift_types'"),
        ({"remove": {"shift_types": ["dai"]}}, "there is no 'dai'; did you mean 'day'"),
        ({"add": {"tasks": {}}}, "add.tasks: give a list"),
        ([], "it is no variant"),
    ],
)
def test_a_faulty_variant_is_refused(variant, changes, expected):
    with pytest.raises(cpshift.InputError, match=expected):
        variant(changes)


def test_the_command_tabulates_the_costs_and_keeps_the_plans(tmp_path):
    rule = {"rule": "max_continuous_work", "minutes": 20, "weight": 1}
    files = {"s": BASE, "short": {"add": {"shift_types": [SHORT]}}, "strict": {"rules": [rule]}}
    for name, content in files.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(content))

    arguments = "what-if s.json short.json strict.json -o out --steps 50 --workers 2"
    ended = command.cpshift(*arguments.split(), cwd=tmp_path)

    rows = [line.split() for line in ended.stdout.splitlines()[1:4]]
    assert rows[0] == ["base", "none", "80", "0", "80", "80", "1"]
    assert rows[1] == ["short", "none", "30", "0", "30", "30", "1", "-62.5%"]
    scenario = cpshift.load_scenario(tmp_path / "out" / "strict.scenario.json")
    verdict = cpshift.check_plan(scenario, cpshift.load_plan(tmp_path / "out" / "strict.plan.json"))
    assert float(rows[2][4]) == verdict.cost.total > 80
