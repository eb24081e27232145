"""The fields that a plugin brings, through every form of file. All data here is invented."""

import json
import multiprocessing
import pickle
import sys
import unicodedata
import warnings
from concurrent.futures import ProcessPoolExecutor
from datetime import time
from pathlib import Path

import jsonschema
import pytest
from openpyxl import load_workbook
from pydantic import BaseModel, Field, create_model

import cpshift
from cpshift import InputError, PluginError, hookimpl
from cpshift.api.features import Feature
from cpshift.api.manager import Plugins
from cpshift.io.schema import scenario_schema
from cpshift.model.flight import Flight
from cpshift.model.scenario import Scenario, Task

PLUGIN = """
from __future__ import annotations

from datetime import date, datetime, time
from enum import Enum

from pydantic import BaseModel, Field, field_validator, model_validator

from cpshift import hookimpl
from cpshift.api.features import Feature
from cpshift.model.fields import Minutes


class Fuel(Enum):
    diesel = "diesel"
    battery = "battery"


class Vehicle(BaseModel):
    id: str = Field(description="What is painted on it.")
    count: int = Field(1, ge=0)
    fuel: Fuel = Fuel.diesel
    serviced: date | None = None


class OnScenario(BaseModel):
    vehicles: list[Vehicle] = Field([], description="The fleet.")
    limits: list[Vehicle] | None = None
    curfew: time | None = None
    depot: str = "north"

    @model_validator(mode="after")
    def _is_not_closed(self):
        if self.depot == "closed":
            raise ValueError("the depot is closed; choose another")
        return self


class OnTask(BaseModel):
    vehicles: dict[str, int] = Field({}, description="How many of each it needs.")
    noise: float = Field(0, ge=0)
    warm_up: Minutes = 0
    tags: list[str] = Field(default_factory=list)
    loads: list[float] = []
    colour: str | None = "red"
    duration: int = 0
    deadline: datetime | None = None
    escort: Vehicle | None = None

    @field_validator("noise")
    @classmethod
    def _is_bearable(cls, noise):
        if noise == 13:
            raise ValueError("choose a luckier number")
        return noise + 0 / (noise - 14)


class OnShiftType(BaseModel):
    indoors: bool = False


class OnPerson(BaseModel):
    licences: dict[str, str] = {}


class Fleet(Feature):
    name = "fleet"
    scenario_fields = OnScenario
    task_fields = OnTask
    shift_type_fields = OnShiftType
    person_fields = OnPerson


@hookimpl
def cpshift_features():
    return [Fleet]
"""
TASK = {"id": "a", "start": "2027-03-01T08:00", "length": 30}
TYPE = {"id": "day", "start": "06:00", "length": 480, "cost": 100}
PLAIN = {"first_day": "2027-03-01", "tasks": [TASK], "shift_types": [TYPE]}
FULL = PLAIN | {
    "vehicles": [{"id": "tug", "count": 2, "fuel": "battery", "serviced": "2027-01-05"}, {"id": 7}],
    "limits": [],
    "curfew": "23:00",
    "depot": "south",
    "tasks": [
        TASK | {"vehicles": {"tug": 1, "7": 2}, "noise": 1.234, "tags": ["x", "y"], "colour": None},
        TASK | {"id": "b", "vehicles": {"a=|b": 1}, "loads": [1.5, -2], "colour": "null"},
        TASK | {"id": "c", "duration": 4, "escort": {"id": "car"}, "attributes": {"noise": "x"}},
        TASK | {"id": "d", "deadline": "2027-03-01T09:00", "warm_up": 90},
        TASK | {"id": "e", "deadline": "2027-03-01T09:00:30Z"},
    ],
    "shift_types": [TYPE | {"indoors": True}],
    "staff": [{"id": "ann", "licences": {"tug": "B"}}],
    "standards": [{"id": "push", "start": -10, "length": 15, "vehicles": {"tug": 1}}],
}


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("plugin") / "fleet.py"
    path.write_text(PLUGIN)
    return path


@pytest.fixture(scope="module")
def plugins(file):
    return Plugins([file])


@pytest.fixture
def full(plugins):
    return cpshift.parse_scenario(FULL, plugins=plugins)


def offering(**attributes):
    feature = type("Made", (Feature,), {"name": "made", **attributes})
    return type("Plugin", (), {"cpshift_features": staticmethod(hookimpl(lambda: [feature]))})


def test_fields_are_attributes_with_defaults(full):
    assert full.tasks[0].vehicles == {"tug": 1, "7": 2}
    assert (full.tasks[1].noise, full.tasks[2].colour) == (0, "red")
    assert [(one.id, one.count) for one in full.vehicles] == [("tug", 2), ("7", 1)]
    assert (full.curfew, full.shift_types[0].indoors) == (time(23), True)
    assert full.tasks[0].model_copy(update={"length": 5}).noise == 1.234
    assert cpshift.parse_scenario(full).staff[0].licences == {"tug": "B"}


def test_unused_fields_change_neither_digest_nor_equality(plugins):
    plain = Scenario.model_validate(PLAIN)
    extended = cpshift.parse_scenario(plain, plugins=plugins)
    assert extended.tasks[0].colour == "red"
    assert plain == extended
    assert plain._digest() == extended._digest()
    assert extended.model_copy(update={"tasks": plain.tasks})._digest() == plain._digest()
    loud = cpshift.parse_scenario(PLAIN | {"tasks": [TASK | {"noise": 1}]}, plugins=plugins)
    assert plain != loud
    assert plain._digest() != loud._digest()


def test_a_scenario_may_be_put_together_from_plain_and_extended_tasks(full):
    tasks = [full.tasks[0], Task(**TASK | {"id": "new"})]
    mixed = cpshift.parse_scenario(Scenario(**PLAIN | {"tasks": tasks}))
    assert [task.noise for task in mixed.tasks] == [1.234, 0]


@pytest.mark.parametrize("comments", [False, True])
@pytest.mark.parametrize("name", ["s.json", "s.xlsx", "folder"])
def test_round_trip(full, plugins, tmp_path, name, comments):
    cpshift.save_scenario(full, tmp_path / name, comments=comments)
    again = cpshift.load_scenario(tmp_path / name, plugins=plugins)
    assert again == full
    assert again._digest() == full._digest()
    with pytest.raises(InputError, match="--plugin"), warnings.catch_warnings(action="ignore"):
        cpshift.load_scenario(tmp_path / name)


def test_an_earlier_list_is_not_left_in_a_folder(full, plugins, tmp_path):
    cpshift.save_scenario(full, tmp_path)
    cpshift.save_scenario(plain := cpshift.parse_scenario(PLAIN), tmp_path, plugins=plugins)
    assert cpshift.load_scenario(tmp_path, plugins=plugins) == plain
    assert cpshift.load_scenario(tmp_path) == plain


def test_an_attribute_that_release_0_1_0_saved_stays_an_attribute(plugins, tmp_path):
    old = cpshift.parse_scenario(PLAIN | {"tasks": [TASK | {"attributes": {"noise": 3}}]})
    cpshift.save_scenario(old, tmp_path)
    settings = tmp_path / "settings.csv"
    rows = settings.read_text().splitlines()
    settings.write_text("\n".join(row for row in rows if not row.startswith("features")))
    with pytest.warns(cpshift.InputWarning, match="'noise' is read as an attribute"):
        assert cpshift.load_scenario(tmp_path, plugins=plugins)._digest() == old._digest()


def test_a_column_that_is_added_to_a_saved_file_is_the_field(plugins, tmp_path):
    cpshift.save_scenario(cpshift.parse_scenario(PLAIN), tmp_path)
    header, row = (tmp_path / "tasks.csv").read_text().splitlines()
    (tmp_path / "tasks.csv").write_text(f"{header},noise\n{row},3\n")
    assert cpshift.load_scenario(tmp_path, plugins=plugins).tasks[0].noise == 3


def test_descriptions_become_comments(full, tmp_path):
    cpshift.save_scenario(full, tmp_path / "s.xlsx")
    book = load_workbook(tmp_path / "s.xlsx")
    notes = {cell.value: cell.comment.text for cell in book["tasks"][1] if cell.comment}
    assert notes["vehicles"] == "How many of each it needs."
    assert book["vehicles"]["A1"].comment.text == "What is painted on it."


def typed(folder, columns, cells, vehicles="tug,2"):
    (folder / "tasks.csv").write_text(f"id,start,length,{columns}\na,2027-03-01 08:00,30,{cells}\n")
    (folder / "shift_types.csv").write_text("id,start,length,cost\nday,06:00,480,100\n")
    (folder / "vehicles.csv").write_text(f"id,count\n{vehicles}\n")
    return folder


def test_cells_are_read_as_planners_type_them(plugins, tmp_path):
    typed(tmp_path, "Vehicles,Warm up,tags", "tug = 1; van=2,1:30,x | y")
    task = cpshift.load_scenario(tmp_path, plugins=plugins).tasks[0]
    assert (task.vehicles, task.warm_up, task.tags) == ({"tug": 1, "van": 2}, 90, ["x", "y"])
    assert task.attributes == {}


def test_errors_name_the_cell(plugins, tmp_path):
    typed(tmp_path, "vehicles,noise,warm_up", "tug=1.5,-1,soon", "tug,-2")
    with pytest.raises(InputError) as caught:
        cpshift.load_scenario(tmp_path, plugins=plugins)
    text = str(caught.value)
    assert "tasks.csv, row 2, column D (vehicles), value 'tug=1.5': give a whole number" in text
    assert "tasks.csv, row 2, column E (noise), value '-1': give at least 0" in text
    assert "tasks.csv, row 2, column F (warm_up), value 'soon'" in text
    assert "vehicles.csv, row 2, column B (count), value '-2': give at least 0" in text
    assert len(caught.value.problems) == 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tasks": [TASK | {"nois": 1}]}, r"nois: unknown key.*did you mean 'noise'.*--plugin"),
        ({"tasks": [TASK | {"noise": 13}]}, r"\(id 'a'\).noise: is 13; choose a luckier number"),
        ({"vehicles": [{"id": "a", "cuont": 1}]}, "cuont: unknown key; did you mean 'count'"),
        ({"depot": "closed"}, "^the depot is closed; choose another$"),
        ({"vehicles": [{"id": "a", "fuel": "coal"}]}, "is .coal.; give .diesel. or .battery."),
    ],
)
def test_errors_name_the_key(plugins, change, message):
    with pytest.raises(InputError, match=message):
        cpshift.parse_scenario(PLAIN | change, plugins=plugins)


def test_a_validator_that_fails_is_blamed(plugins):
    with pytest.raises(PluginError, match=r"fleet.*ZeroDivisionError"):
        cpshift.parse_scenario(PLAIN | {"tasks": [TASK | {"noise": 14}]}, plugins=plugins)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"length": (int, 0)}, "'length' is built into Task"),
        ({"last_start": (int, 0)}, "'last_start' is built into Task"),
        ({"noise": (int, 0)}, "feature made: task_fields: 'noise' is taken by feature fleet"),
        ({"heat": (int, ...)}, "'heat' has no default"),
        ({"heat": (int, Field(0, alias="h"))}, "'heat' has an alias"),
    ],
)
def test_unfit_fields_are_refused(file, fields, message):
    other = offering(task_fields=create_model("Fields", __base__=BaseModel, **fields))
    with pytest.raises(PluginError, match=message):
        cpshift.parse_scenario(PLAIN, plugins=[file, other])


def test_pickling_outlasts_another_load_and_reaches_a_spawned_process(full, file):
    Plugins([file])
    assert pickle.loads(pickle.dumps(full)) == full
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, Plugins, ([file],)) as pool:
        assert pool.submit(Scenario._digest, full).result() == full._digest()


def test_unpickling_finds_the_file_under_another_module_name(full, plugins, monkeypatch):
    content, name = pickle.dumps(full), type(full.vehicles[0]).__module__
    monkeypatch.setitem(sys.modules, "elsewhere", sys.modules[name])
    monkeypatch.delitem(sys.modules, name)
    assert pickle.loads(content) == full


def test_variants_change_fields(full, tmp_path):
    edits = {"curfew": None, "remove": {"vehicles": ["tug"]}, "add": {"vehicles": [{"id": "van"}]}}
    (tmp_path / "v.json").write_text(json.dumps(edits))
    variant = cpshift.load_variant(tmp_path / "v.json", full)
    assert ([one.id for one in variant.vehicles], variant.curfew) == (["7", "van"], None)
    assert variant.tasks == full.tasks
    (tmp_path / "vehicles.csv").write_text("id,count\ntug,5\n")
    assert cpshift.load_variant(tmp_path / "vehicles.csv", full).vehicles[0].count == 5


def test_a_standard_sets_the_fields_of_its_tasks(full):
    made = cpshift.make_tasks([Flight(flight="XY1", departure="2027-03-01T10:00")], full).scenario
    assert (made.tasks[-1].id, made.tasks[-1].vehicles) == ("XY1-0301-push", {"tug": 1})
    assert (made.tasks[0].noise, made.vehicles) == (1.234, full.vehicles)


def test_levelling_keeps_the_fields(full):
    levelled = cpshift.level(full, steps=5, workers=1).scenario
    assert (levelled.tasks[0].noise, levelled.vehicles) == (1.234, full.vehicles)


def test_the_schema_has_the_fields(plugins):
    schema = scenario_schema(plugins)
    jsonschema.validate(FULL | {"vehicles": [{"id": "tug"}]}, schema)
    with pytest.raises(jsonschema.ValidationError, match="minimum"):
        jsonschema.validate(PLAIN | {"tasks": [TASK | {"noise": -1}]}, schema)
    with pytest.raises(jsonschema.ValidationError, match=r"less than|too short|non-empty"):
        jsonschema.validate(PLAIN | {"shift_types": []}, schema)


@pytest.mark.parametrize("name", ["s.json", "s"])
def test_an_accent_that_is_saved_after_its_letter_makes_no_other_name(tmp_path, plugins, name):
    data = PLAIN | {"vehicles": [{"id": "Süd"}], "tasks": [TASK | {"vehicles": {"Süd": 1}}]}
    scenario = cpshift.parse_scenario(data, plugins=plugins)
    cpshift.save_scenario(scenario, tmp_path / name, plugins=plugins)
    for file in filter(Path.is_file, tmp_path.rglob("*")):
        file.write_bytes(unicodedata.normalize("NFD", file.read_bytes().decode()).encode())

    again = cpshift.load_scenario(tmp_path / name, plugins=plugins)

    assert (again.vehicles[0].id, again.tasks[0].vehicles) == ("Süd", {"Süd": 1})
