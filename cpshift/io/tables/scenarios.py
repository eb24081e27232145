"""A scenario as sheets."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from cpshift.io.tables import (
    demand_tables,
    limit_tables,
    shift_type_table,
    staff_tables,
    standard_table,
    task_table,
    travel_table,
)
from cpshift.io.tables.columns import (
    DATE,
    DURATION,
    FLAG,
    NUMBER,
    TEXT,
    WHOLE,
    flattened,
    notes_of,
    readers,
)
from cpshift.io.tables.reading import Origin, Reading
from cpshift.io.tables.settings import HEADER, HOW_TO_READ, Settings
from cpshift.io.tables.sheets import Cell, Page, Sheet
from cpshift.model.scenario import Demand, Design, Penalties, Qualifications, Scenario, Travel

# The names that each sheet may have; the first is ours.
SHEETS = {
    "tasks": ["tasks", "task", "task_list"],
    "shift_types": ["shift_types", "shift_type", "shifts", "shift_list"],
    "travel": ["travel", "travel_times"],
    "limits": ["limits", "shift_limits"],
    "qualifications": ["qualifications"],
    "rules": ["rules"],
    "demand": ["demand", "curves"],
    "groups": ["groups"],
    "standards": ["standards", "engagement_standards"],
    "settings": ["settings"],
    **staff_tables.SHEETS,
}
_SETTINGS = {
    "format": WHOLE,
    "name": TEXT,
    "first_day": DATE,
    "days": WHOLE,
    "timezone": TEXT,
    "team_size": WHOLE,
    "travel.depot": TEXT,
    "qualifications.max_per_shift": WHOLE,
    **{f"penalties.{name}": NUMBER for name in Penalties.model_fields},
    "demand.step": DURATION,
    **dict.fromkeys(["demand.cyclic", "demand.includes_tasks", "design.squared"], FLAG),
    **dict.fromkeys(["design.under", "design.over", "design.shift_type_cost"], NUMBER),
    **dict.fromkeys(["design.max_shift_types", "design.max_shifts_per_day"], WHOLE),
    "design.switching": TEXT,
}
WORDS = {
    *task_table.KEYS,
    *task_table.ALIASES,
    *shift_type_table.KEYS,
    *travel_table.KEYS,
    *limit_tables.LIMITS,
    *limit_tables.QUALIFICATIONS,
    *demand_tables.GROUPS,
    *staff_tables.WORDS,
    *standard_table.COLUMNS,
    *HEADER,
    *HOW_TO_READ,
    *_SETTINGS,
    "rule",
}


def variant_data(reading: Reading, sheets: Mapping[str, Sheet], of: Scenario) -> dict[str, Any]:
    """Only what these sheets say."""
    known = {"first_day": of.first_day, "days": of.days, "shift_types": []}
    known |= {"timezone": of.timezone} if of.timezone else {}
    data = scenario_data(reading, sheets, known)
    return {key: data[key] for key in data if key not in ("tasks", "shift_types") or key in sheets}


def scenario_data(
    reading: Reading, sheets: Mapping[str, Sheet], known: dict[str, Any] | None = None
) -> dict[str, Any]:
    """What the scenario would be in JSON. Its horizon follows from its tasks, if it is not set."""
    settings = Settings(reading, sheets.get("settings"), readers(_SETTINGS))
    data = (known or {}) | settings.record()
    _adopt(reading, data)
    for name, key, read in [
        ("rules", "rules", limit_tables.read_rules),
        ("shift_types", "shift_types", shift_type_table.read_shift_types),
        ("limits", "shift_limits", limit_tables.read_limits),
        ("standards", "standards", standard_table.read_standards),
    ]:
        if name in sheets:
            data[key] = read(reading, sheets[name])
            reading.trace((key,), lambda _, name=name: Origin(sheets[name]))  # type: ignore[misc]
    if "qualifications" in sheets:
        found = limit_tables.read_qualifications(reading, sheets["qualifications"])
        data["qualifications"] = data.get("qualifications", {}) | found
    depot = data.pop("travel", {}).get("depot")
    if "travel" in sheets:
        data["travel"] = travel_table.read_travel(reading, sheets["travel"], depot)
    if "groups" in sheets:
        data.setdefault("design", {})["groups"] = demand_tables.read_groups(
            reading, sheets["groups"]
        )
    if "demand" in sheets:
        named = set(_texts([data.get("design", {}), data["shift_types"]]))
        demand_tables.read_demand(reading, sheets["demand"], data, named)
    staff_tables.read_staff(reading, sheets, data)
    day = data.get("first_day") if data.get("days", 1) == 1 else None
    wanted = set(_texts(data.get("rules", [])))
    tasks = sheets.get("tasks")
    data["tasks"] = task_table.read_tasks(reading, tasks, day, wanted) if tasks else []
    starts = [task.get("latest_start", task["start"]) for task in data["tasks"] if "start" in task]
    if starts:
        first = min(task["start"].date() for task in data["tasks"] if "start" in task)
        data.setdefault("first_day", first)
        data.setdefault(
            "days", max(1, (max(s.date() for s in starts) - data["first_day"]).days + 1)
        )
    elif reading.problems:
        data.setdefault("first_day", "2000-01-01")  # it would only be missed for the same reason
    return data


def _adopt(reading: Reading, data: Mapping[str, Any]) -> None:
    """The zone and the horizon help to read the other sheets."""
    with suppress(KeyError, ValueError, OSError):
        reading.conventions.zone = ZoneInfo(data["timezone"])
    with suppress(KeyError, OverflowError):
        first, days = data["first_day"], data.get("days", 14)
        reading.conventions.horizon = first - timedelta(days=1), first + timedelta(days=days)


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def scenario_pages(scenario: Scenario) -> list[Page]:
    """Every sheet, so that none is left over from an earlier scenario in the same folder."""
    return [
        task_table.task_page(scenario.tasks),
        shift_type_table.shift_type_page(scenario.shift_types),
        travel_table.travel_page(scenario.travel),
        limit_tables.limit_page(scenario.shift_limits),
        limit_tables.qualification_page(scenario.qualifications),
        limit_tables.rule_page(scenario.rules),
        demand_tables.demand_page(scenario),
        demand_tables.group_page(scenario.design.groups),
        standard_table.standard_page(scenario.standards),
        *staff_tables.staff_pages(scenario),
        _settings_page(scenario),
    ]


def _settings_page(scenario: Scenario) -> Page:
    data = scenario.model_dump(exclude={"tasks", "shift_types"}, exclude_none=True)
    data["design"] = scenario.design.model_dump(exclude_defaults=True)
    notes = notes_of(Scenario) | HOW_TO_READ
    sections: dict[str, type[BaseModel]] = {
        "travel": Travel,
        "qualifications": Qualifications,
        "penalties": Penalties,
        "demand": Demand,
        "design": Design,
    }
    for section, model in sections.items():
        notes |= {f"{section}.{key}": note for key, note in notes_of(model).items()}
    rows: list[list[Cell]] = flattened(data | {"name": scenario.name or None}, _SETTINGS)
    rows += [[name, None] for name in HOW_TO_READ]
    rows = [[name, value, notes.get(str(name))] for name, value in rows]
    return Page("settings", [*HEADER, "note"], rows, "Every setting may be left blank.")
