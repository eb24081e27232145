"""A site leaves out a built-in, or puts its own in its place."""

from types import SimpleNamespace

import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift_plugins.constraints.breaks import BreaksFeature
from support.build import LUNCH, do, plan, rest, scenario, shift, shift_type, task

BUILT_IN = {(offer.kind, offer.name): offer.provided for offer in cpshift.list_plugins()}
ONE_OF_EACH = [
    "features:teams",
    "constraints:teams",
    "rules:max_travel",
    "releases:string",
    "orders:random",
    "strategies:exact",
    "designers:benders",
]


def site(*disabled, **offered):
    returned = {"disabled": disabled, **offered}
    hooks = {f"cpshift_{k}": cpshift.hookimpl(lambda v=v: v) for k, v in returned.items()}
    return [SimpleNamespace(**hooks)]


@pytest.mark.parametrize("target", ONE_OF_EACH)
def test_what_is_disabled_is_gone_and_the_rest_still_works(target):
    kind, name = target.split(":")
    gone = {("features", name), ("constraints", name)} if name == "teams" else {(kind, name)}

    left = {(offer.kind, offer.name) for offer in cpshift.list_plugins(site(target))}
    found = cpshift.solve(scenario([task("a", "09:00", 30)]), steps=20, plugins=site(target))

    assert BUILT_IN.keys() - left == gone
    assert found.cost.total == 80


@pytest.mark.parametrize("target", [*ONE_OF_EACH, "acceptances:annealing"])
def test_a_class_of_the_same_name_takes_its_place(target):
    kind, name = target.split(":")
    mine = type("Mine", (BUILT_IN[kind, name],), {})

    plugins = Plugins(site(target, **{kind: [mine]}))

    assert plugins.provided(kind, object)[name] is mine
    assert "teams" in plugins.provided("features", object)


def test_a_constraint_in_place_of_a_feature_s_may_forbid_more_than_is_checked():
    mine = type("Mine", (BUILT_IN["constraints", "teams"],), {})

    verdict = cpshift.check_plan(
        scenario(), plan(), plugins=site("constraints:teams", constraints=[mine])
    )

    assert [note.partition(":")[0] for note in verdict.notes] == ["constraint teams is not judged"]


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("orders:randon", "did you mean 'random'"),
        ("teams", "did you mean 'features:teams'"),
        ("order:random", "did you mean 'orders:random'"),
        ("nothing", "write KIND:NAME, with one of the kinds rules, features"),
        ("acceptances:annealing", "leaves no acceptances"),
    ],
)
def test_a_wrong_request_has_a_remedy(target, expected):
    with pytest.raises(cpshift.PluginError, match=f"cpshift_disabled.*{expected}"):
        Plugins(site(target))


@pytest.mark.parametrize(
    ("feature", "key", "more"),
    [
        ("breaks", "shift_types.breaks", {"types": [shift_type(breaks=[LUNCH])]}),
        ("crews", "tasks.workers", {"tasks": [task("a", "09:00", 30, workers=2)]}),
        ("overlap", "tasks.max_overlap", {"tasks": [task("a", "09:00", 30, max_overlap=5)]}),
        ("qualifications", "qualifications", {"qualifications": {"max_per_shift": 1}}),
        ("shift_limits", "shift_limits", {"shift_limits": [{"id": "l", "max": 1}]}),
        ("splitting", "tasks.min_split", {"tasks": [task("a", "09:00", 30, min_split=10)]}),
        ("teams", "team_size", {"team_size": 2}),
    ],
)
def test_a_scenario_that_needs_a_disabled_feature_is_refused(feature, key, more):
    case, plugins = scenario(**more), site(f"features:{feature}")
    expected = f"{key}: needs the feature {feature}, which plugin .* disables"

    with pytest.raises(cpshift.InputError, match=expected):
        cpshift.solve(case, plugins=plugins)
    with pytest.raises(cpshift.InputError, match=expected):
        cpshift.check_plan(case, plan(), plugins=plugins)


def test_a_scenario_that_names_a_disabled_rule_is_refused():
    case = scenario(rules=[{"rule": "max_travel", "minutes": 5}])

    with pytest.raises(cpshift.InputError, match="'max_travel' is disabled by plugin"):
        cpshift.solve(case, plugins=site("rules:max_travel"))


class NeverAtNoon(BreaksFeature):
    def check_shift(self, duty):
        yield from super().check_shift(duty)
        if any(entry.start == 12 * 60 for entry in duty.breaks):
            yield duty.violation("noon", "has a break at noon")


@pytest.mark.parametrize(
    ("more", "expected"),
    [({}, ["breaks", "noon"]), ({"demand": {"step": 60, "curves": {"a": [0] * 24}}}, ["breaks"])],
)
def test_a_replacement_judges_plans_and_the_built_in_one_designs(more, expected):
    case = scenario([task("a", "09:00", 60)], [shift_type(breaks=[LUNCH])], **more)
    too_short = plan(shift("s", do("a", "09:00", 60), rest("12:00", 20)))

    plugins = site("features:breaks", features=[NeverAtNoon])
    verdict = cpshift.check_plan(case, too_short, plugins=plugins)

    assert [violation.constraint for violation in verdict.violations] == expected
