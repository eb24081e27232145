"""Damaged files get a clear error, and extreme numbers a valid result.

`make test-checked` runs these where each index and each sum in compiled code is checked.
"""

import json
import random
import shutil
import warnings
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpshift
from support.build import ROOT, task
from support.scenarios import scenarios

SAMPLES = ROOT / "tests" / "compatibility" / "0.1.0"
NUMBERS = [0, -1, 1, 1439, 10_080, 527_040, 2**31, 2**63, 1e-9, 1e12, 1e308, float("nan")]
TEXTS = [
    "",
    " ",
    "\0",
    "\ud800",
    "1900-01-01",
    "2999-12-31T23:59",
    "2013-07-08T09:00+14:00",
    "24:00",
]
SCRAPS = [
    b'"',
    b",",
    b";",
    b"\n",
    b"\xff",
    b"\0",
    b"-",
    b"9" * 30,
    b"1e999",
    b"[[",
    b"=",
    b":",
    b".",
]


def places(value):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield value, key
        yield from places(value[key])


def damaged_json(content, draw):
    data = json.loads(content)
    for parent, key in draw.sample(list(places(data)), draw.randint(1, 3)):
        parent[key] = draw.choice([*NUMBERS, *TEXTS, None, True, [], {}, [parent[key]]])
    return json.dumps(data).encode()


def damaged_bytes(content, draw):
    for _ in range(draw.randint(1, 3)):
        at = draw.randrange(len(content) + 1)
        content = (
            content[:at] + draw.choice([b"", *SCRAPS]) + content[at + draw.choice([0, 1, 9]) :]
        )
    return content


def damage(source, target, draw):
    if source.is_dir():
        shutil.copytree(source, target, dirs_exist_ok=True)
        name = draw.choice(sorted(file.name for file in source.iterdir()))
        damage(source / name, target / name, draw)
    elif source.suffix == ".xlsx" and draw.random() < 0.9:
        with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
            chosen = draw.choice(
                [name for name in old.namelist() if "sheet" in name or "Str" in name]
            )
            for name in old.namelist():
                new.writestr(
                    name, damaged_bytes(old.read(name), draw) if name == chosen else old.read(name)
                )
    else:
        how = damaged_json if source.suffix == ".json" and draw.random() < 0.8 else damaged_bytes
        target.write_bytes(how(source.read_bytes(), draw))


def _judge(path):
    plugins = [SAMPLES / "plugin.py"]
    scenario = cpshift.load_scenario(SAMPLES / "solve-scenario.json")
    cpshift.check_plan(scenario, cpshift.load_plan(path, scenario), plugins=plugins)


def _judge_roster(path):
    scenario = cpshift.load_scenario(SAMPLES / "roster-scenario.json")
    cpshift.check_roster(scenario, cpshift.load_roster(path, scenario))


READERS = {
    "solve-scenario": cpshift.load_scenario,
    "design-scenario": cpshift.load_scenario,
    "roster-scenario": cpshift.load_scenario,
    "standards": cpshift.load_scenario,
    "solve-result": _judge,
    "roster-result": _judge_roster,
    "flights": lambda path: cpshift.make_tasks(
        cpshift.load_flights(path), cpshift.load_scenario(SAMPLES / "standards.json"), delayed=True
    ),
    "variant": lambda path: cpshift.load_variant(
        path, cpshift.load_scenario(SAMPLES / "solve-scenario.json")
    ),
}
FILES = [file for file in sorted(SAMPLES.iterdir()) if file.name.partition(".")[0] in READERS]


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_a_damaged_file_is_read_or_refused(file, tmp_path, examples):
    draw, refused = random.Random(file.name), 0
    for _ in range(examples // (4 if file.suffix == ".xlsx" else 2)):
        damage(file, tmp_path / file.name, draw)
        try:
            with warnings.catch_warnings(action="ignore", category=cpshift.InputWarning):
                READERS[file.name.partition(".")[0]](tmp_path / file.name)
        except cpshift.InputError as error:
            refused += bool(error.problems)

    assert refused


EXTREMES = {
    "length": [1, 10_080],
    "cost": [0, 1e-9, 1e12],
    "cost_per_hour": [1e-9, 1e12],
    "max_overlap": [527_040],
    "min_split": [527_040],
    "start": ["2012-08-01T00:00", "2013-01-01T00:00"],
    "latest_start": ["2014-03-01T00:00"],
    "latest": [527_040],
    "max": [0, 1_000_000],
    "min_share": [1e-9, 0.999999],
    "max_share": [0, 1e-9],
    "preference": [1e-6],
    **dict.fromkeys(["unassigned_minute", "shift_limit", "qualification_limit"], (0, 1e-9, 1e12)),
}


@given(scenarios(), st.randoms(use_true_random=True))
def test_numbers_at_the_ends_of_their_ranges_give_a_valid_plan(scenario, draw):
    data = scenario.model_dump(mode="json")
    data["rules"] = [{"rule": "max_travel", "minutes": 0, "weight": draw.choice([1e-9, 1e12])}]
    data["rules"] *= draw.random() < 0.3
    if data["travel"]:
        draw.choice(data["travel"]["minutes"])[0] = draw.choice([0, 527_040])
    data["tasks"] += [task("old", "1900-01-01T00:00", 9), task("far", "2999-12-31T23:59", 527_040)]
    known = [(parent, key) for parent, key in places(data) if key in EXTREMES]
    for parent, key in draw.sample(known, 6):
        before, parent[key] = parent[key], draw.choice(EXTREMES[key])
        try:
            scenario = cpshift.parse_scenario(data)
        except cpshift.InputError:
            parent[key] = before

    with suppress(cpshift.NoPlanError):  # extreme shares may need more shifts than are kept ready
        plan = cpshift.solve(scenario, steps=20)

        verdict = cpshift.check_plan(scenario, plan)
        assert (verdict.violations, verdict.cost) == ([], plan.cost)
        assert (plan.lower_bound or 0) <= plan.cost.total


def at_range_ends(name, draw):
    """A sample in which a few numbers are as large or as small as is accepted."""
    data = cpshift.load_scenario(SAMPLES / f"{name}-scenario.json").model_dump(mode="json")
    known = [(p, key) for p, key in places(data) if p[key] is None or type(p[key]) in (int, float)]
    known = [pair for pair in known if pair[1] not in SIZES]
    for parent, key in draw.sample([pair for pair in known if str(pair[1]).isidentifier()], 25):
        before = parent[key]
        for value in draw.choice([ENDS, ENDS, ENDS[::-1]]):
            parent[key] = value
            with suppress(cpshift.InputError):
                cpshift.parse_scenario(data)
                break
            parent[key] = before
    return cpshift.parse_scenario(data)


SIZES = ("days", "max_length", "step", "min", "crew")  # they would only make it slow
ENDS = [1e12, 1_000_000, 527_040, 100_000, 10_080, 3660, 1000, 1, 1e-9, 0]


@pytest.mark.filterwarnings("ignore::cpshift.InputWarning")
@pytest.mark.parametrize("name", ["design", "roster"])
@settings(max_examples=1 + settings.default.max_examples // 8)
@given(seed=st.integers(0, 10**6))
def test_such_numbers_give_a_valid_design_or_roster_too(name, seed):
    scenario = at_range_ends(name, random.Random(seed))

    with suppress(cpshift.InputError, cpshift.NoPlanError):
        if name == "design":
            found = cpshift.design(scenario, steps=20)
            assert cpshift.check_plan(scenario, found).cost == found.cost
        elif (found := cpshift.make_roster(scenario, steps=20)).lines:
            assert cpshift.check_roster(scenario, found).cost == found.cost
        assert found.cost is None or (found.lower_bound or 0) <= found.cost.total
