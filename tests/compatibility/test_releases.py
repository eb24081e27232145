"""Each folder here holds what one release wrote, and what was written for it. None is ever edited.

The data is invented.
"""

import json
from pathlib import Path

import pytest

import cpshift
from support.surface import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))
FORMS = [".json", ".xlsx", ""]
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def by_name(lines):
    return {name: set(parts) for name, *parts in map(str.split, lines)}


def holds(now, then):
    """Whether all that was written is there. A later release may add keys."""
    if isinstance(then, dict):
        return all(holds(now.get(key), value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def test_no_public_name_is_gone_and_nothing_new_must_be_given(release):
    then, now = by_name((release / "surface.txt").read_text().splitlines()), by_name(surface())

    assert then.keys() <= now.keys()
    for name, parts in then.items():
        assert {part.rstrip("!") for part in parts} <= {part.rstrip("!") for part in now[name]}, (
            name
        )
        assert {part for part in now[name] if part.endswith("!")} <= parts, name


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "name", ["solve-scenario", "design-scenario", "roster-scenario", "standards"]
)
def test_a_scenario_opens_whole(release, name, form):
    scenario = cpshift.load_scenario(release / f"{name}{form}")

    written = json.loads((release / f"{name}.json").read_text())
    assert holds(scenario.model_dump(mode="json"), written)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["solve", "design", "roster"])
def test_a_result_opens_whole_and_is_still_valid_at_its_cost(release, name, form):
    scenario = cpshift.load_scenario(release / f"{name}-scenario.json")
    load, check = cpshift.load_plan, cpshift.check_plan
    if name == "roster":
        load, check = cpshift.load_roster, cpshift.check_roster

    result = load(release / f"{name}-result{form}", scenario)

    written = json.loads((release / f"{name}-result.json").read_text())
    assert holds(result.model_dump(mode="json", by_alias=True), written)
    assert (check(scenario, result).valid, check(scenario, result).cost) == (True, result.cost)


def test_a_bound_is_still_known_for_its_scenario(release, tmp_path):
    scenario = cpshift.load_scenario(release / "solve-scenario.json")
    plan = cpshift.load_plan(release / "solve-result.json")

    assert cpshift.solve(scenario, steps=50).scenario_digest == plan.scenario_digest is not None


def test_a_schedule_and_a_variant_open(release):
    standards = cpshift.load_scenario(release / "standards.json")
    scenario = cpshift.load_scenario(release / "solve-scenario.json")

    made = cpshift.make_tasks(
        cpshift.load_flights(release / "flights.csv"), standards, delayed=True
    )
    variant = cpshift.load_variant(release / "variant.json", scenario)

    assert ([one.flight for one in made.cancelled], made.unmatched) == (["XY3"], [])
    assert [kind.id for kind in variant.shift_types] == ["early", "late", "long"]


def test_the_plugin_still_binds_every_kind_of_search(release):
    def with_rules(name, *rules):
        data = cpshift.load_scenario(release / f"{name}-scenario.json").model_dump()
        return cpshift.parse_scenario(data | {"rules": list(rules)})

    options = {"steps": 100, "plugins": [release / "plugin.py"]}
    rules = {"rule": "most_work", "minutes": 200}, {"rule": "most_shifts", "limit": 1, "weight": 1}

    plan = cpshift.solve(with_rules("solve", *rules), strategy="plain", **options)
    design = cpshift.design(with_rules("design"), strategy="quick", **options)
    roster = cpshift.make_roster(
        with_rules("roster", {"rule": "few_nights", "limit": 0}), **options
    )

    work = [[one.length for one in shift.activities if one.task] for shift in plan.shifts]
    assert (max(map(sum, work)) <= 200, plan.cost.rules) == (True, len(plan.shifts) - 1)
    assert design.shifts
    assert "night" not in {shift.type for shift in roster.shifts} != set()
