import gzip
import json

import jsonschema
import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.io.schema import result_schema, scenario_schema
from support.build import ROOT, data, scenario, task

SCHEMA = scenario_schema(Plugins())


def test_real_files_fit(tmp_path):
    content = gzip.decompress((ROOT / "scenarios" / "mixed-rules-day.json.gz").read_bytes())
    with_hint = json.loads(content) | {"$schema": "schema.json"}
    cpshift.save_plan(cpshift.solve(scenario([task("a", "09:00", 5)])), tmp_path / "p.json")

    jsonschema.validate(with_hint, SCHEMA)
    jsonschema.validate(json.loads((tmp_path / "p.json").read_text()), result_schema(cpshift.Plan))

    assert len(cpshift.parse_scenario(with_hint).rules) == 8


@pytest.mark.parametrize(
    "wrong",
    [
        data([task("a", "09:00", 0)]),
        data([task("a", "9 o'clock", 5)]),
        data([task("a", "09:00", 5, wokers=2)]),
        data(rules=[{"rule": "max_travel", "minuets": 5}]),
    ],
)
def test_wrong_files_do_not(wrong):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(wrong, SCHEMA)
