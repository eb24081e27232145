"""A site's feature in every command. `zones` is about one shift, and `tugs` connects shifts."""

import json
import runpy
from types import SimpleNamespace

import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.features import Charge, Feature, Tie
from cpshift.model.problem import Problem
from cpshift.planning import Constraint
from cpshift.questions.explain import Explanation
from cpshift.search.parts import can_divide, divide
from cpshift.search.windows import windows_of
from support import tugs
from support.build import ROOT, data, do, plan, routes, shift, shift_type, task, task_sets
from support.command import cpshift as command

ZONES_FILE = ROOT / "rules" / "example_site" / "example_site" / "zones.py"
Zones = runpy.run_path(str(ZONES_FILE))["Zones"]
ZONES, TUGS = [ZONES_FILE], [tugs]
DAYS = ["2013-07-08", "2013-07-09", "2013-07-10"]


def offering(*features, hook="cpshift_features"):
    return [SimpleNamespace(**{hook: cpshift.hookimpl(lambda: features)})]


def scenario(plugins, tasks, types=None, **more):
    return cpshift.parse_scenario(data(tasks, types, **more), plugins=plugins)


def two_zones(plugins=ZONES, **more):
    zones = {"a": "customs", "b": "cargo", "c": "cargo"}
    tasks = [
        task(name, f"{10 + at}:00", 30, zone=zone, attributes={"flight": name})
        for at, (name, zone) in enumerate(zones.items())
    ]
    return scenario(plugins, tasks, **{"pass_cost": 7.5, **more})


TOGETHER = plan(shift("s", do("a", "10:00", 30), do("b", "11:00", 30), do("c", "12:00", 30)))
APART = plan(
    shift("s", do("a", "10:00", 30)), shift("t", do("b", "11:00", 30), do("c", "12:00", 30))
)


@pytest.mark.parametrize("strategy", ["auto", "lns", "exact"])
def test_every_strategy_obeys_it_and_pays_for_it(strategy):
    found = cpshift.solve(two_zones(), steps=100, strategy=strategy, verify=True, plugins=ZONES)

    assert task_sets(found) == ["a", "bc"]
    assert (found.cost.zones, found.cost.total) == (15, 175)


@pytest.mark.parametrize("pass_cost", [0.01, 7.5, 79.99, 80])
@pytest.mark.parametrize("strategy", ["auto", "exact"])
def test_its_cost_never_lifts_a_bound_to_the_next_cost_step(pass_cost, strategy):
    # The built-in costs add up only to multiples of 80.
    case = scenario(ZONES, [task("a", "09:00", 30, zone="cargo")], pass_cost=pass_cost)

    found = cpshift.solve(case, steps=50, strategy=strategy, plugins=ZONES)

    assert 80 <= found.lower_bound <= found.cost.total == 80 + pass_cost


def test_a_subclass_must_promise_anew_that_bounds_hold():
    class Changed(Zones):
        pass

    def bounds_hold(feature):
        plugins = Plugins(offering(feature))
        return Checker(two_zones(plugins), plugins).features.bounds_hold

    assert (bounds_hold(Zones), bounds_hold(Changed)) == (True, False)


def test_without_that_promise_a_plan_has_no_bound():
    plugins = offering(type("Changed", (Zones,), {}))

    assert cpshift.solve(two_zones(plugins), steps=50, plugins=plugins).lower_bound is None


def test_its_cost_is_listed_as_real_money():
    parts = cpshift.check_plan(two_zones(), APART, plugins=ZONES).cost_parts

    assert [part for part in parts if part.amount] == [("shifts", 160, False), ("zones", 15, False)]


def test_robust_and_what_if_obey_it():
    robust = cpshift.make_robust(two_zones(), APART, allowance=0.01, steps=50, plugins=ZONES)
    variants = [two_zones(pass_cost=10), two_zones()]
    answers = cpshift.what_if(variants, steps=50, plugins=ZONES)

    assert (task_sets(robust), robust.cost.zones) == (["a", "bc"], 15)
    assert [answer.plan.cost.zones for answer in answers] == [20, 15]


def test_a_plan_that_breaks_it_is_not_simulated():
    with pytest.raises(cpshift.InputError, match="enters the zones"):
        cpshift.simulate(two_zones(), TOGETHER, [], plugins=ZONES)


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx", "plan"])
def test_its_cost_survives_a_file_without_the_plugin(tmp_path, name):
    found = cpshift.solve(two_zones(), steps=0, plugins=ZONES)

    cpshift.save_plan(found, tmp_path / name)

    assert cpshift.load_plan(tmp_path / name).cost == found.cost
    assert found.cost.zones == 15


def test_a_scenario_that_does_not_use_it_is_planned_as_without_it():
    case = scenario(ZONES, [task("a", "09:00", 30)])

    assert cpshift.solve(case, plugins=ZONES).cost == cpshift.solve(case).cost


def test_what_another_program_adds_to_the_cost_is_passed_over():
    found = cpshift.parse_plan({"shifts": [], "cost": {"total": 1, "currency": "EUR", "copy": 2}})

    assert found.cost.model_dump(exclude_defaults=True) == {"total": 1}


def test_a_scenario_that_uses_it_is_refused_without_it():
    with pytest.raises(cpshift.InputError, match="zone: needs the feature zones, which is not"):
        cpshift.check_plan(two_zones(), TOGETHER)


def test_explain_has_its_words_and_its_cost():
    case = scenario(ZONES, [task("a", "09:00", 30, zone="cargo")], pass_cost=7.5)
    alone = plan(shift("s", do("a", "09:00", 30)), shift("t"))
    (kept_out,) = Explanation(two_zones(), APART, "b", Plugins(ZONES)).placements()
    (free,) = Explanation(case, alone, "a", Plugins(ZONES)).placements()

    assert "its shift needs a pass for the zone cargo" in free.facts
    assert [(one.name, one.rise, one.detail[:41]) for one in kept_out.alternatives[:2]] == [
        ("a new shift", 87.5, "from 11:00, as type day"),
        ("shift s", None, "the shift would enter two security zones"),
    ]


def test_the_command_line_with_two_workers(tmp_path):
    cpshift.save_scenario(two_zones(), tmp_path / "day.json")
    options = ["--steps", "50", "--workers", "2", "--verify", "--plugin", str(ZONES_FILE)]

    result = command("solve", "day.json", "-o", "plan.json", *options, cwd=tmp_path)

    assert result.returncode == 0, result.stderr
    assert json.loads((tmp_path / "plan.json").read_text())["cost"]["zones"] == 15


def test_a_design_names_it_as_not_applied():
    demand = {"step": 60, "curves": {"ramp": [0] * 9 + [1] + [0] * 14}}
    case = scenario(ZONES, [task("a", "11:00", 60, zone="cargo")], demand=demand, pass_cost=7.5)

    verdict = cpshift.check_plan(case, cpshift.design(case, steps=0, plugins=ZONES), plugins=ZONES)

    assert verdict.notes == ["feature zones does not apply to designs"]
    assert verdict.cost.total == 80


def test_levelling_names_it_as_not_applied():
    with pytest.warns(cpshift.InputWarning, match="feature zones does not apply to tours"):
        found = cpshift.level(two_zones(), steps=5, plugins=ZONES)

    assert (found.most_tours, found.scenario.tasks[0].zone) == (1, "customs")


def test_a_plain_constraint_is_named_as_not_judged_and_keeps_a_scenario_whole():
    class Plain(Constraint):
        name = "plain"

    plugins, case = Plugins(offering(Plain, hook="cpshift_constraints")), scenario([], [])

    (note,) = cpshift.check_plan(case, plan(), plugins=plugins).notes

    assert note.startswith("constraint plain is not judged")
    assert not can_divide(case, plugins)


def test_verify_finds_a_cost_that_the_propagator_gets_wrong():
    class Dearer(Zones):
        def charges(self, plan):
            return [Charge(1), *super().charges(plan)]

    plugins = offering(Dearer)

    with pytest.raises(cpshift.CpshiftError, match="'zones' is 15, but the checker finds 16"):
        cpshift.solve(two_zones(plugins), steps=10, verify=True, plugins=plugins)


def towing(latest):
    return scenario(TUGS, [task(name, "09:00", 30, latest, tug=True) for name in "ab"], tugs=1)


def test_tasks_on_different_shifts_take_turns_with_one_tug():
    # The other work leaves no shift the time to tow twice.
    others = [task("x", "09:30", 30), task("y", "09:00", 30)]
    tasks = [task(name, "09:00", 30, "09:30", tug=True) for name in "ab"]
    case = scenario(TUGS, tasks + others, tugs=1)

    found = cpshift.solve(case, steps=200, verify=True, plugins=TUGS)

    starts = {name: start for route in routes(found) for name, start, _ in route}
    assert (sorted([starts["a"], starts["b"]]), found.cost.total) == (["09:00", "09:30"], 160)


def test_it_says_what_a_task_waits_for():
    in_turn = plan(shift("s", do("a", "09:00", 30)), shift("t", do("b", "09:30", 30)))

    (placement,) = Explanation(towing("10:00"), in_turn, "b", Plugins(TUGS)).placements()

    assert "it waits for a tug" in placement.facts


def test_it_says_why_work_is_uncovered_and_shows_its_limit():
    found = cpshift.solve(towing("09:00"), steps=50, verify=True, plugins=TUGS)
    checker = Checker(towing("09:00"), Plugins(TUGS))

    assert [item.reason for item in found.unassigned] == ["not placed: all tugs are in use"]
    assert checker.gauges(checker.read(found)) == [("tugs", 1, 0, 1)]


def test_it_refuses_wrong_values():
    with pytest.raises(cpshift.InputError, match=r"tugs: is -1; give 0 or more \(feature tugs\)"):
        cpshift.solve(scenario(TUGS, [], tugs=-1), plugins=TUGS)


def three_days(plugins, **more):
    tasks = [task(f"bulk-{day}", f"{day}T09:00", 60, workers=100) for day in DAYS]
    tasks += [task(day, f"{day}T11:00", 30, zone="cargo") for day in DAYS]
    return scenario(plugins, tasks, days=3, pass_cost=1, **more)


@pytest.mark.parametrize(
    ("ties", "expected"),
    [
        (Zones.ties, [2, 2, 2]),
        (lambda self, offered: [Tie(DAYS[:2])], [4, 2]),
        (lambda self, offered: [Tie(DAYS[:1], offered[2:])], [4, 2]),
        (Feature.ties, [6]),  # it has charges, and does not say what they connect
    ],
)
def test_its_ties_decide_the_independent_parts(ties, expected):
    plugins = Plugins(offering(type("Tied", (Zones,), {"ties": ties})))
    case = three_days(plugins)

    assert can_divide(case, plugins)
    assert [len(part.tasks) for part in divide(Problem(case), plugins).parts] == expected


def test_each_day_is_searched_apart_and_the_costs_add_up():
    sizes = set()

    class Watched(Zones.constraint):
        def post(self):
            sizes.add(len(self.board.problem.tasks))
            super().post()

    plugins = offering(type("Seen", (Zones,), {"constraint": Watched}))

    found = cpshift.solve(three_days(plugins), steps=30, plugins=plugins)

    assert sizes == {2}
    assert (found.cost.shifts, found.cost.zones) == (300 * 80, 3)


def test_tied_tasks_in_two_windows_keep_their_starts():
    types = [shift_type("early", "06:00", 240), shift_type("late", "09:00", 240)]
    tasks = [task(name, "09:00", 30, "10:00", tug=True) for name in "ab"]
    case = scenario(TUGS, tasks, types, tugs=1)
    early = shift("s", do("a", "09:00", 30), type="early")
    late = shift("t", do("b", "09:30", 30), type="late")

    windows = windows_of(Checker(case, Plugins(TUGS)), plan(early, late), 2, 0)

    found = [(t.id, f"{t.start:%H:%M}", t.latest_start) for w in windows for t in w.scenario.tasks]
    assert sorted(found) == [("a", "09:00", None), ("b", "09:30", None)]


@pytest.mark.parametrize(
    ("members", "expected"),
    [
        ({"check_shift": lambda self, duty: 1 / 0}, "failed: ZeroDivisionError"),
        ({"check_plan": lambda self, plan: ["bad"]}, "gave 'bad'; yield a Violation"),
        ({"charges": lambda self, plan: [5]}, "gave 5; yield a Charge"),
        ({"charges": lambda self, plan: [Charge(float("nan"))]}, "give a finite amount"),
        (
            {"charges": lambda self, plan: [Charge(-1)], "keeps_bounds": True},
            "a discount needs keeps_bounds = False",
        ),
        ({"cost_name": "total"}, "cannot have a part of the cost named 'total'"),
        ({"constraint": None}, "has no constraint that the search could obey"),
    ],
)
def test_a_faulty_feature_is_named(members, expected):
    plugins = offering(type("Faulty", (Zones,), members))

    with pytest.raises(cpshift.PluginError, match=f"plugin .*feature zones.*{expected}"):
        cpshift.check_plan(two_zones(plugins), APART, plugins=plugins)
