"""Loading and saving scenarios and plans."""

from __future__ import annotations

import json
from os import PathLike
from pathlib import Path
from typing import Any

from cpshift.io.json_files import read_json, write_json
from cpshift.model.parsing import parse_plan, parse_scenario
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario


def load_scenario(path: str | PathLike[str]) -> Scenario:
    """Reads a scenario file. Raises `InputError` with every problem in it."""
    return parse_scenario(read_json(Path(path)), str(path))


def load_plan(path: str | PathLike[str]) -> Plan:
    """Reads a plan file, whoever wrote it. Raises `InputError` with every problem in it."""
    return parse_plan(read_json(Path(path)), str(path))


def save_scenario(scenario: Scenario, path: str | PathLike[str]) -> None:
    """Writes a scenario, gzipped if the name ends in `.gz`."""
    data = scenario.model_dump(mode="json", exclude_defaults=True)
    write_json(_layout({"format": scenario.format, **data}), Path(path))


def save_plan(plan: Plan, path: str | PathLike[str]) -> None:
    """Writes a plan, gzipped if the name ends in `.gz`."""
    data = plan.model_dump(mode="json", by_alias=True, exclude_none=True)
    head = {key: data[key] for key in ("format", "cost") if key in data}
    write_json(_layout({**head, "lower_bound": None, **data}), Path(path))


def _layout(value: Any, indent: str = "") -> str:
    """JSON with one task, shift type or activity to a line, to be read and edited by hand."""
    inner = indent + "  "
    if _is_table(value):
        return "[\n" + ",\n".join(inner + _layout(row, inner) for row in value) + f"\n{indent}]"
    if isinstance(value, dict) and (not indent or any(map(_is_table, value.values()))):
        pairs = [f"{json.dumps(key)}: {_layout(value[key], indent or inner)}" for key in value]
        return "{" + ", ".join(pairs) + "}" if indent else "{\n  " + ",\n  ".join(pairs) + "\n}\n"
    return json.dumps(value, ensure_ascii=False)


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict | list)
