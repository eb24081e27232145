import pytest

import cpshift
from example_site import zones

PLUGINS = [zones]


def task(name, hour, zone=None):
    return {"id": name, "start": f"2013-07-08T{hour:02}:00", "length": 30, "zone": zone}


def scenario(*tasks):
    shift_types = [{"id": "day", "start": "08:00", "length": 480, "cost": 60}]
    data = {"first_day": "2013-07-08", "tasks": list(tasks), "shift_types": shift_types}
    return cpshift.parse_scenario(data | {"pass_cost": 7.5}, plugins=PLUGINS)


TWO_ZONES = scenario(task("a", 9, "customs"), task("b", 10, "cargo"), task("c", 11, "cargo"))
ON_ONE_SHIFT = cpshift.solve(scenario(task("a", 9), task("b", 10), task("c", 11)), plugins=PLUGINS)


def work(plan):
    return sorted("".join(one.task for one in shift.activities) for shift in plan.shifts)


def test_each_zone_gets_a_shift_and_a_pass():
    # `verify` holds the propagator against the check after every step.
    plan = cpshift.solve(TWO_ZONES, steps=100, verify=True, plugins=PLUGINS)

    assert work(plan) == ["a", "bc"]
    assert (plan.cost.shifts, plan.cost.zones, plan.cost.total) == (120, 15, 135)


def test_a_shift_in_two_zones_is_illegal():
    verdict = cpshift.check_plan(TWO_ZONES, ON_ONE_SHIFT, plugins=PLUGINS)

    assert list(map(str, verdict.violations)) == ["shift S1: enters the zones cargo and customs"]


def test_improve_and_replan_repair_it():
    options = {"steps": 100, "verify": True, "plugins": PLUGINS}

    assert work(cpshift.improve(TWO_ZONES, ON_ONE_SHIFT, **options)) == ["a", "bc"]
    assert work(cpshift.replan(TWO_ZONES, ON_ONE_SHIFT, **options).plan) == ["a", "bc"]


def test_a_pass_cannot_cost_less_than_nothing():
    with pytest.raises(cpshift.InputError, match="pass_cost: is -1"):
        cpshift.parse_scenario(TWO_ZONES.model_dump() | {"pass_cost": -1}, plugins=PLUGINS)
