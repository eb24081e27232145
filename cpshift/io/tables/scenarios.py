"""A scenario as sheets: which there are, and the order in which they are read and written.

Reading gives the data that the scenario would have in JSON, which is then validated as JSON is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from cpshift.io.tables import (
    demand_tables,
    limit_tables,
    plans,
    roster_grid,
    rosters,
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
    NAMES,
    NUMBER,
    TEXT,
    WHOLE,
    flattened,
    notes_of,
    readers,
)
from cpshift.io.tables.feature_columns import FeatureColumns
from cpshift.io.tables.feature_tables import FeatureTables, predates_features
from cpshift.io.tables.reading import Origin, Reading
from cpshift.io.tables.settings import HEADER, HOW_TO_READ, SettingsSheet
from cpshift.io.tables.sheets import Cell, Page, Sheet
from cpshift.model.extension import Extension, extension_of
from cpshift.model.letter_case import differences_of_case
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
    **roster_grid.SHEETS,
}
_SETTINGS = {
    "format": WHOLE,
    "name": TEXT,
    "first_day": DATE,
    "days": WHOLE,
    "timezone": TEXT,
    "team_size": WHOLE,
    "travel.depot": TEXT,
    "travel.cost_per_minute": NUMBER,
    "qualifications.max_per_shift": WHOLE,
    **{f"penalties.{name}": NUMBER for name in Penalties.model_fields},
    "demand.step": DURATION,
    **dict.fromkeys(["demand.cyclic", "demand.includes_tasks", "design.squared"], FLAG),
    **dict.fromkeys(["design.under", "design.over", "design.shift_type_cost"], NUMBER),
    **dict.fromkeys(["design.max_shift_types", "design.max_shifts_per_day"], WHOLE),
    "design.switching": TEXT,
}
# Settings that say how to read the other sheets, and are no part of the scenario.
_FOR_READING = {"attributes": NAMES, "match_case": FLAG, **roster_grid.SETTINGS}
_READING_NOTES = {
    "attributes": "Your own columns in the sheet tasks. One that is not listed gets a warning.",
    "match_case": "yes, if skills or places that differ only in letter case are different.",
    "off_codes": "In a roster grid: your own codes for a day off, like X | F.",
    "absence_codes": "In a roster grid: your own codes for an absence, like U | K.",
}
# Headings to be expected, by which a CSV file's delimiter is told.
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
    *_FOR_READING,
    "rule",
}


def sheet_names(extension: Extension) -> dict[str, list[str]]:
    """`SHEETS`, and those that the features add."""
    return SHEETS | {
        name: [name] for name in _feature_tables(FeatureColumns(extension)).sheet_names
    }


def _feature_tables(added: FeatureColumns) -> FeatureTables:
    every = SHEETS | plans.SHEETS | rosters.SHEETS  # a result may share a scenario's workbook
    sheets = [name for names in every.values() for name in names]
    settings = [*_SETTINGS, *HOW_TO_READ, *_FOR_READING]
    settings += [name.rpartition(".")[2] for name in _SETTINGS]
    return FeatureTables(added, sheets, settings)


def variant_data(
    reading: Reading, sheets: Mapping[str, Sheet], extension: Extension, of: Scenario
) -> dict[str, Any]:
    """Only what these sheets say."""
    known = {"first_day": of.first_day, "days": of.days, "shift_types": []}
    if of.timezone:
        known["timezone"] = of.timezone
    base = of.model_dump(include={"shift_types", "staff", "absences"}, exclude_defaults=True)
    data = scenario_data(reading, sheets, extension, known, base)
    return {key: data[key] for key in data if key not in ("tasks", "shift_types") or key in sheets}


def scenario_data(
    reading: Reading,
    sheets: Mapping[str, Sheet],
    extension: Extension,
    known: dict[str, Any] | None = None,
    base: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """What the scenario would be in JSON. Its horizon follows from its tasks, if it is not set.

    For a variant, `known` are values to start from, and `base` has the lists that it may refer to.
    """
    added = FeatureColumns(extension)
    features = _feature_tables(added)
    settings = SettingsSheet(
        reading,
        sheets.get("settings"),
        readers(_SETTINGS | _FOR_READING) | features.setting_readers,
    )
    reading.is_first_release = predates_features(settings)
    reading.match_case = settings.get("match_case")
    reading.attributes = list(_texts(settings.get("attributes")))
    data = (known or {}) | settings.record(_SETTINGS)
    _adopt(reading, data)
    data |= (of_features := features.read(reading, settings, sheets))
    may_be_old = not (of_features or settings.has_row("features"))
    lists: list[tuple[str, str, Callable[[Reading, Sheet], object]]] = [
        ("rules", "rules", limit_tables.read_rules),
        ("shift_types", "shift_types", partial(shift_type_table.read_shift_types, added=added)),
        ("limits", "shift_limits", limit_tables.read_limits),
        ("standards", "standards", partial(standard_table.read_standards, added=added)),
    ]
    for name, key, read in lists:
        if name in sheets:
            data[key] = read(reading, sheets[name])
            reading.trace_all((key,), Origin(sheets[name]))
    if "qualifications" in sheets:
        found = limit_tables.read_qualifications(reading, sheets["qualifications"])
        data["qualifications"] = data.get("qualifications", {}) | found
    of_travel = data.pop("travel", {})
    if "travel" in sheets:
        data["travel"] = travel_table.read_travel(reading, sheets["travel"], of_travel.get("depot"))
    if "cost_per_minute" in of_travel:
        if data.get("travel") or base:  # a variant may price the travel of its scenario
            data["travel"] = (data.get("travel") or {}) | of_travel
        elif of_travel["cost_per_minute"]:
            text = "there are no travel times to price; add the sheet travel, or clear this"
            reading.complain(settings.origin("travel.cost_per_minute"), text)
    if "groups" in sheets:
        data.setdefault("design", {})["groups"] = demand_tables.read_groups(
            reading, sheets["groups"]
        )
    if "demand" in sheets:
        named = set(_texts([data.get("design", {}), data["shift_types"]]))
        demand_tables.read_demand(reading, sheets["demand"], data, named)
    grids = roster_grid.grids_among(sheets)
    others = {role: sheet for role, sheet in sheets.items() if role not in grids}
    staff_tables.read_staff(reading, others, data, added)
    day = data.get("first_day") if data.get("days", 1) == 1 else None
    wanted = set(_texts(data.get("rules", [])))
    data["tasks"] = []
    if "tasks" in sheets:
        data["tasks"] = task_table.read_tasks(
            reading, sheets["tasks"], day, wanted, added, may_be_old
        )
    _infer_horizon(reading, data)
    roster_grid.read_grids(reading, grids, settings, data, base or {})
    return data


def _infer_horizon(reading: Reading, data: dict[str, Any]) -> None:
    """From the first task's day to the last one's, where the settings do not say."""
    starts = [task.get("latest_start", task["start"]) for task in data["tasks"] if "start" in task]
    if starts:
        first = min(task["start"].date() for task in data["tasks"] if "start" in task)
        data.setdefault("first_day", first)
        data.setdefault(
            "days", max(1, (max(s.date() for s in starts) - data["first_day"]).days + 1)
        )
    elif reading.problems:
        data.setdefault("first_day", "2000-01-01")  # it would only be missed for the same reason


def _adopt(reading: Reading, data: Mapping[str, Any]) -> None:
    """The zone and the horizon help to read the other sheets."""
    with suppress(KeyError, ValueError, OSError):
        reading.conventions.zone = ZoneInfo(data["timezone"])
    with suppress(KeyError, OverflowError):
        first, days = data["first_day"], data.get("days", 14)
        reading.conventions.horizon = first - timedelta(days=1), first + timedelta(days=days)


def _texts(value: object) -> Iterator[str]:
    """Every text within nested lists and objects."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def scenario_pages(scenario: Scenario, all_features: bool = False) -> list[Page]:
    """Every sheet, so that none is left over from an earlier scenario in the same folder.

    A feature has columns only if the scenario uses it, or with `all_features`.
    """
    extension = extension_of(scenario)
    added = FeatureColumns(
        extension, None if all_features else extension.features_used_by(scenario)
    )
    features = _feature_tables(added)
    return [
        task_table.task_page(scenario.tasks, added),
        shift_type_table.shift_type_page(scenario.shift_types, added),
        travel_table.travel_page(scenario.travel),
        limit_tables.limit_page(scenario.shift_limits),
        limit_tables.qualification_page(scenario.qualifications),
        limit_tables.rule_page(scenario.rules),
        demand_tables.demand_page(scenario),
        demand_tables.group_page(scenario.design.groups),
        standard_table.standard_page(scenario.standards, added),
        *staff_tables.staff_pages(scenario, added),
        *features.pages(scenario),
        _settings_page(scenario, features),
    ]


def _how_to_read(scenario: Scenario) -> dict[str, Any]:
    """The settings with which its sheets are read as they were written, and without a warning."""
    attributes = dict.fromkeys(name for task in scenario.tasks for name in task.attributes)
    differences = differences_of_case(scenario.model_dump(exclude_defaults=True))
    return {"attributes": list(attributes) or None, "match_case": True if differences else None}


def _settings_page(scenario: Scenario, features: FeatureTables) -> Page:
    data = scenario.model_dump(exclude={"tasks", "shift_types"}, exclude_none=True)
    data["design"] = scenario.design.model_dump(exclude_defaults=True)
    notes = notes_of(Scenario) | HOW_TO_READ | _READING_NOTES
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
    rows += flattened(_how_to_read(scenario), _FOR_READING)
    rows = [[name, value, notes.get(str(name))] for name, value in rows]
    rows += features.setting_rows(scenario)
    return Page("settings", [*HEADER, "note"], rows, "Every setting may be left blank.")
