"""From plain data to scenarios and plans, with every problem reported at once."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import Any, TypeVar

from pydantic import ValidationError

from cpshift.model.audit import audit_plan, audit_scenario
from cpshift.model.capacity import MOST_FLAWS, oversized
from cpshift.model.complaints import UNKNOWN_KEY, describe, flaws_of
from cpshift.model.errors import InputError, PluginError
from cpshift.model.extension import Extension, extension_of
from cpshift.model.flaws import Flaw, Place
from cpshift.model.letter_case import with_references_matched
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario

# Harmless values to stand in for broken ones, so that the rest can still be audited.
_STAND_INS: dict[str, dict[str, Any]] = {
    "tasks": {"start": "2000-01-01T12:00", "length": 1},
    "shift_types": {"start": "00:00", "length": 1440, "cost": 1},
    "shift_limits": {},
    "staff": {},
}
_OUTCOME_KEYS = (
    "cost",
    "lower_bound",
    "scenario_digest",
    "unassigned",
    "unreachable",
    "stats",
    "status",
    "reasons",
)
Result = TypeVar("Result", Plan, Roster)


def parse_scenario(
    data: object, source: str | None = None, extension: Extension | None = None
) -> Scenario:
    """Raises `InputError` with all that is wrong. `source` names the data in its message.

    It loads no plugin: the default `extension` is the one that `data` was read with, if any.
    `cpshift.api.scenarios.parse_scenario` finds the extension for plugins.
    """
    scenario, flaws = examine_scenario(data, extension or extension_of(data))
    _require_none(flaws, data, source)
    assert scenario is not None
    return scenario


def well_formed_scenario(data: object, extension: Extension) -> Scenario:
    """Validates each value alone, and not whether the values agree with each other."""
    try:
        return _validated(data, extension)
    except ValidationError as error:
        raise InputError(describe(flaws_of(error, extension.model(Scenario)), data)) from None


def parse_plan(data: object, source: str | None = None) -> Plan:
    """Only `shifts` must be well-formed. What a plan says of its own outcome is kept if it is."""
    plan, flaws = examine(data, Plan)
    _require_none(flaws, data, source)
    assert plan is not None
    return plan


def examine_scenario(data: object, extension: Extension) -> tuple[Scenario | None, list[Flaw]]:
    """The scenario if it is well-formed, and all that is wrong with it."""
    if isinstance(data, dict) and "$schema" in data:  # for editors
        data = {key: value for key, value in data.items() if key != "$schema"}
    if isinstance(data, dict) and data.get("standards") and not data.get("tasks"):
        data = {"first_day": "2000-01-01", **data}  # the flights will bring their own
    if flaws := oversized(data):
        return None, flaws
    data, model = with_references_matched(extension.ready(data)), extension.model(Scenario)
    try:
        scenario = _validated(data, extension)
    except ValidationError as error:
        flaws = flaws_of(error, model)
        is_hopeless = error.error_count() > MOST_FLAWS
        return None, flaws if is_hopeless else flaws + _audit_remains(data, flaws, extension)
    return scenario, list(islice(audit_scenario(scenario), MOST_FLAWS))


def examine(data: object, model: type[Result]) -> tuple[Result | None, list[Flaw]]:
    """A plan or a roster, without those statements on its own outcome that cannot be read."""
    if flaws := oversized(data):
        return None, flaws
    try:
        return model.model_validate(data), []
    except ValidationError as error:
        flaws = flaws_of(error, model)
    fatal = [flaw for flaw in flaws if not flaw.place or flaw.place[0] not in _OUTCOME_KEYS]
    if fatal or not isinstance(data, dict):
        return None, fatal
    unreadable = {flaw.place[0] for flaw in flaws}
    return examine({key: data[key] for key in data if key not in unreadable}, model)


def require_readable(plan: Plan | Roster, scenario: Scenario, source: str | None = None) -> None:
    """Raises `InputError` if a time in the plan has no single meaning in the scenario's zone."""
    _require_none(audit_plan(plan, scenario), plan, source)


def _require_none(flaws: Iterable[Flaw], data: object, source: str | None) -> None:
    if problems := describe(flaws, data):
        raise InputError(problems, source)


def _validated(data: object, extension: Extension) -> Scenario:
    try:
        return extension.model(Scenario).model_validate(data)
    except ValidationError:
        raise
    except Exception as error:
        if not extension.features:
            raise
        names = " or ".join(feature.name for feature in extension.features)
        raise PluginError(
            f"feature {names}: a validator of its fields failed with {error!r};"
            " to refuse a value, raise ValueError"
        ) from error


def _audit_remains(data: object, flaws: list[Flaw], extension: Extension) -> list[Flaw]:
    """Audits what is well-formed in a scenario that is not."""
    if not isinstance(data, dict):
        return []
    remains = copy.deepcopy(data)
    unknown = {flaw.place for flaw in flaws if flaw.text.startswith(UNKNOWN_KEY)}
    broken = {flaw.place for flaw in flaws if flaw.place} - unknown
    for place in unknown:
        _remove(remains, place)
    for place in broken:
        _replace(remains, place)
    try:
        found = audit_scenario(_validated(remains, extension))
    except (ValidationError, PluginError):
        return []
    doubted = _doubted_sections(broken)
    return [flaw for flaw in found if flaw.place[0] not in doubted]


def _doubted_sections(broken: set[Place]) -> set[str]:
    """The sections whose flaws may be due only to the stand-ins at these places."""
    sections = {place[0] for place in broken}
    is_calendar_unknown = bool(
        broken & {("first_day",), ("days",), ("timezone",), ("shift_types",)}
    )
    doubted: set[str] = set()
    if is_calendar_unknown:
        doubted |= {"shift_limits", "demand"}
    if is_calendar_unknown or sections & {"tasks", "demand"}:
        doubted |= {"roster", "staff", "wishes", "previous_shifts"}
    if "roster" in sections:
        doubted.add("staff")
    if ("staff",) in broken:
        doubted |= {"absences", "wishes", "previous_shifts"}
    if ("timezone",) in broken:
        doubted.add("tasks")
    return doubted


def _remove(data: Any, place: Place) -> None:
    with suppress(LookupError, TypeError):  # within a union, a place names the member's type too
        for step in place[:-1]:
            data = data[step]
        del data[place[-1]]


def _replace(data: dict[Any, Any], place: Place) -> None:
    """Puts a stand-in for the broken item or section."""
    section = place[0]
    if section in _STAND_INS and len(place) > 1:
        item = data[section][place[1]]
        name = item.get("id") if isinstance(item, dict) else None
        name = name if name and isinstance(name, str) else f"#{place[1]}"
        data[section][place[1]] = {"id": name, **_STAND_INS[str(section)]}
        return
    data.pop(section, None)
    data.setdefault("first_day", "2000-01-01")
    data.setdefault("shift_types", [{"id": "#", **_STAND_INS["shift_types"]}])
