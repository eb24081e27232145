"""The sheets of shift limits, of what is said about qualifications, and of site rules."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from cpshift.io.tables.columns import (
    ANYTHING,
    DAYS,
    NAMES,
    NUMBER,
    TEXT,
    WHOLE,
    notes_of,
    page,
    readers,
)
from cpshift.io.tables.extras import heading_for, names_of
from cpshift.io.tables.field_kinds import columns_of
from cpshift.io.tables.later_keys import released
from cpshift.io.tables.reading import REMARKS, Origin, Reading, Table, TableRow
from cpshift.io.tables.sheets import Page, Sheet, key_of
from cpshift.io.tables.times import read_days
from cpshift.io.tables.values import read_parameter
from cpshift.model.errors import suggestion
from cpshift.model.flaws import Place
from cpshift.model.scenario import Qualifications, RuleUse, ShiftLimit

LIMITS = columns_of(ShiftLimit, days=DAYS)
QUALIFICATIONS = {
    "kind": TEXT,
    "qualifications": NAMES,
    "max": WHOLE,
    "days": DAYS,
    "preference": NUMBER,
}
_KINDS = {"limit": "limits", "incompatible": "incompatible", "preference": "preferences"}
_PREFIX = "parameters."


def read_limits(reading: Reading, sheet: Sheet) -> list[dict[str, Any]]:
    columns = released("limits", LIMITS) if reading.is_first_release else LIMITS
    table = Table(reading, sheet, columns, {"name": "id", "minimum": "min", "maximum": "max"})
    table.may_name_total = True  # as a limit on all shifts often is
    return [row.record(readers(LIMITS)) for row in table.items(("shift_limits",))]


def limit_page(limits: Sequence[ShiftLimit]) -> Page:
    records = (limit.model_dump(exclude_defaults=True) for limit in limits)
    title = (
        "Limits on the number of shifts. Minimums are hard. A maximum is priced, unless it is hard."
    )
    return page("limits", LIMITS, records, title, notes_of(ShiftLimit))


def read_qualifications(reading: Reading, sheet: Sheet) -> dict[str, list[Any]]:
    table = Table(reading, sheet, QUALIFICATIONS, {"qualification": "qualifications"})
    table.refuse_extras()
    found: dict[str, list[Any]] = {key: [] for key in _KINDS.values()}
    for row in table.rows():
        record = row.record(readers(QUALIFICATIONS))
        kind = key_of(record.pop("kind", ""))
        if kind not in _KINDS:
            row.complain("kind", suggestion(kind, _KINDS))
            continue
        names = record.get("qualifications", [])
        if kind == "limit" and len(record.pop("qualifications", [])) != 1:
            row.complain("qualifications", "a limit is on one qualification; give a row to each")
            continue
        if kind == "incompatible":
            for key in record.keys() - {"qualifications"}:
                row.complain(key, "an incompatible list has no such value; clear the cell")
        elif kind == "limit":
            record["qualification"] = names[0]
        items = found[_KINDS[kind]]
        reading.trace(("qualifications", _KINDS[kind], len(items)), partial(_locate, row))
        items.append(names if kind == "incompatible" else record)
    return found


def _locate(row: TableRow, rest: Place) -> Origin:
    return row.origin(str(rest[0]) if rest and rest[0] in QUALIFICATIONS else "qualifications")


def qualification_page(rules: Qualifications) -> Page:
    records: list[dict[str, Any]] = [
        {"kind": "limit", "qualifications": [x.qualification], **x.model_dump(exclude_none=True)}
        for x in rules.limits
    ]
    records += [{"kind": "incompatible", "qualifications": names} for names in rules.incompatible]
    records += [{"kind": "preference", **one.model_dump()} for one in rules.preferences]
    notes = {
        "kind": "limit, incompatible or preference.",
        "qualifications": "One for a limit. No shift may hold all of an incompatible list.",
        "max": "For a limit: how many shifts may hold the qualification.",
        "days": "For a limit: the days that it counts over. Blank means all.",
        "preference": "Above 0 and up to 1. The lower, the less a shift should hold all these.",
    }
    return page("qualifications", QUALIFICATIONS, records, "What shifts may hold.", notes)


def read_rules(reading: Reading, sheet: Sheet) -> list[dict[str, Any]]:
    table = Table(reading, sheet, ["rule"])
    table.drop_remarks()
    names = names_of(table, _PREFIX, as_typed=False, wanted=())
    days = {at: name for at, name in names.items() if key_of(table.extra[at]) == "days"}
    others = {at: name for at, name in names.items() if at not in days}
    rules: list[dict[str, Any]] = []
    for row in table.rows():
        reading.trace(("rules", len(rules)), row.locate)
        rule = row.record({"rule": TEXT.read}) | row.extras(others, read_parameter)
        for name, listed in row.extras(days, read_days).items():
            rule[name] = [str(day) for day in listed or []]
        rules.append(rule)
    return rules


def rule_page(rules: Sequence[RuleUse]) -> Page:
    uses = [rule.model_dump(mode="json") for rule in rules]
    names = dict.fromkeys(name for use in uses for name in use if name != "rule")
    names["weight"] = None
    headings = {name: heading_for(name, _PREFIX, ["rule", "days", *REMARKS]) for name in names}
    columns = {"rule": TEXT} | dict.fromkeys(headings.values(), ANYTHING)
    records = ({headings.get(name, name): use[name] for name in use} for use in uses)
    title = "Labour rules, with a column for each parameter. See: cpshift rules list"
    notes = {"weight": "Makes the rule soft: the price of a violation."}
    return page("rules", columns, records, title, notes)
